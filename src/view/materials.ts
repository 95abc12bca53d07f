// Evaluated materials as three.js materials.

import { DoubleSide, FrontSide, LineBasicMaterial, MeshBasicMaterial } from 'three';
import { MeshStandardMaterial, PointsMaterial, type Material as Shading } from 'three';
import type { Texture } from 'three';
import type { GeometryPart } from '../geometry/geometry.ts';
import { MATERIAL_MAPS, type Material, type MaterialMap } from '../kit/material.ts';

/** Everything that calls for another shader, as opposed to other uniforms. */
export function variantOf(material: Material, { topology, features }: GeometryPart): string {
  let variant = `${topology} ${material.alphaMode} ${material.unlit} ${material.doubleSided} `;
  for (const feature of [features.normal, features.tangent, features.color])
    variant += feature ? 1 : 0;
  for (const map of MATERIAL_MAPS) variant += material[map]?.uvSet ?? '-';
  return variant;
}

export function createShading(material: Material, { topology, features }: GeometryPart): Shading {
  const blends = material.alphaMode === 'blend';
  const common = {
    vertexColors: features.color !== undefined,
    side: material.doubleSided ? DoubleSide : FrontSide,
    transparent: blends,
    depthWrite: !blends,
  };
  if (topology === 'points')
    return new PointsMaterial({ ...common, size: 3, sizeAttenuation: false });
  if (topology === 'lines') return new LineBasicMaterial(common);
  if (material.unlit) return new MeshBasicMaterial(common);
  return new MeshStandardMaterial({ ...common, flatShading: !features.normal });
}

export function applyMaterial(
  shading: Shading,
  material: Material,
  part: GeometryPart,
  maps: Record<MaterialMap, Texture | null>,
): void {
  const basic = shading as MeshBasicMaterial;
  basic.color.fromArray(material.baseColor);
  basic.map = maps.baseColorMap;
  basic.opacity = material.opacity;
  basic.alphaTest = material.alphaMode === 'mask' ? material.alphaCutoff : 0;
  if (!(shading instanceof MeshStandardMaterial)) return;

  shading.metalness = material.metallic;
  shading.roughness = material.roughness;
  shading.metalnessMap = shading.roughnessMap = maps.metallicRoughnessMap;
  shading.emissive.fromArray(material.emissive);
  shading.emissiveMap = maps.emissiveMap;
  shading.aoMap = maps.occlusionMap;
  shading.aoMapIntensity = material.occlusionStrength;
  shading.normalMap = maps.normalMap;
  // Without tangents three.js derives them from the UVs, whose V runs the other way in glTF.
  const { normalScale } = material;
  shading.normalScale.set(normalScale, part.features.tangent ? normalScale : -normalScale);
}
