// Solvers that plug-ins add. The declaration says how a state starts, steps and is shown; the host does the rest.

import { located } from '../core/errors.ts';
import { checkGeometry, type Geometry } from '../geometry/geometry.ts';
import { readChannels } from '../graph/evaluate/read-channels.ts';
import type { SceneVersion } from '../graph/evaluate/version.ts';
import type { HostValues, Specs } from '../kit/channel-values.ts';
import { channel, OWN_ITEM } from '../kit/channel.ts';
import { familyOf } from '../kit/channel-types.ts';
import { declareNode } from '../kit/define-node.ts';
import { OWN_TIME } from '../kit/define-temporal.ts';
import type { Description, NodeType } from '../kit/node-type.ts';
import type { Port } from '../kit/ports.ts';
import { requirePort } from '../kit/registry.ts';
import { hostStep, type HostRoutine, type Step } from '../kit/steps.ts';
import { valueFault } from '../kit/values.ts';
import { blendOutput } from './blend-outputs.ts';
import type { Checkpoint } from './cache.ts';
import { checkState } from './check-state.ts';
import { clockInputs } from './define-stateful.ts';
import { fingerprintOf, keyedValuesOf } from './fingerprint.ts';
import { declareSolver } from './node-solver.ts';
import type { KeyedStep, NodeSolver, Sampling, SolverSetting } from './node-solver.ts';
import { copyOf, sizeOf } from './plain-data.ts';
import { Simulator, type Outcome } from './simulator.ts';

/** A state of fewer bytes is kept in memory at every step. */
const SMALL = 32_000;

/** One step of a solver. */
export interface SolverStep<Inputs> {
  /** The time at which it starts, in seconds. */
  readonly start: number;
  /** The time at which it ends. */
  readonly end: number;
  /** One over `stepsPerSecond`. */
  readonly duration: number;
  /** The inputs at its start. */
  readonly before: Inputs;
  /** The inputs at its end. */
  readonly after: Inputs;
}

/** What `defineSolver` takes. Each function must depend on its arguments alone. */
export interface SolverDeclaration<
  Inputs extends Specs,
  Outputs extends Specs,
  State,
  Stored = State,
  Used extends Specs = Record<never, never>,
  Display extends Specs = Record<never, never>,
> extends Description {
  /** What its state depends on. */
  readonly inputs?: Inputs;
  /** Inputs that only `show` or drawing reads, such as a material. Changing them keeps the cache. */
  readonly display?: Display;
  /** What `show` gives. */
  readonly outputs: Outputs;
  /** The inherited channels that it reads. */
  readonly uses?: Used;
  /** The default of its `stepsPerSecond`. Left out, it is 60. */
  readonly stepsPerSecond?: number;
  /** The first state: plain data, such as numbers, text, lists, objects, Maps and typed arrays. */
  start(inputs: HostValues<Inputs & Used>): State;
  /** The next state, from the inputs in the middle of the step. It may change `state`, and return that. */
  step(
    state: State,
    inputs: HostValues<Inputs & Used>,
    step: SolverStep<HostValues<Inputs & Used>>,
  ): State;
  /**
   * For a state that is no plain data, such as a physics engine's world: the part that `show` needs, as plain
   * data. Only that is cached, so a step that is missing from the cache is reached from the start.
   */
  store?(state: State): Stored;
  /** The outputs at one step, from its state and the present inputs. Between two steps they are blended. */
  show(state: Stored, inputs: HostValues<Inputs & Used & Display>): HostValues<Outputs>;
}

type Values = Record<string, unknown>;

interface Methods {
  start(inputs: Values): unknown;
  step(state: unknown, inputs: Values, step: SolverStep<Values>): unknown;
  store?(state: unknown): unknown;
  show(state: unknown, inputs: Values): Values;
}

interface StateFrame extends Checkpoint {
  readonly state: unknown;
}

/** The frames around a time, or the one that it lies on. */
type Result = readonly StateFrame[];

class DeclaredSolver implements NodeSolver<StateFrame, Values[], Result> {
  readonly identity: readonly unknown[];
  readonly isTimed: boolean;
  readonly isForwardOnly: boolean;
  /** With `store`: the whole state of the last step, which no frame holds. */
  private liveState: unknown;
  private cost = 0;
  private readonly setting: Pick<SolverSetting<DeclaredSolver>, 'placed' | 'clock'>;

  constructor(
    private readonly methods: Methods,
    private readonly paths: readonly string[],
    { evaluator, placed, clock, earlier }: SolverSetting<DeclaredSolver>,
  ) {
    this.setting = { placed, clock };
    this.identity = [placed.item.type, clock.start, clock.rate];
    this.isTimed = paths.some((path) => evaluator.isTimed(placed, requirePort(placed.item, path)));
    this.isForwardOnly = methods.store !== undefined;
    this.liveState = earlier?.liveState;
  }

  sample({ evaluator, atMoments, digest }: Sampling): Values[] {
    const { placed } = this.setting;
    const moments = atMoments(() => readChannels(evaluator, placed, this.paths));
    digest.text(fingerprintOf(moments.map((values) => keyedValuesOf(placed.item, values))));
    return moments;
  }

  step(previous: StateFrame | undefined, inputs: KeyedStep<Values[]>): StateFrame {
    const time = this.setting.clock.timeOf(inputs.step);
    const begun = performance.now();
    try {
      const state = this.nextState(previous, inputs);
      const stored = this.methods.store ? this.methods.store(state) : state;
      checkState(stored);
      if (this.isForwardOnly) this.liveState = state;
      // The copy shares no array with an input, or with one that the plug-in will use again.
      return { key: inputs.key, time, state: copyOf(stored) };
    } catch (error) {
      throw located(
        previous ? `in the step to ${Number(time.toFixed(4))} s` : 'at its start',
        error,
      );
    } finally {
      this.cost = performance.now() - begun;
    }
  }

  blend(before: StateFrame, after: StateFrame): Result {
    return before === after ? [before] : [before, after];
  }

  isSmall(frame: StateFrame): boolean {
    return sizeOf(frame) < SMALL;
  }

  costs(): [item: string, cost: number][] {
    return this.cost ? [[this.setting.placed.item.id, this.cost]] : [];
  }

  private nextState(previous: StateFrame | undefined, inputs: KeyedStep<Values[]>): unknown {
    const { start, end, sample } = inputs;
    const [before, middle, after] = sample.map(withOwnLists);
    if (!previous) return this.methods.start(before);
    // It always gets a copy, so it goes on from a cached frame exactly as from one just computed (S1).
    const state = this.isForwardOnly ? this.liveState : copyOf(previous.state);
    const duration = 1 / this.setting.clock.rate;
    return this.methods.step(state, middle, { start, end, duration, before, after });
  }
}

/** One sample may serve many steps, so a vector that a plug-in changes must be its own. */
function withOwnLists(values: Values): Values {
  const own = { ...values };
  for (const name in own) if (Array.isArray(own[name])) own[name] = [...own[name]];
  return own;
}

/** A mesh is checked too, because a draft's state may have been made for another one. */
function checkOutput(port: Port, value: unknown): void {
  if (port.type === 'geometry' && value) checkGeometry(value as Geometry);
  const fault = familyOf(port.type) !== 'reference' && valueFault(port, value);
  if (fault) throw new Error(fault);
}

/** The step that gives a solver's outputs. It reads every input, so that a loop through one is seen. */
function showingStep(type: string, methods: Methods, reads: Port[], writes: Port[]): Step {
  const defaults = Object.fromEntries(writes.map(({ path, initial }) => [path, initial]));
  const showFrame = ({ state }: StateFrame, inputs: Values): Values => {
    const shown = methods.show(copyOf(state), inputs);
    if (typeof shown !== 'object' || shown === null) throw new Error('show returned no outputs');
    for (const port of writes) {
      try {
        checkOutput(port, shown[port.path]);
      } catch (error) {
        throw located(`show gave a bad ${port.path}`, error);
      }
    }
    return shown;
  };
  const show = ([before, after]: Result, inputs: Values, time: number): Values => {
    const a = showFrame(before, inputs);
    if (!after) return a;
    const b = showFrame(after, inputs);
    // A draft's frames may lie anywhere.
    const within = Math.min(Math.max(time, before.time), after.time);
    const between = { from: before.time, to: after.time, time: within };
    return Object.fromEntries(
      writes.map(({ path, type }) => [
        path,
        blendOutput(type, a[path] ?? null, b[path] ?? null, between),
      ]),
    );
  };

  let outcome: Outcome;
  const step = hostStep(type, reads, writes, (values) => {
    const { '(scene)': scene, '(item)': item, time: now, start, ...inputs } = values;
    const version = scene as SceneVersion;
    const time = Math.max(now as number, start as number);
    const own = version.services.get(Simulator).outcomeAt(version, item as string, time);
    const result = own.result() as Result | null;
    try {
      return result ? show(result, inputs, time) : defaults;
    } catch (error) {
      // A state from before the last edit need not fit the inputs.
      if (own.isDraft) return defaults;
      throw error;
    } finally {
      // Last of all, because a solver that feeds this one may be of the same type.
      outcome = own;
    }
  });
  const { run } = step.routine as HostRoutine;
  return {
    ...step,
    routine: {
      name: type,
      run: (args) => Object.assign(run(args), { problems: outcome.problems }),
    },
  };
}

/**
 * Adds a type of node that is simulated in fixed steps, from how its state starts, steps and is shown. It
 * scrubs, is cached and baked, and runs in the editor's worker, as particles do. It gains the inputs `start`,
 * `stepsPerSecond` and `time`. Before its start it shows its first state.
 */
export function defineSolver<
  Inputs extends Specs,
  Outputs extends Specs,
  State,
  Stored = State,
  Used extends Specs = Record<never, never>,
  Display extends Specs = Record<never, never>,
>(declaration: SolverDeclaration<Inputs, Outputs, State, Stored, Used, Display>): NodeType {
  const {
    inputs = {},
    display = {},
    outputs = {},
    uses = {},
    stepsPerSecond = 60,
    start,
    step,
    store,
    show,
    ...description
  } = declaration;
  const methods = { start, step, store, show } as Methods;
  const given: Specs = { ...inputs, ...uses };
  const gained = {
    ...clockInputs(stepsPerSecond),
    time: OWN_TIME,
    '(item)': OWN_ITEM,
    '(scene)': channel.scene(),
  };
  const all = { ...inputs, ...display, ...gained };
  const type = declareNode(description, all, outputs, (own, writes, base) => {
    checkDeclaration(methods, { ...given, ...display }, gained, stepsPerSecond);
    if (!writes.length) throw new Error('a solver needs an output');
    if (!Object.keys(uses).every((name) => base.some(({ path }) => path === name)))
      throw new Error(
        "uses must name inherited channels, as in { worldMatrix: channel.matrix('') }",
      );
    const reads = [...own, ...base.filter(({ path }) => Object.hasOwn(uses, path))];
    const shownFrom = reads.filter(({ path }) => path !== 'stepsPerSecond');
    return [showingStep(description.type, methods, shownFrom, writes)];
  });
  return declareSolver(type, {
    isLight: true,
    create: (setting: SolverSetting<DeclaredSolver>) =>
      new DeclaredSolver(methods, Object.keys(given), setting),
  });
}

function checkDeclaration(methods: Methods, inputs: Specs, gained: Specs, rate: number): void {
  for (const [name, method] of Object.entries(methods)) {
    if (typeof method !== 'function' && !(name === 'store' && method === undefined))
      throw new Error(`a solver needs a function ${name}`);
  }
  for (const [name, { isField }] of Object.entries(inputs)) {
    if (name in gained)
      throw new Error(`every solver has an input ${name}, so name yours otherwise`);
    if (isField) throw new Error(`${name} is a field, which a solver cannot take`);
  }
  if (!(rate >= 1 && rate <= 10000)) throw new Error('stepsPerSecond must be from 1 to 10000');
}
