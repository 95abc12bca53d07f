import type { Item } from '../../document/types.ts';
import { packages } from '../../kit/packages.ts';
import { typeOf } from '../../kit/registry.ts';

/** An item's type and packages, as far as this thread has their code. */
export const knownTypesOf = (item: Item): string[] => [
  ...(typeOf(item) ? [item.type] : []),
  ...(item.packages ?? []).filter((name) => packages().has(name)),
];
