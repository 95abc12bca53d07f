// What the schematic shows over its nodes: the time that each takes, or all that one value comes from.

import { untrack } from 'svelte';
import { wholeOf, type Address } from '../../document/types.ts';
import { timingsOf } from '../../graph/evaluate/timings.ts';
import { traceUpstream, type Upstream } from '../../graph/plan/upstream.ts';
import { Deferred } from '../deferred.ts';
import type { ReactiveScene } from '../reactive-scene.svelte.ts';

const TIMING_INTERVAL = 500;
/** How far back in the history an edit is looked for. */
const STEPS = 50;

export interface Trace extends Upstream {
  /** The items, and the assemblies that hold them. */
  readonly nodes: ReadonlySet<string>;
  /** The latest undo step that touched any of it. */
  readonly edit?: { readonly label: string; readonly items: readonly string[] };
  readonly timed: ReadonlyMap<string, readonly string[]>;
}

export class Insight {
  /** What the user has asked about. */
  subject = $state.raw<{ item: string; channel?: Address['channel'] }>();
  /** Milliseconds by item, while the heat map is shown. An assembly has those of its members. */
  costs = $state.raw<ReadonlyMap<string, number>>();
  readonly trace: Trace | undefined = $derived(this.subject && this.traceSubject());
  private readonly measuring = new Deferred(() => this.measure(), TIMING_INTERVAL);

  constructor(
    private readonly source: ReactiveScene,
    /** What the simulation worker has measured. */
    private readonly workerCosts: () => Parameters<typeof timingsOf>[1],
  ) {}

  toggleHeat(): void {
    this.measuring.cancel();
    if (this.costs) this.costs = undefined;
    else this.measure();
  }

  /** Values have changed, so nodes may have run. */
  refresh(): void {
    if (this.costs) this.measuring.schedule();
  }

  close(): void {
    this.measuring.dispose();
  }

  private measure(): void {
    const { source } = this;
    const own = timingsOf(source.evaluation, this.workerCosts());
    const costs = new Map<string, number>();
    for (const [item, cost] of own)
      for (const { id } of source.assemblyPath(item)) costs.set(id, (costs.get(id) ?? 0) + cost);
    this.costs = costs;
  }

  private traceSubject(): Trace | undefined {
    const { source, subject } = this;
    const { plan } = source.evaluation.evaluator;
    const placed = plan.items.get(subject?.item ?? '');
    if (!placed) return undefined;
    const upstream = traceUpstream(plan, placed, subject?.channel);
    const nodes = new Set(
      [...upstream.items].flatMap((item) => source.assemblyPath(item).map(({ id }) => id)),
    );
    const timed = new Map<string, string[]>();
    for (const { item, channel } of upstream.clocks)
      timed.set(item, [...new Set([...(timed.get(item) ?? []), wholeOf(channel)])]);
    return { ...upstream, nodes, timed, edit: this.lastEditOf(upstream) };
  }

  private lastEditOf({ items, has }: Upstream): Trace['edit'] {
    // The trace follows edits, and need not be made again for each frame.
    let at = untrack(() => this.source.history.past);
    for (let count = 0; at && count < STEPS; at = at.below, count++) {
      const touched = [...at.step.changes.list()].filter((change) => {
        if (change.kind !== 'item' || !items.has(change.key) || !change.after) return false;
        const { key: item, before, after } = change;
        if (!before || before.parent !== after.parent || before.bypassed !== after.bypassed)
          return true;
        return (['values', 'keys', 'links', 'edits'] as const).some((table) =>
          [...(before[table]?.keys() ?? []), ...(after[table]?.keys() ?? [])].some(
            (channel) =>
              before[table]?.get(channel) !== after[table]?.get(channel) && has({ item, channel }),
          ),
        );
      });
      if (touched.length) return { label: at.step.label, items: touched.map(({ key }) => key) };
    }
    return undefined;
  }
}
