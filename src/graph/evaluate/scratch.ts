// Runs one kernel operation on other inputs. It works in a copy of the record that has no readers, so no flag is raised.

import type { Kernel } from '../../kernel/expression.ts';
import { recordLayout, type RecordLayout } from '../../kernel/wasm/operation.ts';
import type { Plan } from '../plan/compile.ts';
import type { Operation } from '../plan/graph.ts';
import type { Machine } from './machine.ts';

export class Scratch {
  private readonly layouts: ReadonlyMap<Kernel, RecordLayout>;
  /** A flag with an unraised one after it, then the record, then the inputs' numbers. */
  private readonly flag: number;

  constructor(
    private readonly plan: Plan,
    private readonly machine: Machine,
  ) {
    this.layouts = new Map(plan.kernels.map((kernel) => [kernel, recordLayout(kernel)]));
    let size = 0;
    for (const [kernel, layout] of this.layouts)
      size = Math.max(size, layout.size + 128 * kernel.inputCount);
    this.flag = machine.allocate(8 + size);
    machine.bytes.fill(0, this.flag, this.flag + 8);
  }

  run(operation: Operation, args: readonly unknown[]): { results: unknown[]; isFaulty: boolean } {
    const { words, numbers, bytes } = this.machine;
    const layout = this.layouts.get(operation.routine as Kernel) as RecordLayout;
    const record = this.flag + 8;
    bytes.copyWithin(record, operation.record, operation.record + layout.readers);
    bytes.fill(0, record + layout.readers, record + layout.size);
    let at = (record + layout.size) >> 3;
    args.forEach((content, index) => {
      words[((record + layout.inputs) >> 2) + index] = at << 3;
      if (typeof content === 'number') numbers[at++] = content;
      else for (const number of content as number[]) numbers[at++] = number;
    });
    this.machine.call(this.flag, record);
    const results = operation.results.map((slot, index) => {
      const first = (record + layout.outputs[index]) >> 3;
      const width = this.plan.width[slot];
      if (width === 1) return numbers[first];
      const list: number[] = [];
      for (let part = 0; part < width; part++) list.push(numbers[first + part] + 0);
      return list;
    });
    return {
      results,
      isFaulty: bytes[record + layout.fault] + bytes[record + layout.fault + 1] > 0,
    };
  }
}
