// Duplicates, instances and the clipboard.

import { InputError, quote, type Warn } from '../../core/errors.ts';
import { Store } from '../../document/store.ts';
import type { Item } from '../../document/types.ts';
import { layoutOf, typeOf } from '../../kit/registry.ts';
import { argument, itemArgument, itemsArgument } from '../arguments.ts';
import { clipboard, type Copied } from '../clipboard.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { createItem, requireOpen } from '../edit/editing.ts';
import {
  isLinkedAssembly,
  openLevel,
  withChildren,
  withMembers,
} from '../../graph/compose/relations.ts';
import { fragmentOf, warnOfCuts, type Fragment } from '../edit/fragment.ts';
import { makeIndependent } from '../edit/independence.ts';
import { addItems, warnOfFrameRate, type Insertion } from '../edit/merge.ts';
import { MemberSync } from '../../graph/compose/member-sync.ts';

/** How far a copy's node lies from the original's. */
const SHIFT = [48, 48] as const;

const child = argument.optional(argument.boolean('With 0, their children stay out of it.'));

function chosenOf(context: CommandContext, items: Item[], takesChildren: boolean): string[] {
  const ids = items.map(({ id }) => id);
  if (!takesChildren) return ids;
  // The members of an instance that merely hangs under them belong to that instance.
  const { store } = context;
  const isOwn = (id: string): boolean =>
    !isLinkedAssembly(store.items.get(store.find(id).assembly ?? '') ?? store.find(id)) ||
    !store.find(id).assembly;
  const within = withMembers(store, ids);
  const below = [...withChildren(context.composed(), ids)].filter(
    (id) => !within.has(id) && isOwn(id),
  );
  return [...ids, ...below];
}

function add(
  context: CommandContext,
  fragment: Fragment,
  chosen: readonly string[],
  insertion: Omit<Insertion, 'renames'>,
): void {
  const { store, warn } = context;
  const ids = MemberSync.settleAfter(store, warn, () =>
    addItems(store, fragment, { ...insertion, renames: true }),
  );
  warnOfCuts(warn, fragment.cuts, ids);
  context.selection.ids = chosen.flatMap((id) =>
    fragment.items.get(id)?.assembly === undefined ? (ids.get(id) ?? []) : [],
  );
}

defineCommand({
  name: 'item.duplicate',
  label: 'Duplicate',
  category: 'Items',
  menu: [{ path: 'Edit/Items' }],
  help: 'Copies items with their members and children. Links among them join the copies, and links into them stay.',
  example: 'item.duplicate items:{ball clock}',
  args: { items: itemsArgument('The items.'), child },
  run({ items, child = true }, context) {
    const { store, warn } = context;
    const chosen = chosenOf(context, items, child);
    const fragment = fragmentOf(store, chosen, { has: () => true, warn });
    add(context, fragment, chosen, {
      shift: SHIFT,
      assembly: openLevel(store, store.find(chosen[0]).assembly),
    });
  },
});

defineCommand({
  name: 'item.copy',
  label: 'Copy',
  category: 'Items',
  class: 'ui',
  menu: [{ path: 'Edit/Clipboard' }],
  help: 'Puts items on the clipboard, as they are now.',
  example: 'item.copy items:{ball}',
  args: { items: itemsArgument('The items.'), child },
  run({ items, child = true }, context) {
    const { store } = context;
    clipboard.content = {
      ids: chosenOf(context, items, child),
      document: store.snapshot(),
      from: new WeakRef(store),
    };
    clipboard.onCopy?.(clipboard.content);
  },
});

defineCommand({
  name: 'item.paste',
  label: 'Paste',
  category: 'Items',
  menu: [{ path: 'Edit/Clipboard' }],
  help: 'Adds what was copied, from this scene or another, and selects it.',
  example: 'item.paste',
  args: {
    assembly: argument.optional(itemArgument('The assembly that it goes into.')),
    x: argument.optional(argument.number('Where the left edge of its nodes goes.')),
    y: argument.optional(argument.number('Where their top edge goes.')),
  },
  enable: () => !clipboard.content && 'nothing has been copied',
  run({ assembly, x, y }, context) {
    const { store, warn, session } = context;
    if (session.recording?.isOn && !session.recording.has('item.copy'))
      warn('this was copied before recording began, so the macro pastes whatever was copied last');
    requireOpen(store, assembly?.id);
    const { document, ids, from, losses } = clipboard.content as Copied;
    const isHome = from?.deref() === store;
    const has = (id: string, channel?: string): boolean => {
      const item = isHome ? context.composed().items.get(id) : undefined;
      if (!item || item.type !== document.items.get(id)?.type) return false;
      return channel === undefined || !typeOf(item) || layoutOf(item).ports.has(channel);
    };
    // These are said once the items are here, so that the editor can call them by their names.
    const warnings = (losses?.warnings ?? []).map((text): Parameters<Warn> => [text]);
    const later: Warn = (...warning) => void warnings.push(warning);
    const fragment = fragmentOf(new Store(document), ids, { has, warn: later });
    if (!isHome) warnOfFrameRate(store, fragment, warn);
    const places = [...fragment.items.values()].flatMap((item) =>
      item.position && item.assembly === undefined ? [item.position] : [],
    );
    const [dx, dy] = [x, y].map((wanted, axis) =>
      wanted === undefined || !places.length
        ? SHIFT[axis]
        : wanted - places.reduce((least, place) => Math.min(least, place[axis]), Infinity),
    );
    const cuts = [...(losses?.cuts ?? []), ...fragment.cuts];
    add(context, { ...fragment, cuts }, ids, { shift: [dx, dy], assembly: assembly?.id });
    for (const warning of warnings) warn(...warning);
  },
});

defineCommand({
  name: 'item.instance',
  label: 'Make a linked instance',
  category: 'Items',
  menu: [{ path: 'Edit/Items' }],
  help: 'Adds an item that takes every channel that it does not set from a source. That of an assembly follows its members too.',
  example: 'item.instance {ball} name:twin',
  args: {
    item: itemArgument('The source.'),
    name: argument.optional(argument.text('Its name.')),
    assembly: argument.optional(
      argument.text(
        "The assembly that it goes into, or {} for none. Left out, it is the source's.",
      ),
    ),
  },
  run({ item, name, assembly: given }, { store, selection }) {
    const assembly =
      given === undefined
        ? openLevel(store, item.assembly)
        : given
          ? store.find(given).id
          : undefined;
    requireOpen(store, assembly);
    if (assembly !== undefined && withMembers(store, [item.id]).has(assembly)) {
      throw new InputError(`an instance of ${quote(item.name)} cannot lie within it`);
    }
    const position =
      item.position && ([item.position[0] + SHIFT[0], item.position[1] + SHIFT[1]] as const);
    selection.ids = [
      createItem(store, item.type, name || item.id, {
        source: item.id,
        parent: item.parent,
        assembly,
        position,
      }),
    ];
  },
});

defineCommand({
  name: 'item.realize',
  label: 'Make independent',
  category: 'Items',
  help: 'Makes an instance or a reference an item of its own, with all that it has inherited.',
  example: 'item.realize {twin}',
  args: { item: itemArgument('The item.') },
  run({ item }, context) {
    requireOpen(context.store, item.assembly);
    if (!isLinkedAssembly(item))
      throw new InputError(`${quote(item.name)} is no instance or reference`);
    makeIndependent(context, [item.id]);
  },
});
