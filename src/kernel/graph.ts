// Walks and rewrites of an expression graph.

import type { Expression, Scalar } from './expression.ts';

/** Every expression under the roots, each after its arguments. */
export function expressionsOf(roots: readonly Scalar[]): Expression[] {
  const found = new Set<Expression>();
  const visit = (node: Scalar): void => {
    if (typeof node === 'number' || found.has(node)) return;
    node.args.forEach(visit);
    found.add(node);
  };
  roots.forEach(visit);
  return [...found];
}

/** The indexes of the inputs that the roots use, in rising order. */
export function inputsOf(roots: readonly Scalar[]): number[] {
  const indexes = expressionsOf(roots).flatMap((node) => (node.op === 'input' ? node.index : []));
  return [...new Set(indexes)].sort((a, b) => a - b);
}

/**
 * Copies a graph, putting what `replace` returns in the place of a node, and merging nodes that
 * compute the same thing. What `replace` returns is rewritten in turn, unless it is an input.
 */
export function rewrite(
  roots: readonly Scalar[],
  replace: (node: Expression) => Scalar | undefined,
): Scalar[] {
  const done = new Map<Expression, Scalar>();
  const bySignature = new Map<string, Expression>();
  const names = new Map<Scalar, string>();

  const merge = (node: Expression): Expression => {
    const args = node.args.map(visit);
    const signature = JSON.stringify({ ...node, args: args.map((a) => names.get(a) ?? `${a}`) });
    let merged = bySignature.get(signature);
    if (!merged) {
      merged = { ...node, args } as Expression;
      bySignature.set(signature, merged);
      names.set(merged, `#${names.size}`);
    }
    return merged;
  };

  const visit = (node: Scalar): Scalar => {
    if (typeof node === 'number') return node;
    let result = done.get(node);
    if (result === undefined) {
      const next = replace(node) ?? node;
      const final = typeof next !== 'number' && (next === node || next.op === 'input');
      result = final ? merge(next) : visit(next);
      done.set(node, result);
    }
    return result;
  };

  return roots.map(visit);
}
