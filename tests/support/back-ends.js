// Runs the kernel behind one output of an item on each back end, with the values that the item has.

import { input } from '../../src/kernel/expression.ts';
import { substitute } from '../../src/kernel/graph.ts';
import { COLUMN } from '../../src/kernel/hoist.ts';
import { requirePort } from '../../src/kit/registry.ts';
import { Program } from '../../src/fields/program.ts';
import { Inputs } from '../../src/kernel/inputs.ts';

/** Every input is a column, so nothing is hoisted. */
export function kernelOf(scene, id, path) {
  const { evaluator } = scene.evaluation;
  const { items, operations, producer, root } = evaluator.plan;
  const placed = items.get(id);
  const slots = requirePort(placed.item, path).leaves.map(({ index }) => root[placed.base + index]);
  const { routine, args, results } = operations[producer[slots[0]]];
  const values = args.map((slot) => [evaluator.readSlot(root[slot])].flat());
  const firstOf = (index) => values.slice(0, index).flat().length;
  const outputs = slots.flatMap((slot) => routine.outputs[results.indexOf(slot)].values);
  return {
    routine,
    roots: substitute(outputs, (index, part) => input(COLUMN, firstOf(index) + part)),
    row: values.flat(),
  };
}

export function onSimd(roots, rows) {
  const fields = new Inputs();
  rows[0].forEach((_, part) => fields.sample(`${part}`));
  const columns = new Program(fields, roots).columns({
    count: rows.length,
    column: (name) => Float32Array.from(rows, (row) => row[name]),
  });
  return rows.flatMap((_, at) => columns.map((column) => column[at]));
}
