// A GLB that carries the scene it was made from: a bundle in a buffer view, which other readers pass over.

import type { GLTF } from '@gltf-transform/core';
import type { ReadResult } from '../../scene/files/readers.ts';
import { located, type Warn } from '../../core/errors.ts';
import { decodeText, encodeText } from '../../core/text.ts';
import type { SceneDocument } from '../../document/types.ts';
import { concatenate } from '../../core/arrays.ts';
import { digestOfBytes } from '../../core/digest.ts';
import { readBundle, writeBundle } from '../rigwire/bundle.ts';
import { BINARY_CHUNK, JSON_CHUNK, split, type Contents } from './container.ts';

const GRAPH = 'RIGWIRE_graph';

const words = (...numbers: number[]): Uint8Array =>
  new Uint8Array(Uint32Array.from(numbers).buffer);
const padded = (bytes: Uint8Array, filling: number): Uint8Array =>
  concatenate(Uint8Array, [bytes, Array(-bytes.length & 3).fill(filling)]);

/** The digest is of the whole binary chunk, so it shows when another program has changed the model and kept the extension. */
export function withGraph(glb: Uint8Array, document: SceneDocument): Uint8Array {
  const { text, binary = new Uint8Array() } = split({ name: '', bytes: glb });
  const json = JSON.parse(decodeText(text)) as GLTF.IGLTF;
  const bundle = writeBundle(document);
  const data = padded(concatenate(Uint8Array, [binary, bundle]), 0);
  json.buffers = [{ byteLength: data.length }];
  const bufferView =
    (json.bufferViews ??= []).push({
      buffer: 0,
      byteOffset: binary.length,
      byteLength: bundle.length,
    }) - 1;
  (json.extensionsUsed ??= []).push(GRAPH);
  json.extensions = { ...json.extensions, [GRAPH]: { bufferView, digest: digestOfBytes(data) } };
  const head = padded(encodeText(JSON.stringify(json)), 32);
  return concatenate(Uint8Array, [
    encodeText('glTF'),
    words(2, 28 + head.length + data.length, head.length, JSON_CHUNK),
    head,
    words(data.length, BINARY_CHUNK),
    data,
  ]);
}

/** The embedded scene, or undefined if there is none or the model was changed since. */
export async function graphIn(
  { json, binary }: Contents,
  warn: Warn,
): Promise<ReadResult | undefined> {
  const graph = json?.extensions?.[GRAPH] as { bufferView: number; digest: string } | undefined;
  if (!graph) return undefined;
  const view = json.bufferViews?.[graph.bufferView];
  if (!binary || !view || digestOfBytes(binary) !== graph.digest) {
    warn('it has been changed since its graph was put in, so it is read as a plain model');
    return undefined;
  }
  try {
    return await readBundle(
      binary.subarray(view.byteOffset, (view.byteOffset ?? 0) + view.byteLength),
    );
  } catch (error) {
    throw located(`extensions.${GRAPH}`, error);
  }
}
