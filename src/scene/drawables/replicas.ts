// Instances from particles: which prototype stands at each, and how. A particle's random choices depend
// on its id alone (S2).

import { gather } from '../../core/arrays.ts';
import {
  exactValuesOf,
  gatherAttribute,
  headerOf,
  lazyAttribute,
} from '../../geometry/attribute.ts';
import { colorsOf, positionsOf, vectorOf, type Cloud } from '../../geometry/cloud.ts';
import { PRIMITIVES } from '../../kernel/primitives.ts';
import { ownAttributesOf } from '../../kit/features.ts';
import type { InstanceSet } from './drawable.ts';

/** The channels of a replicator that say how each copy stands. */
export const POSING = ['size', 'align', 'sizeSpread', 'rotSpread', 'seed'] as const;

export interface Posing {
  readonly size: number;
  readonly align: string;
  readonly sizeSpread: number;
  readonly rotSpread: readonly number[];
  readonly seed: number;
}

/** What a random number is for. The turns about Y and Z follow that about X. */
const PICK = 0;
const SIZE = 1;
const TURN = 2;

const { hash } = PRIMITIVES;

/** Gives a number from 0 to 1 for each particle's index. */
function randomFor({ ids }: Cloud, seed: number, purpose: number): (index: number) => number {
  const stream = hash(hash(1, seed), purpose);
  return (index) => hash(stream, ids[index] & 0xffffff) / 2 ** 24;
}

/** For each of so many prototypes, the indexes of the particles that show it. */
export function pickPrototypes(cloud: Cloud, length: number, seed: number): Uint32Array[] {
  const wanted = cloud.columns.get('prototype');
  const random = randomFor(cloud, seed, PICK);
  const picks = new Uint32Array(length && cloud.count);
  const counts = new Uint32Array(length);
  for (let index = 0; index < picks.length; index++) {
    if (length > 1) {
      const pick = wanted ? Math.round(wanted[index]) : Math.floor(random(index) * length);
      picks[index] = ((pick % length) + length) % length;
    }
    counts[picks[index]]++;
  }
  const members = Array.from(counts, (count) => new Uint32Array(count));
  for (let index = picks.length - 1; index >= 0; index--)
    members[picks[index]][--counts[picks[index]]] = index;
  return members;
}

/** One set for each of so many prototypes. Its attributes are the particles' own, without the built-in features. */
export function replicaSets(cloud: Cloud, length: number, posing: Posing): InstanceSet[] {
  const colors = colorsOf(cloud);
  const own = ownAttributesOf(cloud);
  return pickPrototypes(cloud, length, posing.seed).map((indexes) => ({
    count: indexes.length,
    ids: gather(cloud.ids, 1, indexes),
    translations: translationsOf(cloud, indexes),
    rotations: rotationsOf(cloud, indexes, posing),
    scales: scalesOf(cloud, indexes, posing),
    colors: colors && (length > 1 ? gather(colors, 4, indexes) : colors),
    attributes: own.map((attribute) =>
      lazyAttribute({ ...headerOf(attribute), domain: 'instance' }, () =>
        exactValuesOf(gatherAttribute(attribute, 'instance', indexes)),
      ),
    ),
    particles: { cloud, indexes },
  }));
}

function translationsOf(cloud: Cloud, indexes: Uint32Array): Float32Array {
  const translations = new Float32Array(3 * indexes.length);
  positionsOf(cloud).forEach((column, axis) => {
    for (let at = 0; at < indexes.length; at++) translations[3 * at + axis] = column[indexes[at]];
  });
  return translations;
}

function scalesOf(cloud: Cloud, indexes: Uint32Array, posing: Posing): Float32Array {
  const { size, sizeSpread, seed } = posing;
  const sizes = cloud.columns.get('size');
  const dissolves = cloud.columns.get('dissolve');
  const random = randomFor(cloud, seed, SIZE);
  const scales = new Float32Array(3 * indexes.length);
  for (let at = 0; at < indexes.length; at++) {
    const index = indexes[at];
    const solidity = dissolves ? 1 - Math.min(Math.max(dissolves[index], 0), 1) : 1;
    const spread = sizeSpread ? 1 - sizeSpread * random(index) : 1;
    const scale = size * (sizes ? sizes[index] : 1) * solidity * spread;
    scales[3 * at] = scales[3 * at + 1] = scales[3 * at + 2] = scale;
  }
  return scales;
}

function rotationsOf(cloud: Cloud, indexes: Uint32Array, posing: Posing): Float32Array {
  const { align, rotSpread, seed } = posing;
  const orient = align === 'orient' ? vectorOf(cloud, 'orient', 'XYZW') : undefined;
  const vel = align === 'velocity' ? vectorOf(cloud, 'vel') : undefined;
  const isSpread = rotSpread.some(Boolean);
  const randoms = rotSpread.map((_, axis) => randomFor(cloud, seed, TURN + axis));
  const angle = (axis: number, index: number): number =>
    rotSpread[axis] * (2 * randoms[axis](index) - 1);
  const rotations = new Float32Array(4 * indexes.length);
  const q = new Float64Array(4);
  for (let at = 0; at < indexes.length; at++) {
    const index = indexes[at];
    if (orient) setUnit(q, orient[0][index], orient[1][index], orient[2][index], orient[3][index]);
    else if (vel) pointYAlong(q, vel[0][index], vel[1][index], vel[2][index]);
    else setUnit(q, 0, 0, 0, 1);
    if (isSpread) turnByEuler(q, angle(0, index), angle(1, index), angle(2, index));
    for (let part = 0; part < 4; part++) rotations[4 * at + part] = q[part];
  }
  return rotations;
}

/** A quaternion of no length gives no rotation. */
function setUnit(q: Float64Array, x: number, y: number, z: number, w: number): void {
  const length = Math.sqrt(x * x + y * y + z * z + w * w);
  const inverse = length && 1 / length;
  q[0] = x * inverse;
  q[1] = y * inverse;
  q[2] = z * inverse;
  q[3] = length ? w * inverse : 1;
}

/** The shortest turn from Y to a direction. To point straight down, it turns about Z. */
function pointYAlong(q: Float64Array, x: number, y: number, z: number): void {
  const length = Math.sqrt(x * x + y * y + z * z);
  const inverse = length && 1 / length;
  const w = y * inverse + 1;
  if (w < 1e-8) setUnit(q, 0, 0, 1, 0);
  else setUnit(q, z * inverse, 0, 0 - x * inverse, w);
}

/** Multiplies `q` from the right by these Euler angles, of which Z acts first and Y last. */
function turnByEuler(q: Float64Array, aboutX: number, aboutY: number, aboutZ: number): void {
  const c1 = Math.cos(aboutX / 2);
  const c2 = Math.cos(aboutY / 2);
  const c3 = Math.cos(aboutZ / 2);
  const s1 = Math.sin(aboutX / 2);
  const s2 = Math.sin(aboutY / 2);
  const s3 = Math.sin(aboutZ / 2);
  const bx = s1 * c2 * c3 + c1 * s2 * s3;
  const by = c1 * s2 * c3 - s1 * c2 * s3;
  const bz = c1 * c2 * s3 - s1 * s2 * c3;
  const bw = c1 * c2 * c3 + s1 * s2 * s3;
  const x = q[0];
  const y = q[1];
  const z = q[2];
  const w = q[3];
  q[0] = x * bw + w * bx + y * bz - z * by;
  q[1] = y * bw + w * by + z * bx - x * bz;
  q[2] = z * bw + w * bz + x * by - y * bx;
  q[3] = w * bw - x * bx - y * by - z * bz;
}
