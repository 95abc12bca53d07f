// The channel that an address names.

import { parseAddress } from '../document/address.ts';
import type { Store } from '../document/store.ts';
import type { Item } from '../document/types.ts';
import type { Port } from '../kit/ports.ts';
import { requirePort } from '../kit/registry.ts';

export interface Target {
  readonly item: Item;
  readonly port: Port;
}

export function findChannel(store: Store, address: string): Target {
  const parts = parseAddress(address);
  const item = store.find(parts.item);
  return { item, port: requirePort(item, parts.channel) };
}
