// What is selected. It is no part of the document, but undo and redo bring it back.

import type { Element } from '../geometry/marks.ts';

/** It is replaced field by field, and never changed within. */
export interface Selection {
  /** The selected items, in the order that they were picked. */
  ids: readonly string[];
  /** What a click in the viewport picks, and what mesh commands act on. */
  type: 'item' | Element;
  /** By the id of a mesh: a mark for each of its elements. */
  elements: ReadonlyMap<string, Partial<Record<Element, Uint8Array>>>;
}
