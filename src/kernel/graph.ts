// Walks and rewrites of an expression graph. None recurses on its depth, since a fused graph is as
// deep as the user's wiring (E9).

import type { Expression, Scalar } from './expression.ts';

/** Every expression under the roots, each after its arguments. */
export function expressionsOf(roots: readonly Scalar[]): Expression[] {
  const [opened, found] = [new Set<Expression>(), new Set<Expression>()];
  const stack = roots.toReversed();
  for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
    if (typeof node === 'number') continue;
    if (opened.has(node)) found.add(node);
    else {
      opened.add(node);
      stack.push(node, ...node.args.filter((arg) => !opened.has(arg as Expression)).reverse());
    }
  }
  return [...found];
}

/** The indexes of the inputs that the roots use, in rising order. */
export function inputsOf(roots: readonly Scalar[]): number[] {
  const indexes = expressionsOf(roots).flatMap((node) => (node.op === 'input' ? node.index : []));
  return [...new Set(indexes)].sort((a, b) => a - b);
}

/** Copies a graph with other values in the place of its inputs. */
export function substitute(
  roots: readonly Scalar[],
  valueOf: (index: number, part: number) => Scalar,
): Scalar[] {
  const copies = new Map<Scalar, Scalar>();
  const copyOf = (node: Scalar): Scalar => copies.get(node) ?? node;
  for (const node of expressionsOf(roots)) {
    if (node.op === 'input') copies.set(node, valueOf(node.index, node.part));
    else copies.set(node, { ...node, args: node.args.map(copyOf) });
  }
  return roots.map(copyOf);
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

  expressionsOf(roots).forEach(visit);
  return roots.map(visit);
}
