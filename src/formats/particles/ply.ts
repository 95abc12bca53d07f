// Binary PLY. Positions and colours take the names that readers look for, and every other feature is
// a property of its own.

import { Color } from 'three';
import { colorsOf } from '../../geometry/cloud.ts';
import { propertyNamer, writeVertices, type Property } from '../ply/write.ts';
import type { Table } from './table.ts';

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

function property(type: Property['type'], name: string, values: ArrayLike<number>): Property {
  return { type, name, valueAt: (row) => values[row] };
}

export function writePly({ sources, ids, columns, attributes }: Table): Uint8Array {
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
    hexes ? [{ type: 'uchar', name, valueAt: (row) => (hexes[row] >> (16 - 8 * part)) & 255 }] : [],
  );
  const nameOf = propertyNamer([...USUAL_NAMES.values(), 'red', 'green', 'blue', 'id', 'source']);
  const own = [...columns, ...attributes].map(([column, values]) => {
    const name = USUAL_NAMES.get(column) ?? nameOf(column);
    return property(values instanceof Int32Array ? 'int' : 'float', name, values);
  });
  return writeVertices(
    ids.length,
    [...own, ...shown, property('uint', 'id', ids), property('uint', 'source', origins)],
    { comments: sources.map(({ name }, index) => `source ${index} is ${name}`) },
  );
}
