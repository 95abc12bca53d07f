// A node for each replica, keyed while its particle lives and scaled to nothing before and after.

import type { Node, vec3, vec4 } from '@gltf-transform/core';
import { InputError } from '../../core/errors.ts';
import { batchesOf, POSE_SIZE, type Batch } from '../../scene/replicas.ts';
import type { Actor } from '../../scene/stage.ts';
import { toFloat, TOLERANCE } from './bake.ts';
import { addChannel, originOf, timesOf } from './export-animation.ts';
import type { Exporter } from './exporter.ts';
import { reduce, type Sample } from './reduce.ts';

export const MAX_NODES = 10_000;
const MAX_POSES = 5_000_000;
/** Motion that has come this far, and is heading past the limit, is counted before more is held. */
const DOUBTFUL_POSES = 500_000;
/** A row is the index of its time, and a pose. */
const ROW_SIZE = 1 + POSE_SIZE;

interface Life {
  rows: Float32Array;
  length: number;
}

/** `shows` says which prototypes have something to show. Gives the nodes, by prototype. */
export function animateReplicas(
  exporter: Exporter,
  actor: Actor,
  parent: Node,
  shows: boolean[],
): Node[][] {
  const times = timesOf(exporter.document, originOf(exporter));
  const lives = recordLives(exporter, actor, parent.getName(), [...times.values()], shows);
  const keyTimes = [...times.keys()].map((time) => toFloat(time, -1));
  return lives.map((byId) =>
    Array.from(byId, ([id, life]) => {
      const node = exporter.gltf.createNode(`${parent.getName()} ${id}`);
      parent.addChild(node);
      addKeys(exporter, node, life, keyTimes);
      return node;
    }),
  );
}

export function omitColors({ omissions }: Exporter, { colors }: Batch, name: string): void {
  if (colors?.some((x, at) => x !== 1 && at % 4 < 3))
    omissions.add("moving replicas do not take their particles' colours", name);
}

/** By prototype, then by particle id. `isCounted` says that the poses are known to be within the limit. */
function recordLives(
  exporter: Exporter,
  actor: Actor,
  name: string,
  times: number[],
  shows: boolean[],
  isCounted = false,
): Map<number, Life>[] {
  const { omissions } = exporter;
  const lives = shows.map(() => new Map<number, Life>());
  let nodeCount = 0;
  let poseCount = 0;
  let isHolding = true;
  times.forEach((time, moment) => {
    const before = poseCount;
    actor.evaluator.setTime(time);
    batchesOf(actor).forEach((batch, prototype) => {
      if (!shows[prototype]) return;
      const { ids, poses } = batch;
      omitColors(exporter, batch, name);
      let isFull = false;
      ids.forEach((id, index) => {
        let life = lives[prototype].get(id);
        if (!life && nodeCount === MAX_NODES) return void (isFull = true);
        if (!life) nodeCount++;
        lives[prototype].set(id, (life ??= { rows: new Float32Array(0), length: 0 }));
        if (isHolding)
          append(life, moment, poses.subarray(POSE_SIZE * index, POSE_SIZE * (index + 1)));
        poseCount++;
      });
      if (isFull) omissions.add(`only the first ${MAX_NODES} moving replicas are exported`, name);
    });
    exporter.noteDiagnostics(actor.evaluator.diagnostics(false));
    const projected = poseCount + (poseCount - before) * (times.length - 1 - moment);
    if (projected > MAX_POSES && poseCount > DOUBTFUL_POSES && !isCounted) isHolding = false;
    // Particles that time does not change are as many at every moment.
    if ((actor.isTimed('particles') ? poseCount : projected) > MAX_POSES)
      throw new InputError(
        `the replicas of ${name} need over ${MAX_POSES} keys; shorten the range`,
      );
  });
  return isHolding ? lives : recordLives(exporter, actor, name, times, shows, true);
}

function append(life: Life, moment: number, pose: Float32Array): void {
  const { rows, length } = life;
  if (length === rows.length) (life.rows = new Float32Array(2 * length + 16 * ROW_SIZE)).set(rows);
  life.rows[length] = moment;
  life.rows.set(pose, length + 1);
  life.length += ROW_SIZE;
}

function addKeys(exporter: Exporter, node: Node, { rows, length }: Life, times: number[]): void {
  const samples: Record<'translation' | 'rotation' | 'scale', Sample[]> = {
    translation: [],
    rotation: [],
    scale: [],
  };
  const addScale = (time: number, size: number): void => {
    if (time > (samples.scale.at(-1)?.time ?? -1))
      samples.scale.push({ time, value: [size, size, size] });
  };
  const justBefore = (moment: number): number => toFloat(times[moment] * (1 - 1e-9), -1);

  for (let at = 0; at < length; at += ROW_SIZE) {
    const [moment, ...pose] = rows.subarray(at, at + ROW_SIZE);
    const time = times[moment];
    const size = pose[POSE_SIZE - 1];
    if (moment > 0 && rows[at - ROW_SIZE] !== moment - 1) addScale(justBefore(moment), 0);
    samples.translation.push({ time, value: pose.slice(0, 3) });
    samples.rotation.push({ time, value: pose.slice(3, 7) });
    addScale(time, size);
    if (moment + 1 === times.length || rows[at + ROW_SIZE] === moment + 1) continue;
    addScale(justBefore(moment + 1), size);
    addScale(times[moment + 1], 0);
  }

  node.setTranslation(samples.translation[0].value as vec3);
  node.setRotation(samples.rotation[0].value as vec4);
  node.setScale(samples.scale[0].value as vec3);
  for (const path of ['translation', 'rotation', 'scale'] as const) {
    addChannel(exporter, { node, path }, reduce(samples[path], path === 'rotation', TOLERANCE));
  }
}
