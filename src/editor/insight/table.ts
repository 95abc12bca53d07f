// A mesh or some particles as rows and columns. Nothing is copied: a cell is read when it is shown.

import { BORN, type Cloud } from '../../geometry/cloud.ts';
import { edgesOf } from '../../geometry/edges.ts';
import {
  CLOSED,
  countOf,
  KIND,
  MAP_SIZES,
  type Domain,
  type Geometry,
  type VertexMap,
} from '../../geometry/geometry.ts';

export interface Column {
  readonly name: string;
  /** It is also what the rows are sorted by. */
  numberAt(row: number): number;
  textAt?(row: number): string;
}

export interface Table {
  readonly count: number;
  readonly columns: readonly Column[];
}

const LISTED_CORNERS = 8;

function columnsOf(
  name: string,
  values: ArrayLike<number>,
  parts: string,
  entryOf = (row: number): number => row,
): Column[] {
  if (parts.length < 2) return [{ name, numberAt: (row) => values[entryOf(row)] }];
  return [...parts].map((part, at) => ({
    name: `${name}.${part}`,
    numberAt: (row) => values[parts.length * entryOf(row) + at],
  }));
}

function columnsOfMap(
  { kind, name, values, labels }: VertexMap,
  entryOf?: (row: number) => number,
): Column[] {
  const parts = (kind === 'uv' ? 'UV' : kind === 'color' ? 'RGBA' : 'XYZW').slice(
    0,
    MAP_SIZES[kind],
  );
  const columns = columnsOf(
    name && name !== kind ? `${kind} ${name}` : kind,
    values,
    parts,
    entryOf,
  );
  return labels ? [{ ...columns[0], textAt: (row) => labels[columns[0].numberAt(row)] }] : columns;
}

export function tableOfGeometry(geometry: Geometry, domain: Domain): Table {
  const { points, polygons, maps } = geometry;
  const { starts, corners, kinds } = polygons;
  const own = (entryOf?: (row: number) => number): Column[] =>
    maps.filter((map) => map.domain === domain).flatMap((map) => columnsOfMap(map, entryOf));
  if (domain === 'edge') {
    const { count, ends, faceCounts, leaving } = edgesOf(polygons);
    const cornerOf = new Uint32Array(count);
    leaving.forEach((edge, corner) => edge >= 0 && (cornerOf[edge] = corner));
    return {
      count,
      columns: [
        ...columnsOf('point', ends, 'AB'),
        ...columnsOf('faces', faceCounts, ''),
        ...own((row) => cornerOf[row]),
      ],
    };
  }
  const sizeAt = (row: number): number => starts[row + 1] - starts[row];
  const first: Record<typeof domain, Column[]> = {
    point: columnsOf('pos', points, 'XYZ'),
    corner: columnsOf('point', corners, ''),
    polygon: [
      {
        name: 'kind',
        numberAt: (row) => kinds?.[row] ?? 0,
        textAt: (row) => Object.keys(KIND)[(kinds?.[row] ?? 0) & ~CLOSED],
      },
      { name: 'corners', numberAt: sizeAt },
      {
        name: 'points',
        numberAt: (row) => corners[starts[row]],
        textAt: (row) =>
          corners
            .subarray(starts[row], starts[row] + Math.min(sizeAt(row), LISTED_CORNERS))
            .join(' ') + (sizeAt(row) > LISTED_CORNERS ? ' …' : ''),
      },
    ],
  };
  return { count: countOf(geometry, domain), columns: [...first[domain], ...own()] };
}

export function tableOfCloud({ count, ids, columns, time }: Cloud): Table {
  const rank = (name: string): string =>
    `${name.startsWith('pos.') ? 0 : 1}${name.replace(/\.(.)$/, (_, part) => `.${'XYZWRGBA'.indexOf(part)}`)}`;
  const features = [...columns]
    .map(([name, values]): Column =>
      name === BORN
        ? { name: 'age', numberAt: (row) => time - values[row] }
        : columnsOf(name, values, '')[0],
    )
    .sort((a, b) => (rank(a.name) < rank(b.name) ? -1 : 1));
  return { count, columns: [...columnsOf('id', ids, ''), ...features] };
}

/** The rows in rising order. Each value becomes an integer of the same order beside its row, since those sort without a callback. */
export function orderBy({ numberAt }: Column, count: number): Uint32Array {
  const pairs = new BigUint64Array(count);
  const [words, floats] = [new Int32Array(pairs.buffer), new Float32Array(pairs.buffer)];
  for (let row = 0; row < count; row++) {
    floats[2 * row + 1] = numberAt(row) + 0;
    words[2 * row + 1] ^= (words[2 * row + 1] >> 31) | (1 << 31);
    words[2 * row] = row;
  }
  pairs.sort();
  return new Uint32Array(count).map((_, at) => words[2 * at]);
}
