// An item's transform under its parent, in the parts that glTF nodes are made from. Where its own
// channels say all, they are those parts. Otherwise its evaluated matrix is taken apart.

import { known } from '../../kernel/expression.ts';
import {
  axesOf,
  decomposeMatrix,
  determinant,
  IDENTITY,
  invertMatrix,
  multiplyMatrices,
  type Transform,
} from '../../kernel/matrix.ts';
import {
  multiplyQuaternions,
  quaternionFromEuler,
  ROTATION_ORDERS,
} from '../../kernel/rotation.ts';
import { length, normalize } from '../../kernel/vector.ts';
import { compiled } from '../../kernel/wasm/function.ts';
import type { Actor } from '../../scene/stage.ts';
import { timesOf } from './export-animation.ts';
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
/** Less shear than this is rounding. */
const LEAST_SHEAR = 1e-7;
/** A parent with a smaller axis than this cannot be undone in f32. */
const LEAST_SCALE = 1e-4;

export interface Part {
  readonly isTimed: boolean;
  sample(): number[];
}

export interface Motion extends Record<'translation' | 'rotation' | 'scale', Part> {
  /** For each component of shear, if it has that. */
  readonly shear: readonly (Part | undefined)[];
  readonly parentScale: number;
}

export interface Survey {
  readonly shears: boolean[];
  /** Whether its parent is ever scaled to nothing, so that it must hang from the scene. */
  isLoose: boolean;
}

const scalesOf = (matrix: number[]): number[] => known(axesOf(matrix).map(length));

/** That of the parent itself, since `parentMatrix` may say something else. */
function parentOf({ evaluator, placed }: Actor): { matrix: number[]; isTimed: boolean } {
  const parent = evaluator.plan.items.get(placed.item.parent ?? '');
  const port = parent?.layout.ports.get('worldMatrix');
  if (!parent || !port) return { matrix: [...IDENTITY], isTimed: false };
  return {
    matrix: evaluator.read(parent, port) as number[],
    isTimed: evaluator.isTimed(parent, port),
  };
}

export function ownMotion(actor: Actor): Motion {
  const hasPivot = actor.isTimed('pivot') || actor.read<number[]>('pivot').some(Boolean);
  return {
    translation: {
      isTimed: actor.isTimed(hasPivot ? 'localMatrix' : 'pos'),
      sample: () => actor.read<number[]>('localMatrix').slice(12, 15),
    },
    rotation: {
      isTimed: actor.isTimed('rot', 'rotOrder', 'orient'),
      sample: () => sampleRotation(actor),
    },
    scale: { isTimed: actor.isTimed('scl'), sample: () => actor.read('scl') },
    shear: [...'XYZ'].map((axis) => {
      const path = `shear.${axis}`;
      const isTimed = actor.isTimed(path);
      return isTimed || actor.read(path)
        ? { isTimed, sample: () => [actor.read(path)] }
        : undefined;
    }),
    parentScale: Math.max(...scalesOf(actor.read('parentMatrix'))),
  };
}

/** The quaternion, then the Euler angles, which show the whole turns that it cannot. */
function sampleRotation(actor: Actor): number[] {
  const angles = actor.read<number[]>('rot');
  const orient = actor.read<number[]>('orient');
  const order = (ROTATION_ORDERS as readonly string[]).indexOf(actor.read<string>('rotOrder'));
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

function partsOf(actor: Actor, isLoose: boolean): Transform {
  const numbers = partsUnder([
    ...(isLoose ? IDENTITY : parentOf(actor).matrix),
    ...actor.read<number[]>('worldMatrix'),
  ]);
  return {
    translation: numbers.slice(0, 3),
    rotation: numbers.slice(3, 7),
    shear: numbers.slice(7, 10),
    scale: numbers.slice(10),
  };
}

export function solvedMotion(actor: Actor, { shears, isLoose }: Survey): Motion {
  const isTimed = actor.isTimed('worldMatrix') || (!isLoose && parentOf(actor).isTimed);
  let last: { revision: number; parts: Transform } | undefined;
  const parts = (): Transform => {
    const { revision } = actor.evaluator;
    if (last?.revision !== revision) last = { revision, parts: partsOf(actor, isLoose) };
    return last.parts;
  };
  // Rounding would make a track of what stands still.
  const part = (read: (all: Transform) => readonly unknown[]): Part => ({
    isTimed,
    sample: () => (read(parts()) as number[]).map((x) => Math.round(x * 2 ** 36) / 2 ** 36),
  });
  return {
    translation: part(({ translation }) => translation),
    rotation: part(({ rotation }) => rotation),
    scale: part(({ scale }) => scale),
    shear: shears.map((has, at) => (has ? part(({ shear }) => [shear[at]]) : undefined)),
    parentScale: isLoose ? 1 : Math.max(...scalesOf(parentOf(actor).matrix)),
  };
}

/** Plays every take, to see which helper nodes the items need whose own channels do not say all. */
export function survey(takes: Takes, actors: Iterable<Actor>): Map<Actor, Survey> {
  const solved = [...actors].filter((actor) => {
    const { item, layout } = actor.placed;
    if (!layout.ports.has('freeMatrix')) return false;
    return (
      MATRIX_INPUTS.some((path) => item.links.has(path) || item.values.has(path)) ||
      SWITCHES.some((path) => actor.isTimed(path) || !actor.read(path))
    );
  });
  const records = solved.map((actor) => ({
    actor,
    sides: new Set<number>(),
    under: [false, false, false],
    alone: [false, false, false],
  }));
  const note = ({ actor, sides, under, alone }: (typeof records)[number]): void => {
    const parent = parentOf(actor).matrix;
    sides.add(
      Math.min(...scalesOf(parent)) < LEAST_SCALE ? 0 : Math.sign(known(determinant(parent))),
    );
    [under, alone].forEach((found, at) =>
      known(partsOf(actor, at === 1).shear).forEach(
        (slant, part) => (found[part] ||= Math.abs(slant) > LEAST_SHEAR),
      ),
    );
  };
  takes.show(takes.seen);
  records.forEach(note);
  const moving = records.filter(
    ({ actor }) => actor.isTimed('worldMatrix') || parentOf(actor).isTimed,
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
    records.map(({ actor, sides, under, alone }) => {
      const isLoose = sides.size > 1 || sides.has(0);
      return [actor, { isLoose, shears: isLoose ? alone : under }];
    }),
  );
}
