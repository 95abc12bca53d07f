// A plan as text, for `rigwire plan`.

import { formatAddress } from '../../document/address.ts';
import { isHost } from '../../kit/steps.ts';
import type { Plan } from './compile.ts';
import type { Operation } from './graph.ts';
import { slotNames } from './slot-names.ts';

const HEADINGS = {
  changed: 'Runs when an input changes',
  timed: 'Runs when the time or an input changes',
  lazy: 'Runs only when its result is needed',
  varying: 'Also runs for each particle, fused into SIMD loops',
};
type Kind = keyof typeof HEADINGS;

const SECTIONS: [kind: Kind, holds: (operation: Operation) => boolean][] = [
  ['changed', ({ lazy, timed }) => !lazy && !timed],
  ['timed', ({ lazy, timed }) => !lazy && timed],
  ['lazy', ({ lazy }) => lazy],
  ['varying', ({ varies }) => varies],
];

export function sectionsOf({ schedule }: Plan): { kind: Kind; operations: Operation[] }[] {
  return SECTIONS.map(([kind, holds]) => ({ kind, operations: schedule.filter(holds) })).filter(
    ({ operations }) => operations.length,
  );
}

/** Gives what writes an operation as one line. */
export function describerOf(plan: Plan): (operation: Operation) => string {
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

  return ({ routine, depth, args, results }) => {
    const call = `${routine.name}(${list(args.map((slot) => plan.root[slot]))})`;
    const runner = isHost(routine) ? 'host' : 'wasm';
    return `${String(depth).padStart(5)}  ${runner}  ${list(results)} = ${call}`;
  };
}

export function printPlan(plan: Plan): string {
  const { items, schedule, kernels, image } = plan;
  const describe = describerOf(plan);
  const sections = sectionsOf(plan).map(
    ({ kind, operations }) =>
      `${HEADINGS[kind]}\ndepth  runs\n${operations.map(describe).join('\n')}`,
  );
  const totals = `${items.size} items, ${schedule.length} operations, ${kernels.length} kernels, ${image.byteLength} bytes`;
  return [totals, ...sections].join('\n\n');
}
