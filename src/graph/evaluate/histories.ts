// The steps that nodes with a state have taken. They are keyed by all that can influence them (S4), so
// an edit elsewhere keeps them and undo finds them again. Any may be dropped at any time (S6).

import { Digest } from '../../core/digest.ts';
import type { Plan } from '../plan/compile.ts';
import { TIME_SLOT, type Operation } from '../plan/graph.ts';
import { isHost, type History } from '../../kit/steps.ts';
import type { CurveStore } from './curve-store.ts';

/** In numbers, for all nodes together. */
const BUDGET = 8_000_000;

/** It outlasts plans. The entry that was used last comes last. */
export class HistoryCache {
  readonly lists = new Map<string, number[]>();
  steps = 0;
}

const identities = new WeakMap<object, number>();
let identityCount = 0;

function nameOf(value: unknown): string {
  if (typeof value === 'number') return String(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  if (Array.isArray(value)) return `[${value.map(nameOf).join()}]`;
  return identityOf(value);
}

function identityOf(value: object): string {
  if (!identities.has(value)) identities.set(value, ++identityCount);
  return `#${identities.get(value)}`;
}

export class Histories {
  private readonly signatures = new Map<Operation, string>();
  private readonly inUse = new Map<string, number[]>();

  constructor(
    private readonly plan: Plan,
    private readonly curves: CurveStore,
    private readonly readStill: (slot: number) => unknown,
    private readonly cache: HistoryCache,
  ) {}

  /** How many steps have been computed. */
  get steps(): number {
    return this.cache.steps;
  }

  /** After an edit. */
  forget(): void {
    this.signatures.clear();
    if (!this.inUse.size) return;
    this.inUse.clear();
    const { lists } = this.cache;
    let size = 0;
    for (const list of lists.values()) size += list.length + 100;
    for (const [key, list] of lists) {
      if (size <= BUDGET) return;
      lists.delete(key);
      size -= list.length + 100;
    }
  }

  of(operation: Operation, name: string): History {
    const key = `${this.signatureOf(operation)} ${name}`;
    let list = this.inUse.get(key);
    if (!list) {
      const { lists } = this.cache;
      list = lists.get(key) ?? [];
      lists.delete(key);
      lists.set(key, list);
      this.inUse.set(key, list);
    }
    const numbers = list;
    const add = (state: readonly number[]): void => {
      numbers.push(...state);
      this.cache.steps++;
    };
    return { numbers, add };
  }

  private signatureOf(wanted: Operation): string {
    const { root, producer, operations } = this.plan;
    const { signatures } = this;
    const sourceOf = (slot: number): Operation | undefined => {
      const source: Operation | undefined = operations[producer[root[slot]]];
      return source?.timed ? source : undefined;
    };
    const stack = [wanted];
    for (let top = stack.pop(); top; top = stack.pop()) {
      if (signatures.has(top)) continue;
      const waiting = top.args
        .flatMap((slot) => sourceOf(slot) ?? [])
        .filter((source) => !signatures.has(source));
      if (waiting.length) {
        stack.push(top, ...waiting);
        continue;
      }
      const args = top.args.map((slot) => {
        const source = sourceOf(slot);
        if (source) return `${signatures.get(source)}.${source.results.indexOf(root[slot])}`;
        return root[slot] === TIME_SLOT ? 'time' : nameOf(this.readStill(slot));
      });
      const keys = isHost(top.routine) ? undefined : this.curves.keysOf(top);
      const parts = [
        identityOf(top.routine),
        keys && identityOf(keys),
        keys && top.port.type,
        ...args,
      ];
      signatures.set(top, new Digest().text(parts.join(' ')).hex());
    }
    return signatures.get(wanted) as string;
  }
}
