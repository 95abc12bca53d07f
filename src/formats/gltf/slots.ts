// Where glTF keeps each of a material's inputs. The importer and the exporter both go by this.

import type {
  Document,
  ExtensionProperty,
  Material,
  Texture,
  TextureInfo,
} from '@gltf-transform/core';
import * as extensions from '@gltf-transform/extensions';
import type { MaterialInput } from '../../kit/material.ts';
import type { Effect } from '../../shade/shader.ts';

/** A texture, and the factors that multiply it. */
export interface Slot {
  /** `baseColor` stands for `baseColorTexture`. */
  readonly name: string;
  readonly isSrgb?: boolean;
  readonly extension?: keyof typeof EXTENSIONS;
  /** The input that takes the whole texture, if there is one. */
  readonly map?: MaterialInput;
  /** For each factor: the inputs that it is made of, and their parts of the texture. */
  readonly factors: Readonly<Record<string, Partial<Record<Effect & MaterialInput, number[]>>>>;
}

const RGB = [0, 1, 2];

export const SLOTS: readonly Slot[] = [
  {
    name: 'baseColor',
    map: 'baseColorMap',
    isSrgb: true,
    factors: { baseColor: { baseColor: RGB, opacity: [3] } },
  },
  {
    name: 'metallicRoughness',
    map: 'metallicRoughnessMap',
    factors: { roughness: { roughness: [1] }, metallic: { metallic: [2] } },
  },
  { name: 'emissive', map: 'emissiveMap', isSrgb: true, factors: { emissive: { emissive: RGB } } },
  { name: 'clearcoat', extension: 'clearcoat', factors: { clearcoat: { clearcoat: [0] } } },
  {
    name: 'clearcoatRoughness',
    extension: 'clearcoat',
    factors: { clearcoatRoughness: { clearcoatRoughness: [1] } },
  },
  { name: 'sheenColor', extension: 'sheen', isSrgb: true, factors: { sheenColor: { sheen: RGB } } },
  {
    name: 'sheenRoughness',
    extension: 'sheen',
    factors: { sheenRoughness: { sheenRoughness: [3] } },
  },
  {
    name: 'transmission',
    extension: 'transmission',
    factors: { transmission: { transmission: [0] } },
  },
  { name: 'thickness', extension: 'volume', factors: { thickness: { thickness: [1] } } },
];

/** Each `KHR_materials_` extension, with the inputs that call for it. */
export const EXTENSIONS = {
  clearcoat: {
    type: extensions.KHRMaterialsClearcoat,
    create: 'createClearcoat',
    inputs: ['clearcoat', 'clearcoatRoughness'],
  },
  sheen: { type: extensions.KHRMaterialsSheen, create: 'createSheen', inputs: ['sheen'] },
  transmission: {
    type: extensions.KHRMaterialsTransmission,
    create: 'createTransmission',
    inputs: ['transmission'],
  },
  volume: { type: extensions.KHRMaterialsVolume, create: 'createVolume', inputs: ['thickness'] },
  ior: { type: extensions.KHRMaterialsIOR, create: 'createIOR', inputs: ['ior'] },
  emissive_strength: {
    type: extensions.KHRMaterialsEmissiveStrength,
    create: 'createEmissiveStrength',
    inputs: [],
  },
  unlit: { type: extensions.KHRMaterialsUnlit, create: 'createUnlit', inputs: ['unlit'] },
} as const;

export type Holder = Material | ExtensionProperty;

/** glTF-Transform names its methods for the fields of the file. */
export function call<T>(holder: object, verb: string, field: string, value?: unknown): T {
  return (holder as Record<string, (value: unknown) => T>)[
    verb + field.charAt(0).toUpperCase() + field.slice(1)
  ](value);
}

export function findHolder(material: Material, extension: Slot['extension']): Holder | null {
  return extension ? material.getExtension(`KHR_materials_${extension}`) : material;
}

export function requireHolder(
  gltf: Document,
  material: Material,
  extension: Slot['extension'],
): Holder {
  const found = findHolder(material, extension);
  if (found || !extension) return found as Holder;
  const { type, create } = EXTENSIONS[extension];
  const holder = call<ExtensionProperty>(
    gltf.createExtension(type as typeof extensions.KHRMaterialsIOR),
    create,
    '',
  );
  material.setExtension(holder.extensionName, holder);
  return holder;
}

export function textureIn(holder: Holder, name: string): [Texture, TextureInfo] | undefined {
  const texture = call<Texture | null>(holder, 'get', `${name}Texture`);
  return texture ? [texture, call(holder, 'get', `${name}TextureInfo`)] : undefined;
}

/** The way from a material's JSON to one of a slot's fields. */
export function pathOf(
  { name, extension }: Pick<Slot, 'name' | 'extension'>,
  field: string,
): string {
  if (extension) return `extensions/KHR_materials_${extension}/${field}`;
  return /^(baseColor|metallicRoughness)$/.test(name) ? `pbrMetallicRoughness/${field}` : field;
}

export function listTextureInfos(material: Material): TextureInfo[] {
  return [
    ...SLOTS,
    { name: 'normal', extension: undefined },
    { name: 'occlusion', extension: undefined },
  ].flatMap(({ name, extension }) => {
    const holder = findHolder(material, extension);
    return (holder && textureIn(holder, name)?.[1]) ?? [];
  });
}
