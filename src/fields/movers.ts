// Kernel deformers, traced into expressions. The SIMD loop and the graphics card both run what is traced here.

import { cached } from '../core/arrays.ts';
import type { Geometry } from '../geometry/geometry.ts';
import { sitesOf } from '../geometry/sites.ts';
import type { Scalar } from '../kernel/expression.ts';
import { axesOf, IDENTITY, transformNormal, translationOf } from '../kernel/matrix.ts';
import { equal, mul, when } from '../kernel/scalar.ts';
import { addVectors, combine, subVectors, type Vector } from '../kernel/vector.ts';
import type { Deformer, Mover } from '../kit/deformer.ts';
import type { Field } from '../kit/field.ts';
import type { Elements } from './elements.ts';
import { isOfNormal, programFor, type MeshProgram } from './mesh-fields.ts';
import { siteElements } from './site-elements.ts';
import { weightsOf } from './weights.ts';

export const isMover = ({ method }: Deformer): boolean => 'move' in method;

export const fieldsOf = ({ falloff, inputs }: Deformer): Field[] => [
  falloff,
  ...(Object.values(inputs) as Field[]),
];

/** Whether a mover needs the normals of the shape that the deformers before it have left. */
export const readsNormals = (deformer: Deformer): boolean =>
  (deformer.method as Mover).usesNormal ||
  fieldsOf(deformer).some(({ shape }) => shape.samples.some(isOfNormal));

let methodCount = 0;
/** Programs outlast a plug-in, and one that is loaded again may give the same type other code. */
const numberOf = cached<Deformer['method'], number>(() => methodCount++);

const weightSample = (at: number): string => `:weight ${at}`;

/**
 * Movers that follow each other, as one program. Its arguments are the mesh's world matrix, and then for each
 * mover the matrices into its space and out of it, if it has a place, and its fields.
 */
export function traceMovers(run: readonly Deformer[], isAtRest: boolean): MeshProgram {
  const shapes = run.map((deformer) => [
    numberOf(deformer.method),
    !deformer.weightMap,
    fieldsOf(deformer).map(({ shape }) => shape.key),
  ]);
  return programFor(JSON.stringify(shapes), isAtRest, (program) => {
    const world = program.nextNumbers(16);
    return run.reduce(
      (pos: Vector, deformer, at) =>
        traceMover(program, deformer, at ? program.endLoop(pos) : pos, world, weightSample(at)),
      program.vector('objectPos'),
    );
  });
}

/** A mesh's points, with the weights that these movers read. Throws if a weight map is missing. */
export function pointsOf(geometry: Geometry, run: readonly Deformer[]): Elements {
  const weights = run.flatMap(({ weightMap }, at) =>
    weightMap ? [[weightSample(at), weightsOf(geometry, weightMap)] as const] : [],
  );
  return siteElements(sitesOf(geometry, 'point'), new Map(weights));
}

function traceMover(
  program: MeshProgram,
  deformer: Deformer,
  pos: Vector,
  world: Vector,
  weightName: string,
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
      weight: mul(falloff as Scalar, deformer.weightMap ? program.sample(weightName) : 1),
    },
  );
  // Only the change is taken back, so a point that does not move keeps its very place.
  return deformer.worldMatrix ? addVectors(pos, turned(outward, subVectors(result, own))) : result;
}
