// From the computations that a node or a package declares to the steps of its layout.

import type { HostValues, KernelResults, Specs } from './channel-values.ts';
import type { Port } from './ports.ts';
import { isShaping, shapedStep } from './shaped-step.ts';
import { hostStep, kernelSteps, type Computation, type Step } from './steps.ts';

/** One of a node's computations, with the channels that it reads and the outputs that it gives. */
export interface Stage<Inputs extends Specs, Outputs extends Specs> {
  readonly reads: readonly (keyof (Inputs & Outputs))[];
  readonly gives: readonly (keyof Outputs)[];
  compute?(inputs: KernelResults<Inputs & Outputs>): Partial<KernelResults<Outputs>>;
  evaluate?(inputs: HostValues<Inputs & Outputs>): Partial<HostValues<Outputs>>;
}

export interface AnyStage {
  readonly reads: readonly PropertyKey[];
  readonly gives: readonly PropertyKey[];
  readonly compute?: unknown;
  readonly evaluate?: unknown;
}

export function computeSteps(name: string, from: Port[], to: Port[], compute: unknown): Step[] {
  return from.some(isShaping)
    ? [shapedStep(name, from, to, compute as Computation)]
    : kernelSteps(name, from, to, compute as Computation);
}

export function stageSteps(name: string, stages: readonly AnyStage[], ports: Port[]): Step[] {
  const named = (names: readonly unknown[]): Port[] =>
    ports.filter(({ path }) => names.includes(path));
  return stages.flatMap(({ reads, gives, compute, evaluate }) =>
    evaluate
      ? hostStep(name, named(reads), named(gives), evaluate as Computation)
      : computeSteps(name, named(reads), named(gives), compute),
  );
}
