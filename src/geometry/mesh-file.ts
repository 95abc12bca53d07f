// Stored geometry, as a scene keeps it in a `.mesh` asset. docs/files.md gives the layout.

import * as v from 'valibot';
import { concatenate, gather, Growing } from '../core/arrays.ts';
import {
  checkGeometry,
  checkSize,
  countOf,
  createGeometry,
  DOMAINS,
  MAP_SIZES,
} from './geometry.ts';
import type { Domain, Geometry, MapKind, VertexMap } from './geometry.ts';
import { settled } from './normals.ts';

const MAGIC = 'RWM1';
const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const header = v.strictObject({
  points: count,
  corners: count,
  polygons: count,
  hasKinds: v.boolean(),
  maps: v.array(
    v.strictObject({
      kind: v.picklist(Object.keys(MAP_SIZES) as MapKind[]),
      name: v.string(),
      domain: v.picklist(DOMAINS),
      labels: v.optional(v.array(v.string())),
      entries: v.optional(count),
    }),
  ),
});

const SEAMED: Domain[] = ['point', 'corner'];
const FITTING: Partial<Record<MapKind, Domain[]>> = {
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

/** The entries that are not zero, if they are fewer than half. */
function sparsePlaces({ kind, values }: VertexMap): Uint32Array | undefined {
  const [size, places] = [MAP_SIZES[kind], new Growing(Uint32Array)];
  for (let at = 0; at < values.length; at++) {
    if (!values[at]) continue;
    places.push(Math.floor(at / size));
    if (2 * size * places.length >= values.length) return undefined;
    at += size - 1 - (at % size);
  }
  return places.done();
}

export function encodeMesh(given: Geometry): Uint8Array {
  const geometry = settled(given);
  const {
    points,
    polygons: { starts, corners, kinds },
    maps,
  } = geometry;
  const sparse = maps.map(sparsePlaces);
  const description = JSON.stringify({
    points: countOf(geometry, 'point'),
    corners: corners.length,
    polygons: starts.length - 1,
    hasKinds: kinds !== undefined,
    maps: maps.map(({ kind, name, domain, labels }, at) => ({
      kind,
      name,
      domain,
      labels,
      entries: sparse[at]?.length,
    })),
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
    ...maps.flatMap(({ kind, values }, at) =>
      sparse[at] ? [sparse[at], gather(values, MAP_SIZES[kind], sparse[at])] : [values],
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

/** Its arrays look into the bytes, where those are aligned. */
export function decodeMesh(given: Uint8Array): Geometry {
  const bytes = given.byteOffset % 4 ? new Uint8Array(given) : given;
  let offset = 0;
  const take = <T>(
    type: { new (buffer: ArrayBuffer, at: number, length: number): T; BYTES_PER_ELEMENT: number },
    length: number,
  ): T => {
    const first = offset;
    if ((offset += length * type.BYTES_PER_ELEMENT) > bytes.length)
      throw new Error(`it ends early, at byte ${bytes.length}`);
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
    described.output.maps.every(({ kind, domain }) => FITTING[kind]?.includes(domain) ?? true);
  if (!fits) throw new Error('its header is damaged');
  const {
    points: point,
    corners: corner,
    polygons: polygon,
    hasKinds,
    maps: listed,
  } = described.output;
  const lengthOf = ({ kind, domain }: (typeof listed)[number]): number =>
    MAP_SIZES[kind] * { point, corner, edge: corner, polygon }[domain];
  checkSize(
    corner,
    listed.reduce((sum, map) => sum + lengthOf(map), 0),
  );

  const [points, starts, corners] = [
    take(Float32Array, 3 * point),
    take(Uint32Array, polygon + 1),
    take(Uint32Array, corner),
  ];
  const maps = listed.map(({ entries, ...map }): VertexMap => {
    if (entries === undefined) return { ...map, values: take(Float32Array, lengthOf(map)) };
    const [size, values] = [MAP_SIZES[map.kind], new Float32Array(lengthOf(map))];
    const [places, held] = [take(Uint32Array, entries), take(Float32Array, size * entries)];
    held.forEach(
      (value, at) => (values[size * places[Math.floor(at / size)] + (at % size)] = value),
    );
    return { ...map, values };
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
