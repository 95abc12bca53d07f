// glTF's morph targets and skins, as deformers that can be wired.

import type { Node, Skin } from '@gltf-transform/core';
import { InputError, quote } from '../../core/errors.ts';
import type { ItemFile } from '../../document/schema.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import type { SceneBuilder } from '../common/scene-builder.ts';
import { morphMapsOf, weightMapsOf } from './import-meshes.ts';
import { floatsOf, once } from './io.ts';

/** `meshes` holds the mesh items of each node. Gives each node's morphs, in the order of its targets. */
export function importDeformers(
  builder: SceneBuilder,
  items: ReadonlyMap<Node, ItemFile>,
  meshes: ReadonlyMap<Node, readonly ItemFile[]>,
): Map<Node | null, ItemFile[]> {
  const bindings = new Map<ItemFile, string>();
  /** A node that is something else too, or is bound in two ways, gets a child that stands for it. */
  const jointFor = (node: Node, values: { weightMap: string; bindMatrix: number[] }): ItemFile => {
    const own = items.get(node) as ItemFile;
    const binding = JSON.stringify(values);
    const isFree = own.type === 'locator' || bindings.get(own) === binding;
    const joint = isFree
      ? Object.assign(own, { type: 'joint' })
      : Object.assign(builder.add('joint', `${own.id} joint`), { parent: own.id });
    bindings.set(joint, binding);
    builder.set(joint, values);
    return joint;
  };

  const skinOf = once((skin: Skin): ItemFile => {
    const item = builder.add('skin', skin.getName() || 'skin');
    const maps = weightMapsOf(skin);
    const given = skin.getInverseBindMatrices();
    const matrices = given && floatsOf(given);
    if (matrices && matrices.length < 16 * maps.length)
      throw new InputError(
        `skin ${quote(item.id)}: it has ${maps.length} joints, and matrices for only ${matrices.length / 16}`,
      );
    const joints = skin.listJoints().map((node, at) =>
      jointFor(node, {
        weightMap: maps[at],
        bindMatrix: [...(matrices?.subarray(16 * at, 16 * at + 16) ?? IDENTITY)],
      }),
    );
    builder.link(
      item,
      'joints',
      joints.map(({ id }) => `${id}:joint`),
    );
    return item;
  });

  const morphs = new Map<Node | null, ItemFile[]>();
  for (const [node, shown] of meshes) {
    const mesh = node.getMesh();
    const skin = node.getSkin();
    if (!mesh) continue;
    const weights = node.getWeights().length ? node.getWeights() : mesh.getWeights();
    const own = morphMapsOf(mesh).map((map, at) => {
      const morph = builder.add('morph', `${items.get(node)?.id} ${map}`);
      builder.set(morph, { map, strength: weights[at] ?? 0 });
      return morph;
    });
    morphs.set(node, own);
    const stack = [...own, ...(skin ? [skinOf(skin)] : [])].map(({ id }) => `${id}:deformer`);
    for (const item of stack.length ? shown : []) builder.link(item, 'deformers', stack);
  }
  return morphs;
}
