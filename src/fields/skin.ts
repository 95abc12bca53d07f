// Linear blend skinning. The weight maps are packed into a list of influences for each point, and a
// WebAssembly loop blends whole columns of the joints' matrices at once.

import { cached } from '../core/arrays.ts';
import { sparseEntriesOf, type SparseEntries } from '../geometry/attribute.ts';
import { countOf, vouched, type Geometry } from '../geometry/geometry.ts';
import { findMap } from '../geometry/maps.ts';
import { IDENTITY } from '../kernel/matrix.ts';
import { reserve } from '../kernel/wasm/loop.ts';
import { assemble } from '../kernel/wasm/operation.ts';

/** The weights of a point add up to 1. What no joint takes goes to one more, which stands for the mesh. */
export interface Influences {
  /** Where each point's start, and then where the last one's end. */
  readonly starts: Uint32Array;
  /** Two numbers for each, in one buffer: the joint, and the weight. */
  readonly joints: Uint32Array;
  readonly weights: Float32Array;
}

const NO_WEIGHTS: SparseEntries = {
  count: 0,
  indices: new Uint32Array(0),
  values: new Float32Array(0),
};

const packings = cached<Geometry['maps'], Map<string, Influences>>(() => new Map());

/**
 * Packs these weight maps for `skinPoints`. Weights that add up to more than 1 are always scaled down, and
 * with `normalize` any others are scaled up.
 */
export function influencesOf(
  geometry: Geometry,
  names: readonly string[],
  normalize: boolean,
): Influences {
  const known = packings(geometry.maps);
  const count = countOf(geometry, 'point');
  const key = JSON.stringify([names, normalize, count]);
  if (!known.has(key)) {
    const maps = names.map((name) => findMap(geometry, 'weight', name));
    known.set(
      key,
      pack(
        maps.map((map) => (map ? sparseEntriesOf(map) : NO_WEIGHTS)),
        count,
        normalize,
      ),
    );
  }
  return known.get(key) as Influences;
}

/** Whether weights that add up to this leave some of a point to the mesh. */
const isShort = (sum: number, normalize: boolean): boolean =>
  sum === 0 || (!normalize && sum < 1 - 1e-6);

function pack(maps: readonly SparseEntries[], count: number, normalize: boolean): Influences {
  const sums = new Float64Array(count);
  const starts = new Uint32Array(count + 1);
  for (const { indices, values } of maps) {
    for (let at = 0; at < values.length; at++) {
      if (!(values[at] > 0)) continue;
      sums[indices[at]] += values[at];
      starts[indices[at] + 1]++;
    }
  }
  for (let point = 0; point < count; point++)
    starts[point + 1] += starts[point] + Number(isShort(sums[point], normalize));

  const joints = new Uint32Array(2 * starts[count]);
  const weights = new Float32Array(joints.buffer);
  const next = starts.slice();
  for (let joint = 0; joint < maps.length; joint++) {
    const { indices, values } = maps[joint];
    for (let at = 0; at < values.length; at++) {
      if (!(values[at] > 0)) continue;
      const sum = sums[indices[at]];
      const to = 2 * next[indices[at]]++;
      joints[to] = joint;
      weights[to + 1] = isShort(sum, normalize) ? values[at] : values[at] / sum;
    }
  }
  for (let point = 0; point < count; point++) {
    if (!isShort(sums[point], normalize)) continue;
    joints[2 * next[point]] = maps.length;
    weights[2 * next[point] + 1] = 1 - sums[point];
  }
  return { starts, joints, weights };
}

/** Points and influences are copied in this many at a time, which keeps them in the processor's cache. */
const CHUNK = 2048;
const column = (index: number): string =>
  `(f32x4.mul (local.get $weight) (v128.load offset=${16 * index} (local.get $matrix)))`;
const COLUMNS = [0, 1, 2, 3];
const along = (index: number): string =>
  `(f32x4.mul (local.get $c${index}) (v128.load32_splat offset=${4 * index} (local.get $from)))`;
const step = (name: string, by: number): string =>
  `(local.tee $${name} (i32.add (local.get $${name}) (i32.const ${by})))`;

// The matrices lie from address 0. `bias` is where the first influence of all would be.
// It gives 1 if some result is not finite.
const TEXT = `(module (memory (export "memory") 1)
  (func (export "run") (param $starts i32) (param $last i32) (param $bias i32) (param $from i32) (param $to i32) (result i32)
    (local $notFinite v128) (local $place v128)
    (local $at i32) (local $end i32) (local $matrix i32) (local $weight v128)
    ${COLUMNS.map((index) => `(local $c${index} v128)`).join(' ')}
    (local.set $at (i32.add (local.get $bias) (i32.shl (i32.load (local.get $starts)) (i32.const 3))))
    (loop $point
      (local.set $end (i32.add (local.get $bias) (i32.shl (i32.load offset=4 (local.get $starts)) (i32.const 3))))
      ${COLUMNS.map((index) => `(local.set $c${index} (v128.const i32x4 0 0 0 0))`).join(' ')}
      (loop $influence
        (local.set $matrix (i32.shl (i32.load (local.get $at)) (i32.const 6)))
        (local.set $weight (v128.load32_splat offset=4 (local.get $at)))
        ${COLUMNS.map((index) => `(local.set $c${index} (f32x4.add (local.get $c${index}) ${column(index)}))`).join(' ')}
        (br_if $influence (i32.lt_u ${step('at', 8)} (local.get $end))))
      (v128.store (local.get $to) (local.tee $place (f32x4.add (f32x4.add ${along(0)} ${along(1)}) (f32x4.add ${along(2)} (local.get $c3)))))
      (local.set $notFinite (v128.or (local.get $notFinite) (f32x4.sub (local.get $place) (local.get $place))))
      (drop ${step('from', 12)})
      (drop ${step('to', 12)})
      (br_if $point (i32.lt_u ${step('starts', 4)} (local.get $last))))
    (v128.any_true (local.get $notFinite))))`;

let machine: { memory: WebAssembly.Memory; run(...addresses: number[]): number } | undefined;

/**
 * Moves points by linear blend skinning. There is a matrix for each joint, from the mesh's space at rest to
 * its space now.
 */
export function skinPoints(
  points: Float32Array,
  { starts, joints }: Influences,
  matrices: readonly (readonly number[])[],
): Float32Array {
  machine ??= new WebAssembly.Instance(assemble(TEXT)).exports as unknown as NonNullable<
    typeof machine
  >;
  const { memory, run } = machine;
  // In words.
  const startsAt = 16 * (matrices.length + 1);
  const fromAt = startsAt + CHUNK + 4;
  const toAt = fromAt + 3 * CHUNK;
  const influencesAt = toAt + 3 * CHUNK + 4;
  reserve(memory, 4 * (influencesAt + 2 * CHUNK * (matrices.length + 1)));
  const words = new Uint32Array(memory.buffer);
  const floats = new Float32Array(memory.buffer);
  [...matrices, IDENTITY].forEach((matrix, joint) => floats.set(matrix, 16 * joint));

  const result = new Float32Array(points.length);
  let notFinite = 0;
  for (let first = 0; 3 * first < points.length; first += CHUNK) {
    const end = Math.min(first + CHUNK, points.length / 3);
    words.set(starts.subarray(first, end + 1), startsAt);
    words.set(joints.subarray(2 * starts[first], 2 * starts[end]), influencesAt);
    floats.set(points.subarray(3 * first, 3 * end), fromAt);
    notFinite |= run(
      4 * startsAt,
      4 * (startsAt + end - first),
      4 * (influencesAt - 2 * starts[first]),
      4 * fromAt,
      4 * toAt,
    );
    result.set(floats.subarray(toAt, toAt + 3 * (end - first)), 3 * first);
  }
  return notFinite ? result : vouched(result);
}
