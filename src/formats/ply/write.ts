// The header and the vertices of a binary PLY, for meshes and for particles.

import { encodeText } from '../../core/text.ts';

const SIZES = { uchar: 1, int: 4, uint: 4, float: 4, double: 8 };

export interface Property {
  readonly name: string;
  readonly type: keyof typeof SIZES;
  valueAt(vertex: number): number;
}

/** Gives a function that makes a property's name from any text, and never gives one name twice. */
export function propertyNamer(reserved: readonly string[]): (wanted: string) => string {
  const taken = new Set(reserved);
  return (wanted) => {
    let name = wanted.replace(/\W|end_header/g, '_');
    while (!name || taken.has(name)) name += '_';
    taken.add(name);
    return name;
  };
}

interface Extras {
  readonly comments?: readonly string[];
  /** The header's lines for what follows the vertices, and how many bytes to leave for that. */
  readonly elements?: readonly string[];
  readonly room?: number;
}

export function writeVertices(
  count: number,
  properties: readonly Property[],
  { comments = [], elements = [], room = 0 }: Extras,
): Uint8Array {
  const header = encodeText(
    [
      'ply',
      'format binary_little_endian 1.0',
      ...comments.map((text) => `comment ${text.replace(/[^ -~]|end_header/g, '_')}`),
      `element vertex ${count}`,
      ...properties.map(({ name, type }) => `property ${type} ${name}`),
      ...elements,
      'end_header\n',
    ].join('\n'),
  );
  const stride = properties.reduce((sum, { type }) => sum + SIZES[type], 0);
  const bytes = new Uint8Array(header.length + stride * count + room);
  bytes.set(header);
  const view = new DataView(bytes.buffer);
  let offset = header.length;
  for (const { type, valueAt } of properties) {
    for (let vertex = 0, at = offset; vertex < count; vertex++, at += stride) {
      if (type === 'float') view.setFloat32(at, valueAt(vertex), true);
      else if (type === 'double') view.setFloat64(at, valueAt(vertex), true);
      else if (type === 'uchar') view.setUint8(at, valueAt(vertex));
      else view.setInt32(at, valueAt(vertex), true);
    }
    offset += SIZES[type];
  }
  return bytes;
}
