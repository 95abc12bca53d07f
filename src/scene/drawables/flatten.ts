// Nested instances multiplied out, for whatever draws one level of instances only. No geometry is copied,
// and nothing is stored for each copy until it is asked for.

import { cached } from '../../core/arrays.ts';
import { matrixOfInstance } from '../../geometry/placements.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import type { InstanceLevel } from '../../shade/attributes.ts';
import type { Copyable, InstancesDrawable, InstanceSet, MeshDrawable, Piece } from './drawable.ts';
import { setsOf } from './replicas.ts';

/** One step of nesting: a set of instances, and the piece of their prototype that leads on to the mesh. */
export interface Level<Set = InstanceSet> {
  readonly set: Set;
  readonly piece: Piece;
}

/** All the copies of one mesh that are reached through the same prototypes. */
export interface MeshCopies<Set = InstanceSet> {
  readonly mesh: MeshDrawable;
  /** The product of the levels' counts. The copies are in the order of nested loops over the levels. */
  readonly count: number;
  /** The outermost comes first. */
  readonly levels: readonly Level<Set>[];
}

type Counted = Pick<InstanceSet, 'count'>;

/**
 * Sets that are empty are among the results, so the list keeps its order while particles come and go.
 * `place` may give the instances in another form, and is called once for each drawable.
 */
export function flattenInstances(top: InstancesDrawable): MeshCopies[];
export function flattenInstances<Set extends Counted>(
  top: InstancesDrawable,
  place: (drawable: InstancesDrawable) => readonly Set[],
): MeshCopies<Set>[];
export function flattenInstances(
  top: InstancesDrawable,
  place: (drawable: InstancesDrawable) => readonly Counted[] = setsOf,
): MeshCopies<Counted>[] {
  const flatten: (drawable: Copyable) => MeshCopies<Counted>[] = cached((drawable: Copyable) => {
    if (drawable.kind === 'mesh') return [{ mesh: drawable, count: 1, levels: [] }];
    return place(drawable).flatMap((set, prototype) =>
      drawable.prototypes[prototype].flatMap((piece) =>
        flatten(piece.drawable).map(({ mesh, count, levels }) => ({
          mesh,
          count: set.count * count,
          levels: [{ set, piece }, ...levels],
        })),
      ),
    );
  });
  return flatten(top);
}

/** Visits each copy in order, with the matrix from the mesh's space to `outer`'s. The matrix is reused. */
export function forEachCopy(
  { count, levels }: MeshCopies,
  visit: (matrix: readonly number[], copy: number) => void,
  outer: readonly number[] = IDENTITY,
): void {
  let copy = 0;
  function descend(depth: number, above: readonly number[]): void {
    const { set, piece } = levels[depth];
    const before = set.matrix ? multiplyAffine(above, set.matrix, [...IDENTITY]) : above;
    const hasPieceMatrix = piece.matrix.some((x, at) => x !== IDENTITY[at]);
    const own = [...IDENTITY];
    const inner = [...IDENTITY];
    const whole = [...IDENTITY];
    for (let index = 0; index < set.count; index++) {
      let matrix = matrixOfInstance(set, index, own);
      if (hasPieceMatrix) matrix = multiplyAffine(matrix, piece.matrix, inner);
      if (before !== IDENTITY) matrix = multiplyAffine(before, matrix, whole);
      if (depth + 1 < levels.length) descend(depth + 1, matrix);
      else visit(matrix, copy++);
    }
  }
  if (count) descend(0, outer);
}

/** Writes `a` times `b` into `product`, which must be an affine matrix already, and neither of the others. */
export function multiplyAffine(
  a: readonly number[],
  b: readonly number[],
  product: number[],
): number[] {
  for (let column = 0; column < 16; column += 4) {
    const x = b[column];
    const y = b[column + 1];
    const z = b[column + 2];
    product[column] = a[0] * x + a[4] * y + a[8] * z;
    product[column + 1] = a[1] * x + a[5] * y + a[9] * z;
    product[column + 2] = a[2] * x + a[6] * y + a[10] * z;
  }
  product[12] += a[12];
  product[13] += a[13];
  product[14] += a[14];
  return product;
}

/** For each copy, its index in the set of one level. */
export function indexesAtLevel({ count, levels }: MeshCopies, depth: number): Uint32Array {
  const stride = levels.slice(depth + 1).reduce((product, { set }) => product * set.count, 1);
  const { count: length } = levels[depth].set;
  const indexes = new Uint32Array(count);
  for (let copy = 0; copy < count;)
    for (let index = 0; index < length; index++)
      for (const end = copy + stride; copy < end; copy++) indexes[copy] = index;
  return indexes;
}

/** The nearest enclosing instance comes first, and wins where several have an attribute of one name. */
export function attributeSourcesOf(copies: MeshCopies): InstanceLevel[] {
  const sources = copies.levels.map(({ set }, depth): InstanceLevel => {
    const { particles } = set;
    if (particles && copies.levels.length === 1)
      return { elements: particles.cloud, indexes: particles.indexes };
    const indexes = indexesAtLevel(copies, depth);
    return particles
      ? { elements: particles.cloud, indexes: indexes.map((index) => particles.indexes[index]) }
      : { elements: set, indexes };
  });
  return sources.reverse();
}

/** RGBA for each copy: the product of the colours of all its levels. Nothing, if none has any. */
export function colorsOfCopies(copies: MeshCopies): Float32Array | undefined {
  if (copies.levels.length === 1) return copies.levels[0].set.colors;
  let product: Float32Array | undefined;
  copies.levels.forEach(({ set: { colors } }, depth) => {
    if (!colors) return;
    const indexes = indexesAtLevel(copies, depth);
    product ??= new Float32Array(4 * copies.count).fill(1);
    for (let at = 0; at < product.length; at++)
      product[at] *= colors[4 * indexes[at >> 2] + (at & 3)];
  });
  return product;
}
