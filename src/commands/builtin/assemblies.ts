import { InputError, quote } from '../../core/errors.ts';
import type { Store } from '../../document/store.ts';
import type { Item } from '../../document/types.ts';
import { typeOf } from '../../kit/registry.ts';
import {
  argument,
  channelArgument,
  itemArgument,
  itemsArgument,
  outputArgument,
  refined,
} from '../arguments.ts';
import { assetPath } from '../../scene/files/assets.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { createItem, link, requireOpen, targetOf, wrongType } from '../edit/editing.ts';
import {
  isLinkedAssembly,
  outermostOf,
  REFERENCE,
  withMembers,
} from '../../graph/compose/relations.ts';
import { erase } from '../../graph/compose/erase.ts';
import { addExposed, bypassExposed, exposeCrossings, exposeInput } from '../edit/exposing.ts';
import { fragmentOf, warnOfCuts } from '../edit/fragment.ts';
import { freeInstances, makeIndependent } from '../edit/independence.ts';
import { keepingValues } from '../compare/comparison.ts';
import { warnOfFrameRate } from '../edit/merge.ts';
import { checkDepth, MemberSync } from '../../graph/compose/member-sync.ts';
import { readScene } from '../../scene/files/readers.ts';
import { attachReferenced, readReferenced } from '../../scene/files/references.ts';
import { fileNameOf, pathWithin, stemOf } from '../../scene/files/source.ts';

function requireAssembly(item: Item): Item {
  if (typeOf(item)?.isContainer) return item;
  throw wrongType(item, 'an assembly');
}

const assemblyArgument = refined(itemArgument('The assembly.', 'last'), requireAssembly);

function moveInto(store: Store, items: readonly Item[], assembly: string | undefined): void {
  requireOpen(store, assembly);
  const moved = withMembers(
    store,
    items.map(({ id }) => id),
  );
  if (assembly !== undefined && moved.has(assembly))
    throw new InputError('an assembly cannot lie within itself');
  for (const item of items) {
    requireOpen(store, item.assembly);
    store.edit(item.id, (draft) => (draft.assembly = assembly));
  }
  for (const id of moved) checkDepth(store, store.find(id));
}

defineCommand({
  name: 'assembly.create',
  label: 'Collapse into an assembly',
  category: 'Assemblies',
  menu: [{ path: 'Edit/Assemblies' }],
  help: 'Collapses items into one node. Each wire that crosses its edge goes through a channel of that node.',
  example: 'assembly.create items:{ball clock} name:rig',
  args: {
    items: itemsArgument('Its members.'),
    name: argument.optional(argument.text('Its name.')),
  },
  run({ items: chosen, name }, context) {
    const { store } = context;
    const items = outermostOf(store, chosen);
    const { assembly } = items[0];
    const stray = items.find((item) => item.assembly !== assembly);
    if (stray)
      throw new InputError(
        `${quote(items[0].name)} and ${quote(stray.name)} are in different assemblies`,
      );
    const places = items.flatMap(({ position }) => (position ? [position] : []));
    const middle = (axis: number): number =>
      Math.round(places.reduce((sum, place) => sum + place[axis], 0) / places.length);
    keepingValues(context, () => {
      const id = createItem(store, 'assembly', name || 'assembly', {
        assembly,
        position: places.length ? [middle(0), middle(1)] : undefined,
      });
      if (name) store.edit(id, (draft) => (draft.name = name));
      moveInto(store, items, id);
      exposeCrossings(context, id);
      context.selection.ids = [id];
    });
  },
});

defineCommand({
  name: 'assembly.add',
  label: 'Move into an assembly',
  category: 'Assemblies',
  help: 'Moves items into an assembly, or out of all. Their links stay as they are.',
  example: 'assembly.add {rig} items:{car}',
  args: {
    assembly: argument.text('The assembly, or {} for none; or ? for that of the first item.'),
    items: itemsArgument('The items.'),
  },
  run: ({ assembly, items }, context) =>
    keepingValues(context, () =>
      moveInto(context.store, items, assembly ? context.store.find(assembly).id : undefined),
    ),
  queries: { assembly: ({ items }) => items[0].assembly ?? null },
});

defineCommand({
  name: 'assembly.expose',
  label: 'Expose a channel',
  category: 'Assemblies',
  help: "Gives an assembly a channel for one of a member's. An input hands it its value, keys and links.",
  example: 'assembly.expose {ball:scl} name:size',
  args: {
    channel: channelArgument("A member's channel."),
    name: argument.optional(argument.text("The new channel's name.")),
    output: argument.optional(argument.boolean('With 1, even an input is led out.')),
  },
  run({ channel, name, output }, context) {
    const { item, port } = channel;
    const id = item.assembly;
    if (id === undefined) throw new InputError(`${quote(item.name)} is in no assembly`);
    const isOutput = output || port.role === 'output' || port.spec.leadsOut || port.spec.keyedBy;
    if (!isOutput) return exposeInput(context, id, channel, name || undefined);
    const exposed = addExposed(context, id, port, true, port.path, name || undefined);
    link(context, channel, targetOf(context, id, exposed));
  },
});

defineCommand({
  name: 'assembly.ungroup',
  label: 'Ungroup',
  category: 'Assemblies',
  menu: [{ path: 'Edit/Assemblies' }],
  help: "Puts an assembly's members in its place. It stays only if it has channels that no plain wire can stand for.",
  example: 'assembly.ungroup item:{rig}',
  args: { item: assemblyArgument },
  run({ item }, context) {
    const { store, warn, selection } = context;
    requireOpen(store, item.assembly);
    freeInstances(context, [item.id]);
    if (isLinkedAssembly(item)) makeIndependent(context, [item.id]);
    const members = [...store.memberIds(item.id)].map((id) => store.find(id));
    keepingValues(context, () => {
      bypassExposed(context, item);
      moveInto(store, members, item.assembly);
      const left = store.find(item.id).userChannels.map(({ name }) => name);
      if (left.length) warn(`${quote(item.name)} stays, empty, to hold ${left.join(', ')}`);
      else erase(store, new Set([item.id]));
    });
    selection.ids = members.map(({ id }) => id);
  },
});

defineCommand({
  name: 'assembly.save',
  label: 'Save as a preset',
  category: 'Assemblies',
  class: 'sideEffect',
  menu: [{ path: 'Edit/Assemblies' }],
  help: 'Writes an assembly as a preset: a scene with nothing else in it, which `scene.import` and `scene.reference` take.',
  example: 'assembly.save {rig} {rig.rigwire.json}',
  args: {
    item: assemblyArgument,
    file: outputArgument(
      'A .rigwire.json or .rigwire.zip file.',
      ({ item = '' }, { composed }) =>
        `${fileNameOf(composed().find(item).name, 'preset')}.rigwire.zip`,
    ),
  },
  async run({ item, file }, { store, save, warn }) {
    if (!/\.rigwire\.(json|zip)$/i.test(file))
      throw new InputError(`${file}: a preset is a .rigwire.json or .rigwire.zip file`);

    const preset = fragmentOf(store, [item.id], { has: () => false, warn });
    warnOfCuts(warn, preset.cuts);
    await save(file, preset);
  },
});

export async function loadReference(
  { store, open, warn }: CommandContext,
  id: string,
  file: string,
): Promise<void> {
  requireOpen(store, store.find(id).assembly);
  if (store.find(id).source !== undefined)
    throw new InputError('an instance has the file of its source');
  const source = await open(file);
  let path = pathWithin(file);
  const sharers = (): string[] =>
    [...store.items.values()].flatMap((item) =>
      item.files?.[0] === path && item.id !== id ? item.id : [],
    );
  // Another file of the same name, from another folder, must not take its place.
  if (path !== file && sharers().length) path = assetPath(path, source.bytes);
  const referenced = await readReferenced(path, source, (inner) => readScene(inner, warn));
  MemberSync.settleAfter(store, warn, () => {
    for (const own of [id, ...sharers()]) attachReferenced(store, own, path, referenced, warn);
  });
  warnOfFrameRate(store, referenced.document, warn);
}

defineCommand({
  name: 'scene.reference',
  label: 'Reference a scene',
  category: 'Files',
  menu: [{ path: 'Edit/Files' }],
  help: 'Shows another scene in this one, and reads it anew each time this one opens. Setting its `file` reads it again.',
  example: 'scene.reference {rig.rigwire.json} name:extra',
  args: {
    file: argument.file('Any scene but a macro.'),
    name: argument.optional(argument.text('Its items are named after this.')),
  },
  async run({ file, name }, context) {
    const id = createItem(context.store, REFERENCE, name || stemOf(file) || REFERENCE);
    await loadReference(context, id, file);
    context.selection.ids = [id];
  },
});
