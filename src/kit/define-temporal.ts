// Nodes that read an input at other times (E8). Each watched input and its output make a lane, which is
// computed only when that output is needed.

import type { HostValues, Specs } from './channel-values.ts';
import { channel } from './channel.ts';
import { declareNode } from './define-node.ts';
import type { Description, NodeType } from './node-type.ts';
import { leavesOf, type Port } from './ports.ts';
import type { Inquiry, Lookup, Step } from './steps.ts';
import { decode, received } from './values.ts';

export interface Lanes<Inputs extends Specs> extends Description {
  /** The inputs that are read at other times. The first gives the first output, the second the second, and so on. */
  readonly watched: Specs;
  readonly outputs: Specs;
  readonly inputs?: Inputs;
}

export interface TemporalDeclaration<Inputs extends Specs> extends Lanes<Inputs> {
  /** A generator. It yields a time, is given the watched input's numbers at that time, and in the end returns the output's. */
  sample(
    inputs: HostValues<Inputs> & { time: number },
  ): Generator<number, readonly number[], readonly number[]>;
}

export const OWN_TIME = channel.time("The scene's time, unless set.", {
  follows: 'time',
  tucked: true,
});

/** The values of these ports, from the arguments at `next` and after. It runs twice a step, so it allocates little. */
export function valuesOf(
  ports: readonly Port[],
  args: readonly unknown[],
  next = 0,
): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  for (const port of ports) {
    const { range } = port.spec;
    const contents = args.slice(next, next + port.leaves.length);
    next += port.leaves.length;
    for (let at = 0; range && at < contents.length; at++)
      contents[at] = Math.min(Math.max(contents[at] as number, range[0]), range[1]);
    values[port.path] = received(port, decode(port, contents));
  }
  return values;
}

export function contentsOf(output: Port, numbers: readonly number[]): unknown[] {
  if (!numbers.every(Number.isFinite))
    throw new Error('the result is not a finite number, so the default is used');
  return output.width === 1 ? numbers.map((x) => x + 0) : [numbers];
}

export function defineLanes(
  { watched, outputs, inputs, ...description }: Lanes<Specs>,
  lookupFor: (lane: Port, others: Port[], output: Port) => Lookup,
): NodeType {
  return declareNode(
    description,
    { ...watched, ...inputs, time: OWN_TIME },
    outputs,
    (reads, writes) =>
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

/** Adds a type of node whose outputs come from its inputs at other times, as a delay's do. It gains a `time` input. */
export function defineTemporal<Inputs extends Specs = Record<never, never>>({
  sample,
  ...declaration
}: TemporalDeclaration<Inputs>): NodeType {
  return defineLanes(declaration, (lane, others, output) => ({
    watched: lane.leaves.length,
    *inquire(args): Inquiry {
      const asking = sample(valuesOf(others, args) as HostValues<Inputs> & { time: number });
      let next = asking.next();
      while (!next.done) next = asking.next((yield next.value).flat() as number[]);
      return contentsOf(output, next.value);
    },
  }));
}
