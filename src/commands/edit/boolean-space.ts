// A mesh's surface comes to a boolean as it stands in the world, while the boolean's source lies in the
// space of the mesh that shows the result. Linking that mesh's world matrix to `space` brings them together.

import type { Store } from '../../document/store.ts';
import type { Item } from '../../document/types.ts';
import { layoutOf } from '../../kit/registry.ts';
import { findLoop } from '../../graph/plan/find-loop.ts';
import type { CommandContext } from '../context.ts';
import { setLinks, targetOf } from './editing.ts';
import type { Target } from '../../scene/target.ts';
import { isEditableMesh } from '../../kit/item-traits.ts';

/** The input by which a node takes the geometry that it changes, or a mesh the one that it shows. */
const inputOf = (item: Item): string => (isEditableMesh(item) ? 'geometry' : 'source');

/** A node, and those that its geometry has passed through. */
function chainTo(scene: Store, last: Item): Set<Item> {
  const chain = new Set([last]);
  for (const node of chain) {
    const earlier = scene.items.get(node.links.get('source')?.[0]?.item ?? '');
    if (earlier) chain.add(earlier);
  }
  return chain;
}

/** The meshes that show what a node gives. Their instances follow them, and do not count. */
function meshesAfter(scene: Store, first: Item): Item[] {
  const reached = new Set([first]);
  for (const node of reached) {
    for (const id of isEditableMesh(node) ? [] : scene.readerIds(node.id)) {
      const reader = scene.find(id);
      if (reader.links.get(inputOf(reader))?.[0]?.item === node.id) reached.add(reader);
    }
  }
  const meshes = [...reached].filter(isEditableMesh);
  return meshes.filter(({ source }) => !meshes.some(({ id }) => id === source));
}

/** Whether its tools lie in the world, while its source does not. */
function lacksSpace(scene: Store, node: Item): boolean {
  if (node.type !== 'boolean' || node.links.has('space') || node.values.has('space')) return false;
  const areSurfaces = (item: Item, path: string): boolean[] =>
    (item.links.get(path) ?? []).map((source) => {
      const from = scene.items.get(source.item);
      return !!from && layoutOf(from).ports.get(source.channel)?.type === 'surface';
    });
  const tools = areSurfaces(node, 'tools');
  const isInWorld = [...chainTo(scene, node)].some(
    (item) => areSurfaces(item, 'source')[0] || areSurfaces(item, 'sources').includes(true),
  );
  return tools.length > 0 && tools.every(Boolean) && !isInWorld;
}

/** Says whether it could: a mesh's place may itself depend on its shape. */
export function linkSpace(context: CommandContext, id: string, mesh: Item): boolean {
  setLinks(context, id, 'space', [{ item: mesh.id, channel: 'worldMatrix' }]);
  const { item, port } = targetOf(context, id, 'space');
  if (!findLoop(context.composed(), item, port)) return true;
  setLinks(context, id, 'space', []);
  return false;
}

/** After a link has been made by hand: gives a space to the booleans that it has joined to their first tool, or to their mesh. */
export function placeBooleans(context: CommandContext, from: Target, to: Target): void {
  if (to.port.type !== 'geometry') return;
  const scene = context.composed();
  const reader = scene.find(to.item.id);
  const isFirstTool = to.port.path === 'tools' && reader.links.get('tools')?.length === 1;
  if (!isFirstTool && to.port.path !== inputOf(reader)) return;
  const joined = isFirstTool ? [reader] : chainTo(scene, scene.find(from.item.id));
  for (const node of [...joined].filter((item) => lacksSpace(scene, item))) {
    const [mesh, other] = meshesAfter(scene, node);
    if (mesh && !other) linkSpace(context, node.id, mesh);
  }
}
