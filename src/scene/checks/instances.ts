// Finds what a replicator's prototypes hold that it does not copy, and items with too many instances.

import { cached } from '../../core/arrays.ts';
import { messageOf, quote } from '../../core/errors.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import type { Diagnostic } from '../../graph/plan/graph.ts';
import type { Draws } from '../../kit/draws.ts';
import { drawnItemsOf, type DrawnItem } from '../drawables/drawn-item.ts';
import { shownDrawablesOf } from '../drawables/list.ts';
import { branchOf, leadsBackTo } from '../drawables/prototypes.ts';
import { isCurrent } from './field-uses.ts';

/** What becomes of each kind of item in a prototype. One that is `unseen` would not show in a picture anyway. */
const IN_PROTOTYPE: Record<Draws['kind'], 'copied' | 'left out' | 'unseen'> = {
  geometry: 'copied',
  replicas: 'copied',
  points: 'left out',
  light: 'left out',
  camera: 'unseen',
  environment: 'unseen',
  locator: 'unseen',
};

const isCopied = ({ draws }: DrawnItem): boolean => IN_PROTOTYPE[draws.kind] === 'copied';

const copiedItemsOf = cached((evaluator: Evaluator) =>
  [...drawnItemsOf(evaluator).values()].filter(isCopied),
);

/** With `thorough`, it builds geometry that nothing has asked for. */
export function instanceProblemsIn(evaluator: Evaluator, thorough: boolean): Diagnostic[] {
  const found: Diagnostic[] = [];
  for (const item of copiedItemsOf(evaluator)) {
    const isReplicator = item.draws.kind === 'replicas';
    if (!isReplicator && !holdsInstances(item, thorough)) continue;
    const place = { item: item.id, channel: isReplicator ? 'prototypes' : null };
    for (const message of isReplicator ? prototypeWarningsOf(item) : [])
      found.push({ severity: 'warning', ...place, message });
    if (item.isVisible())
      shownDrawablesOf(item, ({ cause }) =>
        found.push({ severity: 'error', ...place, message: messageOf(cause) }),
      );
  }
  return found;
}

function holdsInstances(item: DrawnItem, thorough: boolean): boolean {
  const { evaluator, placed, contentPath = '' } = item;
  if (!thorough && !isCurrent(evaluator, placed, contentPath)) return false;
  return Boolean(item.read<Geometry | null>(contentPath)?.instances);
}

function prototypeWarningsOf(replicator: DrawnItem): string[] {
  const { evaluator } = replicator;
  return replicator.read<string[]>('prototypes').flatMap((id) => {
    const nameOf = (own: string): string =>
      quote(evaluator.version.document.items.get(own)?.name ?? own);
    const branch = branchOf(drawnItemsOf(evaluator).get(id), () => true);
    if (!branch.some(isCopied))
      return `only meshes are copied, and ${nameOf(id)} is none and has none under it`;
    return branch.flatMap((member) => {
      const which = member.id === id ? nameOf(id) : `${nameOf(member.id)} under ${nameOf(id)}`;
      // A light that is itself the prototype serves as a parent, as a locator would.
      if (member.id !== id && IN_PROTOTYPE[member.draws.kind] === 'left out')
        return `only meshes are copied, so ${which} is left out`;
      return leadsBackTo(member, replicator)
        ? `the copies would contain themselves, so ${which} is left out`
        : [];
    });
  });
}
