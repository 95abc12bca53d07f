// Making and counting instances.

import { cached, sequence } from '../core/arrays.ts';
import { checkLimit } from '../core/limits.ts';
import { createAttribute, MAP_SIZES, plainKind, type Attribute } from './attribute.ts';
import { createGeometry, firstNotFinite, type Geometry, type Instances } from './geometry.ts';
import { findMap, MATERIAL } from './maps.ts';

/** In one geometry or one scene, with those inside others counted for each copy. */
export const MAX_INSTANCES = 50_000_000;
const MAX_DEPTH = 32;
const MAX_LISTS = 100_000;

/** All but `translations` may be left out. */
export interface InstanceData {
  /** Three numbers for each. */
  readonly translations: ArrayLike<number>;
  /** A quaternion for each: x, y, z, w. */
  readonly rotations?: ArrayLike<number>;
  /** Three numbers for each. */
  readonly scales?: ArrayLike<number>;
  /** RGBA for each, which tints it. */
  readonly colors?: ArrayLike<number>;
  /** Left out, they are numbered from 0. */
  readonly ids?: Uint32Array;
  /** By name: one to four numbers for each. An Int32Array, of one for each, makes an integer attribute. */
  readonly attributes?: Readonly<Record<string, ArrayLike<number>>>;
}

/** How many instances it holds in all: one that is inside another counts once for each copy of that. */
export const instanceCountOf = cached(({ instances = [] }: Geometry): number =>
  instances.reduce((sum, { count, geometry }) => sum + count * (1 + instanceCountOf(geometry)), 0),
);

const depthOf = cached(({ instances = [] }: Geometry): number =>
  instances.reduce((deepest, { geometry }) => Math.max(deepest, 1 + depthOf(geometry)), 0),
);

/** Whether it has any points of its own, apart from its instances. */
export const hasMesh = ({ points }: Geometry): boolean => points.length > 0;

/** The sum of a measure over its own mesh and that of each instance, without visiting each instance. */
export function totalOf(geometry: Geometry, measure: (mesh: Geometry) => number): number {
  const total: (geometry: Geometry) => number = cached((whole: Geometry) =>
    (whole.instances ?? []).reduce(
      (sum, group) => sum + group.count * total(group.geometry),
      measure(whole),
    ),
  );
  return total(geometry);
}

/** Its material tags in the order of their slots: those of its own mesh, and then those of its instances. */
export const materialTagsOf = cached((geometry: Geometry): readonly string[] => {
  const own = findMap(geometry, 'tag', MATERIAL)?.labels ?? [''];
  if (!geometry.instances?.length) return own;
  const inner = geometry.instances.flatMap((group) => materialTagsOf(group.geometry));
  return [...new Set(hasMesh(geometry) ? [...own, ...inner] : inner)];
});

/** Each copy of a geometry has its own lists of instances. Call this before copying so many. */
export function checkListCount(count: number): void {
  checkLimit(count, MAX_LISTS, 'it would have % separate lists of instances');
}

/** Throws if it holds too many instances, or they nest too deeply. */
export function checkInstanceCount(geometry: Geometry): Geometry {
  checkLimit(depthOf(geometry), MAX_DEPTH, 'its instances would nest % deep');
  checkLimit(instanceCountOf(geometry), MAX_INSTANCES, 'it would have % instances');
  return geometry;
}

/** A geometry that is nothing but these instances. */
export function geometryOfInstances(instances: readonly Instances[]): Geometry {
  const empty = { points: new Float32Array(), corners: new Uint32Array(), starts: 3 };
  return checkInstanceCount({ ...createGeometry(empty), instances });
}

/** A geometry that holds an instance of `prototype` at each translation, with attributes that materials can read. */
export function createInstances(prototype: Geometry, data: InstanceData): Geometry {
  const count = data.translations.length / 3;
  if (count % 1) throw new Error('the translations must be three numbers for each instance');
  checkLimit(count, MAX_INSTANCES, 'it would have % instances');
  const floats = (name: string, given: ArrayLike<number>, size: number): Float32Array => {
    if (given.length !== size * count)
      throw new Error(
        `${name} has ${given.length} numbers, and ${count} instances need ${size * count}`,
      );
    const values = given instanceof Float32Array ? given : Float32Array.from(given);
    if (firstNotFinite(values) >= 0) throw new Error(`${name} holds a number that is not finite`);
    return values;
  };
  const attributeOf = ([name, given]: [string, ArrayLike<number>]): Attribute<'instance'> => {
    const isInteger = given instanceof Int32Array;
    const kind = isInteger ? 'integer' : (plainKind(given.length / count) ?? 'float');
    const values = floats(`the attribute ${JSON.stringify(name)}`, given, MAP_SIZES[kind]);
    return createAttribute({ kind, name, domain: 'instance' }, isInteger ? given : values);
  };
  const { translations, rotations, scales, colors, ids = sequence(count), attributes = {} } = data;
  if (ids.length !== count) throw new Error(`there are ${ids.length} ids for ${count} instances`);
  return geometryOfInstances([
    {
      geometry: prototype,
      count,
      ids,
      translations: floats('translations', translations, 3),
      rotations: unitQuaternions(rotations && floats('rotations', rotations, 4), count),
      scales: scales ? floats('scales', scales, 3) : new Float32Array(3 * count).fill(1),
      colors: colors && floats('colors', colors, 4),
      attributes: Object.entries(attributes).map(attributeOf),
    },
  ]);
}

/** One that has no length, or is not given, does not turn. */
function unitQuaternions(given: Float32Array | undefined, count: number): Float32Array {
  const units = given?.slice() ?? new Float32Array(4 * count);
  for (let at = 0; at < units.length; at += 4) {
    const length = Math.hypot(units[at], units[at + 1], units[at + 2], units[at + 3]);
    if (length) for (let part = 0; part < 4; part++) units[at + part] /= length;
    else units[at + 3] = 1;
  }
  return units;
}
