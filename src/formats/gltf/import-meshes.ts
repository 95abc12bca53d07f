// glTF meshes to stored geometry. Each primitive becomes one part.

import type { Material, Mesh, Primitive } from '@gltf-transform/core';
import { located, quote } from '../../document/errors.ts';
import type { ItemFile } from '../../document/schema.ts';
import { checkPart, type Feature, type GeometryPart } from '../../geometry/geometry.ts';
import { encodeMesh } from '../../geometry/mesh-file.ts';
import { ATTRIBUTES, floatsOf, once } from './io.ts';
import type { SceneBuilder } from './scene-builder.ts';

/** Gives the function that wires an item to a mesh. Items that share a mesh share its nodes. */
export function meshImporter(
  builder: SceneBuilder,
  materialOf: (material: Material | null) => string,
): (item: ItemFile, mesh: Mesh) => void {
  const drawable = (mesh: Mesh): Primitive[] =>
    mesh.listPrimitives().filter((primitive) => primitive.getAttribute('POSITION'));

  const geometryOf = once((mesh: Mesh): string => {
    const name = mesh.getName() || 'mesh';
    try {
      const parts = drawable(mesh).map((primitive) => partOf(builder, primitive, name));
      const item = builder.add('storedGeometry', `${name} geometry`);
      builder.set(item, {
        file: builder.addAsset(`${name.replace(/[\\/]/g, ' ')}.mesh`, encodeMesh({ parts })),
      });
      return `${item.id}:geometry`;
    } catch (error) {
      throw located(`mesh ${quote(name)}`, error);
    }
  });

  return (item, mesh) => {
    builder.link(item, 'geometry', [geometryOf(mesh)]);
    const materials = drawable(mesh).map((primitive) => materialOf(primitive.getMaterial()));
    if (new Set(materials).size > 1) builder.link(item, 'partMaterials', materials);
    else builder.link(item, 'material', materials.slice(0, 1));
  };
}

function partOf({ omissions }: SceneBuilder, primitive: Primitive, name: string): GeometryPart {
  const features: Partial<Record<Feature, Float32Array>> = {};
  for (const [feature, semantic] of Object.entries(ATTRIBUTES)) {
    const accessor = primitive.getAttribute(semantic);
    if (!accessor) continue;
    const isRgb = feature === 'color' && accessor.getElementSize() === 3;
    features[feature as Feature] = isRgb ? withAlpha(floatsOf(accessor)) : floatsOf(accessor);
  }
  for (const semantic of primitive.listSemantics()) {
    if (Object.values(ATTRIBUTES).includes(semantic) || /^(JOINTS|WEIGHTS)_/.test(semantic))
      continue;
    omissions.add('these vertex attributes are left out', semantic);
  }
  if (primitive.listTargets().length) {
    omissions.add('morph targets are not imported; these keep their base shape', name);
  }

  const { position = new Float32Array() } = features;
  const stored = primitive.getIndices()?.getArray();
  const sequence = Uint32Array.from(stored ?? new Uint32Array(position.length / 3).keys());
  return checkPart({
    features: { ...features, position },
    tag: primitive.getMaterial()?.getName() || undefined,
    ...unrolled(primitive.getMode(), sequence),
  });
}

function withAlpha(colors: Float32Array): Float32Array {
  const rgba = new Float32Array((colors.length / 3) * 4);
  return rgba.map((_, at) => (at % 4 === 3 ? 1 : colors[3 * (at >> 2) + (at % 4)]));
}

/** Strips, loops and fans become plain lists. The cases are glTF's modes, in its order. */
function unrolled(mode: number, v: Uint32Array): Pick<GeometryPart, 'topology' | 'indices'> {
  const list = (
    size: 2 | 3,
    count: number,
    at: (i: number) => number[],
  ): ReturnType<typeof unrolled> => {
    const indices = new Uint32Array(size * Math.max(count, 0));
    for (let i = 0; i < count; i++) indices.set(at(i), size * i);
    return { topology: size === 2 ? 'lines' : 'triangles', indices };
  };
  const { length } = v;
  switch (mode) {
    case 0:
      return { topology: 'points', indices: v };
    case 1:
      return { topology: 'lines', indices: v.subarray(0, length - (length % 2)) };
    case 2:
      return list(2, length, (i) => [v[i], v[(i + 1) % length]]);
    case 3:
      return list(2, length - 1, (i) => [v[i], v[i + 1]]);
    case 4:
      return { topology: 'triangles', indices: v.subarray(0, length - (length % 3)) };
    case 5:
      return list(3, length - 2, (i) => [v[i], v[i + 1 + (i % 2)], v[i + 2 - (i % 2)]]);
    case 6:
      return list(3, length - 2, (i) => [v[i + 1], v[i + 2], v[0]]);
    default:
      throw new Error(`there is no primitive mode ${mode}`);
  }
}
