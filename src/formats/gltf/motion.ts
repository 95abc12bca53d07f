// An item's transform under its parent, in the parts that glTF nodes are made from. Where its own
// channels say all, they are those parts. Otherwise its evaluated matrix is taken apart.

import type { Vec } from '../../core/vec.ts';
import { known } from '../../kernel/expression.ts';
import {
  axesOf,
  decomposeMatrix,
  determinant,
  IDENTITY,
  invertMatrix,
  multiplyMatrices,
} from '../../kernel/matrix.ts';
import {
  multiplyQuaternions,
  quaternionFromEuler,
  ROTATION_ORDERS,
} from '../../kernel/rotation.ts';
import { length, normalize } from '../../kernel/vector.ts';
import { compiled } from '../../kernel/wasm/function.ts';
import { sameValue } from '../../kit/values.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { timesOf } from './sample-times.ts';
import type { Lane, Lanes } from './keyed-sampler.ts';
import type { Takes } from './takes.ts';

const MATRIX_INPUTS = [
  'preTransforms',
  'postTransforms',
  'constraint',
  'parentMatrix',
  'wposMatrix',
  'wrotMatrix',
  'wsclMatrix',
];
const SWITCHES = ['inheritPos', 'inheritRot', 'inheritScl'];
/** Less shear than this is rounding error. */
const LEAST_SHEAR = 1e-7;
/** A smaller change than this is rounding error. */
const LEAST_CHANGE = 1e-7;
/** An irrational fraction of a span, which no whole number of cycles can line up with. */
const PROBE = Math.SQRT1_2;
/** A parent with a smaller axis than this cannot be undone in f32. */
const LEAST_SCALE = 1e-4;

type Parts = Record<'translation' | 'rotation' | 'shear' | 'scale', number[]>;

/** A matrix within instances, and what it does over all the takes. */
export interface SurveyedMatrix {
  /** At the evaluator's time. */
  now(): Vec;
  readonly moves: boolean;
  /** For each component of shear, whether it ever has that. */
  readonly shears: readonly boolean[];
}

interface Sampled {
  readonly isTimed: boolean;
  readonly direct?: Lanes;
  sample(): number[];
}

export interface Motion extends Record<'translation' | 'rotation' | 'scale', Sampled> {
  /** For each component of shear, if it has that. */
  readonly shear: readonly (Sampled | undefined)[];
  readonly parentScale: number;
}

export interface Survey {
  readonly shears: boolean[];
  /** Whether its parent is ever scaled to nothing, so that it must hang from the scene. */
  isLoose: boolean;
}

const scalesOf = (matrix: number[]): number[] => known(axesOf(matrix).map(length));

/** That of the parent itself, since `parentMatrix` may say something else. */
function parentOf({ evaluator, placed }: DrawnItem): { matrix: number[]; isTimed: boolean } {
  const parent = evaluator.plan.items.get(placed.item.parent ?? '');
  const port = parent?.layout.ports.get('worldMatrix');
  if (!parent || !port) return { matrix: [...IDENTITY], isTimed: false };
  return {
    matrix: evaluator.read(parent, port) as number[],
    isTimed: evaluator.isTimed(parent, port),
  };
}

export function ownMotion(item: DrawnItem): Motion {
  const hasPivot = item.isTimed('pivot') || item.read<number[]>('pivot').some(Boolean);
  const lanesOf = (vector: string): Lane[] =>
    [...'XYZ'].map((axis) => ({ item, path: `${vector}.${axis}` }));
  return {
    translation: {
      direct: { lanes: lanesOf('pos'), zeros: lanesOf('pivot') },
      isTimed: item.isTimed(hasPivot ? 'localMatrix' : 'pos'),
      sample: () => item.read<number[]>('localMatrix').slice(12, 15),
    },
    rotation: {
      isTimed: item.isTimed('rot', 'rotOrder', 'orient'),
      direct: { lanes: [{ item, path: 'orient' }], zeros: lanesOf('rot') },
      sample: () => sampleRotation(item),
    },
    scale: {
      isTimed: item.isTimed('scl'),
      direct: { lanes: lanesOf('scl') },
      sample: () => item.read('scl'),
    },
    shear: [...'XYZ'].map((axis) => {
      const path = `shear.${axis}`;
      const isTimed = item.isTimed(path);
      return isTimed || item.read(path) ? { isTimed, sample: () => [item.read(path)] } : undefined;
    }),
    parentScale: Math.max(...scalesOf(item.read('parentMatrix'))),
  };
}

/** The quaternion, then the Euler angles, which show the whole turns that it cannot. */
function sampleRotation(item: DrawnItem): number[] {
  const angles = item.read<number[]>('rot');
  const orient = item.read<number[]>('orient');
  const order = (ROTATION_ORDERS as readonly string[]).indexOf(item.read<string>('rotOrder'));
  const rotation = known(
    normalize(multiplyQuaternions(orient, quaternionFromEuler(angles, order))),
  );
  return [...(rotation.some(Boolean) ? rotation : [0, 0, 0, 1]), ...angles];
}

const partsUnder = compiled(32, (numbers) => {
  const { translation, rotation, shear, scale } = decomposeMatrix(
    multiplyMatrices(invertMatrix(numbers.slice(0, 16)), numbers.slice(16)),
  );
  return [...translation, ...rotation, ...shear, ...scale];
});

/** The parts of `matrix`, relative to `parent`. */
export function decomposed(matrix: Vec, parent: Vec = IDENTITY): Parts {
  const numbers = partsUnder([...parent, ...matrix]);
  return {
    translation: numbers.slice(0, 3),
    rotation: numbers.slice(3, 7),
    shear: numbers.slice(7, 10),
    scale: numbers.slice(10),
  };
}

const partsOf = (item: DrawnItem, isLoose: boolean): Parts =>
  decomposed(item.worldMatrix(), isLoose ? IDENTITY : parentOf(item).matrix);

/** The numbers are rounded to `bits` binary places, since rounding error would make a track of what stands still. */
function motionOfParts(
  parts: () => Parts,
  { isTimed, shears, bits }: { isTimed: boolean; shears: readonly boolean[]; bits: number },
): Omit<Motion, 'parentScale'> {
  const sampled = (read: (all: Parts) => number[]): Sampled => ({
    isTimed,
    sample: () => read(parts()).map((x) => Math.round(x * 2 ** bits) / 2 ** bits),
  });
  return {
    translation: sampled(({ translation }) => translation),
    rotation: sampled(({ rotation }) => rotation),
    scale: sampled(({ scale }) => scale),
    shear: shears.map((has, at) => (has ? sampled(({ shear }) => [shear[at]]) : undefined)),
  };
}

export function solvedMotion(item: DrawnItem, { shears, isLoose }: Survey): Motion {
  const isTimed = item.isTimed('worldMatrix') || (!isLoose && parentOf(item).isTimed);
  let last: { revision: number; parts: Parts } | undefined;
  const parts = (): Parts => {
    const { revision } = item.evaluator;
    if (last?.revision !== revision) last = { revision, parts: partsOf(item, isLoose) };
    return last.parts;
  };
  return {
    ...motionOfParts(parts, { isTimed, shears, bits: 36 }),
    parentScale: isLoose ? 1 : Math.max(...scalesOf(parentOf(item).matrix)),
  };
}

/** Whether more than its own channels and its parent decide where it stands. */
export function isSolved(item: DrawnItem): boolean {
  const { item: own, layout } = item.placed;
  if (!layout.ports.has('freeMatrix')) return item.matrixPort !== undefined;
  return (
    MATRIX_INPUTS.some((path) => own.links.has(path) || own.values.has(path)) ||
    SWITCHES.some((path) => item.isTimed(path) || !item.read(path))
  );
}

/** Plays every take, to find the helper nodes that are needed by items whose own channels do not give their whole transform. */
export function survey(takes: Takes, items: Iterable<DrawnItem>): Map<DrawnItem, Survey> {
  const solved = [...items].filter(isSolved);
  const records = solved.map((item) => ({
    item,
    sides: new Set<number>(),
    under: [false, false, false],
    alone: [false, false, false],
  }));
  const note = ({ item, sides, under, alone }: (typeof records)[number]): void => {
    const parent = parentOf(item).matrix;
    sides.add(
      Math.min(...scalesOf(parent)) < LEAST_SCALE ? 0 : Math.sign(known(determinant(parent))),
    );
    [under, alone].forEach((found, at) =>
      partsOf(item, at === 1).shear.forEach(
        (slant, part) => (found[part] ||= Math.abs(slant) > LEAST_SHEAR),
      ),
    );
  };
  takes.show(takes.seen);
  records.forEach(note);
  const moving = records.filter(
    ({ item }) => item.isTimed('worldMatrix') || parentOf(item).isTimed,
  );
  for (const take of moving.length ? takes.all : []) {
    takes.show(take);
    for (const time of timesOf(
      { ...takes.document, settings: take.range },
      Math.min(take.range.start, 0),
    ).values()) {
      takes.evaluator.setTime(time);
      moving.forEach(note);
    }
  }
  return new Map(
    records.map(({ item, sides, under, alone }) => {
      const isLoose = sides.size > 1 || sides.has(0);
      return [item, { isLoose, shears: isLoose ? alone : under }];
    }),
  );
}

/** Most are the identity, which is not worth compiling the decomposition for. */
function shearsOf(matrix: Vec): boolean[] {
  const shear = sameValue(matrix, IDENTITY) ? [0, 0, 0] : decomposed(matrix).shear;
  return shear.map((slant) => Math.abs(slant) > LEAST_SHEAR);
}

export const fixedMatrix = (matrix: Vec): SurveyedMatrix => ({
  now: () => matrix,
  moves: false,
  shears: shearsOf(matrix),
});

/** Plays every take, to see which matrices really move. The evaluator must stand at the start, and is left there. */
export function surveyMatrices(
  takes: Takes,
  matrices: readonly { isTimed: boolean; now(): Vec }[],
): SurveyedMatrix[] {
  const records = matrices.map(({ isTimed, now }) => {
    const first = now();
    return { isTimed, now, first, moves: false, shears: shearsOf(first) };
  });
  const timed = records.filter(({ isTimed }) => isTimed);
  const note = (time: number): void => {
    takes.evaluator.setTime(time);
    for (const record of timed) {
      const matrix = record.now();
      record.moves ||= matrix.some((x, at) => Math.abs(x - record.first[at]) > LEAST_CHANGE);
      shearsOf(matrix).forEach((has, part) => (record.shears[part] ||= has));
    }
  };
  for (const take of timed.length ? takes.all : []) {
    takes.show(take);
    const { start } = take.range;
    let before = start;
    for (const time of timesOf({ ...takes.document, settings: take.range }, start).values()) {
      note(before + PROBE * (time - before));
      note(time);
      before = time;
    }
  }
  if (timed.length) takes.show(takes.seen);
  return records.map((record) => (record.moves ? record : fixedMatrix(record.first)));
}

export const motionOfMatrix = ({ now, moves, shears }: SurveyedMatrix): Motion => ({
  ...motionOfParts(() => decomposed(now()), { isTimed: moves, shears, bits: 30 }),
  parentScale: 1,
});
