// Immer, which makes each new version of an item. Whatever edits a scene loads this; the player only reads, and does without.

import { enableMapSet, Immer } from 'immer';
import { Store } from './store.ts';

enableMapSet();
// Freezing a Map gives it four properties of its own, which doubles the memory of a large scene.
const immer = new Immer({ autoFreeze: false });

Store.revise = (item, recipe) => immer.produce(item, (draft) => void recipe(draft));
