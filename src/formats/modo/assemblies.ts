// Groups: assemblies with their exposed channels, workspaces, and plain groups, which become tags.

import { MAX_DEPTH } from '../../document/types.ts';
import { stemOf, WIRES, type Link, type ModoItem } from './item.ts';
import type { Node } from './node.ts';
import type { Translation } from './translation.ts';

const RENDERING = /^(polyRender|renderOutput|defaultShader|videoStill)$/;

export const isWorkspace = ({ type, tags, declared }: ModoItem): boolean =>
  type === 'group' && tags.get('SGID') === 'workspace' && !declared.length;

export const isAssembly = (item: ModoItem): boolean =>
  item.type === 'group' && item.tags.get('GTYP') === 'assembly' && !isWorkspace(item);

/** The groups that show a schematic node. */
export const groupsShowing = (schematicNode: ModoItem): ModoItem[] =>
  schematicNode.targets('schmItem');

export function isWithin(node: Node, assembly: Node): boolean {
  let outer = node.assembly;
  for (let depth = 0; outer && outer !== assembly && depth < MAX_DEPTH; depth++)
    outer = outer.assembly;
  return outer === assembly;
}

/** A channel carries a value out if Modo lists it so, or if a member drives it. */
export function isOutput(translation: Translation, item: ModoItem, channel: string): boolean {
  const own = translation.nodes.get(item);
  if (!own || !isAssembly(item)) return false;
  const isMember = ({ from }: Link): boolean => {
    const node = translation.nodes.get(from);
    return !!node && isWithin(node, own);
  };
  return isListedAsOutput(item, channel) || item.wiresInto(channel).some(isMember);
}

const isListedAsOutput = ({ outgoing }: ModoItem, channel: string): boolean =>
  outgoing.some(
    (link) => link.graph === 'assemblyChans' && stemOf(link.fromChannel) === stemOf(channel),
  );

/** A channel that an assembly exposes by reference alone gets the wire that this stands for. */
export function wireReferences({ file }: Translation): void {
  for (const group of file.items.filter(isAssembly)) {
    for (const link of group.outgoing.filter(({ graph }) => graph === 'chanRefs')) {
      const { fromChannel: outer, to: member, toChannel: inner } = link;
      const isDriven = member.wiresInto(inner).length > 0;
      const isWired = [...member.wiresInto(inner), ...member.wiresFrom(inner)].some(
        ({ from, to }) => from === group || to === group,
      );
      if (isWired || (isDriven && group.wiresInto(outer).length)) continue;
      const wire =
        isDriven || isListedAsOutput(group, outer)
          ? { graph: WIRES, rank: 0, from: member, fromChannel: inner, to: group, toChannel: outer }
          : { ...link, graph: WIRES };
      const value = member.value(inner);
      if (value !== undefined) group.setup.set(outer, { value });
      wire.from.outgoing.push(wire);
      wire.to.incoming.push(wire);
      file.impliedWires.push(wire);
    }
  }
}

/** An item is in one assembly here: that of its group, or else the one whose schematic shows it. */
export function addMembers(translation: Translation): void {
  const { nodes, file, report } = translation;
  for (const [item, node] of nodes) {
    if (translation.folded.has(item)) continue;
    const showing = item.targets('schmItem').flatMap(groupsShowing);
    const holding = [...item.targets('parent'), ...item.sources('itemGroups')].filter(isAssembly);
    const group =
      holding.find((own) => showing.includes(own)) ??
      [...holding, ...item.sources('assemblyItems'), ...item.targets('assemblyItems'), ...showing]
        .filter((own) => isAssembly(own) && (!isAssembly(item) || holding.includes(own)))
        .at(0);
    const assembly = group && nodes.get(group);
    if (!assembly || assembly === node) continue;
    if (!isWithin(assembly, node)) node.assembly = assembly;
  }
  for (const group of file.items) {
    if (group.type !== 'group' || isAssembly(group) || isWorkspace(group)) continue;
    for (const member of group.targets('itemGroups'))
      nodes.get(member)?.tags.set(group.label, 'group');
    report.approximate(group, 'a plain group is a tag on its members');
  }
}

/** A preset ends as one assembly. In a scene, what only a renderer would use is put away in one. */
export function gather(translation: Translation, name: string): void {
  const { all, file, nodes } = translation;
  const settings = [...nodes].flatMap(([item, node]) =>
    RENDERING.test(item.type) && !node.assembly ? node : [],
  );
  if (settings.length) {
    const folder = translation.make('assembly', 'Render settings');
    for (const node of settings) node.assembly = folder;
  }
  for (const node of all) node.assembly ??= node.owner?.assembly;
  if (file.kind !== 'LXPR') return;
  const outer = all.filter(({ assembly, entry }) => !assembly && entry.type !== 'action');
  const groups = new Set(translation.live('group').map(([, node]) => node));
  const own = outer.filter((node) => groups.has(node));
  const root = own.length === 1 ? own[0] : translation.make('assembly', name);
  for (const node of outer) if (node !== root) node.assembly = root;
}
