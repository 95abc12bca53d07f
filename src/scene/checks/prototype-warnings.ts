// Finds what a replicator's prototypes hold that it does not copy: it copies only meshes.

import { quote } from '../../core/errors.ts';
import type { Item } from '../../document/types.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { cached } from '../../core/arrays.ts';
import { roleOf } from '../../kit/roles.ts';
import type { Diagnostic } from '../../graph/plan/graph.ts';
import { Actor } from '../stage.ts';

/** The roles of what shows in a picture, and is no mesh. */
const LEFT_OUT = /^replicator$|Light$/;

/** What holds as long as an evaluator. */
interface Hierarchy {
  readonly replicators: readonly Actor[];
  /** Ids, by that of their parent. */
  readonly children: ReadonlyMap<string | undefined, string[]>;
}

const hierarchyOf = cached((evaluator: Evaluator): Hierarchy => {
  const all = [...evaluator.plan.items.values()];
  const replicators = all
    .filter(({ item }) => item.links.has('prototypes') && roleOf(item) === 'replicator')
    .map((placed) => new Actor(evaluator, placed, 'replicator'));
  const children = new Map<string | undefined, string[]>();
  for (const { item } of replicators.length ? all : []) {
    if (!children.has(item.parent)) children.set(item.parent, []);
    children.get(item.parent)?.push(item.id);
  }
  return { replicators, children };
});

export function prototypeWarningsIn(evaluator: Evaluator): Diagnostic[] {
  const { replicators, children } = hierarchyOf(evaluator);
  const { items } = evaluator.version.document;
  return replicators.flatMap((replicator) =>
    replicator.read<string[]>('prototypes').flatMap((top) => {
      const branch = new Set([top]);
      for (const id of branch) for (const child of children.get(id) ?? []) branch.add(child);
      return causesIn([...branch].flatMap((id) => items.get(id) ?? [])).map(
        (cause): Diagnostic => ({
          severity: 'warning',
          item: replicator.id,
          channel: 'prototypes',
          message: `only meshes are copied, ${cause}`,
        }),
      );
    }),
  );
}

/** `branch` is a prototype, and then all that is under it. */
function causesIn(branch: readonly Item[]): string[] {
  const [top, ...under] = branch;
  if (!top) return [];
  if (!branch.some((item) => roleOf(item) === 'mesh'))
    return [`and ${quote(top.name)} is none and has none under it`];
  return under
    .filter((item) => LEFT_OUT.test(roleOf(item) ?? ''))
    .map(({ name }) => `so ${quote(name)} under ${quote(top.name)} is left out`);
}
