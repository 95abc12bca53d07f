// Draco and meshopt. Each decoder is loaded when a file first needs it.

import type { Document, GLTF, JSONDocument, WebIO } from '@gltf-transform/core';
import { EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import { located } from '../../core/errors.ts';
import { checkLimit, MAX_UNPACKED_BYTES } from '../../core/limits.ts';

export const DRACO = KHRDracoMeshCompression.EXTENSION_NAME;
export const MESHOPT = EXTMeshoptCompression.EXTENSION_NAME;
/** The newer name of EXT_meshopt_compression. The data is the same, but the library knows only the older name. */
const NEWER_MESHOPT = 'KHR_meshopt_compression';

let draco: Promise<unknown> | undefined;

async function loadDraco(): Promise<unknown> {
  const { default: start } = await import('draco3dgltf/draco_decoder_gltf_nodejs.js');
  if (globalThis.process?.versions?.node) return start({});
  return start({
    locateFile: () => new URL('draco3dgltf/draco_decoder_gltf.wasm', import.meta.url).href,
  });
}

export function renameMeshopt(json: GLTF.IGLTF): void {
  for (const list of [json.extensionsUsed, json.extensionsRequired])
    if (list?.includes(NEWER_MESHOPT)) list[list.indexOf(NEWER_MESHOPT)] = MESHOPT;
  for (const { extensions } of [...(json.buffers ?? []), ...(json.bufferViews ?? [])])
    if (extensions?.[NEWER_MESHOPT]) extensions[MESHOPT] = extensions[NEWER_MESHOPT];
}

export async function readCompressed(io: WebIO, file: JSONDocument): Promise<Document> {
  const { extensionsUsed = [], bufferViews = [] } = file.json;
  const used = [DRACO, MESHOPT].filter((name) => extensionsUsed.includes(name));
  if (used.includes(DRACO))
    io.registerExtensions([KHRDracoMeshCompression]).registerDependencies({
      'draco3d.decoder': await (draco ??= loadDraco()),
    });
  if (used.includes(MESHOPT)) {
    const size = bufferViews.reduce((sum, { extensions }) => {
      const { count = 0, byteStride = 0 } = (extensions?.[MESHOPT] ?? {}) as Record<string, number>;
      return sum + (Math.abs(count * byteStride) || 0);
    }, 0);
    checkLimit(size, MAX_UNPACKED_BYTES, 'it unpacks to % bytes');
    const { MeshoptDecoder } = await import('meshoptimizer/decoder');
    await MeshoptDecoder.ready;
    io.registerExtensions([EXTMeshoptCompression]).registerDependencies({
      'meshopt.decoder': MeshoptDecoder,
    });
  }
  try {
    return await io.readJSON(file);
  } catch (error) {
    throw used.length ? located(`its ${used.join(' or ')} data is damaged`, error) : error;
  }
}
