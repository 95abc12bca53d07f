// A geometry or some particles as rows and columns. Nothing is copied: a cell is read when it is shown.

import { lastUpTo } from '../../core/arrays.ts';
import { isData, MAP_SIZES, type Attribute, type Domain } from '../../geometry/attribute.ts';
import { BORN, carriedBy, type Cloud } from '../../geometry/cloud.ts';
import { edgesOf } from '../../geometry/edges.ts';
import { findAttribute } from '../../geometry/find-attribute.ts';
import { CLOSED, countOf, KIND, type Geometry, type Instances } from '../../geometry/geometry.ts';

export interface Column {
  readonly name: string;
  /** It is also what the rows are sorted by. */
  numberAt(row: number): number;
  textAt?(row: number): string;
  /** Its numbers are 32-bit integers, which f32 cannot all tell apart. */
  readonly isInteger?: boolean;
}

export interface Table {
  readonly count: number;
  readonly columns: readonly Column[];
}

const LISTED_CORNERS = 8;

function columnsOf(name: string, values: ArrayLike<number>, parts = ''): Column[] {
  if (!parts) return [{ name, numberAt: (row) => values[row] }];
  return [...parts].map((part, at) => ({
    name: `${name}.${part}`,
    numberAt: (row) => values[parts.length * row + at],
  }));
}

/** A sparse attribute is searched, so that showing a skin expands none of its weights. */
function numberOf(attribute: Attribute, entry: number, part: number): number {
  const { kind, sparse } = attribute;
  if (!sparse) return (attribute.integers ?? attribute.values)[MAP_SIZES[kind] * entry + part];
  const found = lastUpTo(sparse.indices, entry);
  return sparse.indices[found] === entry ? sparse.values[MAP_SIZES[kind] * found + part] : 0;
}

function columnsOfAttribute(
  attribute: Attribute,
  entryOf = (row: number): number => row,
): Column[] {
  const { kind, name, labels } = attribute;
  const isPlain = isData(attribute) && kind !== 'weight';
  const title = isPlain ? name : name && name !== kind ? `${kind} ${name}` : kind;
  const letters = (kind === 'uv' ? 'UV' : kind === 'color' ? 'RGBA' : 'XYZW').slice(
    0,
    MAP_SIZES[kind],
  );
  return [...letters].map((letter, part): Column => {
    const numberAt = (row: number): number => numberOf(attribute, entryOf(row), part);
    if (labels) return { name: title, numberAt, textAt: (row) => labels[numberAt(row)] };
    if (kind === 'integer') return { name: title, numberAt, isInteger: true };
    return { name: letters.length > 1 ? `${title}.${letter}` : title, numberAt };
  });
}

/** The outermost instances. `prototype` numbers the geometries that they show, and an attribute that one lacks is 0. */
function tableOfInstances(groups: readonly Instances[]): Table {
  const starts = [0];
  for (const { count } of groups) starts.push(starts[starts.length - 1] + count);
  const byName = new Map<string, (Column | undefined)[]>();
  groups.forEach((group, at) => {
    const names = ['pos', 'orient', 'scale', 'color', ...group.attributes.map(({ name }) => name)];
    const own: Column[] = [
      { name: 'id', numberAt: (row) => group.ids[row], isInteger: true },
      { name: 'prototype', numberAt: () => at },
      ...names
        .flatMap((name) => findAttribute(group, name) ?? [])
        .flatMap((attribute) => columnsOfAttribute(attribute)),
    ];
    for (const column of own) {
      const namesakes = byName.get(column.name) ?? [];
      namesakes[at] = column;
      byName.set(column.name, namesakes);
    }
  });
  const columns = [...byName].map(([name, namesakes]): Column => ({
    name,
    isInteger: namesakes.every((column) => column?.isInteger),
    numberAt(row) {
      const at = lastUpTo(starts, row);
      return namesakes[at]?.numberAt(row - starts[at]) ?? 0;
    },
  }));
  return { count: starts[groups.length], columns };
}

export function tableOfGeometry(geometry: Geometry, domain: Domain): Table {
  if (domain === 'instance') return tableOfInstances(geometry.instances ?? []);
  const { points, polygons, maps } = geometry;
  const { starts, corners, kinds } = polygons;
  const own = (entryOf?: (row: number) => number): Column[] =>
    maps.filter((map) => map.domain === domain).flatMap((map) => columnsOfAttribute(map, entryOf));
  if (domain === 'edge') {
    const { count, ends, faceCounts, leaving } = edgesOf(polygons);
    const cornerOf = new Uint32Array(count);
    leaving.forEach((edge, corner) => edge >= 0 && (cornerOf[edge] = corner));
    return {
      count,
      columns: [
        ...columnsOf('point', ends, 'AB'),
        ...columnsOf('faces', faceCounts),
        ...own((row) => cornerOf[row]),
      ],
    };
  }
  const sizeAt = (row: number): number => starts[row + 1] - starts[row];
  const first: Record<typeof domain, Column[]> = {
    point: columnsOf('pos', points, 'XYZ'),
    corner: columnsOf('point', corners),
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

export function tableOfCloud(cloud: Cloud): Table {
  const { count, ids, columns, time } = cloud;
  const rank = (name: string): string =>
    `${name.startsWith('pos.') ? 0 : 1}${name.replace(/\.(.)$/, (_, part) => `.${'XYZWRGBA'.indexOf(part)}`)}`;
  const features = [...columns]
    .map(([name, values]): Column =>
      name === BORN
        ? { name: 'age', numberAt: (row) => time - values[row] }
        : columnsOf(name, values)[0],
    )
    .sort((a, b) => (rank(a.name) < rank(b.name) ? -1 : 1));
  const carried = carriedBy(cloud)
    .filter(({ name, kind }) => !columns.has(kind === 'color' ? 'color.R' : name))
    .sort((a, b) => Number(isData(b)) - Number(isData(a)))
    .flatMap((attribute) => columnsOfAttribute(attribute));
  const id: Column = { name: 'id', numberAt: (row) => ids[row], isInteger: true };
  return { count, columns: [id, ...features, ...carried] };
}

/** The rows in rising order. Each value becomes an integer of the same order beside its row, since those sort without a callback. */
export function orderBy({ numberAt, isInteger }: Column, count: number): Uint32Array {
  const pairs = new BigUint64Array(count);
  const words = new Int32Array(pairs.buffer);
  const floats = new Float32Array(pairs.buffer);
  for (let row = 0; row < count; row++) {
    if (isInteger) words[2 * row + 1] = numberAt(row) ^ (1 << 31);
    else {
      floats[2 * row + 1] = numberAt(row) + 0;
      words[2 * row + 1] ^= (words[2 * row + 1] >> 31) | (1 << 31);
    }
    words[2 * row] = row;
  }
  pairs.sort();
  return new Uint32Array(count).map((_, at) => words[2 * at]);
}
