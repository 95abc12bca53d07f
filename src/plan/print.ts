// A plan as text, for `rigwire plan`.

import { formatAddress } from '../document/address.ts';
import { isHost } from '../kit/steps.ts';
import type { Plan } from './compile.ts';
import type { Operation } from './graph.ts';
import { slotNames } from './slot-names.ts';

const SECTIONS: [heading: string, holds: (operation: Operation) => boolean][] = [
  ['Runs when an input changes', ({ lazy, timed }) => !lazy && !timed],
  ['Runs when the time or an input changes', ({ lazy, timed }) => !lazy && timed],
  ['Runs only when its result is needed', ({ lazy }) => lazy],
  ['Also runs for each particle, fused into SIMD loops', ({ varies }) => varies],
];

export function printPlan(plan: Plan): string {
  const nameOf = slotNames(plan);
  // An output that repeats another of its item's is the better known of the two.
  const shownAs = new Map<number, number>();
  for (const { layout, base } of plan.items.values()) {
    for (const { role, index } of layout.leaves) {
      const root = plan.root[base + index];
      if (role === 'output' && layout.leaves[root - base]?.role === 'output')
        shownAs.set(root, base + index);
    }
  }
  const list = (slots: readonly number[]): string =>
    slots
      .map((slot) => formatAddress(nameOf(shownAs.get(slot) ?? slot)))
      .join(', ')
      .replace(/([^ ,][^,]*)\.X, \1\.Y, \1\.Z(, \1\.W)?/g, '$1')
      .replace(/([^ ,][^,]*)\.R, \1\.G, \1\.B/g, '$1');

  const describe = ({ routine, depth, args, results }: Operation): string => {
    const call = `${routine.name}(${list(args.map((slot) => plan.root[slot]))})`;
    const runner = isHost(routine) ? 'host' : 'wasm';
    return `${String(depth).padStart(5)}  ${runner}  ${list(results)} = ${call}`;
  };

  const { items, schedule, kernels, image } = plan;
  const sections = SECTIONS.flatMap(([heading, holds]) => {
    const lines = schedule.filter(holds).map(describe);
    return lines.length ? `${heading}\ndepth  runs\n${lines.join('\n')}` : [];
  });
  const totals = `${items.size} items, ${schedule.length} operations, ${kernels.length} kernels, ${image.byteLength} bytes`;
  return [totals, ...sections].join('\n\n');
}
