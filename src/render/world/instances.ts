// Gathers where each shape stands, and builds the tree over all of them.

import type { Matrix4 } from 'three';
import { InputError } from '../../core/errors.ts';
import { shared } from './sharing.ts';
import { emptyBoxes, include, treeOf } from './tree.ts';
import type { Group, Instances } from './world.ts';

const MAX_INSTANCES = 5_000_000;

/** Four columns of three. */
export const affineOf = ({ elements }: Matrix4): number[] => elements.filter((_, at) => at % 4 < 3);

export class Placements {
  readonly groups: Group[] = [];
  private readonly owners: number[] = [];
  private readonly particles: number[] = [];
  private readonly starts = [0];
  private matrices = new Float64Array(1200);

  get count(): number {
    return this.owners.length;
  }

  /** It belongs to the last group. One that is scaled to nothing is left out. */
  add(keys: readonly Matrix4[], particle = 0): void {
    if (!keys[0].determinant()) return;
    if (this.count >= MAX_INSTANCES)
      throw new InputError(`a traced render may have ${MAX_INSTANCES} instances`);
    let end = this.starts[this.count];
    if (end + 12 * keys.length > this.matrices.length) {
      const more = new Float64Array(2 * this.matrices.length);
      more.set(this.matrices);
      this.matrices = more;
    }
    for (const key of keys.every((own) => own.equals(keys[0])) ? [keys[0]] : keys) {
      this.matrices.set(affineOf(key), end);
      end += 12;
    }
    this.starts.push(end);
    this.owners.push(this.groups.length - 1);
    this.particles.push(particle);
  }

  finish(): Instances {
    const { groups, owners, starts, matrices, count } = this;
    const boxes = emptyBoxes(count);
    for (let index = 0; index < count; index++) {
      const { bounds } = groups[owners[index]].shape.tree;
      for (let at = starts[index]; at < starts[index + 1]; at += 12) {
        for (let axis = 0; axis < 3; axis++) {
          let middle = matrices[at + 9 + axis];
          let reach = 0;
          for (let own = 0; own < 3; own++) {
            const factor = matrices[at + 3 * own + axis];
            middle += (factor * (bounds[own + 3] + bounds[own])) / 2;
            reach += (Math.abs(factor) * (bounds[own + 3] - bounds[own])) / 2;
          }
          include(boxes, index, axis, middle, reach * 1.000001);
        }
      }
    }
    return {
      tree: treeOf(boxes, 1),
      groups: Int32Array.from(owners),
      particles: Int32Array.from(this.particles),
      starts: Int32Array.from(starts),
      matrices: shared(matrices.subarray(0, starts[count])),
    };
  }
}
