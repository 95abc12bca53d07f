// What a particle filter does in a step. There are four kinds of pass. `particle` and `newParticle`
// are kernels, which the simulation fuses into SIMD loops. `run` and `frame` are plain functions.

import type { Cloud } from '../geometry/cloud.ts';
import type { Scalar } from '../kernel/expression.ts';
import type { Matrix } from '../kernel/matrix.ts';
import type { Vector } from '../kernel/vector.ts';
import type { KernelResults } from './channel-values.ts';
import type { ALL_FEATURES, Feature } from './features.ts';

/** Before the particles move, as the forces on them are summed, and after they have moved. */
export type Phase = 'pre' | 'derivative' | 'post';

/** One particle's features in a kernel, by name. */
export type Particle = KernelResults<typeof ALL_FEATURES>;

/** New values of features. `force`, `torque` and `drag` are added, in the derivative stage. */
export interface Changes extends Partial<Particle> {
  /** Removes the particle, where it is true. */
  readonly kill?: Scalar;
  /** Raises an event for other simulations to emit from. */
  readonly trigger?: Scalar;
  /** Raises a collision event, which was `ago` seconds before the end of the step. */
  readonly impact?: Scalar;
  /** With `impact`: how many seconds before the end of the step it was. */
  readonly ago?: Scalar;
}

/** What a kernel pass knows of the step. */
export interface KernelStep {
  /** The filter's world matrix at the time of this stage. */
  readonly matrix: Matrix;
  /** The filter's world matrix at the start of the step. */
  readonly from: Matrix;
  /** The filter's world matrix at the end of the step. */
  readonly to: Matrix;
  /** The time at which the step ends, in seconds. */
  readonly end: Scalar;
  readonly duration: Scalar;
  /** How long this particle moves in the step, which is less in the step of its birth. */
  readonly lived: Scalar;
  readonly gravity: Vector;
  /** A number from 0 to 1, fixed by the simulation's seed, the particle's id and `draw`. */
  random(draw: number): Scalar;
}

/** The filter's settings and world matrix at one moment. */
export type Moment<Settings> = Settings & { readonly worldMatrix: readonly number[] };

/** What a plain-function pass knows of the step, and can do to the particles. */
export interface ScriptStep<Settings = unknown> {
  /** The time at which the step starts, in seconds. */
  readonly start: number;
  readonly end: number;
  /** At the start of a simulation, emitters are called once before any time has passed. */
  readonly isStart: boolean;
  /** The filter's settings at the step's start, as `after` has those at its end. */
  readonly before: Moment<Settings>;
  readonly after: Moment<Settings>;
  readonly gravity: readonly number[];
  /** A number of the filter's own that lasts from step to step. */
  carry: number;
  /** The live particles. */
  cloud(): Cloud;
  /** The column of birth times. */
  births(): Float32Array;
  /** The columns of a feature, or none if it is not stored. All arrays last until the next `add`. */
  columns(feature: Feature): Float32Array[];
  /** Adds particles at the end, as many as the limit allows, and gives their span. */
  add(count: number): [first: number, end: number];
  /** Removes a particle at the end of the step. It died `ago` seconds before that. */
  kill(index: number, ago?: number): void;
  /** Raises a collision event that was `ago` seconds before the end of the step. */
  impact(index: number, ago: number): void;
  /** A number from 0 to 1, fixed by the simulation's seed, the particle's id and `draw`. */
  random(index: number, draw: number): number;
}

/** A pass that is a kernel: for each particle in every step, or for each new one at its birth. */
export interface KernelPass<Inputs = never> {
  /** `particle` or `newParticle`. */
  readonly kind: 'particle' | 'newParticle';
  /**
   * When a `particle` pass runs: `pre` (the default) before particles move, `derivative` as forces are summed, or
   * `post` after the move.
   */
  readonly stage?: Phase;
  /** For a `newParticle` pass: only the filter's own births, and not those of the filters before it. */
  readonly isOwn?: boolean;
  /** It takes part only if these settings have these values at time 0. */
  readonly onlyIf?: Readonly<Record<string, string>>;
  /** Whether the item's user channels are written to the features of their names. */
  readonly writesUserChannels?: boolean;
  /** Where there are several colliders, all get a second turn, for what one has pushed into another. */
  readonly collides?: boolean;
  /** A kernel, from a `Particle` and the `KernelStep` to the `Changes`. */
  compute(inputs: Inputs, particle: Particle, step: KernelStep): Changes;
}

/** A pass that is a plain function over columns of particles. */
export interface ScriptPass<Settings = never> {
  /** A `run` pass is called for one span of particles after another, and a `frame` pass once for all. */
  readonly kind: 'run' | 'frame';
  /** `pre` (the default), `derivative` or `post`, as for a kernel pass. */
  readonly stage?: Phase;
  /** The features that it reads. */
  readonly reads?: readonly Feature[];
  /** The features that it writes. Those that only measure, such as `hitPos`, are stored only if something reads them. */
  readonly writes?: readonly Feature[];
  /** @internal Of a mesh or of particles it reads no attribute, so editing one keeps the cached frames. */
  readonly ignoresAttributes?: boolean;
  /** Whether it adds particles. */
  readonly emits?: boolean;
  /** Where there are several colliders, all get a second turn, for what one has pushed into another. */
  readonly collides?: boolean;
  /** Works on the particles from `first` up to `end`, through the `ScriptStep`. */
  run(settings: Moment<Settings>, step: ScriptStep<Settings>, first: number, end: number): void;
}

export type Pass<Inputs = never, Settings = never> = KernelPass<Inputs> | ScriptPass<Settings>;

export interface Filter {
  /** The channels that plain functions read. They are the same for all particles. */
  readonly settings: readonly string[];
  readonly inputs: readonly string[];
  readonly passes: readonly Pass<unknown, unknown>[];
}
