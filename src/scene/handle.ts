// A channel that has been looked up once. It stays valid through edits, renames and undo.

import type { ChannelHandle } from './public.ts';
import { plainValue } from './plain-value.ts';
import { InputError } from '../core/errors.ts';
import type { Evaluation } from '../graph/evaluate/evaluation.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { Override } from '../graph/evaluate/overrides.ts';
import { familyOf } from '../kit/channel-types.ts';
import { isWritable, type Port } from '../kit/ports.ts';
import { valueFault } from '../kit/values.ts';
import type { PlacedItem } from '../graph/plan/graph.ts';

/** @internal */
export class Handle<T> implements ChannelHandle<T> {
  private evaluator?: Evaluator;
  private placed!: PlacedItem;
  private port!: Port;
  private isNumber = false;
  /** Where a number that no costly node lies behind is in the evaluator's memory; or else 0. */
  private address = 0;
  private mayBeDraft = false;
  private override?: Override;

  constructor(
    private readonly evaluation: Evaluation,
    private readonly id: string,
    private readonly path: string,
    private readonly onSet: () => void,
  ) {}

  get(): T {
    const evaluator = this.bound();
    if (this.address) {
      evaluator.settle();
      return evaluator.machine.numbers[this.address] as T;
    }
    return this.compute(evaluator);
  }

  set(value: T): void {
    this.bound();
    const { placed, port } = this;
    const given: unknown =
      typeof value === 'object' ? Array.from((value ?? []) as number[]) : value;
    const refusal = !isWritable(port)
      ? 'it is computed'
      : port.spec.fixed &&
        `it is ${port.spec.isSource ? 'compiled' : 'fixed'}, so use channel.value`;
    const fault = refusal || valueFault(port, given);
    if (fault) throw new InputError(`cannot set ${this.id}:${this.path}: ${fault}`);
    this.override ??= this.evaluation.overrides.recordOf(this.id, this.path);
    this.evaluation.override(this.override, placed, port, given);
    this.onSet();
  }

  toJSON(): object {
    return { channel: `${this.id}:${this.path}`, value: this.get() };
  }

  private compute(evaluator: Evaluator): T {
    const { placed, port } = this;
    if (this.mayBeDraft) return plainValue(port, this.evaluation.peek(placed.item, port)) as T;
    if (!this.isNumber) return plainValue(port, evaluator.read(placed, port)) as T;
    const index = evaluator.locate(placed, port);
    return evaluator.machine.numbers[index] as T;
  }

  private bound(): Evaluator {
    const { evaluator } = this.evaluation;
    return evaluator === this.evaluator ? evaluator : this.bind(evaluator);
  }

  private bind(evaluator: Evaluator): Evaluator {
    const placed = evaluator.plan.items.get(this.id);
    const port = placed?.layout.ports.get(this.path);
    if (!placed || !port) throw new InputError(`${this.id}:${this.path} is no longer in the scene`);
    this.placed = placed;
    this.port = port;
    this.isNumber = familyOf(port.type) === 'scalar' && typeof port.initial === 'number';
    const isLazy = evaluator.isLazy(placed, port);
    const { address, root } = evaluator.plan;
    this.address = this.isNumber && !isLazy ? address[root[placed.base + port.index]] >> 3 : 0;
    this.mayBeDraft = this.evaluation.mayBeDraft && isLazy;
    return (this.evaluator = evaluator);
  }
}
