// A stack of deformers, applied to a mesh.

import { messageOf } from '../core/errors.ts';
import { cached } from '../core/arrays.ts';
import { firstNotFinite, moved, type Geometry } from '../geometry/geometry.ts';
import { realized } from '../geometry/realize.ts';
import { sitesOf } from '../geometry/sites.ts';
import { reversed } from '../geometry/transform.ts';
import type { Deformer, Displacer } from '../kit/deformer.ts';
import { NOT_FINITE } from '../kit/field.ts';
import { sampleChecked, type Arguments } from './mesh-fields.ts';
import { fieldsOf, isMover, pointsOf, readsNormals, traceMovers } from './movers.ts';
import type { Sampled } from './program.ts';
import { relative } from './relative.ts';
import { weightsOf } from './weights.ts';

type Matrix = readonly number[];

/** Movers that follow each other are one run, until one needs the normals of the shape so far. */
function runsOf(deformers: readonly Deformer[]): Deformer[][] {
  const runs: Deformer[][] = [];
  for (const deformer of deformers) {
    const last = runs.at(-1);
    if (last && isMover(last[0]) && isMover(deformer) && !readsNormals(deformer))
      last.push(deformer);
    else runs.push([deformer]);
  }
  return runs;
}

function withProblem(geometry: Geometry, item: string, message: string): Geometry {
  return { ...geometry, problems: [...(geometry.problems ?? []), { item, message }] };
}

/**
 * Applies deformers in order to a shape that has this world matrix. One that fails is left out, and is
 * named in the result's `problems`.
 */
export function deform(source: Geometry, deformers: readonly Deformer[], matrix: Matrix): Geometry {
  const apply = (geometry: Geometry, run: Deformer[]): Geometry => {
    try {
      // Each copy of a prototype bends in its own way, so instances become a mesh.
      const mesh = realized(geometry);
      return isMover(run[0]) ? move(mesh, run, matrix) : displace(mesh, run[0], matrix);
    } catch (error) {
      if (run.length > 1)
        return run.reduce((shape, deformer) => apply(shape, [deformer]), geometry);
      return withProblem(geometry, run[0].item, messageOf(error));
    }
  };
  return runsOf(deformers).reduce(apply, source);
}

const latest = cached<Geometry, Map<string, { key: unknown; result: Geometry }>>(() => new Map());

function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  return (
    Array.isArray(a) &&
    Array.isArray(b) &&
    a.length === b.length &&
    a.every((entry, at) => isSame(entry, b[at]))
  );
}

/** The last result on this shape, if it came from the same key. Lists are compared by what they hold. */
function remembered(
  geometry: Geometry,
  { item }: Deformer,
  key: unknown,
  make: () => Sampled & { isMirrored?: boolean },
): Geometry {
  const last = latest(geometry).get(item);
  if (last && isSame(last.key, key)) return last.result;
  const { rows: points, isFaulty, isMirrored } = make();
  if (points === geometry.points) return geometry;
  if (firstNotFinite(points) >= 0)
    throw new Error('it gives a position that is not finite, and is left out');
  const bent = moved(geometry, points);
  const shape = isMirrored ? { ...reversed(bent), isReversed: !bent.isReversed } : bent;
  const result = isFaulty ? withProblem(shape, item, NOT_FINITE) : shape;
  latest(geometry).set(item, { key, result });
  return result;
}

function move(geometry: Geometry, run: readonly Deformer[], matrix: Matrix): Geometry {
  const traced = traceMovers(run, !geometry.rest);
  const given = run.flatMap((deformer): Arguments => {
    const { worldMatrix } = deformer;
    const spaces = worldMatrix
      ? [relative(worldMatrix, matrix), relative(matrix, worldMatrix)]
      : [];
    return [...spaces, ...fieldsOf(deformer)];
  });
  const key = [traced, run.map(({ weightMap }) => weightMap), traced.load([matrix, ...given])];
  return remembered(geometry, run[0], key, () => {
    const sampled = traced.program.rows(pointsOf(geometry, run));
    // The deformers are then run one by one, which shows the one to blame.
    if (sampled.isFaulty && run.length > 1) throw new Error(NOT_FINITE);
    return sampled;
  });
}

function displace(geometry: Geometry, deformer: Deformer, matrix: Matrix): Geometry {
  const { inputs, falloff, weightMap } = deformer;
  const method = deformer.method as Displacer<unknown>;
  const placed = method.place(inputs, (world) => relative(matrix, world));
  const weighting = falloff.constant ?? [
    falloff.shape.key,
    falloff.uniforms,
    falloff.images,
    matrix,
  ];
  return remembered(geometry, deformer, [method, placed, weightMap, weighting], () => {
    const { points } = geometry;
    const map = weightMap ? weightsOf(geometry, weightMap) : undefined;
    const target = method.displace(geometry, placed);
    if (target === points || (!map && falloff.constant?.[0] === 1))
      return { rows: target, isFaulty: false, isMirrored: method.mirrors?.(placed) };
    const { rows: weights, isFaulty } = sampleChecked(falloff, sitesOf(geometry, 'point'), matrix);
    const blended = new Float32Array(points.length);
    for (let point = 0; point < weights.length; point++) {
      const weight = weights[point] * (map?.[point] ?? 1);
      for (let at = 3 * point; at < 3 * point + 3; at++)
        blended[at] = points[at] + weight * (target[at] - points[at]);
    }
    return { rows: blended, isFaulty };
  });
}
