// The whole scene, as an evaluator sees it. A node whose result depends on the past, as a simulation's
// does, is handed this, and gets a new one after each edit.

import type { Address, Item, SceneDocument } from '../../document/types.ts';
import type { Override } from './overrides.ts';

export interface SceneVersion {
  readonly document: SceneDocument;
  overrides(): readonly Override[];
  readonly services: Services;
  /** How many threads its simulations, deformers and bakes may use. Left out, one. */
  readonly threads?: number;
  /** Whether a costly result may be a stand-in while the real one is computed elsewhere. */
  readonly allowsDrafts?: boolean;
  /** With drafts: the stand-in for a channel that reads a solver at other times, if one has arrived. */
  readonly draftOf?: (address: Address, time: number) => Answer | undefined;
}

/** What an operation gives at one time. */
export interface Answer {
  readonly results: readonly unknown[];
  /** What failed on the way, and so gave its default. */
  readonly failure?: string;
}

/** A service locator for what outlasts plans and edits: one instance of each class, made when it is first asked for. */
export class Services {
  private readonly instances = new Map<unknown, unknown>();

  get<T>(service: new (services: Services) => T): T {
    if (!this.instances.has(service)) this.instances.set(service, new service(this));
    return this.instances.get(service) as T;
  }

  /** Shares an instance that belongs to another scene. */
  set<T>(service: new (services: Services) => T, instance: T): void {
    this.instances.set(service, instance);
  }

  clear(): void {
    this.instances.clear();
  }
}

/** These items, and all that they are linked from or lie under. */
export function upstreamOf({ items }: SceneDocument, starts: readonly Item[]): Map<string, Item> {
  const needed = new Map(starts.map((item) => [item.id, item]));
  const need = (id: string | undefined): void => {
    const other = id === undefined ? undefined : items.get(id);
    if (other) needed.set(other.id, other);
  };
  for (const { parent, links } of needed.values()) {
    need(parent);
    for (const sources of links.values()) for (const source of sources) need(source.item);
  }
  return needed;
}
