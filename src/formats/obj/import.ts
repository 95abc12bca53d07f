// An OBJ file to a scene. Each object is a mesh; its materials and groups are tags.

import type { ReadResult } from '../../scene/files/readers.ts';
import type { Source } from '../../scene/files/source.ts';
import type { Warn } from '../../core/errors.ts';
import { concatenate, gather, Growing, sequence } from '../../core/arrays.ts';
import { linksOf } from '../../geometry/edges.ts';
import type { VertexMap } from '../../geometry/attribute.ts';
import { createGeometry, KIND, type Geometry } from '../../geometry/geometry.ts';
import { compact, findMap, MATERIAL, withMap } from '../../geometry/maps.ts';
import { flatNormalsOf, normalized, smoothed } from '../../geometry/normals.ts';
import { localized } from '../common/far.ts';
import { addModel, nameOf, toLinear, type Model } from '../common/model.ts';
import { SceneBuilder } from '../common/scene-builder.ts';
import { importMaterials } from './materials.ts';
import { ObjFile, type Run } from './parse.ts';

type Span = Run & { readonly end: number };

export async function importObj(source: Source, warn: Warn): Promise<ReadResult> {
  const reserved = new Set<string>();
  const builder = new SceneBuilder(reserved);
  const file = new ObjFile(source.bytes, builder.omissions);
  const objects = new Map<string, Span[]>();
  file.runs.forEach((run, at) => {
    const name = run.object || nameOf(source);
    const end = file.runs[at + 1]?.first ?? file.kinds.length;
    if (end > run.first && !objects.get(name)?.push({ ...run, end }))
      objects.set(name, [{ ...run, end }]);
    reserved.add(name);
  });
  const used = new Set([...objects.values()].flat().map(({ material }) => material));
  const materialOf = await importMaterials(builder, source, file.libraries, used, warn);

  const reader = new ObjectReader(file, builder);
  if (!objects.size) addModel(builder, nameOf(source), reader.cloud());
  for (const [name, spans] of objects) {
    const model = reader.read(name, spans);
    const tags = findMap(model.geometry, 'tag', MATERIAL)?.labels ?? [];
    addModel(builder, name, model, tags.map(materialOf));
  }
  const loose = objects.size && reader.looseCount();
  if (loose) warn(`${loose} vertices are in no polygon, and are left out`);
  return builder.finish(warn);
}

class ObjectReader {
  /** For each point of the file: its index in the last object that used it, and that object. */
  private readonly numbers: Uint32Array;
  private readonly users: Uint32Array;
  private objectCount = 0;
  /** Colours may be given from 0 to 255. */
  private readonly white: number;

  constructor(
    private readonly file: ObjFile,
    private readonly builder: SceneBuilder,
  ) {
    [this.numbers, this.users] = [0, 1].map(() => new Uint32Array(file.positions.length / 3));
    this.white = file.colors.array.some((part) => part > 2) ? 255 : 1;
  }

  looseCount(): number {
    return this.users.reduce((sum, user) => sum + Number(!user), 0);
  }

  cloud(): Model {
    const { positions, normals } = this.file;
    const all = sequence(positions.length / 3);
    const own: VertexMap[] =
      normals.length === positions.length
        ? [{ kind: 'normal', name: 'normal', domain: 'point', values: normals.done() }]
        : [];
    const { points, origin } = localized(positions.done());
    const geometry = createGeometry({
      points,
      corners: all,
      starts: 1,
      kinds: KIND.dots,
      maps: [...own, ...this.colorsAt(all)],
    });
    return { geometry, origin };
  }

  read(name: string, spans: readonly Span[]): Model {
    const { file } = this;
    const polygons = concatenate(
      Uint32Array,
      spans.map(({ first, end }) => sequence(end - first, first)),
    );
    const offsets = file.starts.array;
    const places = concatenate(
      Uint32Array,
      spans.map(({ first, end }) => sequence(offsets[end] - offsets[first], offsets[first])),
    );
    const starts = new Uint32Array(polygons.length + 1);
    for (let at = 0; at < polygons.length; at++)
      starts[at + 1] = starts[at] + offsets[polygons[at] + 1] - offsets[polygons[at]];
    const corners = gather(file.corners.array, 1, places);
    const points = this.renumber(corners);

    const byPolygon = (valueOf: (span: Span) => number): Float32Array =>
      concatenate(
        Float32Array,
        spans.map((span) => new Float32Array(span.end - span.first).fill(valueOf(span))),
      );
    const tagOf = (tag: string, field: 'material' | 'group'): VertexMap[] => {
      const labels = [...new Set(spans.map((span) => span[field]))];
      const numbers = new Map(labels.map((label, at) => [label, at]));
      const values = byPolygon((span) => numbers.get(span[field]) ?? 0);
      return labels.some(Boolean)
        ? [{ kind: 'tag', name: tag, domain: 'polygon', labels, values }]
        : [];
    };
    const { points: positions, origin } = localized(this.positionsAt(points));
    let geometry = createGeometry({
      points: positions,
      corners,
      starts,
      kinds: gather(file.kinds.array, 1, polygons),
      maps: [...tagOf(MATERIAL, 'material'), ...tagOf('part', 'group'), ...this.colorsAt(points)],
    });

    const uvs = this.indexed(name, 'vt', file.cornerUvs, file.uvs.length / 2, places);
    if (uvs)
      geometry = withMap(
        geometry,
        compact(geometry, {
          kind: 'uv',
          name: 'uv',
          domain: 'corner',
          values: gather(file.uvs.array, 2, uvs),
        }),
      );
    const normals = this.indexed(name, 'vn', file.cornerNormals, file.normals.length / 3, places);
    if (normals)
      geometry = withMap(
        geometry,
        compact(geometry, completed(geometry, gather(file.normals.array, 3, normals))),
      );
    else if (spans.some(({ smoothing }) => smoothing)) {
      const groups = byPolygon(({ smoothing }) => smoothing);
      const { owner } = linksOf(geometry.polygons);
      geometry = smoothed(
        geometry,
        Math.PI,
        (a, b) => !groups[owner[a]] || groups[owner[a]] !== groups[owner[b]],
      );
    }
    if (file.creases.length)
      geometry = withMap(geometry, creasesOf(geometry, points, file.creases));
    return { geometry, origin };
  }

  /** In place, and in the file's order. Gives the file's point for each new number. */
  private renumber(corners: Uint32Array): Uint32Array {
    const { numbers, users } = this;
    const user = ++this.objectCount;
    const used = new Growing(Uint32Array);
    for (let corner = 0; corner < corners.length; corner++) {
      const point = corners[corner];
      if (users[point] !== user) used.push(point);
      users[point] = user;
    }
    const points = used.done().sort();
    // One object that has every point keeps the file's numbers.
    if (points.length === users.length) return points;
    for (let number = 0; number < points.length; number++) numbers[points[number]] = number;
    for (let corner = 0; corner < corners.length; corner++)
      corners[corner] = numbers[corners[corner]];
    return points;
  }

  private positionsAt(points: Uint32Array): Float64Array {
    const { array, length } = this.file.positions;
    if (3 * points.length === length) return array.subarray(0, length);
    const positions = new Float64Array(3 * points.length);
    for (let at = 0; at < points.length; at++)
      for (let axis = 0; axis < 3; axis++) positions[3 * at + axis] = array[3 * points[at] + axis];
    return positions;
  }

  private colorsAt(points: Uint32Array): VertexMap[] {
    const { array, length } = this.file.colors;
    if (!(3 * points[0] < length)) return [];
    const values = new Float32Array(4 * points.length).fill(1);
    points.forEach((point, at) => {
      const sum = array[3 * point] + array[3 * point + 1] + array[3 * point + 2];
      if (3 * point >= length || Number.isNaN(sum)) return;
      for (let part = 0; part < 3; part++)
        values[4 * at + part] = toLinear(array[3 * point + part] / this.white);
    });
    return [{ kind: 'color', name: 'color', domain: 'point', values }];
  }

  /** Which entry each corner takes, or nothing if none takes any. */
  private indexed(
    name: string,
    statement: string,
    list: Growing<Int32Array>,
    count: number,
    places: Uint32Array,
  ): Int32Array | undefined {
    if (!list.length) return undefined;
    const indices = new Int32Array(places.length);
    let hasAny = false;
    let hasStray = false;
    for (let at = 0; at < places.length; at++) {
      const index = places[at] < list.length ? list.array[places[at]] : -1;
      indices[at] = index < count ? index : -1;
      hasStray ||= index >= count;
      hasAny ||= indices[at] >= 0;
    }
    if (hasStray)
      this.builder.omissions.add(
        `faces name ${statement} lines that the file lacks, and go without`,
        name,
      );
    return hasAny ? indices : undefined;
  }
}

/** A corner that has no normal takes its face's. */
function completed(geometry: Geometry, values: Float32Array): VertexMap {
  let flat: Float32Array | undefined;
  for (let at = 0; at < values.length; at += 3)
    if (!values[at] && !values[at + 1] && !values[at + 2])
      values.set((flat ??= flatNormalsOf(geometry)).subarray(at, at + 3), at);
  return { kind: 'normal', name: 'normal', domain: 'corner', values: normalized(values) };
}

function creasesOf(
  { polygons }: Geometry,
  points: Uint32Array,
  creases: readonly number[][],
): VertexMap {
  const keyOf = (a: number, b: number): string => `${Math.min(a, b)} ${Math.max(a, b)}`;
  const sharpness = new Map(creases.map(([a, b, own]) => [keyOf(a, b), Math.max(own, 0)]));
  const { next } = linksOf(polygons);
  const values = Float32Array.from(
    polygons.corners,
    (point, corner) =>
      sharpness.get(keyOf(points[point], points[polygons.corners[next[corner]]])) ?? 0,
  );
  return { kind: 'crease', name: 'crease', domain: 'edge', values };
}
