// Walks and rewrites of an expression graph. None recurses on its depth, since a fused graph is as
// deep as the user's wiring (E9).

import { Domain } from './domain.ts';
import { apply, type Expression, type Scalar } from './expression.ts';
import { toInt32 } from './primitives.ts';

/** Every expression under the roots, each after its arguments. */
export function expressionsOf(roots: readonly Scalar[]): Expression[] {
  const opened = new Set<Expression>();
  const found = new Set<Expression>();
  const stack = roots.toReversed();
  for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
    if (typeof node === 'number') continue;
    if (opened.has(node)) found.add(node);
    else {
      opened.add(node);
      stack.push(node);
      for (let at = node.args.length - 1; at >= 0; at--)
        if (!opened.has(node.args[at] as Expression)) stack.push(node.args[at]);
    }
  }
  return [...found];
}

/** The indexes of the inputs that the roots use, in rising order. */
export function inputsOf(roots: readonly Scalar[]): number[] {
  const indexes = expressionsOf(roots).flatMap((node) => (node.op === 'input' ? node.index : []));
  return [...new Set(indexes)].sort((a, b) => a - b);
}

/** Those of the roots that can be NaN or infinite although all inputs are finite. */
export function fallibleOf(roots: readonly Scalar[]): Scalar[] {
  const domain = new Domain();
  for (const node of expressionsOf(roots)) domain.visit(node);
  return roots.filter(domain.canFail);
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
 * As `substitute`, and works out whatever has become known: arithmetic, and the cases of branches.
 * `texelOf` may give the numbers of a texel, whose coordinates are done by then.
 */
export function fold(
  roots: readonly Scalar[],
  valueOf: (index: number, part: number) => Scalar,
  texelOf?: (image: number, uv: readonly Scalar[]) => readonly Scalar[] | undefined,
): Scalar[] {
  const copies = new Map<Scalar, Scalar>();
  const lists = new Map<Scalar, readonly Scalar[] | undefined>();
  const copyOf = (node: Scalar): Scalar => copies.get(node) ?? node;
  const domain = new Domain();
  const folded = (node: Expression, args: Scalar[]): Scalar => {
    if (node.op === 'input') return valueOf(node.index, node.part);
    if (node.op === 'pick') return lists.get(node.args[0])?.[node.part] ?? { ...node, args };
    // Zero times NaN is NaN on every back end, so such a product must stay.
    const isOpen = args.some((arg) => typeof arg !== 'number' && domain.canFail(arg));
    if (node.op === 'mul' && isOpen && args.includes(0)) return { ...node, args };
    if (node.op === 'texel') lists.set(node, texelOf?.(node.part, args));
    else if (node.op !== 'branch') return apply(node.op, ...args);
    else if (typeof args[0] === 'number') {
      const first = 1 + toInt32(args[0]) * node.width;
      lists.set(
        node,
        first >= 1 && first < args.length ? args.slice(first) : args.slice(-node.width),
      );
    }
    return { ...node, args };
  };
  for (const node of expressionsOf(roots)) {
    const copy = folded(node, node.args.map(copyOf));
    copies.set(node, copy);
    if (typeof copy !== 'number') domain.visit(copy);
  }
  return roots.map(copyOf);
}

/** Two graphs that compute alike have the same text. */
export function textOf(roots: readonly Scalar[]): string {
  const expressions = expressionsOf(roots);
  const ids = new Map<Scalar, string>(expressions.map((node, id) => [node, `#${id}`]));
  const nameOf = (node: Scalar): string => ids.get(node) ?? String(node);
  return JSON.stringify([
    expressions.map((node) => ({ ...node, args: node.args.map(nameOf) })),
    roots.map(nameOf),
  ]);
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
    const { op, index, part, width } = node as { op: string } & Partial<Record<string, unknown>>;
    let signature = `${op} ${index} ${part} ${width}`;
    for (const arg of args) signature += ` ${names.get(arg) ?? arg}`;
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
