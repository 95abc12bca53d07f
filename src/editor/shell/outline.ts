// The rows of the item tree.

import { flattenHierarchy, type Branch } from '../../document/hierarchy.ts';
import type { Store } from '../../document/store.ts';
import { followsParent } from '../../kit/layout.ts';
import { layoutOf } from '../../kit/registry.ts';

/** The hierarchy, worked out again only after an edit that shows in the tree. */
export class TreeOutline {
  private branches?: Branch[];

  constructor(private readonly store: Store) {
    store.observe((change) => {
      if (change.kind !== 'item') return;
      const { before, after } = change;
      const fields = ['name', 'parent', 'order'] as const;
      if (fields.some((field) => before?.[field] !== after?.[field])) this.branches = undefined;
    });
  }

  /** What has a place in space comes first. Passing the count of edits makes a caller reactive. */
  branchesAt(edits: number): Branch[] {
    void edits;
    if (this.branches) return this.branches;
    const groups: Branch[][] = [[], []];
    let group = groups[0];
    for (const branch of flattenHierarchy(this.store.items)) {
      if (branch.depth === 0) group = groups[followsParent(layoutOf(branch.item)) ? 0 : 1];
      group.push(branch);
    }
    return (this.branches = groups.flat());
  }
}

export function visibleRows(branches: Branch[], collapsed: ReadonlySet<string>): Branch[] {
  if (!collapsed.size) return branches;
  let hiddenBelow = Infinity;
  return branches.filter(({ item, depth }) => {
    if (depth > hiddenBelow) return false;
    hiddenBelow = collapsed.has(item.id) ? depth : Infinity;
    return true;
  });
}
