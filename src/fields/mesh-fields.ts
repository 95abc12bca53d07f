// Fields over the sites of a mesh, as one SIMD loop. A program is traced once for each wiring, and is
// then given new uniforms and images each time that it runs.

import {
  firstNotFinite,
  MAP_SIZES,
  vouched,
  type Geometry,
  type MapKind,
} from '../geometry/geometry.ts';
import { findMap } from '../geometry/maps.ts';
import { pointNormalsOf } from '../geometry/normals.ts';
import { vectors, type Sites } from '../geometry/sites.ts';
import type { Texture } from '../media/images/texture.ts';
import { texel, type Scalar } from '../kernel/expression.ts';
import { fold } from '../kernel/graph.ts';
import { UNIFORM } from '../kernel/hoist.ts';
import { IDENTITY, transformNormal, transformPoint } from '../kernel/matrix.ts';
import { add } from '../kernel/scalar.ts';
import type { Vector } from '../kernel/vector.ts';
import { transposerOn, type Transposer } from '../kernel/wasm/transpose.ts';
import { NO_IMAGE } from '../kit/define-shading.ts';
import type { Field } from '../kit/field.ts';
import { Batch, type Fill, type Stage } from './batch.ts';
import { Inputs } from './inputs.ts';

const PROGRAMS_KEPT = 32;
const MAPS: Record<string, MapKind | undefined> = {
  uvw: 'uv',
  uv1: 'uv',
  vertexColor: 'color',
  vertexAlpha: 'color',
};

const PLACES: Record<string, (sites: Sites) => Float32Array> = {
  objectPos: (sites) => sites.positions(),
  restPos: ({ geometry: { points, rest = points }, valuesOf }) => valuesOf(vectors(rest)),
};

export const isOfNormal = (sample: string): boolean =>
  /^(normal|objectNormal|faceNormal)\./.test(sample);

/** What a program is given: fields, and lists of numbers. It must trace them in the same order. */
export type Given = readonly (Field | readonly number[])[];

export class Tracer extends Inputs {
  readonly stages: Stage[] = [];
  numbers: readonly number[] = [];
  textures: readonly (Texture | null)[] = [];
  /** The sum of the checks of all fields so far. */
  check: Scalar = 0;

  /** A mesh that is at rest is spared a second copy of its positions. */
  constructor(private readonly isAtRest: boolean) {
    super();
  }

  /**
   * Ends a loop, and gives these values as the next one finds them. Over a chunk that is in the cache, short
   * loops are quicker than one long one, since the processor can then overlap their rounds.
   */
  handOn(results: Vector): Vector {
    const values = this.check === 0 ? results : [...results, this.check];
    const names = values.map((_, part) => `:stage ${this.stages.length} ${part}`);
    this.stages.push(new Map(names.map((name, part) => [name, values[part]])));
    const handed = names.map((name) => this.sample(name));
    this.check = handed[results.length] ?? 0;
    return handed.slice(0, results.length);
  }

  /** The next so many numbers. */
  take(count: number): Scalar[] {
    return Array.from({ length: count }, () => {
      const at = this.uniforms.length;
      return this.uniform({ isTimed: false, read: () => this.numbers[at] });
    });
  }

  /** @internal The next field, at a position in the space of a mesh that has this world matrix. */
  field({ shape, uniforms, images }: Field, position: Vector, matrix: Vector): Scalar[] {
    const own = this.take(uniforms.length);
    const firstImage = this.images.length;
    for (let at = firstImage; at < firstImage + images.length; at++)
      this.images.push({ isTimed: false, fallback: NO_IMAGE, read: () => this.textures[at] });
    const samples = shape.samples.map((name) => this.sampleAt(name, position, matrix));
    const [check, ...values] = fold(
      [shape.check ?? 0, ...shape.values],
      (index, part) => (index === UNIFORM ? own[part] : samples[part]),
      (image, [u, v]) => texel(firstImage + image, u, v),
    );
    this.check = add(this.check, check);
    return values;
  }

  private sampleAt(name: string, position: Vector, matrix: Vector): Scalar {
    const [whole, letter] = name.split('.');
    const part = 'XYZ'.indexOf(letter);
    if (whole === 'objectPos') return position[part];
    if (whole === 'restPos' && this.isAtRest) return this.sample(`objectPos.${letter}`);
    if (whole === 'pos') return transformPoint(matrix, position)[part];
    if (whole !== 'normal' && whole !== 'faceNormal') return this.sample(name);
    return transformNormal(matrix, this.vector('objectNormal'))[part];
  }
}

export interface Sampled {
  /** All the numbers of each site, side by side. */
  readonly rows: Float32Array;
  /** Whether a node on the way gave a number that is not finite, whatever became of that. */
  readonly isFaulty: boolean;
}

export class Program {
  private readonly batch: Batch;
  private readonly size: number;
  private readonly used: number[];
  private readonly transposer: Transposer;
  /** Those of `PLACES` that it reads whole. */
  private readonly placesRead: string[];

  constructor(
    private readonly tracer: Tracer,
    trace: (tracer: Tracer) => Vector,
  ) {
    const roots = trace(this.tracer);
    this.size = roots.length;
    const { check, stages } = this.tracer;
    this.batch = new Batch(this.tracer, roots, stages, check);
    this.transposer = transposerOn(this.batch.memory);
    this.placesRead = Object.keys(PLACES).filter((name) =>
      [...'XYZ'].every((axis) => this.batch.needs.samples.includes(`${name}.${axis}`)),
    );
    const needed = new Set(this.batch.needs.uniforms);
    this.used = this.tracer.uniforms.flatMap((uniform, at) => (needed.has(uniform) ? at : []));
  }

  /** Sets its uniforms and images, and gives those that its result depends on. */
  load(given: Given): unknown[] {
    const { tracer } = this;
    tracer.numbers = given.flatMap((entry) => ('uniforms' in entry ? entry.uniforms : entry));
    tracer.textures = given.flatMap((entry) => ('images' in entry ? entry.images : []));
    return [...this.used.map((at) => tracer.numbers[at]), ...tracer.textures];
  }

  /** `extra` holds samples of its own, one number a site. */
  run(sites: Sites, extra: ReadonlyMap<string, Float32Array> = new Map()): Sampled {
    const { size, batch, transposer } = this;
    const rows = new Float32Array(size * sites.count);
    const spare = new Float32Array(batch.memory.buffer, batch.spare);
    const fillOther = fillOf(sites, extra);
    const places = new Map(
      this.placesRead.map((name) => [
        name,
        { values: PLACES[name](sites), axes: [] as Float32Array[] },
      ]),
    );
    let doubt = Number(size !== 3);
    // Positions are most of what goes in and out, so they are turned over by SIMD.
    const fill: Fill = (name, column, first) => {
      const [whole, letter] = name.split('.');
      const place = places.get(whole);
      if (!place) return fillOther(name, column, first);
      const { values, axes } = place;
      axes['XYZ'.indexOf(letter)] = column;
      if (axes.filter(Boolean).length < 3) return true;
      spare.set(values.subarray(3 * first, 3 * (first + column.length)));
      const [x, y, z] = axes.splice(0).map(({ byteOffset }) => byteOffset);
      transposer.split(batch.spare, column.length, x, y, z);
      return true;
    };
    const isFinite = batch.run(sites.count, fill, (columns, first) => {
      const [x, y, z] = columns;
      if (size === 3) {
        doubt |= transposer.join(batch.spare, x.length, x.byteOffset, y.byteOffset, z.byteOffset);
        return rows.set(spare.subarray(0, 3 * x.length), 3 * first);
      }
      columns.forEach((column, part) => {
        for (let at = 0, to = size * first + part; at < column.length; at++, to += size)
          rows[to] = column[at];
      });
    });
    return { rows: doubt ? rows : vouched(rows), isFaulty: !isFinite };
  }
}

const programs = new Map<string, Program>();

export function programFor(
  wiring: string,
  { rest }: Geometry,
  trace: (tracer: Tracer) => Vector,
): Program {
  const key = `${!rest} ${wiring}`;
  const program = programs.get(key) ?? new Program(new Tracer(!rest), trace);
  programs.delete(key);
  programs.set(key, program);
  if (programs.size > PROGRAMS_KEPT) programs.delete(programs.keys().next().value as string);
  return program;
}

const restShapes = new WeakMap<Float32Array, Geometry>();

/** It is the same object in every frame, so its normals are worked out once. */
function atRest({ polygons, maps }: Geometry, points: Float32Array): Geometry {
  const last = restShapes.get(points);
  const shape =
    last?.polygons === polygons && last.maps === maps ? last : { points, polygons, maps };
  restShapes.set(points, shape);
  return shape;
}

function fillOf(sites: Sites, extra: ReadonlyMap<string, Float32Array>): Fill {
  const arrays = new Map<string, Float32Array | undefined>(extra);
  const arrayOf = (whole: string): Float32Array | undefined => {
    if (Object.hasOwn(PLACES, whole)) return PLACES[whole](sites);
    if (whole === 'raw:objectNormal') return sites.normals();
    const { geometry } = sites;
    if (whole === 'raw:restNormal')
      return geometry.rest
        ? sites.valuesOf(vectors(pointNormalsOf(atRest(geometry, geometry.rest))))
        : sites.normals();
    // Any other name is that of a weight map, or of a morph.
    const map = Object.hasOwn(MAPS, whole)
      ? geometry.maps.filter(({ kind }) => kind === MAPS[whole]).at(Number(whole === 'uv1'))
      : (findMap(geometry, 'weight', whole) ?? findMap(geometry, 'morph', whole));
    return map && sites.valuesOf(map);
  };
  return (name, column, first) => {
    if (name === 'id') {
      for (let at = 0; at < column.length; at++) column[at] = (first + at) & 0xffffff;
      return true;
    }
    const [whole, letter] = name.split('.');
    if (!arrays.has(whole)) arrays.set(whole, arrayOf(whole));
    const array = arrays.get(whole);
    if (!array) return false;
    const size = array.length / sites.count;
    const part =
      whole === 'vertexAlpha'
        ? MAP_SIZES.color - 1
        : Math.max('XYZ'.indexOf(letter), 'RGB'.indexOf(letter), 0) % size;
    for (let at = 0, from = size * first + part; at < column.length; at++, from += size)
      column[at] = array[from];
    return true;
  };
}

/** A field's numbers at each site, side by side. The matrix says where the mesh is in the world. */
export function sampleField(
  field: Field,
  sites: Sites,
  matrix: readonly number[] = IDENTITY,
): Float32Array {
  const { rows, isFaulty } = sampleChecked(field, sites, matrix);
  field.isFaulty ||= isFaulty;
  return rows;
}

export function sampleChecked(field: Field, sites: Sites, matrix: readonly number[]): Sampled {
  const { constant, shape } = field;
  if (constant) {
    const rows = new Float32Array(constant.length * sites.count);
    for (let at = 0; at < rows.length; at++) rows[at] = constant[at % constant.length];
    return { rows, isFaulty: false };
  }
  const program = programFor(shape.key, sites.geometry, (tracer) =>
    tracer.field(field, tracer.vector('objectPos'), tracer.take(16)),
  );
  program.load([matrix, field]);
  const sampled = program.run(sites);
  if (firstNotFinite(sampled.rows) >= 0)
    throw new Error('what is wired to it gives a number that is not finite');
  return sampled;
}
