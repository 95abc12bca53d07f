// Says whether the picture can have changed, so that work on nodes which feed nothing in it draws nothing.

import type { Change } from '../../document/store.ts';
import type { Item } from '../../document/types.ts';
import { upstreamOf } from '../../graph/evaluate/version.ts';
import { drawnAs } from '../../kit/item-traits.ts';
import type { Editor } from '../editor.svelte.ts';
import { options } from './options.svelte.ts';

/** What only the schematic shows. */
const UNSEEN: readonly string[] = ['position', 'workspaces', 'routes'] satisfies (keyof Item)[];

export class ChangeDetector {
  readonly dispose: () => void;
  private sources?: ReadonlyMap<string, Item>;
  private isEdited = true;
  private state: unknown[] = [];

  constructor(private readonly editor: Editor) {
    this.dispose = editor.composed.observe((change) => this.follow(change));
  }

  /** Whether the picture has changed since the last call. It reads all that it depends on, so an effect can call it. */
  needsDrawing(selection: ReadonlySet<string>): boolean {
    const { scene, imageBudget, through, simulates, selectionType } = this.editor;
    const { composed, evaluation } = scene;
    const sources = (this.sources ??= upstreamOf(
      composed,
      [...composed.items.values()].filter(drawnAs),
    ));
    // The box around a deformed mesh is an estimate during playback, and exact after it.
    const isEstimated =
      this.editor.playback.isPlaying &&
      [...selection].some((id) => composed.items.get(id)?.links.has('deformers'));
    const state = [
      [scene.time, evaluation.isSetup, evaluation.overrides.revision],
      [imageBudget, through, options.current, selectionType, isEstimated],
      JSON.stringify([...selection].filter((id) => sources.has(id))),
    ].flat();
    const hasChanged = this.isEdited || state.some((part, at) => part !== this.state[at]);
    this.state = state;
    this.isEdited = false;
    // Particles arrive, and elements are picked, with no edit.
    return hasChanged || simulates || selectionType !== 'item';
  }

  private follow(change: Change): void {
    if (change.kind !== 'item') {
      this.isEdited = true;
      return;
    }
    const { key, before, after } = change;
    // What is new or comes back may be the missing source of a link.
    if (before && this.sources && !this.sources.has(key) && !(after && drawnAs(after))) return;
    const changed = before && after && differences(before, after);
    if (changed?.every((field) => UNSEEN.includes(field))) return;
    this.isEdited = true;
    if (!changed?.every((field) => field === 'values' || field === 'keys'))
      this.sources = undefined;
  }
}

function differences(before: Item, after: Item): string[] {
  const fields = Object.keys({ ...before, ...after }) as (keyof Item)[];
  return fields.filter((field) => before[field] !== after[field]);
}
