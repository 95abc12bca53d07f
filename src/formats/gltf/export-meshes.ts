// Evaluated geometry to glTF meshes. What items share in the scene, they share in the file.

import type { Accessor, Mesh, Primitive } from '@gltf-transform/core';
import { located } from '../../core/errors.ts';
import type { Elements } from '../../fields/elements.ts';
import { FEATURE_SIZES, featuresOf, vertexAttribute, vertexCount } from '../../geometry/part.ts';
import type { Feature, GeometryPart } from '../../geometry/part.ts';
import { transformPart } from '../../geometry/transform.ts';
import type { Material } from '../../kit/material.ts';
import type { MeshDrawable } from '../../scene/drawables/drawable.ts';
import { shadedPartsOf } from '../../scene/drawables/list.ts';
import { accessorsOfAttributes, isExportedAttribute } from './export-attributes.ts';
import type { Exporter } from './exporter.ts';
import { ATTRIBUTES, MODES, once } from './io.ts';
import { MaterialBinder, type BoundPart, type InstanceInputs } from './material-binder.ts';
import { listTextureInfos } from './slots.ts';

/** A part of a mesh, and the matrix that is to be baked into its vertices, if any. */
export interface PlacedPart {
  readonly mesh: MeshDrawable;
  readonly part: GeometryPart;
  readonly material: Material;
  readonly matrix?: readonly number[];
}

export const placedPartsOf = (mesh: MeshDrawable, matrix?: readonly number[]): PlacedPart[] =>
  shadedPartsOf(mesh).map((shaded) => ({ ...shaded, mesh, matrix }));

export class MeshWriter {
  private readonly binder: MaterialBinder;
  private readonly meshes = new Map<string, Mesh>();
  private readonly ids = new Map<BoundPart, number>();
  /** By part, and then by the text of a matrix. */
  private readonly moved = once<GeometryPart, Map<string, GeometryPart>>(() => new Map());
  private readonly accessors = new Map<GeometryPart, Record<string, Accessor>>();

  constructor(private readonly exporter: Exporter) {
    this.binder = new MaterialBinder(exporter);
  }

  /** One mesh of all these parts. The same parts give the same mesh. */
  shared(parts: readonly PlacedPart[], inputs?: InstanceInputs): Mesh | null {
    if (!parts.length) return null;
    const key = parts
      .map((placed) => `${this.idOf(this.bindInPlace(placed, inputs))}:${placed.matrix}`)
      .join(' ');
    const mesh = this.meshes.get(key) ?? this.create(parts, inputs);
    this.meshes.set(key, mesh);
    return mesh;
  }

  /** A mesh that nothing else shares, with a primitive for each part. */
  create(parts: readonly PlacedPart[], inputs?: InstanceInputs): Mesh {
    const mesh = this.exporter.gltf.createMesh(parts[0].mesh.item.name);
    for (const placed of parts)
      mesh.addPrimitive(this.primitiveOf(this.bind(placed, inputs), placed.mesh));
    return mesh;
  }

  /** A part with its glTF material, as it is written. */
  bind(placed: PlacedPart, inputs?: InstanceInputs): BoundPart {
    const bound = this.bindInPlace(placed, inputs);
    const { matrix } = placed;
    if (!matrix) return bound;
    const known = this.moved(bound.part);
    const part = known.get(String(matrix)) ?? transformPart(bound.part, matrix);
    known.set(String(matrix), part);
    return { ...bound, part };
  }

  /** The samples that the parts' materials read, and that only an instance can give them. */
  instanceInputsOf(parts: readonly PlacedPart[]): string[] {
    const { binder } = this;
    return parts.flatMap(({ part, material, mesh }) =>
      binder.instanceInputsOf(part, material, mesh.item),
    );
  }

  /** RGB for each instance, if a colour is all that the part's material makes of their attributes. */
  instanceColorsOf(
    { part, material, mesh }: PlacedPart,
    instances: Elements,
  ): Float32Array | undefined {
    return this.binder.instanceColorsOf(part, material, mesh.item, instances);
  }

  isBaked(parts: readonly PlacedPart[]): boolean {
    return parts.some(({ part, material, mesh }) => this.binder.isBaked(part, material, mesh.item));
  }

  private bindInPlace({ part, material, mesh }: PlacedPart, inputs?: InstanceInputs): BoundPart {
    try {
      return this.binder.bind(part, material, mesh.item, inputs);
    } catch (error) {
      throw located(mesh.item.name, error);
    }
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

  private primitiveOf({ part, material, bakedUv }: BoundPart, mesh: MeshDrawable): Primitive {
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
