// Items and channels that are dragged in from the tree and the inspector.

import { invoke } from '../../commands/syntax/parse.ts';
import { layoutOf, typeOf } from '../../kit/registry.ts';
import {
  boxAt,
  CARD_WIDTH,
  EVERY_CHANNEL,
  HEADER_HEIGHT,
  overlaps,
  type Point,
} from '../../commands/layout/card.ts';
import { portLabel, t } from '../locale.svelte.ts';
import type { SchematicView } from './view.svelte.ts';

/** A channel that is let go on another node drives it. Anything else brings its node there. */
export function dragIn(
  schematic: SchematicView,
  event: PointerEvent,
  id: string,
  path?: string,
): boolean {
  const { editor, board } = schematic;
  const item = editor.item(id);
  const point = schematic.pointOf(event);
  schematic.tip = undefined;
  if (!item || typeOf(item)?.hasNoNode || !overlaps(boxAt(point), schematic.view)) return false;
  const port = layoutOf(item).ports.get(path ?? '');
  const target = board.cardAt(point);

  if (event.type === 'pointermove')
    schematic.tip = { at: point, text: port ? `${item.name}: ${portLabel(port)}` : item.name };
  else if (event.type === 'pointercancel') return false;
  else if (port && target && target.id !== id)
    schematic.wiring.landFrom({ item: id, port, drives: true }, target, point);
  else if (board.workspace === undefined && item.assembly !== board.level)
    editor.notices.show(
      'error',
      t('“%1” is in another assembly. A workspace can show nodes from any.', item.name),
    );
  else void bring(schematic, id, target?.id === id ? undefined : point, path);
  return true;
}

async function bring(
  { editor, board }: SchematicView,
  item: string,
  point?: Point,
  path?: string,
): Promise<void> {
  const place = point && {
    x: Math.round(point.x - CARD_WIDTH / 2),
    y: Math.round(point.y - HEADER_HEIGHT / 2),
  };
  if (place)
    await editor.perform(t('Move'), [
      ...board.placements(),
      invoke('schematic.move', { item, ...place, workspace: board.workspace }),
      editor.roomFor([item]),
    ]);
  board.update();
  const card = board.cards.get(item);
  if (card && path && !card.shape.unfolded.has(EVERY_CHANNEL + path))
    board.toggle(card, EVERY_CHANNEL + path);
  editor.select([item]);
}
