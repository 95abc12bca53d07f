// Binary PLY. Positions and colours take the names that readers look for, and every other feature is
// a property of its own.

import { Color } from 'three';
import { encodeText } from '../../core/text.ts';
import { colorsOf } from '../../geometry/cloud.ts';
import type { Table } from './table.ts';

interface Property {
  readonly type: 'float' | 'int' | 'uint' | 'uchar';
  readonly name: string;
  readonly values: ArrayLike<number>;
}

const USUAL_NAMES = new Map(
  Object.entries({
    'pos.X': 'x',
    'pos.Y': 'y',
    'pos.Z': 'z',
    'vel.X': 'vx',
    'vel.Y': 'vy',
    'vel.Z': 'vz',
  }),
);
const SIZES = { float: 4, int: 4, uint: 4, uchar: 1 };

export function writePly(table: Table): Uint8Array {
  const { sources, ids } = table;
  const properties = propertiesOf(table);
  const header = encodeText(
    [
      'ply',
      'format binary_little_endian 1.0',
      ...sources.map(
        ({ name }, index) =>
          `comment source ${index} is ${name.replace(/[^ -~]|end_header/g, '_')}`,
      ),
      `element vertex ${ids.length}`,
      ...properties.map(({ type, name }) => `property ${type} ${name}`),
      'end_header\n',
    ].join('\n'),
  );
  const stride = properties.reduce((sum, { type }) => sum + SIZES[type], 0);
  const bytes = new Uint8Array(header.length + stride * ids.length);
  bytes.set(header);
  const view = new DataView(bytes.buffer, header.length);
  properties.reduce((offset, { type, values }) => {
    for (let row = 0, at = offset; row < ids.length; row++, at += stride) {
      if (type === 'float') view.setFloat32(at, values[row], true);
      else if (type === 'int') view.setInt32(at, values[row], true);
      else if (type === 'uint') view.setUint32(at, values[row], true);
      else view.setUint8(at, values[row]);
    }
    return offset + SIZES[type];
  }, 0);
  return bytes;
}

function propertiesOf({ sources, ids, columns, attributes }: Table): Property[] {
  const origins = new Uint32Array(ids.length);
  let first = 0;
  sources.forEach(({ count }, index) => {
    origins.fill(index, first);
    first += count;
  });
  const colors = colorsOf({ time: 0, count: ids.length, ids, columns });
  const color = new Color();
  const hexes = colors && ids.map((_, row) => color.fromArray(colors, 4 * row).getHex());
  const shown = ['red', 'green', 'blue'].flatMap((name, part): Property[] =>
    hexes
      ? [{ type: 'uchar', name, values: hexes.map((hex) => (hex >> (16 - 8 * part)) & 255) }]
      : [],
  );

  const taken = new Set([...USUAL_NAMES.values(), 'red', 'green', 'blue', 'id', 'source']);
  const nameOf = (column: string): string => {
    let name = column.replace(/\W/g, '_');
    while (taken.has(name)) name += '_';
    taken.add(name);
    return name;
  };
  return [
    ...[...columns, ...attributes].map(([column, values]): Property => ({
      type: values instanceof Int32Array ? 'int' : 'float',
      name: USUAL_NAMES.get(column) ?? nameOf(column),
      values,
    })),
    ...shown,
    { type: 'uint', name: 'id', values: ids },
    { type: 'uint', name: 'source', values: origins },
  ];
}
