// Lets the volume emitter fill a mesh. That takes a search tree, which the player fetches only for a scene that does it.

import { solidOf } from 'rigwire/kit';
import { meshVolumes } from './emission.ts';

meshVolumes.solidOf = solidOf;
