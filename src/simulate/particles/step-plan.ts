// What a step does, ready to run: the columns that are needed (S3), and the loops over them. It holds
// no values, so editing one compiles nothing.

import { BORN } from '../../geometry/cloud.ts';
import { Digest } from '../../core/digest.ts';
import { input, type Scalar } from '../../kernel/expression.ts';
import { expressionsOf, substitute } from '../../kernel/graph.ts';
import { emitLoop, type ColumnWrite, type Loop } from '../../kernel/wasm/loop.ts';
import { COLUMN } from '../../kernel/hoist.ts';
import { columnsOf, MEASURES, WORKING, type Feature } from '../../kit/features.ts';
import type { Plan } from '../../graph/plan/compile.ts';
import type { PlacedItem } from '../../graph/plan/graph.ts';
import { FilterCapture, type Member } from './filter-capture.ts';
import {
  sequenceOf,
  type Clear,
  type Range,
  type Script,
  type Segment,
  type Sequence,
} from './sequence.ts';
import { SUMMED } from './traced-particle.ts';

/** The ids and the signals come before the columns of features. */
export const ID_COLUMN = 0;
export const SIGNAL_COLUMN = 1;
export const FIRST_COLUMN = 2;

export interface StepPlan {
  readonly key: string;
  readonly members: readonly Member[];
  readonly parts: readonly (Script | Clear | { kind: 'loop'; range: Range; loop: Loop })[];
  readonly columns: readonly string[];
  /** The columns that last from one step to the next, and so belong to a frame. */
  readonly saved: readonly string[];
  readonly uniforms: FilterCapture['uniforms'];
  readonly images: FilterCapture['images'];
}

const namesOf = (...features: string[]): Set<string> => new Set(features.flatMap(columnsOf));
const TRANSIENT = namesOf(...SUMMED, ...Object.keys(WORKING), 'posPrev');
const OPTIONAL = namesOf(...Object.keys(MEASURES), ...TRANSIENT);

/** `keep` names features to store although no filter reads them. */
export function planStep(
  plan: Plan,
  simulation: PlacedItem,
  members: readonly Member[],
  keep: readonly Feature[],
): StepPlan {
  const filters = new FilterCapture(plan, simulation);
  const sequence = sequenceOf(filters, members);
  const kept = namesOf(...keep);
  const { live, early } = liveColumns(sequence, kept);
  const columns = [...live].sort();
  const isSaved = (column: string): boolean =>
    !TRANSIENT.has(column) ||
    kept.has(column) ||
    (column.startsWith('posPrev') && early.has(column));

  const parts = sequence.parts.map((part) =>
    part.kind === 'loop'
      ? { kind: part.kind, range: part.range, loop: loopOf(part, sequence.names, columns) }
      : part,
  );
  const saved = columns.filter(isSaved);
  const digest = new Digest().text(
    JSON.stringify([columns, saved, members.map(({ placed }) => placed.item.type)]),
  );
  for (const part of parts)
    digest.text(part.kind === 'loop' ? part.range + part.loop.text : part.kind);
  return {
    key: digest.hex(),
    members,
    parts,
    columns,
    saved,
    uniforms: filters.uniforms,
    images: filters.images,
  };
}

/** `early` are those that are read before the particles have moved. */
function liveColumns(
  { parts, names }: Sequence,
  kept: Set<string>,
): Record<'live' | 'early', Set<string>> {
  const live = new Set([BORN, ...namesOf('pos', 'vel'), ...kept]);
  const early = new Set<string>();
  for (let size = 0; size < live.size;) {
    size = live.size;
    for (const part of parts) {
      if (part.kind === 'clear') continue;
      const isScript = part.kind === 'script';
      const writes = isScript ? namesOf(...(part.pass.writes ?? [])) : part.changed.keys();
      for (const column of writes) if (!OPTIONAL.has(column)) live.add(column);
      for (const column of isScript
        ? namesOf(...(part.pass.reads ?? []))
        : readsOf(part, names, live)) {
        live.add(column);
        if (isScript ? part.pass.stage !== 'post' : !part.isLate) early.add(column);
      }
    }
  }
  return { live, early };
}

function readsOf({ changed, signal }: Segment, names: string[], live: Set<string>): string[] {
  const roots = [
    ...signal,
    ...[...changed].flatMap(([column, value]) => (live.has(column) ? value : [])),
  ];
  return expressionsOf(roots).flatMap((node) =>
    node.op === 'input' && node.index === COLUMN ? names[node.part] : [],
  );
}

function loopOf({ changed, signal }: Segment, names: string[], columns: string[]): Loop {
  const indexOf = (column: string): number => FIRST_COLUMN + columns.indexOf(column);
  const stores = [...changed].filter(([column]) => columns.includes(column));
  const [alarm, raised, ...values] = substitute(
    [...signal, ...stores.map(([, value]) => value)],
    (index, part): Scalar => input(index, index === COLUMN ? indexOf(names[part]) : part),
  );
  const writes = stores.map(([column], at): ColumnWrite => [indexOf(column), values[at]]);
  return emitLoop(writes, alarm === 0 ? undefined : [SIGNAL_COLUMN, [alarm, raised]]);
}
