// Evaluated geometry to glTF meshes. What items share in the scene, they share in the file.

import type { Accessor, Mesh, Primitive } from '@gltf-transform/core';
import { FEATURE_SIZES, featuresOf, vertexCount } from '../../geometry/geometry.ts';
import type { Feature, Geometry, GeometryPart } from '../../geometry/geometry.ts';
import { MATERIAL_MAPS, type Material } from '../../kit/material.ts';
import type { Actor } from '../../scene/stage.ts';
import { materialExporter } from './export-materials.ts';
import type { Exporter } from './exporter.ts';
import { ATTRIBUTES, MODES, once } from './io.ts';

export type MeshOf = (surface: ReturnType<Actor['surface']>, name: string) => Mesh | null;

export function meshExporter(exporter: Exporter): MeshOf {
  const { gltf } = exporter;
  const materialOf = materialExporter(exporter);
  const attribute = (feature: Feature, array: Float32Array): Accessor =>
    exporter.accessor(`VEC${FEATURE_SIZES[feature]}` as 'VEC3', conforming(feature, array));

  const accessorsOf = once((part: GeometryPart) => ({
    features: new Map(featuresOf(part).map(([name, array]) => [name, attribute(name, array)])),
    indices: exporter.accessor(
      'SCALAR',
      vertexCount(part) < 0xffff ? Uint16Array.from(part.indices) : part.indices,
    ),
  }));

  const primitiveOf = (part: GeometryPart, material: Material): Primitive => {
    const { features, indices } = accessorsOf(part);
    // glTF wants every UV set up to the last one that is present or that a texture uses.
    const sets = MATERIAL_MAPS.map((map) => material[map]?.uvSet ?? -1);
    const lastSet = Math.max(...sets, features.has('uv1') ? 1 : -1);
    for (const name of (['uv', 'uv1'] as const).slice(0, lastSet + 1)) {
      if (features.has(name)) continue;
      features.set(name, attribute(name, new Float32Array(2 * vertexCount(part))));
    }
    const primitive = gltf.createPrimitive().setMode(MODES[part.topology]).setIndices(indices);
    for (const [name, accessor] of features) primitive.setAttribute(ATTRIBUTES[name], accessor);
    return primitive.setMaterial(materialOf(material));
  };

  const meshesOf = once<Geometry, Map<string, Mesh>>(() => new Map());
  return ({ geometry, materials }, name) => {
    if (!geometry?.parts.some(({ indices }) => indices.length)) return null;
    const meshes = meshesOf(geometry);
    const key = JSON.stringify(materials.map(({ item }) => item));
    let mesh = meshes.get(key);
    if (!mesh) {
      meshes.set(key, (mesh = gltf.createMesh(name)));
      for (const [index, part] of geometry.parts.entries()) {
        if (part.indices.length) mesh.addPrimitive(primitiveOf(part, materials[index]));
      }
    }
    return mesh;
  };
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
