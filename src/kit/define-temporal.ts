// Nodes that read an input at other times (E8), and those among them that have a state.

import { checkStepCount } from '../core/limits.ts';
import { channel } from './channel.ts';
import {
  declareNode,
  type Description,
  type HostValues,
  type NodeType,
  type Specs,
} from './define-node.ts';
import { leavesOf, type Port } from './ports.ts';
import type { Inquiry, Lookup, Step } from './steps.ts';
import { decode } from './values.ts';

/** A step's end is sampled just before it, so that a jump there belongs to the next step. */
const JUST_BEFORE = 1e-9;
const ON_A_STEP = 1e-9;

interface Lanes<Inputs extends Specs> extends Description {
  /** The inputs that are read at other times. Each gives the output in the same place, on its own. */
  readonly watched: Specs;
  readonly outputs: Specs;
  readonly inputs?: Inputs;
}

export interface TemporalDeclaration<Inputs extends Specs> extends Lanes<Inputs> {
  /** Yields a time to be given a watched input's numbers at that time, and returns the output's. */
  sample(
    inputs: HostValues<Inputs> & { time: number },
  ): Generator<number, readonly number[], readonly number[]>;
}

/** One number of a watched input, and the other inputs, at one moment. */
export type Instant<Inputs extends Specs> = HostValues<Inputs> & { value: number };

export interface StatefulDeclaration<Inputs extends Specs> extends Lanes<Inputs> {
  /** The state at the start. Its first number is the output. */
  begin(now: Instant<Inputs>): number[];
  /** The state after a span of time, which may be none. */
  advance(state: number[], from: Instant<Inputs>, to: Instant<Inputs>, duration: number): number[];
}

const time = channel.time("The scene's time, unless set.", { follows: 'time', tucked: true });

/** It runs twice for each step, so it is written to allocate little. */
function valuesOf(
  ports: readonly Port[],
  args: readonly unknown[],
  next = 0,
): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  for (const port of ports) {
    const { range } = port.spec;
    const contents = args.slice(next, (next += port.leaves.length));
    for (let at = 0; range && at < contents.length; at++)
      contents[at] = Math.min(Math.max(contents[at] as number, range[0]), range[1]);
    values[port.path] = decode(port, contents);
  }
  return values;
}

function contentsOf(output: Port, numbers: readonly number[]): unknown[] {
  if (!numbers.every(Number.isFinite))
    throw new Error('the result is not a finite number, so the default is used');
  return output.width === 1 ? numbers.map((x) => x + 0) : [numbers];
}

function defineLanes(
  { watched, outputs, inputs, ...description }: Lanes<Specs>,
  lookupFor: (lane: Port, others: Port[], output: Port) => Lookup,
): NodeType {
  return declareNode(description, { ...watched, ...inputs, time }, outputs, (reads, writes) =>
    writes.map((output, at): Step => {
      const others = reads.slice(writes.length);
      const routine = {
        name: description.type,
        run: () => [],
        lookup: lookupFor(reads[at], others, output),
      };
      return { routine, reads: leavesOf([reads[at], ...others]), writes: output.leaves };
    }),
  );
}

/** Adds a type of node whose outputs come from its inputs at other times. It gains a `time` input. */
export function defineTemporal<Inputs extends Specs = Record<never, never>>({
  sample,
  ...declaration
}: TemporalDeclaration<Inputs>): NodeType {
  return defineLanes(declaration, (lane, others, output) => ({
    watched: lane.leaves.length,
    *inquire(args): Inquiry {
      const asking = sample(valuesOf(others, args) as never);
      let next = asking.next();
      while (!next.done) next = asking.next((yield next.value).flat() as number[]);
      return contentsOf(output, next.value);
    },
  }));
}

/** Adds a type of node that is simulated in fixed steps (S1). It gains `start`, `stepsPerSecond` and `time`. */
export function defineStateful<Inputs extends Specs>({
  begin,
  advance,
  ...declaration
}: StatefulDeclaration<Inputs>): NodeType {
  const clock = {
    start: channel.time('When it begins.', { tucked: true, fixed: true }),
    stepsPerSecond: channel.float('More follow fast changes better.', {
      tucked: true,
      fixed: true,
      default: 120,
      range: [1, 10000],
      softRange: [24, 480],
    }),
  };
  const inputs = { ...declaration.inputs, ...clock };
  return defineLanes({ ...declaration, inputs }, (lane, others, output) => {
    const sampled = others.slice(0, -3);
    const width = lane.leaves.length;
    const instantsOf = (args: unknown[]): Instant<Inputs>[] => {
      return lane.leaves.map((_, part) => {
        const values = valuesOf(sampled, args, width);
        values.value = args[part];
        return values as Instant<Inputs>;
      });
    };
    return {
      watched: width + leavesOf(sampled).length,
      *inquire(args, recall): Inquiry {
        const {
          start,
          stepsPerSecond: rate,
          time,
        } = valuesOf(others.slice(-3), args) as Record<string, number>;
        const last = Math.floor((time - start) * rate + ON_A_STEP);
        checkStepCount(last);
        const now = instantsOf(yield time);
        const fresh = now.map(begin);
        if (last < 0)
          return contentsOf(
            output,
            fresh.map(([value]) => value),
          );

        const size = fresh[0].length;
        const { numbers: history, add } = recall(`${start} ${rate}`);
        const stateAt = (step: number, part: number): number[] =>
          history.slice((step * width + part) * size, (step * width + part + 1) * size);
        if (!history.length) add(instantsOf(yield start).flatMap(begin));
        for (let step = history.length / (width * size); step <= last; step++) {
          const from = instantsOf(yield start + (step - 1) / rate);
          const to = instantsOf(yield start + step / rate - JUST_BEFORE);
          add(
            ([] as number[]).concat(
              ...from.map((_, part) =>
                advance(stateAt(step - 1, part), from[part], to[part], 1 / rate),
              ),
            ),
          );
        }
        const reached = start + last / rate;
        const from = instantsOf(yield reached);
        const rest = Math.max(0, time - reached);
        return contentsOf(
          output,
          from.map((_, part) => advance(stateAt(last, part), from[part], now[part], rest)[0]),
        );
      },
    };
  });
}
