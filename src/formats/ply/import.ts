// A PLY file to a mesh. Any property of a vertex that has no meaning of its own becomes a weight map.

import type { ReadResult } from '../../commands/readers.ts';
import type { Source } from '../../commands/source.ts';
import { InputError, type Warn } from '../../document/errors.ts';
import { gather, Growing, sequence } from '../../geometry/arrays.ts';
import { linksOf } from '../../geometry/edges.ts';
import {
  checkGeometry,
  createGeometry,
  KIND,
  type Geometry,
  type GeometryData,
  type VertexMap,
} from '../../geometry/geometry.ts';
import { compact, withMap } from '../../geometry/maps.ts';
import { normalized } from '../../geometry/normals.ts';
import { addImage, addModel, nameOf, toLinear } from '../common/model.ts';
import type { Omissions } from '../common/omissions.ts';
import { SceneBuilder } from '../common/scene-builder.ts';
import { parsePly, type PlyElement, type Property } from './parse.ts';

/** Hands out the properties of one element, each once. */
class Columns {
  readonly left: Set<Property>;

  constructor(readonly element?: PlyElement) {
    this.left = new Set(element?.properties);
  }

  /** The first group of names that it has all of. */
  take(isList: boolean, ...groups: string[]): Property[] | undefined {
    for (const group of groups) {
      const found = group
        .split(' ')
        .map((name) =>
          [...this.left].find((own) => own.name.toLowerCase() === name && !!own.list === isList),
        );
      if (found.every((own) => own !== undefined))
        return found.filter((own) => this.left.delete(own));
    }
    return undefined;
  }

  /** Side by side. */
  rows(
    properties: readonly Property[],
    convert?: (value: number, part: number) => number,
    size = properties.length,
  ): Float32Array {
    const rows = new Float32Array(size * (this.element?.count ?? 0)).fill(1);
    properties.forEach(({ values: { array, length } }, part) => {
      for (let row = 0; row < length; row++)
        rows[size * row + part] = convert ? convert(array[row], part) : array[row];
    });
    return rows;
  }

  colors(): Float32Array | undefined {
    const rgb = this.take(
      false,
      'red green blue',
      'diffuse_red diffuse_green diffuse_blue',
      'r g b',
    );
    const parts = rgb && [...rgb, ...(this.take(false, 'alpha', 'diffuse_alpha', 'a') ?? [])];
    const fulls =
      parts?.map(({ type }) =>
        type.full === 1 && parts.some(({ values }) => values.array.some((x) => x > 2))
          ? 255
          : type.full,
      ) ?? [];
    return (
      parts &&
      this.rows(
        parts,
        (value, part) => (part < 3 ? toLinear(value / fulls[part]) : value / fulls[part]),
        4,
      )
    );
  }
}

export async function importPly(source: Source, warn: Warn): Promise<ReadResult> {
  const { elements, comments } = parsePly(source.bytes, warn);
  const builder = new SceneBuilder(new Set([nameOf(source)]));
  const tables = new Map(elements.map((element) => [element.name, new Columns(element)]));
  const tableOf = (name: string): Columns => tables.get(name) ?? new Columns();
  const geometry = meshOf(tableOf, builder.omissions);
  for (const [name, { element, left }] of tables)
    for (const property of element?.count ? left : [])
      builder.omissions.add(
        'these are left out',
        left.size === element?.properties.length ? `element ${name}` : `${name} ${property.name}`,
      );

  const path = comments.map((comment) => /^texturefile\s+(.+)/i.exec(comment)?.[1]).find(Boolean);
  const image = path && (await addImage(builder, source, path, warn));
  const material = image && builder.add('material', `${nameOf(source)} material`);
  if (material) {
    builder.set(material, { baseColor: [1, 1, 1] });
    builder.link(material, 'baseColorMap', [`${image.id}:texture`]);
  }
  addModel(builder, nameOf(source), geometry, material ? [`${material.id}:material`] : []);
  return builder.finish(warn);
}

const flipped = (value: number, part: number): number => (part % 2 ? 1 - value : value) || 0;

function meshOf(tableOf: (name: string) => Columns, omissions: Omissions): Geometry {
  const [vertices, faces] = [tableOf('vertex'), tableOf('face')];
  const place = vertices.take(false, 'x y z', 'x y');
  if (!place || !vertices.element?.count)
    throw new InputError('it has no vertices with an x and a y');
  const points = vertices.rows(place, undefined, 3);
  for (let at = 2; place.length < 3 && at < points.length; at += 3) points[at] = 0;

  const maps: VertexMap[] = [];
  const add = (kind: VertexMap['kind'], values?: Float32Array, name: string = kind): unknown =>
    values && maps.push({ kind, name, domain: 'point', values });
  const [normal, uv] = [
    vertices.take(false, 'nx ny nz', 'normal_x normal_y normal_z'),
    vertices.take(false, 's t', 'u v', 'texture_u texture_v', 'texture_s texture_t'),
  ];
  const normals = normal && vertices.rows(normal, (x) => (Number.isFinite(x) ? x : 0));
  // Some programs write zeros where they have no normals.
  add('normal', normals?.some(Boolean) ? normalized(normals) : undefined);
  add('uv', uv && vertices.rows(uv, flipped));
  add('color', vertices.colors());
  for (const property of [...vertices.left].filter(({ list }) => !list)) {
    vertices.left.delete(property);
    const lacks = (): number => (
      omissions.add('numbers that are not finite are read as 0', property.name),
      0
    );
    add(
      'weight',
      vertices.rows([property], (x) => (Number.isFinite(x) ? x : lacks())),
      property.name,
    );
  }

  const { rows, ...polygons } = polygonsOf(tableOf, points.length / 3, omissions);
  let geometry = checkGeometry(createGeometry({ points, maps, ...polygons }));
  const [colors, [seams] = []] = [faces.colors(), faces.take(true, 'texcoord')];
  if (!colors && !seams) return geometry;
  const rowOfCorner = gather(rows, 1, linksOf(geometry.polygons).owner);
  const over = (kind: 'uv' | 'color', values: Float32Array): Geometry =>
    withMap(geometry, compact(geometry, { kind, name: kind, domain: 'corner', values }));
  if (colors) geometry = over('color', gather(colors, 4, rowOfCorner));
  if (!seams?.list) return geometry;
  const [{ starts }, { owner }, firsts] = [
    geometry.polygons,
    linksOf(geometry.polygons),
    seams.list.starts.array,
  ];
  const values = new Float32Array(2 * owner.length).map((_, at) => {
    const row = rowOfCorner[at >> 1];
    const from = firsts[row] + at - 2 * starts[owner[at >> 1]];
    return from < firsts[row + 1] ? flipped(seams.values.array[from], at) : 0;
  });
  return over('uv', values);
}

/** `rows` gives the face that each polygon was, or −1. With no polygons at all, each point is a dot. */
function polygonsOf(
  tableOf: (name: string) => Columns,
  count: number,
  omissions: Omissions,
): Pick<GeometryData, 'corners' | 'starts' | 'kinds'> & { rows: Int32Array } {
  const [corners, starts, kinds, rows] = [
    new Growing(Uint32Array),
    new Growing(Uint32Array),
    new Growing(Uint8Array),
    new Growing(Int32Array),
  ];
  starts.push(0);
  const corner = (point: number, name: string, row: number): void => {
    if (!(point >= 0 && point < count))
      throw new InputError(
        `${name} ${row}: there is no vertex ${point}: the file has ${count}, from 0`,
      );
    corners.push(point);
  };
  const close = (kind: number, row = -1): void => {
    starts.push(corners.length);
    kinds.push(kind);
    rows.push(row);
  };

  const [face] = tableOf('face').take(true, 'vertex_indices', 'vertex_index') ?? [];
  for (let row = 0; face?.list && row + 1 < face.list.starts.length; row++) {
    const first = face.list.starts.array[row],
      end = face.list.starts.array[row + 1];
    for (let at = first; at < end; at++) corner(face.values.array[at], 'face', row);
    if (end > first)
      close(end - first > 2 ? KIND.face : end - first > 1 ? KIND.polyline : KIND.dots, row);
    else omissions.add('faces with no corners are left out', `${row}`);
  }
  const [strips] = tableOf('tristrips').take(true, 'vertex_indices') ?? [];
  const order = strips?.values.done() ?? [];
  const fresh = new Set(strips?.list?.starts.done());
  for (let at = 0, run = 0; at < order.length; at++) {
    run = order[at] < 0 ? 0 : fresh.has(at) ? 1 : run + 1;
    if (run < 3) continue;
    for (const back of run % 2 ? [2, 1, 0] : [1, 2, 0]) corner(order[at - back], 'tristrips', 0);
    close(KIND.face);
  }
  const ends = tableOf('edge').take(false, 'vertex1 vertex2') ?? [];
  for (let row = 0; row < ends[0]?.values.length; row++) {
    for (const { values } of ends) corner(values.array[row], 'edge', row);
    close(KIND.polyline);
  }
  if (!kinds.length)
    return {
      corners: sequence(count),
      starts: 1,
      kinds: KIND.dots,
      rows: new Int32Array(count).fill(-1),
    };
  return { corners: corners.done(), starts: starts.done(), kinds: kinds.done(), rows: rows.done() };
}
