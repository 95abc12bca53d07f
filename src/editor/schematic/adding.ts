// Adding nodes: what the search offers, and the commands that each offer runs.

import { insertionOf } from '../../commands/builtin/rewiring.ts';
import { invoke, type Invocation } from '../../commands/syntax/parse.ts';
import { startingValues } from '../../commands/edit/starting-values.ts';
import type { NodeType } from '../../kit/node-type.ts';
import { aliasesOf, nodeTypes, requireType } from '../../kit/registry.ts';
import type { Editor } from '../editor.svelte.ts';
import { explained, named, t } from '../locale.svelte.ts';
import { CATEGORIES, styleOf } from '../node-styles.ts';
import type { Board } from './board.svelte.ts';
import { CARD_WIDTH, HEADER_HEIGHT, type Point, type Wire } from '../../commands/layout/card.ts';
import { makeRoom } from './gestures.svelte.ts';
import { askForPair, endsOf, linkCommand, pairsInto, pairsWith } from './pairing.ts';
import type { Anchor, Pair } from './pairing.ts';
import type { Answer, Question } from './question.ts';

const NEXT_COLUMN = CARD_WIDTH + 56;

/** The wire that is being dragged, and where to ask which component it is for. */
interface DraggedWire {
  readonly anchor: Anchor;
  ask(question: Question): void;
}

/** For a dragged wire, only nodes that can take it are offered, and the new one is wired. */
export function askForNode(editor: Editor, board: Board, at: Point, held?: DraggedWire): Question {
  const anchor = held?.anchor;
  const { store } = editor.scene;
  const x = Math.round(at.x - (anchor && !anchor.drives ? CARD_WIDTH : 0));
  const y = Math.round(at.y - HEADER_HEIGHT / 2);
  const create = (type: NodeType, id: string, column = 0): Invocation[] =>
    creation(board, type, id, { x: x + column * NEXT_COLUMN, y });

  const alone = (type: NodeType): Answer[] => {
    const [best] = anchor ? pairsInto(anchor, type.layout) : [];
    if (anchor && !best) return [];
    const make = (pair?: Pair): void => {
      const id = store.freeId(type.type);
      const links = anchor && pair ? [linkCommand(anchor, id, pair)] : [];
      void add(editor, type.label, [id], [...create(type, id), ...links]);
    };
    // The likeliest channel is taken without asking, but no component is likelier than another.
    const choose = (): void => {
      const pairs = anchor ? pairsWith(anchor, best.other.whole) : [];
      if (held && pairs.length > 1) held.ask(askForPair(held.anchor, pairs, at, make));
      else make(best);
    };
    return [{ ...describe(type), choose }];
  };

  const withItem = (type: NodeType): Answer[] => {
    const port = type.layout.channels.findLast(({ role }) => role === 'output');
    if (anchor || !type.shownBy || !port) return [];
    const itemType = requireType(type.shownBy);
    const label = type.pairLabel ?? `${type.label} ${itemType.label.toLowerCase()}`;
    const choose = (): void => {
      const item = store.freeId(type.type);
      const id = store.freeId(label);
      const source = { item, port, drives: true };
      const link = linkCommand(source, id, pairsInto(source, itemType.layout)[0]);
      void add(
        editor,
        label,
        [item, id],
        [...create(type, item), ...create(itemType, id, 1), link],
      );
    };
    return [
      {
        ...describe(type),
        label: named(label),
        names: [label, type.type],
        help: `${explained(type.help)} ${t('It comes ready to be seen.')}`,
        choose,
      },
    ];
  };

  const types = listedTypes();

  return {
    at,
    prompt: t('Add a node'),
    answers: [...types.flatMap(withItem), ...types.flatMap(alone)],
  };
}

/** Offers the nodes that fit into a wire. */
export function askForInsertion(editor: Editor, board: Board, at: Point, wire: Wire): Question {
  const to = wire.toPort;
  const fits = ({ layout }: NodeType): boolean =>
    !!wire.port && !!to && !!insertionOf({ links: new Map() }, layout.channels, wire.port, to);
  const insert = (type: NodeType): Promise<void> => {
    const item = editor.authored.freeId(type.type);
    const box = { x: Math.round(at.x - CARD_WIDTH / 2), width: CARD_WIDTH };
    makeRoom(board, box, wire);
    return add(
      editor,
      type.label,
      [item],
      [
        ...creation(board, type, item, { x: box.x, y: Math.round(at.y - 1.5 * HEADER_HEIGHT) }),
        invoke('channel.insert', { ...endsOf(wire), item }),
      ],
    );
  };
  const answers = listedTypes()
    .filter(fits)
    .map((type) => ({ ...describe(type), choose: () => void insert(type) }));
  return { at, prompt: t('Insert a node'), answers };
}

function creation(board: Board, { type }: NodeType, item: string, { x, y }: Point): Invocation[] {
  return [
    invoke('item.create', { type, name: item, assembly: board.level }),
    ...startingValues(type, item),
    invoke('schematic.move', { item, x, y, workspace: board.workspace }),
  ];
}

/** Runs the commands that make some nodes, moves those clear of the others, and selects the last. */
async function add(
  editor: Editor,
  label: string,
  ids: string[],
  made: Invocation[],
): Promise<void> {
  const commands = [...editor.placements(), ...made, editor.roomFor(ids)];
  if (await editor.perform(t('Add %1', named(label)), commands)) editor.select(ids.slice(-1));
}

function listedTypes(): NodeType[] {
  const order = [...CATEGORIES.keys()];
  const rank = ({ category }: NodeType): number => order.indexOf(category) + 1 || order.length + 1;
  return nodeTypes()
    .filter(({ isUnlisted }) => !isUnlisted)
    .sort((a, b) => rank(a) - rank(b) || named(a.label).localeCompare(named(b.label)));
}

function describe(node: NodeType): Omit<Answer, 'choose'> {
  const { type, label, category, help, keywords = '', shownBy, pairLabel } = node;
  const aliases = aliasesOf(node).join(' ');
  // The plain name is left to the offer that shows something.
  const english = shownBy && !pairLabel ? `${label} ${category.toLowerCase()}` : label;
  return {
    label: named(english),
    names: [english, type],
    note: named(category),
    help: explained(help),
    keywords: `${type} ${label} ${keywords} ${aliases} ${aliases.replace(/\B[A-Z][a-z]/g, ' $&')}`,
    style: styleOf(node),
  };
}
