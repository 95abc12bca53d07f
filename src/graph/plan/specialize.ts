// A pass that gives each item with a source text or an ordered numeric input the kernel for its shape.

import { messageOf } from '../../core/errors.ts';
import type { Kernel } from '../../kernel/expression.ts';
import { inputsOf } from '../../kernel/graph.ts';
import { isShaping } from '../../kit/shaped-step.ts';
import { constantOf } from '../../kit/values.ts';
import { addOperation, FPS_SLOT, NONE, report, type PlacedItem, type SlotGraph } from './graph.ts';

/** A kernel that cannot be made is reported, and gives its outputs' defaults (E7). */
export function specialize(graph: SlotGraph): void {
  const { operations, producer } = graph;
  for (const placed of graph.items.values()) {
    for (const step of placed.layout.steps) {
      if (!step.specialize) continue;
      const shape: (string | number)[] = [];
      const args = step.reads.flatMap((leaf) => {
        const slot = placed.base + leaf.index;
        if (!isShaping(leaf)) return slot;
        const entries =
          leaf.spec.ordered && producer[slot] !== NONE ? operations[producer[slot]].args : [];
        shape.push(leaf.spec.ordered ? entries.length : (constantOf(placed.item, leaf) as string));
        return entries;
      });
      const results = step.writes.map((leaf) => placed.base + leaf.index);
      try {
        const kernel = step.specialize(shape);
        if (step.reads.some(({ spec }) => spec.isSource)) reportUnused(graph, placed, kernel, args);
        for (const index of kernel.ignores ?? []) args[index] = FPS_SLOT;
        if (kernel.repeats !== undefined) graph.alias[results[0]] = args[kernel.repeats];
        else addOperation(graph, kernel, placed, step.writes[0].whole, args, results);
      } catch (error) {
        addOperation(graph, step.routine, placed, step.writes[0].whole, [], results);
        report(graph, 'error', placed, step.reads.find(isShaping)?.path ?? null, messageOf(error));
      }
    }
  }
}

const usedInputs = new WeakMap<Kernel, number[]>();

/** Reports the wires to inputs that a source text does not mention. */
function reportUnused(graph: SlotGraph, placed: PlacedItem, kernel: Kernel, args: number[]): void {
  const used = usedInputs.get(kernel) ?? inputsOf(kernel.outputs.flatMap(({ values }) => values));
  usedInputs.set(kernel, used);
  const needed = new Set(
    used.map((index) => placed.layout.leaves[args[index] - placed.base]?.whole),
  );
  for (const path of placed.item.links.keys()) {
    const port = placed.layout.ports.get(path)?.whole;
    if (port && args.includes(placed.base + port.index) && !needed.has(port))
      report(
        graph,
        'warning',
        placed,
        path,
        'the formula does not use it, so its link has no effect',
      );
  }
}
