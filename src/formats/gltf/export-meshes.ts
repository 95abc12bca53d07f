// Evaluated geometry to glTF meshes. What items share in the scene, they share in the file.

import type { Accessor, Mesh, Primitive } from '@gltf-transform/core';
import { located } from '../../core/errors.ts';
import { FEATURE_SIZES, featuresOf, vertexAttribute, vertexCount } from '../../geometry/part.ts';
import type { Feature, GeometryPart } from '../../geometry/part.ts';
import { transformPart } from '../../geometry/transform.ts';
import type { MeshDrawable } from '../../scene/drawables/drawable.ts';
import { shadedPartsOf } from '../../scene/drawables/list.ts';
import { accessorsOfAttributes, isExportedAttribute } from './export-attributes.ts';
import type { Exporter } from './exporter.ts';
import { ATTRIBUTES, MODES, once } from './io.ts';
import { MaterialBinder } from './material-binder.ts';
import type { BoundPart, InstanceInputs, PlacedPart } from './material-binder.ts';
import { listTextureInfos } from './slots.ts';

export const placedPartsOf = (mesh: MeshDrawable, matrix?: readonly number[]): PlacedPart[] =>
  shadedPartsOf(mesh).map(({ part, material }) => ({ mesh, part, material, matrix }));

export class MeshWriter {
  readonly binder: MaterialBinder;
  private readonly meshes = new Map<string, Mesh>();
  private readonly ids = new Map<BoundPart, number>();
  /** By part, and then by the text of a matrix. */
  private readonly moved = once<GeometryPart, Map<string, GeometryPart>>(() => new Map());
  private readonly accessors = new Map<GeometryPart, Record<string, Accessor>>();

  constructor(readonly exporter: Exporter) {
    this.binder = new MaterialBinder(exporter);
  }

  /** One mesh of all these parts. The same parts give the same mesh. */
  shared(parts: readonly PlacedPart[], inputs?: InstanceInputs): Mesh | null {
    if (!parts.length) return null;
    const bound = parts.map((placed) => this.bind(placed, inputs));
    const key = parts.map(({ matrix }, at) => `${this.idOf(bound[at])}:${matrix}`).join(' ');
    const mesh = this.meshes.get(key) ?? this.create(parts, bound);
    this.meshes.set(key, mesh);
    return mesh;
  }

  /** A mesh that nothing else shares, with a primitive for each part. `bound` is what `bind` gave for them. */
  create(parts: readonly PlacedPart[], bound: readonly BoundPart[]): Mesh {
    const mesh = this.exporter.gltf.createMesh(parts[0].mesh.item.name);
    parts.forEach((placed, at) => {
      const part = this.inPlace(bound[at].part, placed.matrix);
      mesh.addPrimitive(this.primitiveOf(part, bound[at], placed.mesh));
    });
    return mesh;
  }

  bind(placed: PlacedPart, inputs?: InstanceInputs): BoundPart {
    try {
      return this.binder.bind(placed, inputs);
    } catch (error) {
      throw located(placed.mesh.item.name, error);
    }
  }

  private inPlace(part: GeometryPart, matrix?: readonly number[]): GeometryPart {
    if (!matrix) return part;
    const moved = this.moved(part).get(String(matrix)) ?? transformPart(part, matrix);
    this.moved(part).set(String(matrix), moved);
    return moved;
  }

  private idOf(bound: BoundPart): number {
    const id = this.ids.get(bound) ?? this.ids.size;
    this.ids.set(bound, id);
    return id;
  }

  private accessorOf(feature: Feature, array: Float32Array): Accessor {
    return this.exporter.accessor(
      `VEC${FEATURE_SIZES[feature]}` as 'VEC3',
      conforming(feature, array),
    );
  }

  /** By semantic, and the indices. */
  private accessorsOf(part: GeometryPart, { geometry }: MeshDrawable): Record<string, Accessor> {
    const known = this.accessors.get(part);
    if (known) return known;
    const all: Record<string, Accessor> = {};
    for (const [feature, array] of featuresOf(part)) {
      const semantic = ATTRIBUTES[feature];
      if (semantic) all[semantic] = this.accessorOf(feature, array);
    }
    const own = geometry.maps
      .filter(isExportedAttribute)
      .flatMap(({ name }) => vertexAttribute(part, name) ?? []);
    for (const [semantic, accessor] of accessorsOfAttributes(this.exporter, own))
      all[semantic] = accessor;
    const indices = vertexCount(part) < 0xffff ? Uint16Array.from(part.indices) : part.indices;
    all.indices = this.exporter.accessor('SCALAR', indices);
    this.accessors.set(part, all);
    return all;
  }

  private primitiveOf(part: GeometryPart, bound: BoundPart, mesh: MeshDrawable): Primitive {
    const { material, bakedUv } = bound;
    const { indices, ...attributes } = this.accessorsOf(part, mesh);
    const primitive = this.exporter.gltf
      .createPrimitive()
      .setMode(MODES[part.topology])
      .setIndices(indices);
    for (const [semantic, accessor] of Object.entries(attributes))
      primitive.setAttribute(semantic, accessor);
    const ownSets = part.features.uv1 ? 2 : Number(Boolean(part.features.uv));
    if (bakedUv) primitive.setAttribute(`TEXCOORD_${ownSets}`, this.accessorOf('uv', bakedUv));
    // glTF wants every UV set up to the last one that is present or that a texture uses.
    const sets = Math.max(
      ownSets,
      ...listTextureInfos(material).map((info) => info.getTexCoord() + 1),
    );
    for (let set = 0; set < sets; set++) {
      if (primitive.getAttribute(`TEXCOORD_${set}`)) continue;
      const zeros = new Float32Array(2 * vertexCount(part));
      primitive.setAttribute(`TEXCOORD_${set}`, this.accessorOf('uv', zeros));
    }
    return primitive.setMaterial(material);
  }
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
