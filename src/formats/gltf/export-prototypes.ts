// A replicator's prototype: one mesh of the pieces that stand still in it, and a node for each that moves
// or blinks. Those nodes are animated once, and every replica gets copies that share their keys.

import type { Mesh, Node } from '@gltf-transform/core';
import { checkLimit } from '../../core/limits.ts';
import { known } from '../../kernel/expression.ts';
import { decomposeMatrix, type Transform } from '../../kernel/matrix.ts';
import { matrixInPrototype, type Piece } from '../../scene/replicas.ts';
import { Actor } from '../../scene/stage.ts';
import { timesOf } from './export-animation.ts';
import type { MeshOf } from './export-meshes.ts';
import { addTransform } from './export-transforms.ts';
import { setRest, type Exporter, type NodeTrack } from './exporter.ts';
import type { Part } from './motion.ts';
import type { Takes } from './takes.ts';

const MAX_MOVING_PIECES = 200_000;
/** A smaller change than this is rounding error. */
const LEAST_CHANGE = 1e-7;
/** An irrational fraction of a span, which no whole number of cycles can line up with. */
const PROBE = Math.SQRT1_2;

interface MovingPiece {
  readonly piece: Piece;
  /** For each component of shear, whether it ever has that. */
  readonly shears: readonly boolean[];
}

export interface Prototype {
  readonly mesh: Mesh | null;
  readonly moving: readonly MovingPiece[];
}

const partsOf = ({ actor, top }: Piece): Transform =>
  decomposeMatrix(matrixInPrototype(actor, top));

/** The items whose `visible` can hide a piece: it, and its ancestors below the prototype. */
function branchOf({ actor, top }: Piece): Actor[] {
  const { evaluator } = actor;
  const branch: Actor[] = [];
  let placed = evaluator.plan.items.get(actor.id);
  for (
    ;
    placed && placed !== top.placed;
    placed = evaluator.plan.items.get(placed.item.parent ?? '')
  )
    branch.push(new Actor(evaluator, placed, 'locator'));
  return branch;
}

const blinks = (piece: Piece): boolean => branchOf(piece).some((actor) => actor.isTimed('visible'));
const isShown = (piece: Piece): boolean => branchOf(piece).every((actor) => actor.read('visible'));

/** Without `mayMove`, all is taken as at the start. The evaluator must stand there, and is left there. */
export function prototypeOf(
  { omissions }: Exporter,
  takes: Takes,
  pieces: readonly Piece[],
  meshOf: MeshOf,
  mayMove: boolean,
): Prototype {
  const moving = movingAmong(takes, pieces);
  const isMoving = new Set(moving.map(({ piece }) => piece));
  for (const piece of pieces) {
    const { actor } = piece;
    const { name } = actor.placed.item;
    if (actor.isTimed(actor.shapePath))
      omissions.add("a prototype's shape is copied as it is at the start of the range", name);
    if (isMoving.has(piece) && !mayMove)
      omissions.add(
        'there are too many replicas for these to move in each, so they stand as at the start of the range',
        name,
      );
  }
  if (!mayMove) return { mesh: meshOf(pieces.filter(isShown)), moving: [] };
  return { mesh: meshOf(pieces.filter((piece) => !isMoving.has(piece))), moving };
}

/** Plays every take, since a prototype that only travels as a whole does not move within its replicas. */
function movingAmong(takes: Takes, pieces: readonly Piece[]): MovingPiece[] {
  const records = pieces
    .filter(
      (piece) =>
        piece.actor.isTimed('worldMatrix') || piece.top.isTimed('worldMatrix') || blinks(piece),
    )
    .map((piece) => ({ piece, moves: blinks(piece), shears: [false, false, false] }));
  const note = (time: number): void => {
    takes.evaluator.setTime(time);
    for (const record of records) {
      const { actor, top, matrix } = record.piece;
      const now = matrixInPrototype(actor, top);
      record.moves ||= now.some((x, at) => Math.abs(x - matrix[at]) > LEAST_CHANGE);
      known(decomposeMatrix(now).shear).forEach(
        (slant, part) => (record.shears[part] ||= Math.abs(slant) > LEAST_CHANGE),
      );
    }
  };
  if (!records.length) return [];
  for (const take of takes.all) {
    takes.show(take);
    const { start } = take.range;
    let before = start;
    for (const time of timesOf({ ...takes.document, settings: take.range }, start).values()) {
      note(before + PROBE * (time - before));
      note((before = time));
    }
  }
  takes.show(takes.seen);
  return records.filter(({ moves }) => moves);
}

/** Hangs the moving pieces from the first replica, and notes that the others need copies. */
export function addMovingPieces(
  exporter: Exporter,
  { moving }: Prototype,
  [first, ...others]: readonly Node[],
  meshOf: MeshOf,
): void {
  if (!first) return;
  const count = moving.length * (others.length + 1);
  checkLimit(count, MAX_MOVING_PIECES, 'the replicas of one prototype have % pieces that move');
  for (const { piece, shears } of moving) {
    const { actor } = piece;
    const part = (read: (parts: Transform) => readonly unknown[]): Part => ({
      isTimed: true,
      // Rounding would make a track of what stands still.
      sample: () =>
        (read(partsOf(piece)) as number[]).map((x) => Math.round(x * 2 ** 30) / 2 ** 30),
    });
    const motion = {
      translation: part(({ translation }) => translation),
      rotation: part(({ rotation }) => rotation),
      scale: part(({ scale }) => scale),
      shear: shears.map((has, at) => (has ? part(({ shear }) => [shear[at]]) : undefined)),
      parentScale: 1,
    };
    const node = exporter.gltf.createNode(actor.placed.item.name);
    const top = addTransform(exporter, motion, node);
    (blinks(piece) ? addBlinker(exporter, piece, node) : node).setMesh(meshOf([{ actor }]));
    first.addChild(top);
    exporter.repeats.set(top, others);
  }
}

/** A child that is scaled to nothing while the piece is hidden. */
function addBlinker({ gltf, tracks }: Exporter, piece: Piece, parent: Node): Node {
  const node = gltf.createNode(`${parent.getName()} shown`);
  const sample = (): number[] => new Array<number>(3).fill(Number(isShown(piece)));
  const track: NodeTrack = {
    node,
    path: 'scale',
    sample,
    tolerance: LEAST_CHANGE,
    isRotation: false,
  };
  setRest(track, sample());
  tracks.push(track);
  parent.addChild(node);
  return node;
}

/** Gives the other replicas their moving pieces, once the clips have been written. */
export function repeatMovingPieces({ gltf, repeats }: Exporter): void {
  const copies = new Map<Node | null, Node[]>();
  const copyOf = (node: Node): Node => {
    const copy = gltf
      .createNode(node.getName())
      .setTranslation(node.getTranslation())
      .setRotation(node.getRotation())
      .setScale(node.getScale())
      .setMesh(node.getMesh());
    for (const child of node.listChildren()) copy.addChild(copyOf(child));
    if (!copies.has(node)) copies.set(node, []);
    copies.get(node)?.push(copy);
    return copy;
  };
  for (const [node, replicas] of repeats)
    for (const replica of replicas) replica.addChild(copyOf(node));

  for (const clip of copies.size ? gltf.getRoot().listAnimations() : []) {
    for (const channel of clip.listChannels()) {
      for (const copy of copies.get(channel.getTargetNode()) ?? [])
        clip.addChannel(channel.clone().setTargetNode(copy));
    }
  }
}
