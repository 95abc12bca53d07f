// Solvers that are whole nodes, as a particle simulation is: what the host asks of one, and which types have one.

import type { Item, SceneDocument } from '../document/types.ts';
import type { Problem } from '../geometry/cloud.ts';
import type { ColumnBuffer } from '../geometry/column-buffer.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { PlacedItem } from '../graph/plan/graph.ts';
import type { Digest } from '../core/digest.ts';
import type { NodeType } from '../kit/node-type.ts';
import { typeOf } from '../kit/registry.ts';
import type { Checkpoint } from './cache.ts';
import type { Clock } from './clock.ts';
import type { Solver } from './host.ts';

/** One step. Step 0 takes no time, so it has the span of step 1, and can look ahead through it. */
export interface StepSpan {
  readonly step: number;
  readonly start: number;
  readonly end: number;
}

/** The host's help with reading the inputs of a step. */
export interface Sampling extends StepSpan {
  readonly evaluator: Evaluator;
  /** Calls `read` with the evaluator at the step's start (0), middle (1) and end (2). */
  atMoments<T>(read: (moment: number) => T): T[];
  /** All that the step depends on must go into it (S4). */
  readonly digest: Digest;
  /** It is shown from this step on. */
  warn(item: string, channel: string, message: string): void;
}

export interface KeyedStep<Sample> extends StepSpan {
  /** The frame that the step gives must carry it. */
  readonly key: string;
  readonly sample: Sample;
}

/** `Result` is what a time's frames come to: plain data, from which the node makes its outputs. */
export interface NodeSolver<
  Frame extends Checkpoint = Checkpoint,
  Sample = unknown,
  Result = unknown,
> extends Solver<Frame, KeyedStep<Sample>> {
  /** What its frames depend on besides the samples, the release and the plug-ins' code. */
  readonly identity: readonly unknown[];
  /** Whether time changes any input. If not, one sample serves all steps. */
  readonly isTimed: boolean;
  /** Whether its frames hold too little to go on from, so that a step can only follow the one just taken. */
  readonly isForwardOnly?: boolean;
  /** `spare` is the sample of an old step, which nothing reads any more, so its arrays may be filled again. */
  sample(sampling: Sampling, spare?: Sample): Sample;
  /** The result at a time between two frames, or on one, which is then given twice. */
  blend(before: Frame, after: Frame, time: number): Result;
  /**
   * A copy of a frame, whose arrays lie in the buffer. A solver that has this lets the host use the memory of old frames
   * again, so what `blend` gives must be read before the solver is asked for another time.
   */
  copyInto?(frame: Frame, buffer: ColumnBuffer): Frame;
  /** Whether the frame is so small that each step is worth keeping. */
  isSmall?(frame: Frame): boolean;
  /** Whether it is so large that playback should show it without blending. */
  isLarge?(frame: Frame): boolean;
  /** What is wrong with its inputs, and what has gone wrong up to this frame. */
  problemsAt?(frame?: Frame): Problem[];
  /** The milliseconds that the last step took, by item. */
  costs(): [item: string, cost: number][];
}

/** What a solver is made from. It is made again after each edit that reaches its item. */
export interface SolverSetting<Made> {
  /** An evaluator of the item and all that feeds it, at time 0. */
  readonly evaluator: Evaluator;
  readonly placed: PlacedItem;
  readonly clock: Clock;
  /** The solver before the edit, which is not used again, so its live state can be taken over. */
  readonly earlier?: Made;
  /** Whether the edit has left the evaluator's plan as it was. */
  readonly isSamePlan: boolean;
}

/** Its node must have the inputs `start` and `stepsPerSecond`. */
export type SolverClass<Made extends NodeSolver = NodeSolver> = {
  /**
   * Whether a scene may have hundreds. Such a solver must not hold on to its setting's evaluator, and must never
   * change a frame that it has given.
   */
  readonly isLight?: boolean;
  // As a method, it lets a class for one kind of solver stand among those for any.
  create(setting: SolverSetting<Made>): Made;
};

const solvers = new WeakMap<NodeType, SolverClass>();

/** Declares that the host steps, caches and bakes the items of this type, and of those that extend it. */
export function declareSolver(type: NodeType, solver: SolverClass): NodeType {
  solvers.set(type, solver);
  return type;
}

export function solverOf(item: Item): SolverClass | undefined {
  let type = typeOf(item);
  while (type && !solvers.has(type)) type = type.extends;
  return type && solvers.get(type);
}

export function simulationsIn({ items }: Pick<SceneDocument, 'items'>): Item[] {
  return [...items.values()].filter(solverOf);
}
