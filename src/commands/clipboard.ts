// What was copied last. It serves all the scenes of one program.

import type { Store } from '../document/store.ts';
import type { SceneDocument } from '../document/types.ts';
import type { Cut } from './edit/fragment.ts';

export interface Losses {
  readonly cuts: readonly Cut[];
  readonly warnings: readonly string[];
}

export interface Copied {
  readonly document: SceneDocument;
  readonly ids: readonly string[];
  /** What was lost on its way here from another program. */
  readonly losses?: Losses;
  /** The scene that it was copied from, if that is in this program. */
  readonly from?: WeakRef<Store>;
}

export const clipboard: { content?: Copied; onCopy?: (copied: Copied) => void } = {};
