// What travels on material and texture channels. It follows glTF's metallic-roughness model.

export interface Texture {
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly mimeType: string;
  readonly wrapU: string;
  readonly wrapV: string;
  readonly filter: string;
  readonly mipmaps: boolean;
  readonly uvSet: number;
  readonly offset: readonly number[];
  readonly rotation: number;
  readonly scale: readonly number[];
}

export const MATERIAL_MAPS = [
  'baseColorMap',
  'metallicRoughnessMap',
  'normalMap',
  'occlusionMap',
  'emissiveMap',
] as const;

export type MaterialMap = (typeof MATERIAL_MAPS)[number];

export interface Material extends Readonly<Record<MaterialMap, Texture | null>> {
  /** The id of the item that made it. */
  readonly item: string | null;
  readonly baseColor: readonly number[];
  readonly metallic: number;
  readonly roughness: number;
  readonly emissive: readonly number[];
  readonly opacity: number;
  /** `opaque`, `mask` or `blend`. */
  readonly alphaMode: string;
  readonly alphaCutoff: number;
  readonly normalScale: number;
  readonly occlusionStrength: number;
  readonly doubleSided: boolean;
  readonly unlit: boolean;
}

/** Tells an image's type from its first bytes, whatever its file is called. */
export function imageType(bytes: Uint8Array): 'png' | 'jpeg' | 'webp' | undefined {
  const opening = String.fromCharCode(...bytes.subarray(0, 12));
  if (opening.startsWith('\x89PNG')) return 'png';
  if (opening.startsWith('\xff\xd8\xff')) return 'jpeg';
  return opening.startsWith('RIFF') && opening.endsWith('WEBP') ? 'webp' : undefined;
}

/** How a mesh without a material looks, and where a new material starts. */
export const PLAIN_MATERIAL: Material = {
  item: null,
  baseColor: [0.6, 0.6, 0.6],
  metallic: 0,
  roughness: 0.5,
  emissive: [0, 0, 0],
  opacity: 1,
  alphaMode: 'opaque',
  alphaCutoff: 0.5,
  normalScale: 1,
  occlusionStrength: 1,
  doubleSided: false,
  unlit: false,
  baseColorMap: null,
  metallicRoughnessMap: null,
  normalMap: null,
  occlusionMap: null,
  emissiveMap: null,
};
