// A simulation's filters, and their inputs as expressions. What is the same for all particles becomes
// a uniform, which is sampled at three moments of each step.

import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { readChannels } from '../../graph/evaluate/read-channels.ts';
import { input, type Scalar } from '../../kernel/expression.ts';
import { IDENTITY, type Matrix } from '../../kernel/matrix.ts';
import { UNIFORM } from '../../kernel/hoist.ts';
import type { Filter, KernelPass, Pass } from '../../kit/filter.ts';
import type { Port } from '../../kit/ports.ts';
import { requirePort, typeOf } from '../../kit/registry.ts';
import { inRange } from '../../kit/steps.ts';
import type { Plan } from '../../graph/plan/compile.ts';
import { Capture, type Reading } from '../../graph/plan/capture.ts';
import type { PlacedItem } from '../../graph/plan/graph.ts';
import { byTimeLived } from './motion.ts';
import { clock, CLOCK, randomOf, type TracedParticle } from './traced-particle.ts';

export const START = 0;
export const MIDDLE = 1;
export const END = 2;

/** A filter of a simulation, with the passes that its settings switch on. */
export interface Member {
  /** Its place among the simulation's filters. */
  readonly index: number;
  readonly placed: PlacedItem;
  readonly filter: Filter;
  readonly passes: readonly Pass<unknown, unknown>[];
}

export function membersOf(evaluator: Evaluator, simulation: PlacedItem): Member[] {
  const ids = readChannels(evaluator, simulation, ['filters']).filters as string[];
  return ids
    .flatMap((id) => {
      const placed = evaluator.plan.items.get(id);
      const filter = placed && typeOf(placed.item)?.filter;
      if (!filter) return [];
      const holds = ([path, value]: [string, string]): boolean =>
        readChannels(evaluator, placed, [path])[path] === value;
      const passes = filter.passes.filter((pass) =>
        Object.entries((pass as KernelPass).onlyIf ?? {}).every(holds),
      );
      return { placed, filter, passes };
    })
    .map((member, index) => ({ ...member, index }));
}

export class FilterCapture {
  /** Its uniforms and images are given by their slots. */
  private readonly capture: Capture<{ slot: number; part: number }, number>;
  private readonly sampled: Scalar[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly simulation: PlacedItem,
  ) {
    this.capture = new Capture(plan, {
      uniform: (slot, part) => ({ slot, part }),
      image: (slot) => slot,
    });
  }

  /** The numbers that the loops need, in the order that they were first asked for. */
  get uniforms(): readonly { slot: number; part: number }[] {
    return this.capture.uniforms;
  }

  /** The slots of the images that the loops read. */
  get images(): readonly number[] {
    return this.capture.images;
  }

  /** A channel of the simulation itself, in the middle of the step. */
  own(path: string): Scalar[] {
    return this.uniformsOf(this.simulation, requirePort(this.simulation.item, path), MIDDLE);
  }

  /** Runs one kernel of a filter on the particle. */
  traceFilter(
    member: Member,
    pass: KernelPass<unknown>,
    trace: TracedParticle,
    now: Scalar,
    moment: number,
  ): void {
    const { placed, filter, index } = member;
    const checks: Scalar[] = [];
    const fieldOf = this.capture.slotReader({
      ...this.readingAt(moment),
      checks,
      sample: (name) => trace.sample(name, now),
    });
    // A channel that stands for a feature, and that nothing drives, leaves the feature as it is.
    const varying = ({ leaves }: Port): (Scalar | undefined)[] =>
      leaves.flatMap((leaf) => {
        const slot = placed.base + leaf.index;
        return this.plan.samples.has(slot)
          ? undefined
          : fieldOf(slot).map((value) => inRange(leaf, value));
      });
    const entry = (path: string): [string, unknown] => {
      const port = requirePort(placed.item, path);
      const values = port.spec.mayVary ? varying(port) : this.uniformsOf(placed, port, moment);
      return [path, values.length > 1 ? values : values[0]];
    };
    const inputs = Object.fromEntries([...filter.settings, ...filter.inputs].map(entry));
    const named = placed.layout.channels.filter(
      ({ role, spec }) => pass.writesUserChannels && role === 'user' && spec.mayVary,
    );
    const namedValues = named.map(varying);

    const changes = pass.compute(inputs, trace.particle(now), {
      matrix: this.matrixOf(placed, moment),
      from: this.matrixOf(placed, START),
      to: this.matrixOf(placed, END),
      end: clock.end,
      duration: clock.duration,
      lived: byTimeLived(trace, (lived) => lived),
      gravity: this.own('gravity'),
      random: randomOf,
    });
    const writer = { index, enable: inputs.enable as Scalar };
    trace.check(checks, writer);
    trace.apply(changes, now, writer);
    named.forEach(({ leaves }, at) =>
      trace.write(
        leaves.map(({ path }) => path),
        namedValues[at],
        now,
        writer,
      ),
    );
  }

  private matrixOf(placed: PlacedItem, moment: number): Matrix {
    const port = placed.layout.ports.get('worldMatrix');
    return port ? this.uniformsOf(placed, port, moment) : IDENTITY;
  }

  private uniformsOf({ base }: PlacedItem, port: Port, moment: number): Scalar[] {
    return port.leaves.flatMap((leaf) =>
      Array.from({ length: leaf.width }, (_, part) =>
        inRange(leaf, this.capture.slotUniform(base + leaf.index, part, this.readingAt(moment))),
      ),
    );
  }

  /** After the clock, a loop gets each uniform three times: at the start, middle and end of the step. */
  private readingAt(moment: number): Reading {
    return {
      uniform: (index) => {
        const part = CLOCK.length + 3 * index + moment;
        return (this.sampled[part] ??= input(UNIFORM, part));
      },
    };
  }
}
