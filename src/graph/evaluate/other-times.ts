// Values at other times, for the nodes that ask for them (E8). It disturbs no current value, does not
// recurse (E9), and remembers each operation at each time, so that nested offsets share their work.

import { formatAddress } from '../../document/address.ts';
import { InputError, messageOf } from '../../core/errors.ts';
import { isHost, type HostRoutine, type Inquiry, type InquiryContext } from '../../kit/steps.ts';
import { encodeLeaf } from '../../kit/values.ts';
import type { Plan } from '../plan/compile.ts';
import { TIME_SLOT, type Operation } from '../plan/graph.ts';
import type { Machine } from './machine.ts';
import { Scratch } from './scratch.ts';
import type { Signatures } from './signatures.ts';
import type { Answer, Services } from './version.ts';

/** How many operations one value may take, or one step of a node that has a state. */
const MAX_WORK = 1_000_000;
/** Answers are memoized in two generations of this many. The older is dropped whole, so reading one reorders nothing. */
const REMEMBERED = 100_000;

/** An operation that is being worked out for one time. */
interface Task {
  readonly operation: Operation;
  readonly time: number;
  /** The slots that it is reading, the time that it reads them at, and their contents so far. */
  wanted: readonly number[];
  at: number;
  given: unknown[];
  inquiry?: Inquiry;
  failure?: string;
}

type Answers = Map<number, Map<Operation, Answer>>;

export function defaultsOf({ owner, routine }: Operation): unknown[] {
  const writes = owner.layout.steps.find((step) => step.routine === routine)?.writes ?? [];
  return writes.map((leaf) => encodeLeaf(leaf, leaf.initial));
}

/** How many of an operation's arguments are read at other times. */
export const watchedBy = ({ routine }: Operation): number =>
  (routine as HostRoutine).lookup?.watched ?? 0;

export class OtherTimes {
  /** How many operations have run. */
  runs = 0;
  private recent: Answers = new Map();
  private older: Answers = new Map();
  private size = 0;
  /** The operations that the answer in hand has taken, since it last made progress. */
  private work = 0;
  /** What the nodes with a state hold on to until the next edit. */
  private readonly held = new Map<Operation, unknown>();
  private readonly scratch: Scratch;

  /** `readStill` gives the contents of a slot that time does not change. */
  constructor(
    private readonly plan: Plan,
    machine: Machine,
    private readonly readStill: (slot: number) => unknown,
    private readonly signatures: Signatures,
    private readonly services: Services,
  ) {
    this.scratch = new Scratch(plan, machine);
  }

  /** After an edit. */
  forget(): void {
    this.recent.clear();
    this.older.clear();
    this.size = 0;
    this.held.clear();
    this.signatures.forget();
  }

  /** Once `isLate`, it stops after a step of a node with a state and gives nothing. The next call goes on from there. */
  answer(operation: Operation, time: number, isLate?: () => boolean): Answer | undefined {
    const { root, producer, operations } = this.plan;
    const stack = [taskOf(operation, time)];
    let answer = this.recall(operation, time);
    this.work = 0;
    while (!answer) {
      const task = stack[stack.length - 1];
      if (task.given.length < task.wanted.length) {
        const slot = root[task.wanted[task.given.length]];
        const source: Operation | undefined = operations[producer[slot]];
        const found = source?.timed ? this.recall(source, task.at) : undefined;
        if (!source?.timed) task.given.push(slot === TIME_SLOT ? task.at : this.readStill(slot));
        else if (!found) stack.push(taskOf(source, task.at));
        else {
          task.given.push(found.results[source.results.indexOf(slot)]);
          task.failure ??= found.failure;
        }
        continue;
      }
      if (++this.work > MAX_WORK) {
        const failure = `it would take over ${MAX_WORK} operations at other times`;
        return { results: defaultsOf(operation), failure };
      }
      const done = this.proceed(task, stack.length === 1);
      if (!done && !this.work && isLate?.()) return undefined;
      if (!done) continue;
      this.remember(task, done);
      stack.pop();
      if (!stack.length) answer = done;
    }
    return answer;
  }

  /** Gives nothing if the operation has asked for another time. */
  private proceed(task: Task, isAsker: boolean): Answer | undefined {
    const { operation, given } = task;
    const { routine, owner, port } = operation;
    const failed = (cause: string): string =>
      isAsker
        ? cause
        : `${formatAddress({ item: owner.item.id, channel: port.path })} at ${task.time} s: ${cause}`;
    this.runs += Number(!task.inquiry);
    if (!isHost(routine)) {
      const { results, isFaulty } = this.scratch.run(operation, given);
      return {
        results,
        failure:
          task.failure ?? (isFaulty ? failed('the result is not a finite number') : undefined),
      };
    }
    try {
      if (!routine.lookup) return { results: routine.run(given), failure: task.failure };
      task.inquiry ??= routine.lookup.inquire(given, this.contextOf(operation));
      const next = task.inquiry.next(given);
      if (next.done) return { results: next.value, failure: task.failure };
      if (!Number.isFinite(next.value))
        throw new InputError('the time that it reads is not a finite number');
      task.wanted = operation.args.slice(0, routine.lookup.watched);
      task.at = next.value + 0;
      task.given = [];
      return undefined;
    } catch (error) {
      return { results: defaultsOf(operation), failure: failed(messageOf(error)) };
    }
  }

  private contextOf(operation: Operation): InquiryContext {
    const { held, signatures, services } = this;
    return {
      recall<T>(create: (signature: string, services: Services) => T): T {
        if (!held.has(operation)) held.set(operation, create(signatures.of(operation), services));
        return held.get(operation) as T;
      },
      noteProgress: this.noteProgress,
    };
  }

  private readonly noteProgress = (): void => {
    this.work = 0;
  };

  private recall(operation: Operation, time: number): Answer | undefined {
    return this.recent.get(time)?.get(operation) ?? this.older.get(time)?.get(operation);
  }

  private remember({ operation, time }: Task, answer: Answer): void {
    if (++this.size > REMEMBERED) {
      this.older = this.recent;
      this.recent = new Map();
      this.size = 1;
    }
    const answers = this.recent.get(time) ?? new Map<Operation, Answer>();
    this.recent.set(time, answers.set(operation, answer));
  }
}

function taskOf(operation: Operation, time: number): Task {
  return {
    operation,
    time,
    wanted: operation.args.slice(watchedBy(operation)),
    at: time,
    given: [],
  };
}
