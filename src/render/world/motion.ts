// How a scene moves during one frame, for motion blur and the motion output. The frame has a key at each end of
// each of its segments, and things move in straight lines between those.

import { mat4, type Vec } from '../../core/vec.ts';
import { vectorOf } from '../../geometry/cloud.ts';
import { matrixOfInstance } from '../../geometry/placements.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import type { Drawable, InstanceSet, Piece } from '../../scene/drawables/drawable.ts';
import { setsOf } from '../../scene/drawables/replicas.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { forEachCopy, multiplyAffine, type MeshCopies } from '../../scene/drawables/flatten.ts';
import { drawablesOf } from '../../scene/drawables/list.ts';

type Copyable = Piece['drawable'];

const isCopyable = (drawable: Drawable): drawable is Copyable =>
  drawable.kind === 'mesh' || drawable.kind === 'instances';

export class FrameMotion {
  /** The world matrix of each shown item, at each key. */
  private readonly matrices = new Map<DrawnItem, Vec[]>();
  /** What each item whose geometry changes draws, at each key after the first. */
  private readonly later = new Map<DrawnItem, Copyable[][]>();
  private readonly laterDrawables = new Map<Copyable, (Copyable | undefined)[]>();
  private readonly laterSets = new Map<InstanceSet, (InstanceSet | undefined)[]>();

  /** `duration` is the time from the first key to the last. */
  constructor(
    shown: readonly Drawable[],
    readonly duration: number,
  ) {
    for (const { item } of shown) this.matrices.set(item, []);
    const reached = new Set(shown.filter(isCopyable));
    // The loop also visits the drawables that it adds.
    for (const drawable of reached) {
      const { item } = drawable;
      if (item.draws.kind === 'geometry' && item.isTimed(item.contentPath))
        this.later.set(item, []);
      if (drawable.kind === 'instances')
        for (const piece of drawable.prototypes.flat()) reached.add(piece.drawable);
    }
  }

  /** Records the scene as it stands, from the last key back to the first. `turn` is a turntable's rotation. */
  record(key: number, turn: Vec): void {
    for (const [item, keys] of this.matrices) keys[key] = mat4.multiply(turn, item.worldMatrix());
    if (!key) return;
    for (const [item, keys] of this.later) keys[key - 1] = drawablesOf(item).filter(isCopyable);
  }

  /** Pairs a drawable of the first key, and all that is nested in it, with what it has become at the others. */
  follow(drawable: Copyable, candidates = this.later.get(drawable.item) ?? []): void {
    if (this.laterDrawables.has(drawable)) return;
    const later = candidates.map((list) => list.find(({ kind }) => kind === drawable.kind));
    this.laterDrawables.set(drawable, later);
    if (drawable.kind === 'mesh') return;
    const instances = later.map((own) => (own?.kind === 'instances' ? own : undefined));
    drawable.prototypes.forEach((pieces, at) => {
      // Where sets come or go, those at the same index may be unrelated.
      const alike = instances.map((own) =>
        own?.prototypes.length === drawable.prototypes.length ? own : undefined,
      );
      const inside = alike.map((own) => own?.prototypes[at].map((piece) => piece.drawable) ?? []);
      for (const piece of pieces) this.follow(piece.drawable, piece.top ? undefined : inside);
      if (!alike.length) return;
      const sets = alike.map((own) => own && setsOf(own)[at]);
      this.laterSets.set(setsOf(drawable)[at], sets);
    });
  }

  matricesOf(item: DrawnItem): readonly Vec[] {
    return this.matrices.get(item) ?? [];
  }

  /** A followed drawable at each key after the first. The list is empty if it does not change. */
  laterOf(drawable: Copyable): readonly (Copyable | undefined)[] {
    return this.laterDrawables.get(drawable) ?? [];
  }

  /** Visits each copy with its world matrix at each key, in arrays that are reused. `owner` is the item that shows them. */
  forEachCopy(
    copies: MeshCopies,
    owner: DrawnItem,
    visit: (keys: readonly Vec[], copy: number) => void,
  ): void {
    const outer = this.matricesOf(owner);
    if (outer.length === 1)
      return forEachCopy(copies, (matrix, copy) => visit([matrix], copy), outer[0]);
    const { levels } = copies;
    const poses = levels.map(({ set }) =>
      outer.map((_, key) => this.posesAt(set, key, outer.length)),
    );
    let copy = 0;
    const descend = (depth: number, above: readonly Vec[]): void => {
      if (depth === levels.length) return visit(above, copy++);
      const { set, piece } = levels[depth];
      const hasMatrix = piece.matrix.some((x, at) => x !== IDENTITY[at]);
      const placed = [...IDENTITY];
      const keys = above.map(() => [...IDENTITY]);
      for (let index = 0; index < set.count; index++) {
        for (let key = 0; key < keys.length; key++) {
          const pose = poses[depth][key](index);
          const own = hasMatrix ? multiplyAffine(pose, piece.matrix, placed) : pose;
          multiplyAffine(above[key], own, keys[key]);
        }
        descend(depth + 1, keys);
      }
    };
    descend(0, outer);
  }

  /** A replica goes on at its particle's velocity. A geometry's instance goes to where the one with its id is then. */
  private posesAt(set: InstanceSet, key: number, keyCount: number): (index: number) => Vec {
    const { particles } = set;
    const velocity = particles && vectorOf(particles.cloud, 'vel');
    const time = (this.duration * key) / (keyCount - 1);
    const later = this.laterSets.get(set)?.[key - 1] ?? set;
    const indexes = new Map<number, number>();
    if (later !== set) later.ids.forEach((id, index) => indexes.set(id, index));
    const matrix = [...IDENTITY];
    return (index) => {
      const id = set.ids[index];
      const found = later.ids[index] === id ? index : indexes.get(id);
      if (found === undefined) matrixOfInstance(set, index, matrix);
      else matrixOfInstance(later, found, matrix);
      for (let axis = 0; velocity && axis < 3; axis++)
        matrix[12 + axis] += time * velocity[axis][particles.indexes[index]];
      return later.matrix ? mat4.multiply(later.matrix, matrix) : matrix;
    };
  }
}
