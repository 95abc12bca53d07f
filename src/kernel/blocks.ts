// Decides where each expression is computed: in the innermost case of a branch that holds all its
// uses. So work that only one case needs is done only when that case is chosen.

import type { Expression, Scalar } from './expression.ts';
import { expressionsOf } from './graph.ts';

export interface Block {
  readonly outer?: Block;
  readonly depth: number;
  /** In the order of execution. A branch has a block for each of its cases. */
  readonly statements: { node: Expression; cases: Block[] }[];
}

/** `chosen` gives the case of those branches that are known to take only one. */
export function assignBlocks(
  roots: readonly Scalar[],
  chosen?: ReadonlyMap<Expression, number>,
): Block {
  const top: Block = { depth: 0, statements: [] };
  const homes = new Map<Scalar, Block>();
  const use = (node: Scalar, block: Block): void => {
    homes.set(node, enclosing(homes.get(node) ?? block, block));
  };
  for (const root of roots) use(root, top);

  // Users come before what they use, so a node's home is settled when it is reached.
  for (const node of expressionsOf(roots).reverse()) {
    const home = homes.get(node);
    if (!home) continue;
    const cases: Block[] = [];
    node.args.forEach((arg, position) => {
      if (node.op !== 'branch' || position === 0) return use(arg, home);
      const index = Math.floor((position - 1) / node.width);
      if ((chosen?.get(node) ?? index) !== index) return;
      use(arg, (cases[index] ??= { outer: home, depth: home.depth + 1, statements: [] }));
    });
    home.statements.unshift({ node, cases });
  }
  return top;
}

function enclosing(a: Block, b: Block): Block {
  while (a !== b) {
    if (a.depth >= b.depth) a = a.outer ?? b;
    else b = b.outer ?? a;
  }
  return a;
}
