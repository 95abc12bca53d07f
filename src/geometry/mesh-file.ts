// Stored geometry, as a scene keeps it in a `.mesh` asset. docs/files.md gives the layout.

import * as v from 'valibot';
import { checkPart, FEATURE_SIZES, featuresOf, TOPOLOGIES, vertexCount } from './geometry.ts';
import type { Feature, Geometry, GeometryPart } from './geometry.ts';

const MAGIC = 'RWM1';
const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const header = v.array(
  v.strictObject({
    topology: v.picklist(TOPOLOGIES),
    tag: v.optional(v.string()),
    vertices: count,
    indices: count,
    features: v.pipe(
      v.array(v.picklist(Object.keys(FEATURE_SIZES) as Feature[])),
      v.includes('position'),
    ),
  }),
);

export function encodeMesh({ parts }: Geometry): Uint8Array {
  const description = JSON.stringify(
    parts.map((part) => ({
      topology: part.topology,
      tag: part.tag,
      vertices: vertexCount(part),
      indices: part.indices.length,
      features: Object.keys(part.features),
    })),
  );
  const { length } = new TextEncoder().encode(description);
  const padded = new TextEncoder().encode(description + ' '.repeat(-length & 3));
  const arrays = [
    new TextEncoder().encode(MAGIC),
    Uint32Array.of(padded.length),
    padded,
    ...parts.flatMap((part) => [...featuresOf(part).map(([, array]) => array), part.indices]),
  ];
  const bytes = new Uint8Array(arrays.reduce((sum, array) => sum + array.byteLength, 0));
  let offset = 0;
  for (const { buffer, byteOffset, byteLength } of arrays) {
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), offset);
    offset += byteLength;
  }
  return bytes;
}

export function decodeMesh(bytes: Uint8Array): Geometry {
  let offset = 0;
  const take = (length: number): ArrayBuffer => {
    if (offset + length > bytes.length) throw new Error(`it ends early, at byte ${bytes.length}`);
    return new Uint8Array(bytes.subarray(offset, (offset += length))).buffer;
  };
  const text = (length: number): string => new TextDecoder().decode(take(length));

  if (text(4) !== MAGIC) throw new Error('it is not a Rigwire mesh');
  const described = v.safeParse(header, JSON.parse(text(new Uint32Array(take(4))[0])));
  if (!described.success) throw new Error('its header is damaged');

  const parts = described.output.map(({ topology, tag, vertices, indices, features }) => {
    const arrays = features.map((name) => [
      name,
      new Float32Array(take(4 * vertices * FEATURE_SIZES[name])),
    ]);
    return checkPart({
      topology,
      tag,
      features: Object.fromEntries(arrays) as GeometryPart['features'],
      indices: new Uint32Array(take(4 * indices)),
    });
  });
  return { parts };
}
