// What a link does when its two ends have different types.

import type { Surface } from '../geometry/surface.ts';
import { inWorld } from '../geometry/transform.ts';
import { input, type Kernel, type Scalar } from '../kernel/expression.ts';
import { decomposeMatrix, IDENTITY, matrixFromAxes, translationOf } from '../kernel/matrix.ts';
import { axesOfQuaternion } from '../kernel/rotation.ts';
import { clamp, equal, round, sub } from '../kernel/scalar.ts';
import { familyOf } from './channel-types.ts';
import type { Port } from './ports.ts';
import type { Routine } from './steps.ts';
import { decode, sameValue } from './values.ts';

/**
 * `direct` joins leaf to leaf, or a single leaf to all. A routine takes every leaf of the source and
 * gives every leaf of the target.
 */
export type Conversion = 'direct' | Routine;

const inputs = (count: number): Scalar[] => Array.from({ length: count }, (_, i) => input(i));
const matrixInput = IDENTITY.map((_, part) => input(0, part));
const kernels = new Map<string, Kernel>();

function kernel(name: string, inputCount: number, build: () => readonly Scalar[]): Kernel {
  let found = kernels.get(name);
  if (!found) {
    const values = build();
    const outputs =
      values.length === 16
        ? [{ values, fallback: IDENTITY }]
        : values.map((value, part) => ({ values: [value], fallback: [Number(part === 3)] }));
    kernels.set(name, (found = { name, inputCount, outputs }));
  }
  return found;
}

/** What makes any number fit a scalar port. */
export function numberConversion(to: Port): Conversion {
  const x = input(0);
  if (to.type === 'integer') return kernel('to integer', 1, () => [round(x)]);
  if (to.type === 'boolean') return kernel('to boolean', 1, () => [sub(1, equal(x, 0))]);
  if (to.type !== 'choice') return 'direct';
  const count = to.spec.options?.length ?? 1;
  return kernel(`to choice of ${count}`, 1, () => [clamp(round(x), 0, count - 1)]);
}

const AT_ORIGIN: Routine = {
  name: 'surface of geometry',
  run: ([geometry]) => [geometry && { geometry, matrix: IDENTITY }],
};

const IN_WORLD: Routine = {
  name: 'geometry of surface',
  run: (args) => (args as (Surface | null)[]).map((surface) => surface && inWorld(surface)),
};

const textRoutines = new WeakMap<Port, Routine>();

function toText(from: Port): Routine {
  const routine = textRoutines.get(from) ?? {
    name: 'to string',
    run: (args) => [[decode(from, args)].flat().join(' ')],
  };
  textRoutines.set(from, routine);
  return routine;
}

/** Nothing, if the two cannot be linked. */
export function conversionFor(from: Port, to: Port): Conversion | undefined {
  if (from.spec.ordered) return undefined;
  if (from.type === to.type && sameValue(from.spec.options, to.spec.options)) return 'direct';
  if (to.type === 'string') return from.width ? toText(from) : undefined;

  if (from.type === 'geometry' && to.type === 'surface') return AT_ORIGIN;
  if (from.type === 'surface' && to.type === 'geometry') return IN_WORLD;

  const isTriple = (port: Port): boolean => port.leaves.length === 3;
  if (familyOf(from.type) === 'scalar') {
    if (familyOf(to.type) === 'scalar') return numberConversion(to);
    return familyOf(to.type) === 'vector' && to.type !== 'quaternion' ? 'direct' : undefined;
  }
  if (isTriple(from) && isTriple(to)) return 'direct';
  if (from.type === 'matrix' && to.type === 'quaternion') {
    return kernel('rotation of matrix', 1, () => decomposeMatrix(matrixInput).rotation);
  }
  if (from.type === 'matrix' && to.type === 'vector' && to.spec.unit !== 'angle') {
    return kernel('position of matrix', 1, () => translationOf(matrixInput));
  }
  if (from.type === 'quaternion' && to.type === 'matrix') {
    const build = (): readonly Scalar[] => matrixFromAxes(axesOfQuaternion(inputs(4)), [0, 0, 0]);
    return kernel('matrix of rotation', 4, build);
  }
  if (from.type === 'vector' && to.spec.isScale) {
    return kernel('matrix of scale', 3, () =>
      IDENTITY.map((x, at) => (x && at < 15 ? input(at / 5) : x)),
    );
  }
  if (from.type === 'vector' && from.spec.unit !== 'angle' && to.type === 'matrix') {
    return kernel('matrix of position', 3, () => [...IDENTITY.slice(0, 12), ...inputs(3), 1]);
  }
  return undefined;
}

/** Says why the two cannot be linked, or nothing if they can. */
export function linkFault(from: Port, to: Port): string | undefined {
  if (to.role === 'output') return `${to.path} is an output, and only inputs can be driven`;
  if (to.spec.isSource) return `${to.path} is compiled, so it can only be typed`;
  if (to.spec.fixed) return `${to.path} can only be set`;
  if (to.spec.internal) return `${to.path} is fed by the scene itself`;
  if (from.spec.ordered) return `${from.path} is an ordered input, which cannot drive another`;
  if (conversionFor(from, to)) return undefined;
  const splittable = familyOf(from.type) === 'vector' && familyOf(to.type) === 'scalar';
  const hint = splittable ? `; link one component, such as ${from.leaves[0].path}` : '';
  return `there is no conversion from ${from.type} to ${to.type}${hint}`;
}
