// The values of a plan's slots: numbers in the machine's memory, and everything else beside it.

import { sameValue } from '../../kit/values.ts';
import type { Plan } from '../plan/compile.ts';
import type { Machine } from './machine.ts';

export class Slots {
  private readonly references = new Map<number, unknown>();

  constructor(
    private readonly plan: Plan,
    private readonly machine: Machine,
  ) {}

  /** `slot` must be a root, here and below. */
  read(slot: number): unknown {
    const width = this.plan.width[slot];
    if (width === 0) return this.references.get(slot) ?? null;
    const at = this.plan.address[slot] >> 3;
    const { numbers } = this.machine;
    if (width === 1) return numbers[at];
    const parts = new Array<number>(width);
    for (let part = 0; part < width; part++) parts[part] = numbers[at + part] + 0;
    return parts;
  }

  /** Stores a value and tells no reader. */
  initialize(slot: number, content: unknown): void {
    const width = this.plan.width[slot];
    const at = this.plan.address[slot] >> 3;
    if (width === 1) this.machine.numbers[at] = content as number;
    else if (width > 1) this.machine.numbers.set(content as number[], at);
    else if (content === null) this.references.delete(slot);
    else this.references.set(slot, content);
  }

  /** Stores a value and, if it is a different one, raises the flags of its readers (E4). */
  write(slot: number, content: unknown): boolean {
    if (sameValue(this.read(slot), content)) return false;
    this.initialize(slot, content);
    this.machine.raise(this.plan.readers[slot]);
    return true;
  }

  /** The same for a slot that holds one number, which is then never boxed. */
  writeNumber(slot: number, value: number): boolean {
    const { machine, plan } = this;
    const at = plan.address[slot] >> 3;
    if (machine.numbers[at] === value) return false;
    machine.numbers[at] = value;
    machine.raise(plan.readers[slot]);
    return true;
  }
}
