// The worker's side of a player that simulates in one. It says that it is there, and then answers each question in turn.

import { messageOf } from '../../core/errors.ts';
import { canShare } from '../../core/threads.ts';
import type { Item } from '../../document/types.ts';
import { MemoryCache } from '../../simulate/cache.ts';
import { buffersOf } from '../../simulate/plain-data.ts';
import type { Update } from '../../simulate/remote/mirror.ts';
import { DeliveryService, type Delivery, type Request } from '../../simulate/remote/service.ts';
import { knownTypesOf } from './known-types.ts';
import { fetchTypes } from './late-types.ts';

/** The first question has the whole scene, and no request. */
export interface Question {
  readonly update?: Update;
  readonly request?: Request;
}

export interface Reply {
  readonly delivery?: Delivery;
  /** The scene's types and packages that the worker has code for. */
  readonly types?: readonly string[];
  readonly failure?: string;
}

interface Port {
  addEventListener(type: 'message', listener: (event: MessageEvent<Question>) => void): void;
  postMessage(reply: Reply, options?: StructuredSerializeOptions): void;
}

const MAX_THREADS = 8;

/** It has no store, so nothing is kept only because it was shown. */
class PlayerCache extends MemoryCache {
  isStored(): boolean {
    return false;
  }

  async load(key: string): Promise<boolean> {
    return this.has(key);
  }

  override keep(): void {}
}

export function serveSimulations(port: Port): void {
  // One core is left to the page.
  const cores = canShare() ? (globalThis.navigator?.hardwareConcurrency ?? 1) - 1 : 1;
  const service = new DeliveryService(new PlayerCache(), Math.min(Math.max(cores, 1), MAX_THREADS));

  async function answer({ update, request }: Question): Promise<Reply> {
    // The first update holds whole items. A player's later ones hold only what handles have set.
    const items = request ? [] : ([...(update?.items.values() ?? [])] as Item[]);
    if (items.length) await fetchTypes(items);
    if (update) service.update(update);
    if (request) return { delivery: await service.deliver(request) };
    return { types: [...new Set(items.flatMap(knownTypesOf))] };
  }

  port.addEventListener('message', async ({ data }) => {
    try {
      const reply = await answer(data);
      const transfer = [...new Set(buffersOf(reply.delivery?.result))] as ArrayBuffer[];
      port.postMessage(reply, { transfer });
    } catch (error) {
      port.postMessage({ failure: messageOf(error) });
    }
  });
  port.postMessage({});
}
