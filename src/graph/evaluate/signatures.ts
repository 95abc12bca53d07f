// An operation's signature is a hash of all that can influence it at any time (S4): its routine, its keys, its
// constant arguments, and the signatures of the rest. So an edit elsewhere keeps it, and undo brings it back.
// Objects count by identity, so a signature means nothing outside this thread.

import { Digest } from '../../core/digest.ts';
import { isHost } from '../../kit/steps.ts';
import type { Plan } from '../plan/compile.ts';
import { TIME_SLOT, type Operation } from '../plan/graph.ts';
import type { CurveStore } from './curve-store.ts';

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

export class Signatures {
  private readonly signatures = new Map<Operation, string>();

  constructor(
    private readonly plan: Plan,
    private readonly curves: CurveStore,
    private readonly readStill: (slot: number) => unknown,
  ) {}

  /** After an edit. */
  forget(): void {
    this.signatures.clear();
  }

  of(wanted: Operation): string {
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
