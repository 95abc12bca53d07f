// A PLY file to a mesh. Any property of a vertex that has no meaning of its own becomes a weight map.

import type { ReadResult } from '../../scene/files/readers.ts';
import type { Source } from '../../scene/files/source.ts';
import { InputError, type Warn } from '../../core/errors.ts';
import { gather, Growing, sequence } from '../../core/arrays.ts';
import { linksOf } from '../../geometry/edges.ts';
import type { VertexMap } from '../../geometry/attribute.ts';
import {
  checkGeometry,
  createGeometry,
  KIND,
  type Geometry,
  type GeometryData,
} from '../../geometry/geometry.ts';
import { compact, MATERIAL, withMap } from '../../geometry/maps.ts';
import { normalized } from '../../geometry/normals.ts';
import { localized } from '../common/far.ts';
import { addImage, addModel, findImage, nameOf, toLinear, type Model } from '../common/model.ts';
import type { Omissions } from '../common/omissions.ts';
import { SceneBuilder } from '../common/scene-builder.ts';
import { parsePly, type PlyElement, type Property } from './parse.ts';

/** `rows` gives the face that each polygon was, or −1. */
type Mesh = Model & { readonly rows: Int32Array };

/** Hands out the properties of one element, each once. */
class Columns {
  readonly left: Set<Property>;

  constructor(readonly element?: PlyElement) {
    this.left = new Set(element?.properties);
  }

  /** Takes the properties of the first group of names that is complete. */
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

  /** The values of these properties, interleaved. */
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

  colors(omissions: Omissions): Float32Array | undefined {
    const rgb = this.take(
      false,
      'red green blue',
      'diffuse_red diffuse_green diffuse_blue',
      'r g b',
    );
    const parts = rgb && [...rgb, ...(this.take(false, 'alpha', 'diffuse_alpha', 'a') ?? [])];
    const fulls =
      parts?.map(({ type }) =>
        type.full === 1 &&
        parts.some(({ values }) => values.array.some((x) => x > 2 && x < Infinity))
          ? 255
          : type.full,
      ) ?? [];
    if (!parts) return undefined;
    const colors = this.rows(
      parts,
      (value, part) => (part < 3 ? toLinear(value / fulls[part]) : value / fulls[part]),
      4,
    );
    for (let at = 0; at < colors.length; at++) {
      if (Number.isFinite(colors[at])) continue;
      const row = at >> 2;
      omissions.add(
        'colours that are not numbers are read as white',
        `${this.element?.name} ${row}`,
      );
      colors.fill(1, at % 4 === 3 ? at : 4 * row, at % 4 === 3 ? at + 1 : 4 * row + 3);
    }
    return colors;
  }
}

export async function importPly(source: Source, warn: Warn): Promise<ReadResult> {
  const file = parsePly(source.bytes, warn);
  const builder = new SceneBuilder(new Set([nameOf(source)]));
  const elements = withoutUnseen(file.elements, builder.omissions);
  const tables = new Map(elements.map((element) => [element.name, new Columns(element)]));
  const tableOf = (name: string): Columns => tables.get(name) ?? new Columns();
  const textures = file.comments.flatMap(
    (text) => /^texturefile\s+"?(.*?)"?$/i.exec(text)?.[1] ?? [],
  );
  const [numbers] = (textures.length && tableOf('face').take(false, 'texnumber')) || [];
  const mesh = meshOf(tableOf, builder.omissions);
  for (const [name, { element, left }] of tables)
    for (const property of element?.count ? left : [])
      builder.omissions.add(
        'these are left out',
        left.size === element?.properties.length ? `element ${name}` : `${name} ${property.name}`,
      );

  const { geometry, materials } = await textured(builder, source, mesh, textures, numbers, warn);
  addModel(builder, nameOf(source), { geometry, origin: mesh.origin }, materials);
  return builder.finish(warn);
}

/** A material for each TextureFile. MeshLab's `texnumber` says which a face has. */
async function textured(
  builder: SceneBuilder,
  source: Source,
  { geometry, rows }: Mesh,
  textures: readonly string[],
  numbers: Property | undefined,
  warn: Warn,
): Promise<{ geometry: Geometry; materials: string[] }> {
  // A face with no texture has the number after the last.
  const slots = Float32Array.from(numbers ? rows : [], (row) => {
    const number = numbers?.values.array[row] ?? -1;
    return number in textures ? number : textures.length;
  });
  if (!numbers)
    for (const path of textures.slice(1))
      builder.omissions.add('no face has a texnumber to choose these images by', path);
  const paths = numbers
    ? [...textures, ...(slots.includes(textures.length) ? [''] : [])]
    : textures.slice(0, 1);
  const materials: string[] = [];
  for (const path of paths) {
    const file = path ? await findImage(source, [path], warn) : undefined;
    if (!file && paths.length === 1) break;
    const image = file && addImage(builder, file);
    const material = builder.add('material', `${nameOf(source)} material`);
    builder.set(material, { baseColor: [1, 1, 1] });
    if (image) builder.link(material, 'baseColorMap', [`${image.id}:texture`]);
    materials.push(`${material.id}:material`);
  }
  if (paths.length < 2) return { geometry, materials };
  const labels = paths.map((_, slot) => `texture ${slot}`);
  const tag: VertexMap = { kind: 'tag', name: MATERIAL, domain: 'polygon', labels, values: slots };
  return { geometry: withMap(geometry, tag), materials };
}

/** A depth camera's cloud has a row of `nan` for each pixel where it saw nothing. */
function withoutUnseen(elements: PlyElement[], omissions: Omissions): PlyElement[] {
  const isCloud = !elements.some(
    ({ name, count }) => count && /^(face|tristrips|edge)$/.test(name),
  );
  return elements.map((element) => {
    const { name, count, properties } = element;
    if (!isCloud || name !== 'vertex' || properties.some(({ list }) => list)) return element;
    const axes = properties.filter((property) => /^[xyz]$/i.test(property.name));
    let kept = 0;
    for (let row = 0; row < count && axes.length; row++) {
      if (axes.some(({ values }) => Number.isNaN(values.array[row]))) {
        omissions.add('vertices whose position is not a number are left out', `${row}`);
        continue;
      }
      if (kept < row) for (const { values } of properties) values.array[kept] = values.array[row];
      kept++;
    }
    for (const { values } of properties) values.length = kept;
    return { ...element, count: kept };
  });
}

const flipped = (value: number, part: number): number => (part % 2 ? 1 - value : value) || 0;

function meshOf(tableOf: (name: string) => Columns, omissions: Omissions): Mesh {
  const vertices = tableOf('vertex');
  const faces = tableOf('face');
  const place = vertices.take(false, 'x y z', 'x y');
  if (!place || !vertices.element?.count)
    throw new InputError('it has no vertices with an x and a y');
  const positions = new Float64Array(3 * vertices.element.count);
  place.forEach(({ values: { array, length } }, axis) => {
    for (let row = 0; row < length; row++) positions[3 * row + axis] = array[row];
  });
  const { points, origin } = localized(positions);

  const maps: VertexMap[] = [];
  const add = (kind: VertexMap['kind'], values?: Float32Array, name: string = kind): unknown =>
    values && maps.push({ kind, name, domain: 'point', values });
  const normal = vertices.take(false, 'nx ny nz', 'normal_x normal_y normal_z');
  const uv = vertices.take(false, 's t', 'u v', 'texture_u texture_v', 'texture_s texture_t');
  const normals = normal && vertices.rows(normal, (x) => (Number.isFinite(x) ? x : 0));
  // Some programs write zeros where they have no normals.
  add('normal', normals?.some(Boolean) ? normalized(normals) : undefined);
  add('uv', uv && vertices.rows(uv, flipped));
  add('color', vertices.colors(omissions));
  for (const property of [...vertices.left].filter(({ list }) => !list)) {
    vertices.left.delete(property);
    const lacks = (): number => {
      omissions.add('numbers that are not finite are read as 0', property.name);
      return 0;
    };
    add(
      'weight',
      vertices.rows([property], (x) => (Number.isFinite(x) ? x : lacks())),
      property.name,
    );
  }

  const { rows, ...polygons } = polygonsOf(tableOf, points.length / 3, omissions);
  let geometry = checkGeometry(createGeometry({ points, maps, ...polygons }));
  const colors = faces.colors(omissions);
  const seams = faces.take(true, 'texcoord')?.[0];
  if (!colors && !seams) return { geometry, origin, rows };
  const rowOfCorner = gather(rows, 1, linksOf(geometry.polygons).owner);
  const over = (kind: 'uv' | 'color', values: Float32Array): Geometry =>
    withMap(geometry, compact(geometry, { kind, name: kind, domain: 'corner', values }));
  if (colors) geometry = over('color', gather(colors, 4, rowOfCorner));
  if (!seams?.list) return { geometry, origin, rows };
  const { starts } = geometry.polygons;
  const { owner } = linksOf(geometry.polygons);
  const firsts = seams.list.starts.array;
  const values = new Float32Array(2 * owner.length).map((_, at) => {
    const row = rowOfCorner[at >> 1];
    const from = firsts[row] + at - 2 * starts[owner[at >> 1]];
    return from < firsts[row + 1] ? flipped(seams.values.array[from], at) : 0;
  });
  return { geometry: over('uv', values), origin, rows };
}

/** With no polygons at all, each point is a dot. */
function polygonsOf(
  tableOf: (name: string) => Columns,
  count: number,
  omissions: Omissions,
): Pick<GeometryData, 'corners' | 'starts' | 'kinds'> & { rows: Int32Array } {
  const corners = new Growing(Uint32Array);
  const starts = new Growing(Uint32Array);
  const kinds = new Growing(Uint8Array);
  const rows = new Growing(Int32Array);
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
