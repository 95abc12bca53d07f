// The matrices of all the copies of one mesh: those of its levels of instances, multiplied out.

import { mat4 } from '../../core/vec.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import type { Level } from '../../scene/drawables/flatten.ts';
import { MatrixList, single, type Matrices } from './matrix-list.ts';
import type { PlacedSet } from './placer.ts';

type Factor = PlacedSet | readonly number[];

const areEqual = (a: readonly number[], b: readonly number[]): boolean =>
  a.every((x, at) => x === b[at]);

/** The outermost comes first. That set's own matrix is left to the three.js object. */
function factorsOf(levels: readonly Level<PlacedSet>[]): Factor[] {
  const factors: Factor[] = [];
  for (const { set, piece } of levels) {
    if (set.matrix && factors.length) factors.push(set.matrix);
    factors.push(set);
    if (!areEqual(piece.matrix, IDENTITY)) factors.push(piece.matrix);
  }
  return factors;
}

const matricesOf = (factor: Factor): Matrices => ('count' in factor ? factor : single(factor));

export class CopyMatrices {
  /**
   * The copies that are not mirrored, and then perhaps those that are, mirrored back. three.js turns faces over for a
   * mirrored mesh, but not for a mirrored instance, so those are drawn apart.
   */
  sides: readonly MatrixList[] = [];
  /** Whether there are two sides, whose `indexes` count the copies. */
  isSplit = false;
  /** The sides, once it has had to work any out, and then the products on the way to them. */
  private readonly lists: MatrixList[] = [];
  private factors: readonly Factor[] = [];
  private revisions: readonly number[] = [];

  update(levels: readonly Level<PlacedSet>[]): void {
    const factors = factorsOf(levels);
    if (this.isCurrent(factors)) return;
    this.factors = [...factors];
    this.revisions = factors.map((factor) => ('count' in factor ? factor.revision : 0));
    this.isSplit = factors.some((factor) =>
      'count' in factor ? factor.mayMirror : mat4.mirrors(factor),
    );
    // Another array means another mesh, so it does not go back to a set's own after a moment's identity.
    if (factors.length === 1 && !this.isSplit && !this.lists.length) {
      this.sides = [levels[0].set];
      return;
    }

    const listAt = (index: number): MatrixList => (this.lists[index] ??= new MatrixList());
    if (factors.length === 1 && !this.isSplit) factors.push(IDENTITY);
    let product = matricesOf(factors[factors.length - 1]);
    for (let at = factors.length - 2; at >= 0; at--) {
      const list = listAt(at || this.isSplit ? 2 + at : 0);
      list.multiply(matricesOf(factors[at]), product);
      product = list;
    }
    this.sides = this.isSplit ? [listAt(0), listAt(1)] : [listAt(0)];
    if (this.isSplit) MatrixList.splitByMirroring(product, this.sides);
  }

  private isCurrent(factors: readonly Factor[]): boolean {
    return (
      factors.length === this.factors.length &&
      factors.every((factor, at) => {
        const earlier = this.factors[at];
        if ('count' in factor) return factor === earlier && factor.revision === this.revisions[at];
        return !('count' in earlier) && areEqual(factor, earlier);
      })
    );
  }
}
