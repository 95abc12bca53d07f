// The rows of the item tree.

import { isLinkedAssembly } from '../../graph/compose/relations.ts';
import { flattenHierarchy, type Branch } from '../../document/hierarchy.ts';
import type { Item } from '../../document/types.ts';
import { followsParent } from '../../kit/layout.ts';
import { layoutOf, typeOf } from '../../kit/registry.ts';
import type { ReactiveScene } from '../reactive-scene.svelte.ts';

/** The hierarchy, worked out again only after an edit that shows in the tree. */
export class TreeOutline {
  private cached?: Branch[];

  constructor(private readonly source: ReactiveScene) {
    source.composed.observe((change) => {
      if (change.kind !== 'item') return;
      const { before, after } = change;
      const fields = ['name', 'parent', 'order', 'assembly', 'type'] as const;
      if (fields.some((field) => before?.[field] !== after?.[field])) this.cached = undefined;
    });
  }

  /** A member with no parent is under its assembly. What has a place in space comes first. */
  get branches(): Branch[] {
    const { composed } = this.source;
    if (this.cached) return this.cached;
    const groups: Branch[][] = [[], []];
    let group = groups[0];
    const items = new Map(composed.items);
    for (const item of items.values()) {
      if (item.parent === undefined && item.assembly !== undefined)
        items.set(item.id, { ...item, parent: item.assembly });
    }
    for (const branch of flattenHierarchy(items)) {
      if (branch.depth === 0)
        group =
          groups[followsParent(layoutOf(branch.item)) || typeOf(branch.item)?.isContainer ? 0 : 1];
      group.push(branch);
    }
    return (this.cached = groups.flat());
  }
}

/** Instances of assemblies and references start out folded. `toggled` holds what the user has changed. */
export function isFolded(item: Item, toggled: ReadonlySet<string>): boolean {
  return toggled.has(item.id) !== (isLinkedAssembly(item) && !!typeOf(item)?.isContainer);
}

export function visibleRows(branches: Branch[], toggled: ReadonlySet<string>): Branch[] {
  let hiddenBelow = Infinity;
  return branches.filter(({ item, depth }) => {
    if (depth > hiddenBelow) return false;
    hiddenBelow = isFolded(item, toggled) ? depth : Infinity;
    return true;
  });
}
