// For the back ends that run for many elements: what is the same for all of them is computed once.

import type { Expression, Scalar } from './expression.ts';
import { rewrite } from './graph.ts';

/** The `index` of an input says what its `part` counts. A whole column holds integers. */
export const UNIFORM = 0;
export const COLUMN = 1;
export const WHOLE_COLUMN = 2;
const HOISTED = 3;

export const isHoisted = (node: Expression): boolean =>
  node.op === 'input' && node.index === HOISTED;

/** Cuts the graph where uniform values meet varying ones. `expand` may rewrite what varies. */
export function hoist(
  values: readonly Scalar[],
  expand: (node: Expression) => Scalar | undefined = () => undefined,
): { roots: Scalar[]; hoisted: Expression[] } {
  const varying = new Map<Scalar, boolean>();
  const varies = (node: Scalar): boolean => {
    if (typeof node === 'number') return false;
    const answer =
      varying.get(node) ??
      (node.op === 'input'
        ? node.index !== UNIFORM
        : node.op === 'texel' || node.args.some(varies));
    varying.set(node, answer);
    return answer;
  };
  const expanded = rewrite(values, (node) => (varies(node) ? expand(node) : undefined));
  const hoisted: Expression[] = [];
  const roots = rewrite(expanded, (node) =>
    varies(node)
      ? undefined
      : { op: 'input', args: [], index: HOISTED, part: hoisted.push(node) - 1 },
  );
  return { roots, hoisted };
}
