// Replicas' matrices from a SIMD loop, for the view.

import type { Cloud } from '../geometry/cloud.ts';
import { loadPoses, POSE_COLUMNS, POSE_UNIFORMS } from '../geometry/replica-pose.ts';
import { poseOf, SIZE_COLUMN, type Posing } from '../geometry/replica-pose.ts';
import { matrixOfPlacement } from '../geometry/placements.ts';
import { input } from '../kernel/expression.ts';
import { COLUMN, UNIFORM, WHOLE_COLUMN } from '../kernel/hoist.ts';
import { less } from '../kernel/scalar.ts';
import { emitLoop, type Loop } from '../kernel/wasm/loop.ts';
import { scratch } from '../kernel/wasm/scratch.ts';
import { Runner } from './runner.ts';

/** After the pose's own columns come one for the signal of a mirrored copy, and the matrices. */
const MATRIX_COLUMN = POSE_COLUMNS + 1;

function compile(): { runner: Runner; loops: Loop[]; uniformsAt: number } {
  const columns = Array.from({ length: POSE_COLUMNS }, (_, at) =>
    input(at ? COLUMN : WHOLE_COLUMN, at),
  );
  const uniforms = Array.from({ length: POSE_UNIFORMS }, (_, at) => input(UNIFORM, at));
  const { translation, rotation, scale } = poseOf(columns, uniforms, true);
  const matrix = matrixOfPlacement(translation, rotation, [scale, scale, scale]);
  const loop = emitLoop([[MATRIX_COLUMN, matrix]], [POSE_COLUMNS, [less(scale, 0), 0]]);
  return { runner: new Runner(scratch().memory), loops: [loop], uniformsAt: loop.tableSize };
}

let compiled: ReturnType<typeof compile> | undefined;

export interface LoadedMatrices {
  /** Their address in the scratch memory. */
  readonly matrices: number;
  readonly mayMirror: boolean;
}

/** Those of the particles from `first` on. */
export function loadReplicaMatrices(
  cloud: Cloud,
  posing: Posing,
  first: number,
  count: number,
): LoadedMatrices {
  const { runner, loops, uniformsAt } = (compiled ??= compile());
  // An odd number of cache lines keeps the columns from competing for the same ones.
  const stride = 64 * (Math.ceil((count + 4) / 16) | 1);
  const base = scratch().allocate(((MATRIX_COLUMN + 16) * stride) / 4);
  const uniforms = loadPoses(cloud, posing, first, count, base, stride);
  new Float64Array(runner.memory.buffer, uniformsAt, POSE_UNIFORMS).set(uniforms);
  // The loop takes four elements at a time, and those past the end must not signal.
  const end = (base + SIZE_COLUMN * stride) / 4 + count;
  scratch().floats.fill(0, end, end + 3);
  const run = {
    loops,
    uniformsAt,
    threads: 1,
    first: 0,
    end: count,
    chunkLength: count,
    base,
    stride,
  };
  return { matrices: base + MATRIX_COLUMN * stride, mayMirror: runner.run(run) };
}
