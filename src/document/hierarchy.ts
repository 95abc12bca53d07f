import { inOrder, type Item } from './types.ts';

export interface Branch {
  readonly item: Item;
  readonly parent: Item | undefined;
  readonly depth: number;
  readonly hasChildren: boolean;
}

/**
 * Every item once, each followed by its descendants. An item stands at the top if its parent is not
 * among the items, or if a damaged file has made it its own ancestor.
 */
export function flattenHierarchy(items: ReadonlyMap<string, Item>): Branch[] {
  const looped = itemsInLoops(items);
  const children = new Map<Item | undefined, Item[]>();
  for (const item of inOrder(items.values())) {
    const parent = looped.has(item) ? undefined : parentOf(items, item);
    const siblings = children.get(parent) ?? [];
    siblings.push(item);
    children.set(parent, siblings);
  }

  const branches: Branch[] = [];
  const stack: Branch[] = [];
  const push = (parent: Item | undefined, depth: number): void => {
    for (const item of children.get(parent)?.reverse() ?? []) {
      stack.push({ item, parent, depth, hasChildren: children.has(item) });
    }
  };
  push(undefined, 0);
  for (let branch = stack.pop(); branch; branch = stack.pop()) {
    branches.push(branch);
    push(branch.item, branch.depth + 1);
  }
  return branches;
}

function parentOf(items: ReadonlyMap<string, Item>, { parent }: Item): Item | undefined {
  return parent === undefined ? undefined : items.get(parent);
}

function itemsInLoops(items: ReadonlyMap<string, Item>): Set<Item> {
  const looped = new Set<Item>();
  const reachedFrom = new Map<Item, Item>();
  for (const start of items.values()) {
    let at: Item | undefined = start;
    for (; at && !reachedFrom.has(at); at = parentOf(items, at)) reachedFrom.set(at, start);
    if (!at || reachedFrom.get(at) !== start) continue;
    for (; at && !looped.has(at); at = parentOf(items, at)) looped.add(at);
  }
  return looped;
}
