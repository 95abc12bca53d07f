// Values at other times, for the nodes that ask for them (E8). It disturbs no current value, does not
// recurse (E9), and remembers each operation at each time, so that nested offsets share their work.

import { formatAddress } from '../../document/address.ts';
import { InputError, messageOf } from '../../core/errors.ts';
import { isHost, type HostRoutine, type Inquiry } from '../../kit/steps.ts';
import { encodeLeaf } from '../../kit/values.ts';
import type { Plan } from '../plan/compile.ts';
import { TIME_SLOT, type Operation } from '../plan/graph.ts';
import type { Histories } from './histories.ts';
import type { Machine } from './machine.ts';
import { Scratch } from './scratch.ts';

/** How many operations one value may take, or one step of a node that has a state. */
const MAX_WORK = 1_000_000;
const REMEMBERED = 100_000;

export interface Answer {
  readonly results: readonly unknown[];
  /** What failed on the way, and so gave its default. */
  readonly failure?: string;
}

interface Frame {
  readonly operation: Operation;
  readonly time: number;
  /** The slots that it is reading, the time that it reads them at, and their contents so far. */
  wanted: readonly number[];
  at: number;
  given: unknown[];
  inquiry?: Inquiry;
  failure?: string;
}

type Memory = Map<number, Map<Operation, Answer>>;

export function defaultsOf({ owner, routine }: Operation): unknown[] {
  const writes = owner.layout.steps.find((step) => step.routine === routine)?.writes ?? [];
  return writes.map((leaf) => encodeLeaf(leaf, leaf.initial));
}

export const watchedBy = ({ routine }: Operation): number =>
  (routine as HostRoutine).lookup?.watched ?? 0;

export class OtherTimes {
  /** How many operations have run. */
  runs = 0;
  private recent: Memory = new Map();
  private older: Memory = new Map();
  private size = 0;
  private readonly scratch: Scratch;

  /** `readStill` gives the contents of a slot that time does not change. */
  constructor(
    private readonly plan: Plan,
    machine: Machine,
    private readonly readStill: (slot: number) => unknown,
    private readonly histories: Histories,
  ) {
    this.scratch = new Scratch(plan, machine);
  }

  /** After an edit. */
  forget(): void {
    if (this.size || this.older.size)
      [this.recent, this.older, this.size] = [new Map(), new Map(), 0];
    this.histories.forget();
  }

  answer(operation: Operation, time: number): Answer {
    const { root, producer, operations } = this.plan;
    const stack = [frameOf(operation, time)];
    let answer = this.recall(operation, time);
    let [work, steps] = [0, this.histories.steps];
    while (!answer) {
      const frame = stack[stack.length - 1];
      if (frame.given.length < frame.wanted.length) {
        const slot = root[frame.wanted[frame.given.length]];
        const source: Operation | undefined = operations[producer[slot]];
        const found = source?.timed ? this.recall(source, frame.at) : undefined;
        if (!source?.timed) frame.given.push(slot === TIME_SLOT ? frame.at : this.readStill(slot));
        else if (!found) stack.push(frameOf(source, frame.at));
        else {
          frame.given.push(found.results[source.results.indexOf(slot)]);
          frame.failure ??= found.failure;
        }
        continue;
      }
      if (++work > MAX_WORK) {
        if (steps === this.histories.steps) {
          return {
            results: defaultsOf(operation),
            failure: `it would take over ${MAX_WORK} operations at other times`,
          };
        }
        [work, steps] = [0, this.histories.steps];
      }
      const done = this.proceed(frame, stack.length === 1);
      if (!done) continue;
      this.remember(frame, done);
      stack.pop();
      if (!stack.length) answer = done;
    }
    return answer;
  }

  /** Gives nothing if the operation has asked for another time. */
  private proceed(frame: Frame, isAsker: boolean): Answer | undefined {
    const { operation, given } = frame;
    const { routine, owner, port } = operation;
    const failed = (cause: string): string =>
      isAsker
        ? cause
        : `${formatAddress({ item: owner.item.id, channel: port.path })} at ${frame.time} s: ${cause}`;
    this.runs += Number(!frame.inquiry);
    if (!isHost(routine)) {
      const { results, isFaulty } = this.scratch.run(operation, given);
      return {
        results,
        failure:
          frame.failure ?? (isFaulty ? failed('the result is not a finite number') : undefined),
      };
    }
    try {
      if (!routine.lookup) return { results: routine.run(given), failure: frame.failure };
      frame.inquiry ??= routine.lookup.inquire(given, (name) => this.histories.of(operation, name));
      const next = frame.inquiry.next(given);
      if (next.done) return { results: next.value, failure: frame.failure };
      if (!Number.isFinite(next.value))
        throw new InputError('the time that it reads is not a finite number');
      [frame.wanted, frame.at, frame.given] = [
        operation.args.slice(0, routine.lookup.watched),
        next.value + 0,
        [],
      ];
      return undefined;
    } catch (error) {
      return { results: defaultsOf(operation), failure: failed(messageOf(error)) };
    }
  }

  private recall(operation: Operation, time: number): Answer | undefined {
    return this.recent.get(time)?.get(operation) ?? this.older.get(time)?.get(operation);
  }

  private remember({ operation, time }: Frame, answer: Answer): void {
    if (++this.size > REMEMBERED)
      [this.older, this.recent, this.size] = [this.recent, new Map(), 1];
    const answers = this.recent.get(time) ?? new Map<Operation, Answer>();
    this.recent.set(time, answers.set(operation, answer));
  }
}

function frameOf(operation: Operation, time: number): Frame {
  return {
    operation,
    time,
    wanted: operation.args.slice(watchedBy(operation)),
    at: time,
    given: [],
  };
}
