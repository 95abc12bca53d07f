// The offsets of some morphs as the card reads them. They lie in pages, and a page that a morph leaves
// alone takes no room, so a smile costs the face and not the body.

import { cached } from '../../core/arrays.ts';
import { Lru } from '../../core/lru.ts';
import { weightsOf } from '../../fields/weights.ts';
import { sparseEntriesOf, type SparseEntries } from '../../geometry/attribute.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { requireMap } from '../../geometry/maps.ts';
import type { Stencils } from './stencils.ts';
import { createTexels } from './table.ts';

export const PAGE_BITS = 4;
export const PAGE_SIZE = 2 ** PAGE_BITS;

export interface PagedVectors {
  /** A page of zeros; then for each morph a texel with the start of each of its pages, and those pages. */
  readonly texels: Float32Array;
  /** By morph: its first page, the page after its last, and the texel that would hold the start of page 0. */
  readonly spans: Float32Array;
}

export interface MorphTable extends PagedVectors {
  /** By morph, scaled by its weight map. */
  readonly offsets: readonly SparseEntries[];
  /** By morph: the least and then the greatest of its offsets along each axis, zero included. */
  readonly ranges: Float64Array;
  /** By vertex, and three texels each: its offset, and those of its two tangents. */
  readonly slopesOf: (stencils: Stencils) => PagedVectors;
}

/** The names of a morph map, and of the weight map that scales it. */
export type MorphNames = readonly [map: string, weightMap: string];

/** For each shape. Adding morphs one by one would otherwise keep a table for each step. */
const TABLES_KEPT = 4;
const known = cached<Geometry, Lru<string, MorphTable>>(() => new Lru(TABLES_KEPT));

/** Throws if a map is missing, or if the table is too large. */
export function morphTableOf(base: Geometry, morphs: readonly MorphNames[]): MorphTable {
  return known(base).getOrCreate(JSON.stringify(morphs), () => createTable(base, morphs));
}

function createTable(base: Geometry, morphs: readonly MorphNames[]): MorphTable {
  const offsets = morphs.map((names) => offsetsOf(base, names));
  return {
    ...paged(offsets, 1),
    offsets,
    ranges: Float64Array.from(offsets.flatMap(rangeOf)),
    slopesOf: cached((stencils: Stencils) =>
      paged(
        offsets.map((own) => slopesOf(own, stencils)),
        3,
      ),
    ),
  };
}

function offsetsOf(base: Geometry, [map, weightMap]: MorphNames): SparseEntries {
  const entries = sparseEntriesOf(requireMap(base, 'morph', map));
  if (!weightMap) return entries;
  const weights = weightsOf(base, weightMap);
  const values = entries.values.map((x, at) => x * weights[entries.indices[Math.floor(at / 3)]]);
  return { ...entries, values };
}

function slopesOf(
  offsets: SparseEntries,
  { owners, starts, neighbours, terms }: Stencils,
): SparseEntries {
  /** By point: where its offset is, or −1. */
  const places = new Int32Array(offsets.count).fill(-1);
  for (let at = 0; at < offsets.indices.length; at++) places[offsets.indices[at]] = 3 * at;
  const indices = new Uint32Array(owners.length);
  const values = new Float32Array(9 * owners.length);
  const sums = new Float64Array(9);
  let count = 0;
  for (let vertex = 0; vertex < owners.length; vertex++) {
    const own = places[owners[vertex]];
    let isMoved = own >= 0;
    for (let axis = 0; isMoved && axis < 3; axis++) sums[axis] = offsets.values[own + axis];
    for (let step = starts[vertex]; step < starts[vertex + 1]; step++) {
      const place = places[neighbours[step]];
      if (place < 0) continue;
      isMoved = true;
      for (let axis = 0; axis < 3; axis++) {
        sums[3 + axis] += terms[4 * step] * offsets.values[place + axis];
        sums[6 + axis] += terms[4 * step + 1] * offsets.values[place + axis];
      }
    }
    if (!isMoved) continue;
    for (let at = 0; at < 9; at++) {
      values[9 * count + at] = sums[at];
      sums[at] = 0;
    }
    indices[count++] = vertex;
  }
  return {
    count: owners.length,
    indices: indices.slice(0, count),
    values: values.slice(0, 9 * count),
  };
}

function rangeOf({ values }: SparseEntries): number[] {
  const range = [0, 0, 0, 0, 0, 0];
  for (let at = 0; at < values.length; at++) {
    range[at % 3] = Math.min(range[at % 3], values[at]);
    range[3 + (at % 3)] = Math.max(range[3 + (at % 3)], values[at]);
  }
  return range;
}

/** Each entry of the lists is `size` vectors, and takes a texel for each. */
function paged(lists: readonly SparseEntries[], size: number): PagedVectors {
  const pageTexels = size * PAGE_SIZE;
  const spans = new Float32Array(3 * lists.length);
  let total = pageTexels;
  lists.forEach(({ indices }, list) => {
    if (!indices.length) return;
    const first = indices[0] >> PAGE_BITS;
    const end = (indices[indices.length - 1] >> PAGE_BITS) + 1;
    spans.set([first, end, total - first], 3 * list);
    total += end - first;
    for (let at = 0; at < indices.length; at++)
      if (!at || indices[at] >> PAGE_BITS !== indices[at - 1] >> PAGE_BITS) total += pageTexels;
  });

  const texels = createTexels(total);
  lists.forEach(({ indices, values }, list) => {
    const [, end, origin] = spans.subarray(3 * list);
    let next = origin + end;
    for (let at = 0; at < indices.length; at++) {
      const entry = 4 * (origin + (indices[at] >> PAGE_BITS));
      if (!texels[entry]) {
        texels[entry] = next;
        next += pageTexels;
      }
      const to = texels[entry] + size * (indices[at] % PAGE_SIZE);
      for (let part = 0; part < 3 * size; part++)
        texels[4 * to + part + Math.floor(part / 3)] = values[3 * size * at + part];
    }
  });
  return { texels, spans };
}
