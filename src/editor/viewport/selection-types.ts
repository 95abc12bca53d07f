// The types of selection, as the viewport and the keys offer them.

import type { Selection } from '../../commands/define-command.ts';
import type { Editor } from '../editor.svelte.ts';
import { message, t } from '../locale.svelte.ts';

/** In the order of their keys, from 1. */
export const SELECTION_TYPES = [
  ['point', message('Points')],
  ['edge', message('Edges')],
  ['polygon', message('Polygons')],
  ['item', message('Items')],
] as const;

export function selectType(editor: Editor, type: Selection['type']): void {
  void editor.run(t('Select'), 'select.type', { type });
}
