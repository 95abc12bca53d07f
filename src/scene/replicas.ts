// What a replicator shows: which prototype stands at each particle, and how.

import { Euler, Matrix4, Quaternion, Vector3 } from 'three';
import { colorsOf, positionsOf, vectorOf, type Cloud } from '../geometry/cloud.ts';
import { PRIMITIVES } from '../kernel/primitives.ts';
import type { Actor } from './stage.ts';

/** The numbers of a pose: translation, quaternion and scale. */
export const POSE_SIZE = 8;
const UP = new Vector3(0, 1, 0);
const [PICK, SIZE, TURN] = [0, 1, 2];

/** A mesh of a prototype. Its matrix is its world matrix, with the prototype moved to the origin. */
export interface Piece {
  readonly actor: Actor;
  /** The prototype. */
  readonly top: Actor;
  readonly matrix: number[];
}

export function matrixInPrototype(actor: Actor, top: Actor): number[] {
  const origin = top.read<number[]>('worldMatrix');
  return actor
    .read<number[]>('worldMatrix')
    .map((x, at) => (at >= 12 && at < 15 ? x - origin[at] : x));
}

/** The replicas of one prototype, in the replicator's own space. */
export interface Batch {
  /** Their places in the cloud. */
  readonly indexes: readonly number[];
  readonly ids: Uint32Array;
  readonly poses: Float32Array;
  /** RGBA, if the particles have colours. */
  readonly colors?: Float32Array;
}

export class Prototypes {
  private children?: Map<string | undefined, Actor[]>;

  constructor(private readonly actors: ReadonlyMap<string, Actor>) {}

  /**
   * A prototype shows even if it is hidden, and its descendants show unless they are.
   * With `isForAllTimes`, those that time may show are among them.
   */
  of(replicator: Actor, isForAllTimes = false): Piece[][] {
    return replicator.read<string[]>('prototypes').map((id) => {
      const top = this.actors.get(id);
      if (!top?.placed.layout.ports.has('worldMatrix')) return [];
      const branch = new Set([top]);
      for (const member of branch) {
        for (const child of this.childrenOf(member.id))
          if (child.read<boolean>('visible') || (isForAllTimes && child.isTimed('visible')))
            branch.add(child);
      }
      const pieceOf = (actor: Actor): Piece => ({
        actor,
        top,
        matrix: matrixInPrototype(actor, top),
      });
      return [...branch].filter(({ role }) => role === 'mesh').map(pieceOf);
    });
  }

  private childrenOf(id: string): Actor[] {
    if (!this.children) {
      this.children = new Map();
      for (const actor of this.actors.values()) {
        const { parent } = actor.placed.item;
        if (!this.children.has(parent)) this.children.set(parent, []);
        if (actor.placed.layout.ports.has('worldMatrix')) this.children.get(parent)?.push(actor);
      }
    }
    return this.children.get(id) ?? [];
  }
}

export const POSING = ['size', 'align', 'sizeSpread', 'rotSpread', 'seed'] as const;

interface Posing extends Record<'size' | 'sizeSpread' | 'seed', number> {
  readonly align: string;
  readonly rotSpread: readonly number[];
}

export function batchesOf(replicator: Actor, cloud: Cloud = replicator.cloud()): Batch[] {
  const posing = Object.fromEntries(POSING.map((path) => [path, replicator.read(path)]));
  return placeReplicas(
    cloud,
    replicator.read<string[]>('prototypes').length,
    posing as unknown as Posing,
  );
}

/** One batch for each of so many prototypes. A particle's random choices depend on its id alone (S2). */
export function placeReplicas(cloud: Cloud, length: number, posing: Posing): Batch[] {
  const { hash } = PRIMITIVES;
  const seed = hash(1, posing.seed);
  const draw = (index: number, purpose: number): number =>
    hash(hash(seed, purpose), cloud.ids[index] & 0xffffff) / 2 ** 24;

  const wanted = cloud.columns.get('prototype');
  const members = Array.from({ length }, (): number[] => []);
  for (let index = 0; length && index < cloud.count; index++) {
    const pick = wanted ? Math.round(wanted[index]) : Math.floor(draw(index, PICK) * length);
    members[((pick % length) + length) % length].push(index);
  }

  const pose = poser(posing, cloud, draw);
  const all = colorsOf(cloud);
  return members.map((indexes) => {
    const ids = new Uint32Array(indexes.length);
    const poses = new Float32Array(POSE_SIZE * indexes.length);
    const colors = all && new Float32Array(4 * indexes.length);
    indexes.forEach((index, at) => {
      ids[at] = cloud.ids[index];
      pose(index, poses, POSE_SIZE * at);
      for (let part = 0; colors && part < 4; part++) colors[4 * at + part] = all[4 * index + part];
    });
    return { indexes, ids, poses, colors };
  });
}

export function matrixOfPose({ poses }: Batch, index: number): number[] {
  const at = POSE_SIZE * index;
  const [position, rotation] = [
    new Vector3().fromArray(poses, at),
    new Quaternion().fromArray(poses, at + 3),
  ];
  return new Matrix4().compose(position, rotation, new Vector3().setScalar(poses[at + 7])).elements;
}

function poser(
  { size, sizeSpread, align, rotSpread: spread }: Posing,
  cloud: Cloud,
  draw: (index: number, purpose: number) => number,
): (index: number, poses: Float32Array, at: number) => void {
  const pos = positionsOf(cloud);
  const orient = align === 'orient' ? vectorOf(cloud, 'orient', 'XYZW') : undefined;
  const vel = align === 'velocity' ? vectorOf(cloud, 'vel') : undefined;
  const [sizes, dissolves] = [cloud.columns.get('size'), cloud.columns.get('dissolve')];
  const isTurned = spread.some(Boolean);
  const [rotation, turn, way, angles] = [
    new Quaternion(),
    new Quaternion(),
    new Vector3(),
    new Euler(),
  ];

  return (index, poses, at) => {
    rotation.identity();
    if (orient)
      rotation
        .set(orient[0][index], orient[1][index], orient[2][index], orient[3][index])
        .normalize();
    if (vel && way.set(vel[0][index], vel[1][index], vel[2][index]).lengthSq()) {
      rotation.setFromUnitVectors(UP, way.normalize());
    }
    if (isTurned) {
      const [x, y, z] = spread.map((angle, axis) => angle * (2 * draw(index, TURN + axis) - 1));
      rotation.multiply(turn.setFromEuler(angles.set(x, y, z, 'YXZ')));
    }
    for (let axis = 0; axis < 3; axis++) poses[at + axis] = pos[axis][index];
    rotation.toArray(poses, at + 3);
    const solidity = 1 - Math.min(Math.max(dissolves?.[index] ?? 0, 0), 1);
    poses[at + 7] = size * (sizes?.[index] ?? 1) * solidity * (1 - sizeSpread * draw(index, SIZE));
  };
}
