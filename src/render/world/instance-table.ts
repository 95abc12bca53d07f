// Gathers where each shape stands, and builds the top-level BVH over all of them.

import { InputError } from '../../core/errors.ts';
import type { Vec } from '../../core/vec.ts';
import { shared } from '../../core/threads.ts';
import { emptyBoxes, include, treeOf } from './tree.ts';
import type { Group, InstanceTable } from './world.ts';

const MAX_INSTANCES = 5_000_000;

export function checkInstanceCount(count: number): void {
  if (count > MAX_INSTANCES)
    throw new InputError(`a traced render may have ${MAX_INSTANCES} instances`);
}

/** Four columns of three. */
export const affineOf = (matrix: Vec): number[] => matrix.filter((_, at) => at % 4 < 3);

/** Whether its determinant is 0. It runs for every instance, so it allocates nothing. */
const isFlattened = (m: Vec): boolean =>
  !(
    m[0] * (m[5] * m[10] - m[6] * m[9]) +
    m[1] * (m[6] * m[8] - m[4] * m[10]) +
    m[2] * (m[4] * m[9] - m[5] * m[8])
  );

export class InstanceTableBuilder {
  readonly groups: Group[] = [];
  private readonly owners: number[] = [];
  private readonly copies: number[] = [];
  private readonly starts = [0];
  private matrices = new Float64Array(1200);

  get count(): number {
    return this.owners.length;
  }

  /** Adds an instance to the last group, as its `copy`th. One that is scaled to nothing is left out. */
  add(keys: readonly Vec[], copy = 0): void {
    if (isFlattened(keys[0])) return;
    checkInstanceCount(this.count + 1);
    let end = this.starts[this.count];
    if (end + 12 * keys.length > this.matrices.length) {
      const more = new Float64Array(2 * this.matrices.length);
      more.set(this.matrices);
      this.matrices = more;
    }
    const isStatic = keys.every(
      (key) => key === keys[0] || key.every((x, at) => x === keys[0][at]),
    );
    for (const key of isStatic ? [keys[0]] : keys)
      for (let at = 0; at < 16; at++) if (at % 4 < 3) this.matrices[end++] = key[at];
    this.starts.push(end);
    this.owners.push(this.groups.length - 1);
    this.copies.push(copy);
  }

  finish(): InstanceTable {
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
      copies: Int32Array.from(this.copies),
      starts: Int32Array.from(starts),
      matrices: shared(matrices.subarray(0, starts[count])),
    };
  }
}
