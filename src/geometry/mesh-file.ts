// Stored geometry, as a scene keeps it in a `.mesh` asset. docs/files.md gives the layout.

import * as v from 'valibot';
import { concatenate } from '../core/arrays.ts';
import {
  createAttribute,
  exactValuesOf,
  headerOf,
  isData,
  MAP_KINDS,
  MAP_SIZES,
  MESH_DOMAINS,
  sparseAttribute,
  sparseIfSmaller,
} from './attribute.ts';
import type { AttributeKind, MeshDomain, VertexMap } from './attribute.ts';
import { checkGeometry, checkSize, countOf, createGeometry, type Geometry } from './geometry.ts';
import { settled } from './normals.ts';
import { realized } from './realize.ts';

const MAGIC = 'RWM1';
const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const header = v.strictObject({
  points: count,
  corners: count,
  polygons: count,
  hasKinds: v.boolean(),
  maps: v.array(
    v.strictObject({
      kind: v.picklist(MAP_KINDS),
      name: v.string(),
      domain: v.picklist(MESH_DOMAINS),
      labels: v.optional(v.array(v.string())),
      entries: v.optional(count),
    }),
  ),
});

const SEAMED: MeshDomain[] = ['point', 'corner'];
/** The domains that a kind of attribute may be on. A plain kind may be on any. */
const FITTING: Partial<Record<AttributeKind, MeshDomain[]>> = {
  normal: SEAMED,
  tangent: SEAMED,
  uv: SEAMED,
  color: SEAMED,
  weight: ['point'],
  morph: ['point'],
  morphNormal: ['point'],
  crease: ['edge'],
  set: ['point', 'edge', 'polygon'],
  tag: ['polygon'],
};

/** Instances are realized. Data that is mostly zeros is stored sparsely. */
export function encodeMesh(given: Geometry): Uint8Array {
  const geometry = settled(realized(given));
  const { points, polygons } = geometry;
  const { starts, corners, kinds } = polygons;
  const maps = geometry.maps.map((map) => (isData(map) ? sparseIfSmaller(map) : map));
  const description = JSON.stringify({
    points: countOf(geometry, 'point'),
    corners: corners.length,
    polygons: starts.length - 1,
    hasKinds: kinds !== undefined,
    maps: maps.map((map) => ({ ...headerOf(map), entries: map.sparse?.indices.length })),
  });
  const text = new TextEncoder();
  const padded = text.encode(description + ' '.repeat(-text.encode(description).length & 3));
  const arrays = [
    text.encode(MAGIC),
    Uint32Array.of(padded.length),
    padded,
    points,
    starts,
    corners,
    ...maps.flatMap((map): ArrayBufferView[] =>
      map.sparse ? [map.sparse.indices, map.sparse.values] : [exactValuesOf(map)],
    ),
    kinds ?? new Uint8Array(),
  ];
  return concatenate(
    Uint8Array,
    arrays.map(
      ({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength),
    ),
  );
}

/** Reads a `.mesh` file. The geometry's arrays look into the bytes, where those are aligned. */
export function decodeMesh(given: Uint8Array): Geometry {
  const bytes = given.byteOffset % 4 ? new Uint8Array(given) : given;
  let offset = 0;
  const take = <T>(
    type: { new (buffer: ArrayBuffer, at: number, length: number): T; BYTES_PER_ELEMENT: number },
    length: number,
  ): T => {
    const first = offset;
    offset += length * type.BYTES_PER_ELEMENT;
    if (offset > bytes.length) throw new Error(`it ends early, at byte ${bytes.length}`);
    return new type(bytes.buffer as ArrayBuffer, bytes.byteOffset + first, length);
  };
  const text = (length: number): string => new TextDecoder().decode(take(Uint8Array, length));

  if (text(4) !== MAGIC) throw new Error('it is not a Rigwire mesh');
  const described = v.safeParse(
    v.pipe(v.string(), v.parseJson(), header),
    text(take(Uint32Array, 1)[0]),
  );
  const fits =
    described.success &&
    offset % 4 === 0 &&
    described.output.maps.every((map) => {
      const mayBeSparse = isData(map) && map.kind !== 'integer';
      const isInPlace = FITTING[map.kind]?.includes(map.domain) ?? true;
      return isInPlace && (mayBeSparse || map.entries === undefined);
    });
  if (!fits) throw new Error('its header is damaged');
  const {
    points: point,
    corners: corner,
    polygons: polygon,
    hasKinds,
    maps: listed,
  } = described.output;
  const counts = { point, corner, edge: corner, polygon };
  checkSize(
    corner,
    listed.reduce((sum, map) => sum + MAP_SIZES[map.kind] * (map.entries ?? counts[map.domain]), 0),
  );

  const points = take(Float32Array, 3 * point);
  const starts = take(Uint32Array, polygon + 1);
  const corners = take(Uint32Array, corner);
  const maps = listed.map(({ entries, ...map }): VertexMap => {
    const size = MAP_SIZES[map.kind];
    const count = counts[map.domain];
    if (map.kind === 'integer') return createAttribute(map, take(Int32Array, count));
    if (entries === undefined) return createAttribute(map, take(Float32Array, size * count));
    const indices = take(Uint32Array, entries);
    if (indices.some((index, at) => index >= count || index <= indices[at - 1]))
      throw new Error(
        `the entries of ${map.name} are out of order, or past its ${count} ${map.domain}s`,
      );
    return sparseAttribute(map, { count, indices, values: take(Float32Array, size * entries) });
  });
  return checkGeometry(
    createGeometry({
      points,
      starts,
      corners,
      maps,
      kinds: hasKinds ? take(Uint8Array, polygon) : undefined,
    }),
  );
}
