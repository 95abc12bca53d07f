// A stack of deformers, applied to a mesh.

import { messageOf } from '../core/errors.ts';
import { cached } from '../core/arrays.ts';
import { firstNotFinite, moved, type Geometry } from '../geometry/geometry.ts';
import { findMap, requireMap } from '../geometry/maps.ts';
import { marksOf } from '../geometry/marks.ts';
import { realized } from '../geometry/realize.ts';
import { sitesOf } from '../geometry/sites.ts';
import { reversed } from '../geometry/transform.ts';
import { known, type Scalar } from '../kernel/expression.ts';
import {
  axesOf,
  IDENTITY,
  invertMatrix,
  multiplyMatrices,
  transformNormal,
  translationOf,
} from '../kernel/matrix.ts';
import { equal, mul, when } from '../kernel/scalar.ts';
import { addVectors, combine, subVectors, type Vector } from '../kernel/vector.ts';
import type { Deformer, Displacer, Mover } from '../kit/deformer.ts';
import { NOT_FINITE, type Field } from '../kit/field.ts';
import { isOfNormal, programFor, sampleChecked } from './mesh-fields.ts';
import type { Arguments, MeshProgram } from './mesh-fields.ts';
import type { Sampled } from './program.ts';
import { siteElements } from './site-elements.ts';

type Matrix = readonly number[];

/** Rounding is taken off, so that a mesh which moves with its deformers is not deformed again. */
function relative(space: Matrix, world: Matrix): Matrix {
  return known(multiplyMatrices(invertMatrix(space), world)).map(
    (x) => Math.fround(Math.round(x * 2 ** 36) / 2 ** 36) + 0,
  );
}

const isMover = ({ method }: Deformer): boolean => 'move' in method;
const fieldsOf = ({ falloff, inputs }: Deformer): Field[] => [
  falloff,
  ...(Object.values(inputs) as Field[]),
];

/** Movers that follow each other are one run, until one needs the normals of the shape so far. */
function runsOf(deformers: readonly Deformer[]): Deformer[][] {
  const runs: Deformer[][] = [];
  for (const deformer of deformers) {
    const last = runs.at(-1);
    const joins =
      last &&
      isMover(last[0]) &&
      isMover(deformer) &&
      !(deformer.method as Mover).usesNormal &&
      !fieldsOf(deformer).some(({ shape }) => shape.samples.some(isOfNormal));
    if (joins) last.push(deformer);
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

export function weightsOf(geometry: Geometry, name: string): Float32Array {
  try {
    return (
      findMap(geometry, 'weight', name)?.values ??
      Float32Array.from(marksOf(geometry, name, 'point'))
    );
  } catch {
    return requireMap(geometry, 'weight', name).values;
  }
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

let methodCount = 0;
/** Programs outlast a plug-in, and one that is loaded again may give the same type other code. */
const numberOf = cached<Deformer['method'], number>(() => methodCount++);

function move(geometry: Geometry, run: readonly Deformer[], matrix: Matrix): Geometry {
  const shapes = run.map((deformer) => [
    numberOf(deformer.method),
    !deformer.weightMap,
    fieldsOf(deformer).map(({ shape }) => shape.key),
  ]);
  const traced = programFor(JSON.stringify(shapes), geometry, (program) => {
    const world = program.nextNumbers(16);
    return run.reduce(
      (pos: Vector, deformer, at) =>
        traceMover(program, deformer, at ? program.endLoop(pos) : pos, world, `:weight ${at}`),
      program.vector('objectPos'),
    );
  });
  const given = run.flatMap((deformer): Arguments => {
    const { worldMatrix } = deformer;
    const spaces = worldMatrix
      ? [relative(worldMatrix, matrix), relative(matrix, worldMatrix)]
      : [];
    return [...spaces, ...fieldsOf(deformer)];
  });
  const key = [traced, run.map(({ weightMap }) => weightMap), traced.load([matrix, ...given])];
  return remembered(geometry, run[0], key, () => {
    const weights = run.flatMap(({ weightMap }, at) =>
      weightMap ? [[`:weight ${at}`, weightsOf(geometry, weightMap)] as const] : [],
    );
    const sampled = traced.program.rows(siteElements(sitesOf(geometry, 'point'), new Map(weights)));
    // The deformers are then run one by one, which shows the one to blame.
    if (sampled.isFaulty && run.length > 1) throw new Error(NOT_FINITE);
    return sampled;
  });
}

function traceMover(
  program: MeshProgram,
  deformer: Deformer,
  pos: Vector,
  world: Vector,
  weightSample: string,
): Vector {
  const method = deformer.method as Mover<unknown>;
  const [inward, outward] = [0, 1].map(() =>
    deformer.worldMatrix ? program.nextNumbers(16) : IDENTITY,
  );
  const [falloff, ...values] = fieldsOf(deformer).map((field): Scalar | Vector => {
    const numbers = program.nextField(field, pos, world);
    return numbers.length > 1 ? numbers : numbers[0];
  });
  // A deformer that is not turned or scaled on its mesh, as most are, is spared two products for each point.
  const isShift = mul(
    ...axesOf(inward)
      .flat()
      .map((x, at) => equal(x, Number(at % 4 === 0))),
  );
  const turned = (matrix: Vector, vector: Vector): Vector =>
    when(isShift, vector, combine(axesOf(matrix), vector));
  const own = addVectors(turned(inward, pos), translationOf(inward));
  const result = method.move(
    Object.fromEntries(Object.keys(deformer.inputs).map((name, at) => [name, values[at]])),
    {
      pos: own,
      normal: method.usesNormal
        ? transformNormal(inward, program.vector('objectNormal'))
        : [0, 1, 0],
      weight: mul(falloff as Scalar, deformer.weightMap ? program.sample(weightSample) : 1),
    },
  );
  // Only the change is taken back, so a point that does not move keeps its very place.
  return deformer.worldMatrix ? addVectors(pos, turned(outward, subVectors(result, own))) : result;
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
