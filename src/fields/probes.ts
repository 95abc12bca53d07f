// A few hundred of a mesh's points. Moving them on the processor shows about how far the graphics card moves the rest.

import { cached, gather } from '../core/arrays.ts';
import type { SampledImage } from '../kernel/wasm/loop.ts';
import { samplerOfImage } from '../media/images/sample.ts';
import type { Elements } from './elements.ts';
import type { MeshProgram } from './mesh-fields.ts';

export const POSITION = ['objectPos.X', 'objectPos.Y', 'objectPos.Z'];

const SPREAD_POINTS = 500;
/** Steps of this share of a list fall in no pattern with a mesh's rows. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
/** Of the box's longest side: room for the points that were not measured. */
const MARGIN = 0.02;

const samplerOf = cached(samplerOfImage);

/** The outermost points along each axis, and others from all over the list. */
function choose(points: Float32Array): Uint32Array {
  const count = points.length / 3;
  const outermost = new Uint32Array(6);
  for (let point = 0; point < count; point++) {
    for (let axis = 0; axis < 3; axis++) {
      const place = points[3 * point + axis];
      if (place < points[3 * outermost[axis] + axis]) outermost[axis] = point;
      if (place > points[3 * outermost[3 + axis] + axis]) outermost[3 + axis] = point;
    }
  }
  const spread = Array.from({ length: Math.min(count, SPREAD_POINTS) }, (_, at) =>
    count <= SPREAD_POINTS ? at : Math.floor(((at * GOLDEN_RATIO) % 1) * count),
  );
  return Uint32Array.from([...outermost, ...spread]);
}

export class Probes implements Elements {
  readonly count: number;
  private readonly columns = new Map<string, Float32Array>();
  /** By axis: where each lies in the mesh's own box, from 0 to 1. */
  private readonly shares: Float32Array[];
  private readonly positions: Float32Array[];

  /** `columns` are the samples of all the points. */
  constructor(points: Float32Array, columns: ReadonlyMap<string, Float32Array>) {
    const chosen = choose(points);
    this.count = chosen.length;
    for (const [name, column] of columns) this.columns.set(name, gather(column, 1, chosen));
    this.shares = POSITION.map((_, axis) => {
      const places = Float32Array.from(chosen, (point) => points[3 * point + axis]);
      const size = places[3 + axis] - places[axis];
      return places.map((place) => size && (place - places[axis]) / size);
    });
    this.positions = POSITION.map(() => new Float32Array(this.count));
    POSITION.forEach((name, axis) => this.columns.set(name, this.positions[axis]));
  }

  column(sample: string): Float32Array | undefined {
    return this.columns.get(sample);
  }

  /**
   * Stretches the points to fill `beneath`, since a skin may have moved them, and writes the box around where the
   * program then takes them. A box is its least corner and then its greatest.
   */
  measure(
    { program, images: uses }: MeshProgram,
    images: readonly SampledImage[],
    beneath: Float64Array,
    into: Float64Array,
  ): void {
    for (let axis = 0; axis < 3; axis++) {
      const low = beneath[axis];
      const size = beneath[3 + axis] - low;
      const shares = this.shares[axis];
      const places = this.positions[axis];
      for (let at = 0; at < places.length; at++) places[at] = low + size * shares[at];
    }
    into.fill(Infinity, 0, 3).fill(-Infinity, 3);
    const include = (results: Float32Array[]): void => {
      for (let axis = 0; axis < 3; axis++) {
        const places = results[axis];
        for (let at = 0; at < places.length; at++) {
          if (places[at] < into[axis]) into[axis] = places[at];
          if (places[at] > into[3 + axis]) into[3 + axis] = places[at];
        }
      }
    };
    program.run(this, include, (use) => samplerOf(images[uses.indexOf(use)]));
    const margin = MARGIN * Math.max(into[3] - into[0], into[4] - into[1], into[5] - into[2]);
    for (let axis = 0; axis < 3; axis++) {
      into[axis] -= margin;
      into[3 + axis] += margin;
    }
  }
}
