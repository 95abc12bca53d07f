// A simulation's loops, bound to its memory.

import {
  choicesOf,
  instantiateLoop,
  moduleOfLoop,
  readsImages,
  WORTH_SPECIALIZING,
} from '../kernel/wasm/loop.ts';
import type { Loop, Sampler } from '../kernel/wasm/loop.ts';
import type { Columns } from './columns.ts';
import { runTask, type Task } from './team.ts';

const MAX_COPIES = 16;
let taskCount = 0;

export class Loops {
  readonly samplers: Sampler[] = [];
  private readonly tasks = new Map<Loop, { general: Task; copies: Map<string, Task> }>();

  constructor(
    private readonly columns: Columns,
    private readonly uniformsAt: number,
    private readonly threads: number,
  ) {}

  /** Says whether any particle gave a signal. */
  run(loop: Loop, first: number, end: number): boolean {
    if (first >= end) return false;
    const tasks = this.tasks.get(loop) ?? {
      general: this.bind(loop),
      copies: new Map<string, Task>(),
    };
    this.tasks.set(loop, tasks);
    const { general, copies } = tasks;
    general.exports.prepare(this.uniformsAt);

    let task = general;
    if (end - first >= WORTH_SPECIALIZING && loop.switches.length) {
      const choices = choicesOf(loop, this.columns.memory);
      const key = choices.join();
      if (!copies.has(key) && copies.size < MAX_COPIES)
        copies.set(key, this.bind(loop.specialize(choices)));
      task = copies.get(key) ?? general;
    }
    return runTask(
      task,
      this.columns,
      [first, end],
      this.samplers.length && readsImages(loop) ? 1 : this.threads,
    );
  }

  private bind(code: Pick<Loop, 'text'>): Task {
    const { memory, isShared } = this.columns;
    const module = moduleOfLoop(code, isShared);
    return { id: taskCount++, module, exports: instantiateLoop(module, memory, this.samplers) };
  }
}
