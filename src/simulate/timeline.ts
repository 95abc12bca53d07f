// A solver's inputs at each step, from an evaluator of its own (E8), and the key of each step.
// A key hashes the key before it and the step's inputs, so it covers all that can influence the frame
// and nothing else (S4), and an edit keeps the keys of the steps before it takes effect (S5).

import { version as release } from '../../package.json';
import { Digest } from '../core/digest.ts';
import { checkStepCount } from '../core/limits.ts';
import type { Item } from '../document/types.ts';
import type { Problem } from '../geometry/cloud.ts';
import { boundedInputsOf, clampsIn, type Bounded } from '../graph/evaluate/clamps.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import { readChannels } from '../graph/evaluate/read-channels.ts';
import { upstreamOf, type SceneVersion, type Services } from '../graph/evaluate/version.ts';
import { compile, sameStructure } from '../graph/plan/compile.ts';
import type { PlacedItem } from '../graph/plan/graph.ts';
import { pluginOf } from '../kit/registry.ts';
import { Clock, JUST_BEFORE } from './clock.ts';
import { InputEvaluator } from './input-evaluator.ts';
import { simulationsIn } from './node-solver.ts';
import type { KeyedStep, NodeSolver, SolverClass } from './node-solver.ts';

/** Raise it when a change to a built-in solver, or to a plain-function pass, changes any result. */
const ENGINE_REVISION = 1;
/** Steps are sampled for their keys, and then taken. The samples of about one played frame are kept for that. */
const KEPT_SAMPLES = 3;
/** More, where another solver feeds them: sampling again would send that one back in time. */
const FED_SAMPLES = 16;

interface Sampled {
  /** It is −1 until the rest has been written. */
  step: number;
  sample?: unknown;
  readonly digest: Uint32Array;
}

export class Timeline {
  readonly clock: Clock;
  readonly solver: NodeSolver;
  /** The item, and then all that feeds it. */
  readonly sources: ReadonlyMap<string, Item>;
  readonly fps: number;
  private readonly overrides: string;
  private readonly assets: ReadonlyMap<string, Uint8Array>;
  private readonly inputs: InputEvaluator;
  private readonly bounded: readonly Bounded[];
  /** What the steps so far have shown about the inputs, each with the first step to show it. */
  private readonly warnings = new Map<string, { step: number; problem: Problem }>();
  private readonly keys: string[] = [];
  /** A ring, in which each step has its place. */
  private readonly samples: Sampled[];
  /** Each edit makes a new version, so one that has been found to fit need not be compared again. */
  private readonly fitting = new WeakSet<SceneVersion>();

  /** What it can, it takes over from the timeline before the last edit, which must not be used again. */
  constructor(
    version: SceneVersion,
    item: Item,
    solverClass: SolverClass,
    services: Services,
    earlier?: Timeline,
  ) {
    const items = upstreamOf(version.document, [item]);
    const overrides = version.overrides().filter(({ id }) => items.has(id));
    const { settings } = version.document;
    this.sources = items;
    this.overrides = this.overridesIn(version);
    this.assets = new Map(version.document.assets);
    this.fps = settings.fps;
    const length = simulationsIn({ items }).length > 1 ? FED_SAMPLES : KEPT_SAMPLES;
    this.samples = Array.from({ length }, () => ({ step: -1, digest: new Uint32Array(4) }));

    const isSamePlan = earlier !== undefined && earlier.matches(items, sameStructure);
    const plan = isSamePlan ? earlier.inputs.plan : compile(items);
    const placed = plan.items.get(item.id) as PlacedItem;
    const own = {
      document: { settings, items, assets: this.assets },
      overrides: () => overrides,
      services,
      threads: version.threads,
    };
    this.inputs = new InputEvaluator(plan, own, !solverClass.isLight, earlier?.inputs);
    const { start, stepsPerSecond } = this.inputs.use((evaluator) =>
      readChannels(evaluator, placed, ['start', 'stepsPerSecond']),
    );
    const clock = new Clock(start as number, stepsPerSecond as number);
    this.clock = clock;
    this.bounded = this.inputs.use((evaluator) =>
      boundedInputsOf(plan).filter(({ slot }) => evaluator.isSlotTimed(slot)),
    );
    this.solver = this.inputs.use((evaluator) =>
      solverClass.create({ evaluator, placed, clock, earlier: earlier?.solver, isSamePlan }),
    );
  }

  /** Whether nothing that it was made from has changed. */
  isCurrent(version: SceneVersion, item: Item): boolean {
    if (!this.fitting.has(version) && this.fits(version, item)) this.fitting.add(version);
    return this.fitting.has(version);
  }

  private fits(version: SceneVersion, item: Item): boolean {
    const { settings, assets } = version.document;
    const isSame = (a: Item, b: Item): boolean =>
      a.values === b.values && a.keys === b.keys && sameStructure(a, b);
    return (
      this.matches(upstreamOf(version.document, [item]), isSame) &&
      this.overrides === this.overridesIn(version) &&
      settings.fps === this.fps &&
      assets.size === this.assets.size &&
      [...assets].every(([path, bytes]) => this.assets.get(path) === bytes)
    );
  }

  /** How many steps have their keys worked out. */
  get keyCount(): number {
    return this.keys.length;
  }

  keyAt(step: number): string {
    const { keys } = this;
    checkStepCount(step);
    while (keys.length <= step) {
      const before = keys.at(-1) ?? this.rootKey();
      keys.push(new Digest().text(before).array(this.sample(keys.length).digest).hex());
    }
    return keys[step];
  }

  /** The sample lasts until another step is asked for. */
  inputsAt(step: number): KeyedStep<unknown> {
    const start = this.startOf(step);
    const end = this.endOf(step);
    return { step, start, end, key: this.keyAt(step), sample: this.sample(step).sample };
  }

  /** Those of the steps up to this time, whose keys must have been worked out. */
  warningsAt(time: number): Problem[] {
    const last = this.clock.stepBefore(time);
    const found: Problem[] = [];
    for (const { step, problem } of this.warnings.values()) if (step <= last) found.push(problem);
    return found;
  }

  private rootKey(): string {
    const plugins = [...this.sources.values()].flatMap((item) => pluginOf(item)?.digest ?? []);
    return [release, ENGINE_REVISION, ...this.solver.identity, ...plugins].join();
  }

  private startOf(step: number): number {
    return this.clock.timeOf(Math.max(step - 1, 0));
  }

  private endOf(step: number): number {
    return this.clock.timeOf(Math.max(step, 1));
  }

  private sample(wanted: number): Sampled {
    const step = this.solver.isTimed ? wanted : 0;
    const sampled = this.samples[step % this.samples.length];
    if (sampled.step !== step)
      this.inputs.use((evaluator) => this.sampleWith(evaluator, step, sampled));
    return sampled;
  }

  private sampleWith(evaluator: Evaluator, step: number, into: Sampled): void {
    const start = this.startOf(step);
    const end = this.endOf(step);
    const digest = new Digest();
    const warn = (item: string, channel: string | null, message: string): void => {
      const name = `${item}:${channel} ${message}`;
      if (!this.warnings.has(name))
        this.warnings.set(name, { step, problem: { severity: 'warning', item, channel, message } });
    };
    const atMoments = <T>(read: (moment: number) => T): T[] =>
      [start, step ? (start + end) / 2 : start, end - JUST_BEFORE].map((time, moment) => {
        evaluator.setTime(time);
        const values = read(moment);
        const clamps = moment === 1 ? clampsIn(evaluator, this.bounded) : [];
        for (const { item, channel, message } of clamps) warn(item, channel, message);
        return values;
      });
    const sampling = { step, start, end, evaluator, digest, warn, atMoments };
    into.step = -1;
    into.sample = this.solver.sample(sampling, into.sample);
    digest.finish(into.digest);
    into.step = step;
  }

  private matches(
    items: ReadonlyMap<string, Item>,
    isSame: (a: Item, b: Item) => boolean,
  ): boolean {
    const own = [...this.sources.values()];
    const others = [...items.values()];
    return (
      own.length === others.length &&
      own.every(
        (item, at) =>
          item.id === others[at].id && item.type === others[at].type && isSame(item, others[at]),
      )
    );
  }

  private overridesIn(version: SceneVersion): string {
    return JSON.stringify(
      version
        .overrides()
        .flatMap(({ id, path, value }) => (this.sources.has(id) ? [[id, path, value]] : [])),
    );
  }
}
