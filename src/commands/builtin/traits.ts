// What an item is: its type, its packages and its tags.

import { ACTION } from '../../graph/compose/layers.ts';
import { InputError, quote } from '../../core/errors.ts';
import { inOrder } from '../../document/types.ts';
import { linkFault } from '../../kit/conversions.ts';
import { followsParent } from '../../kit/layout.ts';
import { findName, suggestion } from '../../core/names.ts';
import { channelsOf, packages } from '../../kit/packages.ts';
import type { Port } from '../../kit/ports.ts';
import { isA, layoutOf, requireType, typeOf } from '../../kit/registry.ts';
import { sameValue } from '../../kit/values.ts';
import { argument, itemArgument, nameArgument, typeArgument } from '../arguments.ts';
import { defineCommand } from '../define-command.ts';
import { dropChannels, isInUse, refuseLoop, setValues } from '../edit/editing.ts';
import { inherits, withInstances } from '../../graph/compose/relations.ts';
import { startingSwitches } from '../edit/starting-values.ts';

const item = itemArgument('The item.');

/** Whether what one holds and is wired to suits the other. */
function suits(from: Port, to: Port | undefined): boolean {
  if (
    !to ||
    (from.role === 'output') !== (to.role === 'output') ||
    from.spec.ordered !== to.spec.ordered
  )
    return false;
  const isNumber = (port: Port): boolean =>
    typeof port.initial === 'number' && port.type !== 'integer';
  const isAlike =
    from.type === to.type
      ? sameValue(from.spec.options, to.spec.options)
      : isNumber(from) && isNumber(to);
  return (
    isAlike &&
    (to.role === 'output' || !!from.spec.ordered || !linkFault(from, to) === !linkFault(from, from))
  );
}

defineCommand({
  name: 'item.type',
  label: 'Change the type',
  category: 'Items',
  help: "Changes an item's type. Channels that both types have keep their values, keys and links; the others are named in a warning.",
  example: 'item.type camera item:{ball}',
  args: { type: typeArgument('The new type, or ?.'), item },
  run({ type: name, item }, context) {
    const { store, composed, warn } = context;
    const next = requireType(name);
    if (next.type === item.type) return;
    if (inherits(item)) throw new InputError(`${quote(item.name)} has the type of its source`);
    if ([next, typeOf(item)].some((type) => type?.isContainer || type?.type === ACTION)) {
      throw new InputError('nothing changes to or from an assembly, a reference or an action');
    }
    const hasKin = item.parent !== undefined || [...composed().childIds(item.id)].length > 0;
    if (hasKin && !followsParent(next.layout))
      throw new InputError(
        `a ${next.type} has no place in space, so it can have no parent or children`,
      );

    const { ports } = layoutOf({ ...item, type: next.type });
    const lost = layoutOf(item)
      .channels.filter((port) => !suits(port, ports.get(port.path)))
      .map(({ path }) => path);
    const missed = lost.filter((path) => isInUse(composed(), item, path));
    if (missed.length)
      warn(
        `a ${next.type} has no such ${missed.join(', ')}, so what ${item.name} had there is dropped`,
      );
    dropChannels(store, item.id, lost);
    for (const id of withInstances(store, item.id)) {
      const own = store.find(id);
      store.replace({
        ...own,
        type: next.type,
        userChannels: own.userChannels.filter((user) => !next.layout.ports.has(user.name)),
      });
    }
    const added = [...startingSwitches(next.type)].filter(
      ([path]) => !layoutOf(item).ports.has(path),
    );
    setValues(context, item.id, Object.fromEntries(added));
    for (const port of layoutOf(composed().find(item.id)).channels)
      refuseLoop(context, item.id, port);
  },
  queries: { type: ({ item }) => item.type },
});

defineCommand({
  name: 'item.package',
  label: 'Add or remove a package',
  category: 'Items',
  help: 'Adds a package of channels to an item, or takes it off with their values, keys and links.',
  example: 'item.package add control item:{ball}',
  args: {
    mode: argument.choice('What to do.', ['add', 'rem']),
    name: nameArgument('The package, or ?.', () => packages().keys()),
    item,
  },
  run({ mode, name: given, item }, { store }) {
    const found = findName(packages(), given);
    const name = found?.name ?? given;
    const own = store.find(item.id).packages ?? [];
    if (mode === 'rem') {
      if (!own.includes(name))
        throw new InputError(`${quote(item.name)} has no package ${quote(name)} of its own`);
      const kept = own.filter((other) => other !== name);
      const { ports } = layoutOf({
        ...item,
        packages: item.packages?.filter((other) => other !== name),
      });
      dropChannels(
        store,
        item.id,
        (found ? channelsOf(found) : []).filter((path) => !ports.has(path)),
      );
      return store.edit(item.id, (draft) => (draft.packages = kept.length ? kept : undefined));
    }
    if (!found)
      throw new InputError(
        `there is no package ${quote(name)}${suggestion(name, packages().keys())}`,
      );
    if (item.packages?.includes(name)) return;
    if (found.requires && !isA(item, found.requires))
      throw new InputError(
        `${name} is for a ${found.requires}, and ${quote(item.name)} is a ${item.type}`,
      );
    const taken = channelsOf(found).find((path) => layoutOf(item).ports.has(path));
    if (taken) throw new InputError(`there is already a channel ${quote(taken)}`);
    store.edit(item.id, (draft) => (draft.packages = [...own, name]));
  },
  queries: { name: ({ item }) => item.packages ?? [] },
});

defineCommand({
  name: 'item.tag',
  label: 'Tag an item',
  category: 'Items',
  help: 'Sets a named text on an item. Tags are exported as the extras of its glTF node.',
  example: 'item.tag side left item:{ball}',
  args: {
    name: argument.text("The tag's name."),
    value: argument.text('Its text, or ?. With {}, the tag is removed.'),
    item,
  },
  run({ name, value, item }, { store }) {
    if (!name.trim()) throw new InputError('a tag needs a name');
    store.edit(item.id, (draft) =>
      value ? (draft.tags ??= new Map()).set(name, value) : draft.tags?.delete(name),
    );
  },
  queries: { value: ({ name, item }) => item.tags?.get(name) ?? null },
});

defineCommand({
  name: 'select.tag',
  label: 'Select by tag',
  category: 'Selection',
  class: 'ui',
  help: 'Selects the items that have a tag.',
  example: 'select.tag side left',
  args: {
    name: argument.text("The tag's name."),
    value: argument.optional(argument.text('Left out, any text will do.')),
  },
  run({ name, value }, { composed, selection }) {
    const tagged = inOrder(composed().items.values()).filter(
      ({ tags }) => tags?.has(name) && (value ?? tags.get(name)) === tags.get(name),
    );
    selection.ids = tagged.map(({ id }) => id);
  },
});
