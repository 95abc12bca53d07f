// glTF meshes to stored geometry. Materials become tags, joints' weights become weight maps, and
// targets become morph maps.

import type { Accessor, Material, Mesh, Primitive, Skin } from '@gltf-transform/core';
import { located, quote } from '../../core/errors.ts';
import type { ItemFile } from '../../document/schema.ts';
import { sequence } from '../../core/arrays.ts';
import { checkGeometry, checkSize, CLOSED, createGeometry, KIND } from '../../geometry/geometry.ts';
import type { Geometry, GeometryData } from '../../geometry/geometry.ts';
import { plainKind, sparseAttribute } from '../../geometry/attribute.ts';
import type { AttributeKind, SparseEntries, VertexMap } from '../../geometry/attribute.ts';
import { MATERIAL } from '../../geometry/maps.ts';
import { mergeGeometry } from '../../geometry/merge.ts';
import { keepPolygons } from '../../geometry/rebuild.ts';
import { localized, type Localized } from '../common/far.ts';
import type { SceneBuilder } from '../common/scene-builder.ts';
import { floatsOf, once } from './io.ts';

/** Wires an item to a mesh. With `canMove`, far points are stored relative to an origin among them, which it gives. */
export type AttachMesh = (
  item: ItemFile,
  mesh: Mesh,
  skin?: Skin | null,
  canMove?: boolean,
) => Stored['origin'] | void;

interface Stored {
  readonly channel: string;
  readonly origin?: readonly number[];
}

function distinctNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((wanted, at) => {
    let name = wanted;
    while (taken.has(name)) name = `${name} ${at}`;
    taken.add(name);
    return name;
  });
}

export const weightMapsOf = (skin: Skin): string[] =>
  distinctNames(skin.listJoints().map((joint, at) => joint.getName() || `joint ${at}`));

export function morphMapsOf(mesh: Mesh): string[] {
  const targets = mesh.listPrimitives().map((primitive) => primitive.listTargets());
  const names = targets
    .reduce((a, b) => (b.length > a.length ? b : a), [])
    .map((target) => target.getName());
  return distinctNames(
    names.map((name, at) =>
      name && typeof name === 'string' && name !== `${at}` ? name : `morph ${at}`,
    ),
  );
}

/** Gives the function that wires an item to a mesh. Items that share a mesh share its nodes. */
export function meshImporter(
  builder: SceneBuilder,
  materialOf: (material: Material | null) => string,
): AttachMesh {
  const drawable = (mesh: Mesh): Primitive[] =>
    mesh.listPrimitives().filter((primitive) => primitive.getAttribute('POSITION'));
  const materialsOf = (mesh: Mesh): (Material | null)[] => [
    ...new Set(drawable(mesh).map((primitive) => primitive.getMaterial())),
  ];

  const geometryOf = once((mesh: Mesh) =>
    once((skin: Skin | null) =>
      once((canMove: boolean): Stored => {
        const name = mesh.getName() || 'mesh';
        const materials = materialsOf(mesh);
        const labels = distinctNames(
          materials.map(
            (material, at) => material?.getName() || (materials.length > 1 ? `material ${at}` : ''),
          ),
        );
        const joints = skin ? weightMapsOf(skin) : [];
        const morphs = morphMapsOf(mesh);
        try {
          const pieces = drawable(mesh).map((primitive, _, all) => {
            const piece = pieceOf(builder, primitive, joints, morphs);
            const values = new Float32Array(piece.polygons.starts.length - 1).fill(
              materials.indexOf(primitive.getMaterial()),
            );
            const whole = {
              ...piece,
              maps: [
                ...piece.maps,
                { kind: 'tag', name: MATERIAL, domain: 'polygon', values, labels } as const,
              ],
            };
            // Primitives often share one list of vertices, of which each uses a few.
            const isShared = all.some(
              (other) =>
                other !== primitive &&
                other.getAttribute('POSITION') === primitive.getAttribute('POSITION'),
            );
            return isShared ? keepPolygons(whole) : whole;
          });
          if (
            new Set(pieces.map(({ maps }) => maps.some(({ kind }) => kind === 'tangent'))).size > 1
          )
            builder.omissions.add(
              'tangents that only some primitives of a mesh have are left out',
              name,
            );
          const merged = mergeGeometry(pieces);
          const { points, origin }: Localized = canMove ? localized(merged.points) : merged;
          return { channel: builder.addGeometry(name, { ...merged, points }), origin };
        } catch (error) {
          throw located(`mesh ${quote(name)}`, error);
        }
      }),
    ),
  );

  return (item, mesh, skin = null, canMove = false) => {
    const { channel, origin } = geometryOf(mesh)(skin)(canMove);
    builder.wireMesh(item, channel, materialsOf(mesh).map(materialOf));
    return origin;
  };
}

const KINDS: Record<string, AttributeKind | undefined> = {
  NORMAL: 'normal',
  TANGENT: 'tangent',
  TEXCOORD: 'uv',
  COLOR: 'color',
};

function pieceOf(
  { omissions }: SceneBuilder,
  primitive: Primitive,
  joints: readonly string[],
  morphs: readonly string[],
): Geometry {
  const points = floatsOf(primitive.getAttribute('POSITION') as Accessor);
  const count = points.length / 3;
  checkSize(count, count * 6 * morphs.length);
  const maps: VertexMap[] = [];
  const add = (kind: AttributeKind, name: string, values: Float32Array): unknown =>
    maps.push({ kind, name, domain: 'point', values });

  for (const semantic of primitive.listSemantics().sort()) {
    const accessor = primitive.getAttribute(semantic) as Accessor;
    const [family, set = '0'] = semantic.split('_');
    const kind = Object.hasOwn(KINDS, family) ? KINDS[family] : undefined;
    const isRgb = kind === 'color' && accessor.getElementSize() === 3;
    if (kind)
      add(
        kind,
        set === '0' ? kind : kind + set,
        isRgb ? withAlpha(floatsOf(accessor)) : floatsOf(accessor),
      );
    else if (!family && accessor.getElementSize() === 1)
      add('weight', semantic.slice(1), floatsOf(accessor));
    else if (!family && accessor.getType().startsWith('VEC'))
      add(plainKind(accessor.getElementSize()), semantic.slice(1), floatsOf(accessor));
    else if (family !== 'POSITION' && !(joints.length && /^(JOINTS|WEIGHTS)$/.test(family)))
      omissions.add('these vertex attributes are left out', semantic);
  }
  for (const [joint, entries] of weightsOf(primitive, count, joints.length))
    maps.push(sparseAttribute({ kind: 'weight', name: joints[joint], domain: 'point' }, entries));
  primitive.listTargets().forEach((target, at) => {
    const offsets = target.getAttribute('POSITION');
    const normals = target.getAttribute('NORMAL');
    add('morph', morphs[at], offsets ? floatsOf(offsets) : new Float32Array(points.length));
    if (normals) add('morphNormal', morphs[at], floatsOf(normals));
    for (const semantic of target.listSemantics())
      if (!/^(POSITION|NORMAL)$/.test(semantic))
        omissions.add('these attributes of morph targets are left out', semantic);
  });

  const stored = primitive.getIndices()?.getArray();
  const order = stored ? new Uint32Array(stored) : sequence(count);
  return checkGeometry(createGeometry({ points, maps, ...polygonsOf(primitive.getMode(), order) }));
}

/** The vertices that each joint moves, and its weight on each. Joints that move none are left out. */
function weightsOf(
  primitive: Primitive,
  count: number,
  jointCount: number,
): [joint: number, entries: SparseEntries][] {
  const lists = new Map<number, { indices: number[]; values: number[] }>();
  const sets: { joints: ArrayLike<number>; weights: Float32Array }[] = [];
  while (jointCount) {
    const joints = primitive.getAttribute(`JOINTS_${sets.length}`);
    const weights = primitive.getAttribute(`WEIGHTS_${sets.length}`);
    if (!joints || !weights) break;
    sets.push({ joints: joints.getArray() ?? [], weights: floatsOf(weights) });
  }
  const add = (joint: number, vertex: number, weight: number): void => {
    const list = lists.get(joint) ?? { indices: [], values: [] };
    lists.set(joint, list);
    // A vertex may name one joint twice.
    const earlier = list.indices.at(-1) === vertex ? list.values.pop() : undefined;
    if (earlier === undefined) list.indices.push(vertex);
    list.values.push(Math.fround((earlier ?? 0) + weight));
  };
  for (let vertex = 0; vertex < count; vertex++) {
    sets.forEach(({ joints, weights }, set) => {
      for (let at = 4 * vertex; at < 4 * vertex + 4; at++) {
        if (!weights[at]) continue;
        if (!(joints[at] < jointCount))
          throw new Error(
            `JOINTS_${set}: vertex ${vertex} names joint ${joints[at]}, and the skin has ${jointCount}`,
          );
        add(joints[at], vertex, weights[at]);
      }
    });
  }
  return [...lists]
    .sort(([a], [b]) => a - b)
    .map(([joint, { indices, values }]) => [
      joint,
      { count, indices: Uint32Array.from(indices), values: Float32Array.from(values) },
    ]);
}

function withAlpha(colors: Float32Array): Float32Array {
  const rgba = new Float32Array((colors.length / 3) * 4);
  return rgba.map((_, at) => (at % 4 === 3 ? 1 : colors[3 * (at >> 2) + (at % 4)]));
}

/** The cases are glTF's modes, in its order. */
function polygonsOf(
  mode: number,
  v: Uint32Array,
): Pick<GeometryData, 'corners' | 'starts' | 'kinds'> {
  const { length } = v;
  const triangles = (at: (i: number) => number[]): ReturnType<typeof polygonsOf> => {
    const corners = new Uint32Array(3 * Math.max(length - 2, 0));
    for (let i = 0; i < length - 2; i++) corners.set(at(i), 3 * i);
    return { corners, starts: 3 };
  };
  switch (mode) {
    case 0:
      return { corners: v, starts: 1, kinds: KIND.dots };
    case 1:
      return { corners: v.subarray(0, length - (length % 2)), starts: 2, kinds: KIND.polyline };
    case 2:
    case 3:
      return { corners: v, starts: length || 1, kinds: KIND.polyline + (mode === 2 ? CLOSED : 0) };
    case 4:
      return { corners: v.subarray(0, length - (length % 3)), starts: 3 };
    case 5:
      return triangles((i) => [v[i], v[i + 1 + (i % 2)], v[i + 2 - (i % 2)]]);
    case 6:
      return triangles((i) => [v[i + 1], v[i + 2], v[0]]);
    default:
      throw new Error(`there is no primitive mode ${mode}`);
  }
}
