// Instances that move: a node for each, keyed while it lives, and scaled to nothing before and after.

import type { Node, vec3, vec4 } from '@gltf-transform/core';
import { InputError } from '../../core/errors.ts';
import { arrayOfSample } from '../../fields/elements.ts';
import { exactValuesOf, MAP_SIZES, type Attribute } from '../../geometry/attribute.ts';
import type { InstanceSet } from '../../scene/drawables/drawable.ts';
import { isColorSample } from '../../shade/attributes.ts';
import { toFloat, TOLERANCE } from './bake.ts';
import { addChannel, originOf } from './export-animation.ts';
import { timesOf } from './sample-times.ts';
import { extrasOf, isExportedAttribute } from './export-attributes.ts';
import type { Exporter } from './exporter.ts';
import { elementsOfSet } from './instance-variants.ts';
import type { InstanceTracker } from './instance-tracker.ts';
import { instanceInputsOf, type PlacedPart } from './material-binder.ts';
import { reduce, type Sample } from './reduce.ts';

export const MAX_NODES = 10_000;
const MAX_POSES = 5_000_000;
/** Motion that has come this far, and is heading past the limit, is counted before more is held. */
const DOUBTFUL_POSES = 500_000;
/** A row is the index of its time, a translation, a rotation and a scale. */
const ROW_SIZE = 11;

/** One instance, over all the times that it is there. */
export interface Life {
  readonly id: number;
  /** The samples that its materials read from it, as they first were. */
  readonly inputs: ReadonlyMap<string, number>;
  /** Its own attributes, as they first were. */
  readonly extras: Record<string, unknown>;
  rows: Float32Array;
  length: number;
}

interface Recorded {
  readonly index: number;
  readonly allParts: readonly PlacedPart[];
}

/** Only EXT_mesh_gpu_instancing has a place for a tint. A material that reads the colours by name does get them. */
export function omitTints(
  { omissions }: Exporter,
  { colors, particles }: InstanceSet,
  parts: readonly PlacedPart[],
  name: string,
): void {
  if (!colors?.some((x, at) => x !== 1 && at % 4 < 3)) return;
  if (parts.every((part) => instanceInputsOf([part]).some(isColorSample))) return;
  omissions.add(
    particles
      ? "moving replicas do not take their particles' colours"
      : 'instances that are nodes do not take their colours',
    name,
  );
}

/** Gives each instance a key that no other in the set has, even if their ids are the same. */
function keysOf({ ids }: InstanceSet): ArrayLike<number> {
  if (ids.every((id, at) => !at || id > ids[at - 1])) return ids;
  const repeats = new Map<number, number>();
  return Float64Array.from(ids, (id) => {
    const earlier = repeats.get(id) ?? 0;
    repeats.set(id, earlier + 1);
    return id + earlier * 2 ** 32;
  });
}

/** By the index of each prototype. `isCounted` says that the poses are known to be within the limit. */
export function recordLives(
  exporter: Exporter,
  tracker: InstanceTracker,
  prototypes: readonly Recorded[],
  isCounted = false,
): Map<number, Life[]> {
  const { omissions, document } = exporter;
  const { item } = tracker;
  const { name, evaluator } = item;
  const times = [...timesOf(document, originOf(exporter)).values()];
  const lives = prototypes.map(() => new Map<number, Life>());
  let nodeCount = 0;
  let poseCount = 0;
  let isHolding = true;

  const record = (set: InstanceSet, prototype: number, moment: number): void => {
    const { allParts } = prototypes[prototype];
    omitTints(exporter, set, allParts, name);
    const attributes = set.attributes.filter(isExportedAttribute);
    const keys = keysOf(set);
    const elements = elementsOfSet(set);
    const columns = instanceInputsOf(allParts).flatMap((sample) => {
      const values = arrayOfSample(elements, sample);
      return values ? [{ sample, values }] : [];
    });
    let isFull = false;
    let hasChanged = false;
    for (let index = 0; index < set.count; index++) {
      let life = lives[prototype].get(keys[index]);
      if (!life && nodeCount === MAX_NODES) {
        isFull = true;
        continue;
      }
      if (!life) {
        const inputs = new Map(columns.map(({ sample, values }) => [sample, values[index]]));
        const extras = extrasOf(attributes, index);
        life = { id: set.ids[index], inputs, extras, rows: new Float32Array(0), length: 0 };
        lives[prototype].set(keys[index], life);
        nodeCount++;
      }
      for (const { sample, values } of columns)
        hasChanged ||= !Object.is(life.inputs.get(sample), values[index]);
      hasChanged ||= !attributes.every((own) => hasValue(own, index, life.extras[own.name]));
      if (isHolding) append(life, moment, set, index);
      poseCount++;
    }
    if (isFull) omissions.add(`only the first ${MAX_NODES} moving replicas are exported`, name);
    if (hasChanged)
      omissions.add('moving instances keep the attributes that they have when they appear', name);
  };

  times.forEach((time, moment) => {
    const before = poseCount;
    evaluator.setTime(time);
    const sets = tracker.sets();
    prototypes.forEach(({ index }, prototype) => {
      const set = sets[index];
      if (set) record(set, prototype, moment);
    });
    exporter.noteDiagnostics(evaluator.diagnostics(false));
    const projected = poseCount + (poseCount - before) * (times.length - 1 - moment);
    if (projected > MAX_POSES && poseCount > DOUBTFUL_POSES && !isCounted) isHolding = false;
    // Particles that time does not change are as many at every moment.
    if ((item.isTimed(item.contentPath) ? poseCount : projected) > MAX_POSES)
      throw new InputError(
        `the replicas of ${name} need over ${MAX_POSES} keys; shorten the range`,
      );
  });
  evaluator.setTime(document.settings.start);
  if (!isHolding) return recordLives(exporter, tracker, prototypes, true);
  return new Map(prototypes.map(({ index }, at) => [index, [...lives[at].values()]]));
}

function hasValue(attribute: Attribute, index: number, value: unknown): boolean {
  const size = MAP_SIZES[attribute.kind];
  const values = exactValuesOf(attribute);
  if (!Array.isArray(value)) return Object.is(values[index], value);
  return value.every((x, part) => Object.is(values[size * index + part], x));
}

function append(life: Life, moment: number, set: InstanceSet, index: number): void {
  const { length } = life;
  if (length === life.rows.length) {
    const grown = new Float32Array(2 * length + 16 * ROW_SIZE);
    grown.set(life.rows);
    life.rows = grown;
  }
  const { rows } = life;
  rows[length] = moment;
  for (let part = 0; part < 3; part++) rows[length + 1 + part] = set.translations[3 * index + part];
  for (let part = 0; part < 4; part++) rows[length + 4 + part] = set.rotations[4 * index + part];
  for (let part = 0; part < 3; part++) rows[length + 8 + part] = set.scales[3 * index + part];
  life.length += ROW_SIZE;
}

/** A keyed node for each life, named by `prefix` and its id. */
export function animatedNodes(exporter: Exporter, prefix: string, lives: readonly Life[]): Node[] {
  const times = [...timesOf(exporter.document, originOf(exporter)).keys()];
  const keyTimes = times.map((time) => toFloat(time, -1));
  return lives.map((life) => {
    const node = exporter.gltf.createNode(`${prefix}${life.id}`).setExtras(life.extras);
    addKeys(exporter, node, life, keyTimes);
    return node;
  });
}

function addKeys(exporter: Exporter, node: Node, { rows, length }: Life, times: number[]): void {
  const samples: Record<'translation' | 'rotation' | 'scale', Sample[]> = {
    translation: [],
    rotation: [],
    scale: [],
  };
  const addScale = (time: number, value: number[]): void => {
    if (time > (samples.scale.at(-1)?.time ?? -1)) samples.scale.push({ time, value });
  };
  const justBefore = (moment: number): number => toFloat(times[moment] * (1 - 1e-9), -1);

  for (let at = 0; at < length; at += ROW_SIZE) {
    const [moment, ...pose] = rows.subarray(at, at + ROW_SIZE);
    const time = times[moment];
    const scale = pose.slice(7);
    if (moment > 0 && rows[at - ROW_SIZE] !== moment - 1) addScale(justBefore(moment), [0, 0, 0]);
    samples.translation.push({ time, value: pose.slice(0, 3) });
    samples.rotation.push({ time, value: pose.slice(3, 7) });
    addScale(time, scale);
    if (moment + 1 === times.length || rows[at + ROW_SIZE] === moment + 1) continue;
    addScale(justBefore(moment + 1), scale);
    addScale(times[moment + 1], [0, 0, 0]);
  }

  node.setTranslation(samples.translation[0].value as vec3);
  node.setRotation(samples.rotation[0].value as vec4);
  node.setScale(samples.scale[0].value as vec3);
  for (const path of ['translation', 'rotation', 'scale'] as const) {
    addChannel(exporter, { node, path }, reduce(samples[path], path === 'rotation', TOLERANCE));
  }
}
