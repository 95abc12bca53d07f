// Unpacks a glTF file and its side files, and finds the faults that the library would let through
// or report without a place.

import { GLB_BUFFER, type GLTF, type JSONDocument } from '@gltf-transform/core';
import type { Source } from '../../scene/files/source.ts';
import { InputError, located, messageOf, type Warn } from '../../core/errors.ts';
import { parseJson } from '../../core/json.ts';
import { decodeText, fromBase64 } from '../../core/text.ts';
import { checkStructure } from './check.ts';
import { DRACO, MESHOPT, renameMeshopt } from './compression.ts';
import { EXTENSIONS } from './io.ts';
import { checkShape } from './shape.ts';

export const JSON_CHUNK = 0x4e4f534a;
export const BINARY_CHUNK = 0x004e4942;
const NO_IMAGE = 'no image';

/** Its JSON is not yet checked, and may be any value. */
export interface Contents {
  readonly json: GLTF.IGLTF;
  readonly binary?: Uint8Array;
}

export async function contentsOf(source: Source): Promise<Contents> {
  const { text, binary } = split(source);
  return { json: (await parseJson(decodeText(text))) as GLTF.IGLTF, binary };
}

export async function unpack(
  source: Source,
  { json, binary }: Contents,
  warn: Warn,
): Promise<JSONDocument> {
  const version = json?.asset?.version;
  if (typeof version === 'object' || !String(version).startsWith('2.')) {
    throw new InputError(
      `asset.version: expected glTF 2.0, found ${typeof version === 'object' ? 'no text' : (version ?? 'none')}`,
    );
  }
  json.asset.version = '2.0';
  checkShape(json);
  renameMeshopt(json);
  settleExtensions(json, warn);
  dropInheritedNames(json, warn);

  const resources: Record<string, Uint8Array> = binary ? { [GLB_BUFFER]: binary } : {};
  for (const [index, buffer] of (json.buffers ?? []).entries()) {
    // It only stands for what the compressed data unpacks to.
    if ((buffer.extensions?.[MESHOPT] as { fallback?: boolean } | undefined)?.fallback) {
      delete buffer.uri;
      continue;
    }
    try {
      const bytes = buffer.uri === undefined ? binary : await load(source, buffer.uri);
      if (!bytes || bytes.length < buffer.byteLength) {
        throw new Error(`it has ${bytes?.length ?? 0} of its ${buffer.byteLength} bytes`);
      }
      resources[(buffer.uri = `buffer ${index}`)] = bytes;
    } catch (error) {
      throw located(`buffers[${index}]`, error);
    }
  }
  for (const [index, image] of (json.images ?? []).entries()) {
    if (image.uri === undefined) continue;
    const { uri } = image;
    if (!uri.startsWith('data:')) image.name ||= decoded(uri);
    resources[(image.uri = `image ${index}`)] = await load(source, uri).catch((error) => {
      warn(`images[${index}] is left out: ${messageOf(error)}`);
      return new Uint8Array();
    });
  }
  checkStructure(json);
  // The library fails on a texture whose only image is that of an extension which it lacks.
  for (const [index, texture] of (json.textures ?? []).entries()) {
    if (texture.source !== undefined) continue;
    texture.source = (json.images ??= []).push({ uri: NO_IMAGE }) - 1;
    resources[NO_IMAGE] = new Uint8Array();
    if (!texture.extensions?.EXT_texture_webp)
      warn(`textures[${index}] is left out: it has no PNG, JPEG or WebP image`);
  }
  return { json, resources } as JSONDocument;
}

export function split({ name, bytes }: Pick<Source, 'name' | 'bytes'>): {
  text: Uint8Array;
  binary?: Uint8Array;
} {
  if (String.fromCharCode(...bytes.subarray(0, 4)) !== 'glTF') {
    if (/\.glb$/i.test(name) && !/^\s*\{/.test(decodeText(bytes.subarray(0, 64)))) {
      throw new InputError('not a GLB file: it does not begin with "glTF"');
    }
    return { text: bytes };
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const length = bytes.length < 12 ? 12 : view.getUint32(8, true);
  if (length > bytes.length) {
    throw new InputError(`the file is cut short: it has ${bytes.length} of its ${length} bytes`);
  }
  const version = view.getUint32(4, true);
  if (version !== 2) throw new InputError(`expected GLB version 2, found ${version}`);

  const chunks = new Map<number, Uint8Array>();
  for (let at = 12; at + 8 <= length;) {
    const end = at + 8 + view.getUint32(at, true);
    if (end > length) throw new InputError(`byte ${at}: a chunk runs past the end of the file`);
    chunks.set(view.getUint32(at + 4, true), bytes.subarray(at + 8, end));
    at = end;
  }
  const text = chunks.get(JSON_CHUNK);
  if (!text) throw new InputError('the GLB has no JSON chunk');
  return { text, binary: chunks.get(BINARY_CHUNK) };
}

/** An unknown extension costs only its own effect. */
function settleExtensions(json: GLTF.IGLTF, warn: Warn): void {
  const known: string[] = [
    DRACO,
    MESHOPT,
    ...EXTENSIONS.map((extension) => extension.EXTENSION_NAME),
  ];
  const isKnown = (name: string): boolean => known.includes(name);
  const unknown = json.extensionsUsed?.filter((name) => !isKnown(name)) ?? [];
  if (unknown.length) warn(`these extensions are left out: ${unknown.join(', ')}`);
  json.extensionsRequired = json.extensionsRequired?.filter(isKnown);
}

/** The library keeps attributes in plain objects, where a name such as `constructor` is taken. */
function dropInheritedNames({ meshes = [], nodes = [] }: GLTF.IGLTF, warn: Warn): void {
  const primitives = meshes.flatMap((mesh) => mesh.primitives ?? []);
  const instancings = nodes.map(({ extensions }) => ({
    attributes: (extensions?.EXT_mesh_gpu_instancing as GLTF.IMeshPrimitive | undefined)
      ?.attributes,
  }));
  const dropped = new Set<string>();
  for (const { attributes, targets = [] } of primitives.concat(instancings as typeof primitives))
    for (const table of [attributes ?? {}, ...targets])
      for (const name of Object.keys(table))
        if (name in Object.prototype && delete table[name]) dropped.add(name);
  if (dropped.size) warn(`these attributes are left out: ${[...dropped].join(', ')}`);
}

async function load(source: Source, uri: string): Promise<Uint8Array> {
  if (!uri.startsWith('data:')) return source.beside(decoded(uri));
  return fromBase64(uri.slice(uri.indexOf(',') + 1));
}

/** Some exporters write a bare % in a file name, where a URI would have %25. */
function decoded(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}
