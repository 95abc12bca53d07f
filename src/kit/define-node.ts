// A node's one declaration. The schematic, the inspector, search, validation and the reference are
// all derived from it.

import type { HostValues, KernelResults, Specs } from './channel-values.ts';
import { checkDraws } from './draws.ts';
import { checkChannelName, extendLayout } from './layout.ts';
import type { Description, NodeType } from './node-type.ts';
import type { Port } from './ports.ts';
import { register } from './registry.ts';
import { computeSteps, stageSteps, type Stage } from './stages.ts';
import { hostStep, type Computation, type Step } from './steps.ts';

export interface NodeDeclaration<
  Inputs extends Specs,
  Outputs extends Specs,
  Used extends Specs,
> extends Description {
  /** Its inputs by name, each made with `channel`. */
  readonly inputs?: Inputs;
  /** Its outputs by name, each made with `channel`. */
  readonly outputs?: Outputs;
  /** The inherited channels that the computation reads, declared again by name. */
  readonly uses?: Used;
  /** Arithmetic in the kernel language. It is called with placeholders: once, or once for each source text and number of ordered links. */
  readonly compute?: (inputs: KernelResults<Inputs & Used>) => KernelResults<Outputs>;
  /**
   * In the place of `compute` or `evaluate`: several, each with the channels that it reads and the outputs that it
   * gives. One may read another's outputs, and depends on nothing that it does not name.
   */
  readonly stages?: readonly Stage<Inputs & Used, Outputs>[];
  /** Any other work. It runs only when an output is needed, and must depend on its inputs alone. */
  readonly evaluate?: (inputs: HostValues<Inputs & Used>) => HostValues<Outputs>;
}

/** Adds a type of node to every scene. It gives its outputs by `compute`, `evaluate` or `stages`. */
export function defineNode<
  Inputs extends Specs,
  Outputs extends Specs,
  Used extends Specs = Record<never, never>,
>(declaration: NodeDeclaration<Inputs, Outputs, Used>): NodeType {
  const {
    inputs = {},
    outputs = {},
    uses = {},
    compute,
    evaluate,
    stages,
    ...description
  } = declaration;
  const { type } = description;
  return declareNode(description, inputs, outputs, (own, writes, inherited) => {
    const reads = [...own, ...inherited.filter(({ path }) => Object.hasOwn(uses, path))];
    if (compute && evaluate) throw new Error('give either compute or evaluate, not both');
    if (stages) return stageSteps(type, stages, [...reads, ...writes]);
    if (compute) return computeSteps(type, reads, writes, compute);
    if (evaluate) return [hostStep(type, reads, writes, evaluate as Computation)];
    if (writes.length) throw new Error('outputs need compute or evaluate');
    return [];
  });
}

/** @internal */
export function declareNode(
  description: Omit<NodeType, 'layout'>,
  inputs: Specs,
  outputs: Specs,
  stepsFor: (reads: Port[], writes: Port[], inherited: readonly Port[]) => Step[],
): NodeType {
  const base = description.extends?.layout;
  const own = [
    ...Object.entries(inputs).map(([name, spec]) => [name, spec, 'input'] as const),
    ...Object.entries(outputs).map(([name, spec]) => [name, spec, 'output'] as const),
  ];
  try {
    for (const [name] of own) checkChannelName(name, base);
    const layout = extendLayout(base, own, (ports) =>
      stepsFor(
        ports.filter((port) => port.role === 'input'),
        ports.filter((port) => port.role === 'output' && !port.spec.follows),
        base?.channels ?? [],
      ),
    );
    if (description.draws) checkDraws(description.draws, layout);
    const { draws = description.extends?.draws, isHeard = description.extends?.isHeard } =
      description;
    return register({ ...description, draws, isHeard, layout });
  } catch (cause) {
    throw new Error(`node type ${description.type}: ${(cause as Error).message}`, { cause });
  }
}
