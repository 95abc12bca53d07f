// Modifiers with a state, such as springs. Each is a solver whose inputs come from the evaluator's other
// times (E8), so it needs no evaluator of its own, and a chain of them does not recurse (E9).

import { checkStepCount } from '../core/limits.ts';
import type { HostValues, Specs } from '../kit/channel-values.ts';
import { channel } from '../kit/channel.ts';
import { contentsOf, defineLanes, valuesOf, type Lanes } from '../kit/define-temporal.ts';
import type { NodeType } from '../kit/node-type.ts';
import { leavesOf } from '../kit/ports.ts';
import type { Inquiry } from '../kit/steps.ts';
import { Clock, JUST_BEFORE } from './clock.ts';
import { SolverHost, type Solver } from './host.ts';
import { PackedSimulation } from './packed-simulation.ts';

/** In steps. It is tight because the rest of a step is solved, and not blended. */
const TOLERANCE = 1e-9;

/** One number of a watched input, and the other inputs, at one moment. */
export type Instant<Inputs extends Specs> = HostValues<Inputs> & { value: number };

export interface StatefulDeclaration<Inputs extends Specs> extends Lanes<Inputs> {
  /** The state at the start. Its first number is the output. */
  begin(now: Instant<Inputs>): number[];
  /** The state after a span of time, which may be none. */
  advance(state: number[], from: Instant<Inputs>, to: Instant<Inputs>, duration: number): number[];
}

/** A span of time, with an instant at each end for each component of the watched input. */
interface Span<Inputs extends Specs> {
  readonly from: Instant<Inputs>[];
  readonly to: Instant<Inputs>[];
  readonly duration: number;
}

/** The inputs that make a solver's clock. */
export const clockInputs = (stepsPerSecond: number): Specs => ({
  start: channel.time('When it begins.', { tucked: true, fixed: true }),
  stepsPerSecond: channel.float('More follow fast changes better.', {
    tucked: true,
    fixed: true,
    default: stepsPerSecond,
    range: [1, 10000],
    softRange: [24, 480],
  }),
});

/**
 * Adds a type of modifier that follows a number or a vector with a small state, as a spring does. It is stepped
 * at a fixed rate, so it scrubs. It gains the inputs `start`, `stepsPerSecond` and `time`.
 */
export function defineStateful<Inputs extends Specs>({
  begin,
  advance,
  ...declaration
}: StatefulDeclaration<Inputs>): NodeType {
  /** A frame holds the state of each component in turn. */
  const advanceAll = (frame: number[], { from, to, duration }: Span<Inputs>): number[][] => {
    const size = frame.length / to.length;
    return to.map((end, part) =>
      advance(frame.slice(part * size, (part + 1) * size), from[part], end, duration),
    );
  };
  const solver: Solver<number[], Span<Inputs>> = {
    step: (previous, span) =>
      previous ? ([] as number[]).concat(...advanceAll(previous, span)) : span.to.flatMap(begin),
  };

  const inputs = { ...declaration.inputs, ...clockInputs(120) };
  return defineLanes({ ...declaration, inputs }, (lane, others, output) => {
    const sampled = others.slice(0, -3);
    const timing = others.slice(-3);
    const width = lane.leaves.length;
    const instantsOf = (args: unknown[]): Instant<Inputs>[] =>
      lane.leaves.map((_, part) => {
        const values = valuesOf(sampled, args, width);
        values.value = args[part];
        return values as Instant<Inputs>;
      });
    const resultOf = (states: number[][]): unknown[] =>
      contentsOf(
        output,
        states.map(([value]) => value),
      );

    return {
      watched: width + leavesOf(sampled).length,
      *inquire(args, context): Inquiry {
        const { start, stepsPerSecond, time } = valuesOf(timing, args) as Record<string, number>;
        const clock = new Clock(start, stepsPerSecond, TOLERANCE);
        const last = clock.stepBefore(time);
        checkStepCount(last);
        if (last < 0) return resultOf(instantsOf(yield time).map(begin));

        // The times are read in rising order, because a solver that feeds this one is quick only that way.
        const simulation = context.recall(
          (key, services) => new PackedSimulation(services.get(SolverHost), solver, key),
        );
        for (let step = simulation.resume(last) + 1; step <= last; step++) {
          const from = instantsOf(yield step ? clock.timeOf(step - 1) : start);
          const to = step ? instantsOf(yield clock.timeOf(step) - JUST_BEFORE) : from;
          simulation.take(step, { from, to, duration: 1 / clock.rate });
          context.noteProgress();
        }
        const frame = simulation.live as number[];
        const reached = clock.timeOf(last);
        const from = instantsOf(yield reached);
        const to = instantsOf(yield time);
        return resultOf(advanceAll(frame, { from, to, duration: Math.max(0, time - reached) }));
      },
    };
  });
}
