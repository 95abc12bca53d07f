// Evaluated geometry to glTF meshes. What items share in the scene, they share in the file.

import type { Accessor, Mesh, Primitive } from '@gltf-transform/core';
import { located } from '../../core/errors.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { FEATURE_SIZES, featuresOf, vertexCount } from '../../geometry/part.ts';
import type { Feature, GeometryPart } from '../../geometry/part.ts';
import { transformPart } from '../../geometry/transform.ts';
import type { Actor } from '../../scene/stage.ts';
import { Dresser, type Dressed } from './dresser.ts';
import type { Exporter } from './exporter.ts';
import { ATTRIBUTES, MODES, once } from './io.ts';
import { listTextureInfos } from './slots.ts';

/** One mesh for all these items, each moved by its matrix if it has one. */
export type MeshOf = (
  pieces: readonly { actor: Actor; matrix?: readonly number[] }[],
) => Mesh | null;

export interface MeshWriter {
  readonly shared: MeshOf;
  /** The parts of some shape of a mesh item, in their order. */
  dress(actor: Actor, shape?: Geometry): Dressed[];
  /** A mesh that nothing else shares. */
  create(actor: Actor, pieces: readonly Dressed[]): Mesh;
}

export function meshExporter(exporter: Exporter): MeshWriter {
  const { gltf, document } = exporter;
  const dresser = new Dresser(exporter);
  const attribute = (feature: Feature, array: Float32Array): Accessor =>
    exporter.accessor(`VEC${FEATURE_SIZES[feature]}` as 'VEC3', conforming(feature, array));

  const accessorsOf = once((part: GeometryPart) => ({
    features: new Map(
      featuresOf(part).flatMap(([name, array]) =>
        ATTRIBUTES[name] ? [[name, attribute(name, array)] as const] : [],
      ),
    ),
    indices: exporter.accessor(
      'SCALAR',
      vertexCount(part) < 0xffff ? Uint16Array.from(part.indices) : part.indices,
    ),
  }));

  const primitiveOf = ({ part, material, bakedUv }: Dressed): Primitive => {
    const { features, indices } = accessorsOf(part);
    const primitive = gltf.createPrimitive().setMode(MODES[part.topology]).setIndices(indices);
    for (const [name, accessor] of features)
      primitive.setAttribute(ATTRIBUTES[name] as string, accessor);
    const ownSets = features.has('uv1') ? 2 : Number(features.has('uv'));
    if (bakedUv) primitive.setAttribute(`TEXCOORD_${ownSets}`, attribute('uv', bakedUv));
    // glTF wants every UV set up to the last one that is present or that a texture uses.
    const sets = Math.max(
      ownSets,
      ...listTextureInfos(material).map((info) => info.getTexCoord() + 1),
    );
    for (let set = 0; set < sets; set++) {
      if (primitive.getAttribute(`TEXCOORD_${set}`)) continue;
      primitive.setAttribute(
        `TEXCOORD_${set}`,
        attribute('uv', new Float32Array(2 * vertexCount(part))),
      );
    }
    return primitive.setMaterial(material);
  };

  const ids = new Map<Dressed, number>();
  const idOf = (dressed: Dressed): number =>
    ids.get(dressed) ?? ids.set(dressed, ids.size).size - 1;
  const meshes = new Map<string, Mesh>();
  const nameOf = ({ id }: Actor): string => document.items.get(id)?.name ?? id;

  const dress: MeshWriter['dress'] = (actor, shape) => {
    const { parts, materials } = actor.surface(shape);
    try {
      return parts.map((part, index) => dresser.dress(part, materials[index], actor));
    } catch (error) {
      throw located(nameOf(actor), error);
    }
  };
  const create: MeshWriter['create'] = (actor, pieces) =>
    pieces.reduce(
      (mesh, piece) => mesh.addPrimitive(primitiveOf(piece)),
      gltf.createMesh(nameOf(actor)),
    );

  const shared: MeshOf = (pieces) => {
    const all = pieces.flatMap(({ actor, matrix }) =>
      dress(actor).map((dressed) =>
        matrix ? { ...dressed, part: transformPart(dressed.part, matrix) } : dressed,
      ),
    );
    if (!all.length) return null;
    const key = all.map(idOf).join();
    if (!meshes.has(key)) meshes.set(key, create(pieces[0].actor, all));
    return meshes.get(key) as Mesh;
  };
  return { shared, dress, create };
}

/** glTF requires directions of unit length and colours within 0 to 1. Real files often lack both. */
function conforming(feature: Feature, array: Float32Array): Float32Array {
  if (feature === 'color') return array.map((value) => Math.min(Math.max(value, 0), 1));
  if (feature !== 'normal' && feature !== 'tangent') return array;
  const result = array.slice();
  const size = FEATURE_SIZES[feature];
  for (let at = 0; at < result.length; at += size) {
    const length = Math.sqrt(result[at] ** 2 + result[at + 1] ** 2 + result[at + 2] ** 2);
    if (length === 0) result[at + 1] = 1;
    else if (Math.abs(length - 1) > 1e-4) for (let i = 0; i < 3; i++) result[at + i] /= length;
    if (size === 4) result[at + 3] = result[at + 3] < 0 ? -1 : 1;
  }
  return result;
}
