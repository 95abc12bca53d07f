// Movers that follow each other, made ready for the graphics card. It takes them only while interval arithmetic
// shows that every number stays finite. So whatever can fail is left to the processor, which reports it.

import { cached } from '../core/arrays.ts';
import type { Geometry } from '../geometry/geometry.ts';
import type { Scalar } from '../kernel/expression.ts';
import { textOf } from '../kernel/graph.ts';
import { Ranges } from '../kernel/ranges.ts';
import type { SampledImage } from '../kernel/wasm/loop.ts';
import { parseAttributeSample } from '../kit/attribute-samples.ts';
import { NO_IMAGE } from '../kit/define-shading.ts';
import type { Deformer } from '../kit/deformer.ts';
import type { Field } from '../kit/field.ts';
import { flatSampler, samplerOfTexture } from '../media/images/sample.ts';
import type { Texture } from '../media/images/texture.ts';
import { arrayOfSample } from './elements.ts';
import type { MeshProgram } from './mesh-fields.ts';
import { fieldsOf, pointsOf, readsNormals, traceMovers } from './movers.ts';
import { POSITION, Probes } from './probes.ts';
import { writeRelative } from './relative.ts';
import { defaultSample } from './samples.ts';

type Matrix = ArrayLike<number>;

/** Of a box's size and distance from the origin: room for the rounding of f32. */
const MARGIN = 1e-4;

/** Whether a mover reads the whole shape that those before it have left. The card can run it only first. */
export const readsShape = (deformer: Deformer): boolean =>
  readsNormals(deformer) ||
  fieldsOf(deformer).some(({ shape }) =>
    shape.samples.some((sample) => parseAttributeSample(sample)?.name === 'pos'),
  );

const graphOf = cached((program: MeshProgram) => {
  const joined = program.joined();
  const roots = joined.slice(0, 3);
  const { samples } = program.needsOf(joined);
  return {
    roots,
    ranges: new Ranges(joined),
    samples: samples.filter((name) => !POSITION.includes(name)),
    text: JSON.stringify([program.samples, samples, program.images.length]) + textOf(roots),
  };
});

/** The least and the greatest of some numbers. */
const rangeOf = cached((values: Float32Array): number[] => {
  let low = Infinity;
  let high = -Infinity;
  for (let at = 0; at < values.length; at++) {
    low = Math.min(low, values[at]);
    high = Math.max(high, values[at]);
  }
  return [low, high];
});

const MISSING_IMAGE = flatSampler(NO_IMAGE).image;

const rangeOfImage = ({ data }: SampledImage): number[] =>
  data instanceof Float32Array ? rangeOf(data) : [0, 1];

const decoded = cached((texture: Texture): SampledImage => samplerOfTexture(texture).image);

/** Throws if it cannot be decoded. */
const imageOf = (texture: Texture | null): SampledImage =>
  texture ? decoded(texture) : MISSING_IMAGE;

export class MoverRun {
  /** The new position. A column counts `names`, a uniform `numbers`, and a texel `images`. */
  readonly roots: readonly Scalar[];
  readonly names: readonly string[];
  /** By name: each point's number, for all that it reads but the position. */
  readonly columns = new Map<string, Float32Array>();
  readonly numbers: Float64Array;
  readonly images: SampledImage[];
  /** Runs with the same key have the same expressions. */
  readonly key: string;
  private readonly ranges: Ranges;
  private readonly inputs: Record<'uniforms' | 'columns' | 'images', Float64Array>;
  private readonly positionParts: number[];
  /** By mover: the names of its inputs. */
  private readonly inputNames: string[][];
  private probes?: Probes;
  private numberCount = 0;
  private imageCount = 0;

  /** Throws if the mesh lacks a weight map, or an image cannot be decoded. */
  constructor(
    readonly base: Geometry,
    private readonly traced: readonly Deformer[],
    private readonly program: MeshProgram,
  ) {
    const { roots, ranges, samples, text } = graphOf(program);
    this.roots = roots;
    this.ranges = ranges;
    this.key = text;
    this.names = program.samples;
    this.numbers = new Float64Array(program.uniforms.length);
    this.images = traced.flatMap(fieldsOf).flatMap(({ images }) => images.map(imageOf));
    this.inputs = {
      uniforms: this.numbers,
      columns: new Float64Array(2 * this.names.length),
      images: Float64Array.from(this.images.flatMap(rangeOfImage)),
    };
    this.positionParts = POSITION.map((name) => this.names.indexOf(name));
    this.inputNames = traced.map(({ inputs }) => Object.keys(inputs));

    const points = pointsOf(base, traced);
    for (const name of samples) {
      const column =
        arrayOfSample(points, name) ?? new Float32Array(points.count).fill(defaultSample(name));
      this.columns.set(name, column);
      this.inputs.columns.set(rangeOf(column), 2 * this.names.indexOf(name));
    }
  }

  /**
   * Takes the movers' present values. `box` is the least and then the greatest corner of the points beneath, and
   * becomes a box that holds them once moved. False means that the card cannot run these movers as they are now,
   * or that their wiring or their image files are no longer those that it was made for.
   */
  load(movers: readonly Deformer[], matrix: Matrix, box: Float64Array): boolean {
    const { numbers, traced } = this;
    if (movers.length !== traced.length) return false;
    numbers.set(matrix);
    this.numberCount = 16;
    this.imageCount = 0;
    for (let at = 0; at < movers.length; at++) {
      const { method, weightMap, worldMatrix, falloff, inputs } = movers[at];
      if (method !== traced[at].method || weightMap !== traced[at].weightMap) return false;
      if (worldMatrix) {
        writeRelative(worldMatrix, matrix, numbers, this.numberCount);
        writeRelative(matrix, worldMatrix, numbers, this.numberCount + 16);
        this.numberCount += 32;
      }
      if (!this.loadField(falloff, traced[at].falloff)) return false;
      for (const name of this.inputNames[at])
        if (!this.loadField(inputs[name] as Field, traced[at].inputs[name] as Field)) return false;
    }
    return this.moveBox(box);
  }

  /**
   * A close box around the moved points, where that of `load` may be many times too large. It is measured on a few
   * hundred of them, so a spike may stick out. `into` may be `beneath`.
   */
  likelyBox(beneath: Float64Array, into: Float64Array): void {
    this.probes ??= new Probes(this.base.points, this.columns);
    this.program.loadNumbers(this.numbers);
    this.probes.measure(this.program, this.images, beneath, into);
  }

  private loadField({ shape, uniforms, images }: Field, traced: Field): boolean {
    if (shape.key !== traced.shape.key) return false;
    this.numbers.set(uniforms, this.numberCount);
    this.numberCount += uniforms.length;
    for (let at = 0; at < images.length; at++) {
      if (images[at]?.bytes !== traced.images[at]?.bytes) return false;
      this.images[this.imageCount++] = imageOf(images[at]);
    }
    return true;
  }

  private moveBox(box: Float64Array): boolean {
    const { inputs, positionParts } = this;
    const { results } = this.ranges;
    for (let axis = 0; axis < 3; axis++) {
      inputs.columns[2 * positionParts[axis]] = box[axis];
      inputs.columns[2 * positionParts[axis] + 1] = box[3 + axis];
    }
    this.ranges.run(inputs);
    let size = 0;
    for (let at = 0; at < 6; at++) size = Math.max(size, Math.abs(results[at]));
    const isChecked = !Number.isNaN(results[6]);
    if (!(size < Infinity && isChecked)) return false;
    for (let axis = 0; axis < 3; axis++) {
      box[axis] = results[2 * axis] - MARGIN * size;
      box[3 + axis] = results[2 * axis + 1] + MARGIN * size;
    }
    return true;
  }
}

/** Nothing, if these movers fail on this mesh whatever their values. */
export function moverRunOf(base: Geometry, movers: readonly Deformer[]): MoverRun | undefined {
  try {
    return new MoverRun(base, movers, traceMovers(movers, false));
  } catch {
    // The processor then fails in the same way, and names the deformer.
    return undefined;
  }
}
