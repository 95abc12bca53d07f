// Takes the live particles from one step to the next.

import { canShare } from '../../core/threads.ts';
import type { Task } from '../../fields/task.ts';
import { Workspace } from '../../fields/workspace.ts';
import { BORN, type Cloud, type Frame } from '../../geometry/cloud.ts';
import { flatSampler, samplerOfTexture } from '../../media/images/sample.ts';
import type { Texture } from '../../media/images/texture.ts';
import { PRIMITIVES } from '../../kernel/primitives.ts';
import type { Loop } from '../../kernel/wasm/loop.ts';
import { NO_IMAGE } from '../../kit/define-shading.ts';
import type { Moment, ScriptStep } from '../../kit/filter.ts';
import { END, MIDDLE, START } from './filter-capture.ts';
import { Columns } from './columns.ts';
import { Events } from './events.ts';
import type { Integral } from './integrate.ts';
import type { StepPlan } from './step-plan.ts';
import type { Script } from './sequence.ts';
import { CLOCK, IMPACT, KILL } from './traced-particle.ts';

/** All that one step reads from the scene. */
export interface StepInputs {
  readonly step: number;
  readonly start: number;
  readonly end: number;
  readonly uniforms: Float64Array;
  /** In the middle of the step. */
  readonly textures: readonly (Texture | null)[];
  /** By moment, then by filter; the simulation's own come last. */
  readonly settings: readonly (readonly Moment<Record<string, unknown>>[])[];
  /** By filter, where its rate changes within the step. */
  readonly integrals: readonly (Integral | undefined)[];
}

/** A frame, with all that a simulation needs to go on from it. */
export interface ParticleFrame extends Frame {
  readonly key: string;
  readonly nextId: number;
  readonly carry: readonly number[];
  /** What has gone wrong so far, by the filter's place. The simulation itself comes after the last. */
  readonly faults: readonly (readonly [filter: number, message: string])[];
}

/** What the built-in filters have of a step, beyond what the kit promises: the means to use every thread. */
export interface ThreadedStep<Settings = unknown> extends ScriptStep<Settings> {
  /** The filter's own, from step to step. */
  readonly workspace: Workspace;
  /** Draw `n` of a particle is the hash of this, `n` and its id. */
  readonly seed: number;
  /** Of the filter's rate, if that changes within the step. */
  readonly integral?: Integral;
  /** The most particles that there can be. */
  readonly limit: number;
  readonly threads: number;
  count(): number;
  ids(): Uint32Array;
  /** Runs a task on the elements from `first` up to `end`, and says whether any gave a signal. */
  runTask<Data>(task: Task<Data>, data: Data, first: number, end: number): boolean;
  /** Arrays of these lengths in the particles' memory, for this pass alone. Columns must be fetched afterwards. */
  spare(lengths: readonly number[]): Uint32Array[];
  /** Runs a loop that has no uniforms on so many elements, in chunks that take as long as a task's. */
  runLoop(loop: Loop, base: number, count: number, chunkLength: number): void;
}

const NOT_FINITE = 'it gave some particles a number that is not finite, which is ignored';
const LOST = 'some particles left the range of numbers, and were removed';
const RUN_LENGTH = 4096;
const MAX_ID = 2 ** 32 - 1;

export class Stepper {
  columns: Columns;
  /** The frame that the live particles make. Its arrays change with the next step. */
  frame?: ParticleFrame;
  /** The milliseconds of the last step, by the filter's place. The fused loops come after the last. */
  readonly costs: number[];
  private readonly uniformsAt: number;
  /** By the filter's place. */
  private workspaces: Workspace[] = [];
  private nextId = 0;
  private carry: number[] = [];
  private faults = new Map<number, string>();

  constructor(
    readonly stepPlan: StepPlan,
    private readonly threads: number,
  ) {
    this.uniformsAt = Math.max(
      ...stepPlan.parts.map((part) => (part.kind === 'loop' ? part.loop.tableSize : 0)),
    );
    this.costs = new Array<number>(stepPlan.members.length + 1).fill(0);
    this.columns = this.createColumns();
  }

  restore(frame: ParticleFrame | undefined): void {
    if (this.columns.runner.isSpoiled) {
      this.columns = this.createColumns();
      this.workspaces = [];
    }
    const { columns } = this;
    columns.count = 0;
    columns.resize(frame?.count ?? 0);
    columns.ids.set(frame?.ids ?? []);
    for (const [name, column] of frame?.columns ?? []) columns.column(name)?.set(column);
    this.nextId = frame?.nextId ?? 0;
    this.carry = [...(frame?.carry ?? this.stepPlan.members.map(() => 0))];
    this.faults = new Map(frame?.faults);
    this.frame = frame && { ...frame, ...this.cloudAt(frame.time, this.stepPlan.saved) };
  }

  step(inputs: StepInputs, key: string): ParticleFrame {
    const { columns, stepPlan } = this;
    const { step, start, end, uniforms, settings } = inputs;
    const own = stepPlan.members.length;
    const events = new Events(columns, end - start, (filter) =>
      this.faults.set(filter, filter < own ? NOT_FINITE : LOST),
    );
    const firsts = { all: 0, born: columns.count, own: columns.count };
    // If a pass throws, the particles are halfway between two frames.
    this.frame = undefined;
    columns.head.set(uniforms, this.uniformsAt / 8);
    inputs.textures.forEach((texture, index) => {
      columns.samplers[index] = texture ? samplerOfTexture(texture) : flatSampler(NO_IMAGE);
    });

    this.costs.fill(0);
    for (const part of stepPlan.parts) {
      const begun = performance.now();
      if (part.kind === 'clear')
        for (const name of part.columns) columns.column(name)?.fill(0, 0, columns.count);
      else if (part.kind === 'script') {
        firsts.own = columns.count;
        if (step || part.pass.emits) this.runScript(part, inputs, events);
      } else if (step || part.range !== 'all') {
        if (this.runLoop(part.loop, firsts[part.range], firsts.born))
          events.collect(firsts[part.range], columns.count);
      }
      this.costs[part.kind === 'script' ? part.member.index : own] += performance.now() - begun;
    }

    const { events: rows, dead } = events.finish();
    if (dead.length) columns.remove(dead, stepPlan.saved);
    const cloud = this.cloudAt(step ? end : start, stepPlan.saved);
    // To spread the cloud would have the engine make a new hidden class in each step.
    return (this.frame = {
      time: cloud.time,
      count: cloud.count,
      ids: cloud.ids,
      columns: cloud.columns,
      key,
      events: rows,
      ageMax: settings[MIDDLE][own].ageMax as number,
      nextId: this.nextId,
      carry: this.carry.slice(),
      faults: [...this.faults],
    });
  }

  private createColumns(): Columns {
    const { columns, uniforms } = this.stepPlan;
    const end = this.uniformsAt + 8 * (CLOCK.length + 3 * uniforms.length);
    return new Columns(columns, 64 * Math.ceil(end / 64), this.threads > 1 && canShare());
  }

  private cloudAt(time: number, names: readonly string[]): Cloud {
    const { count, ids } = this.columns;
    const columns = new Map<string, Float32Array>();
    for (const name of names)
      columns.set(name, this.columns.column(name)?.subarray(0, count) as Float32Array);
    return { time, count, ids: ids.subarray(0, count), columns };
  }

  /** The newborn are at the end, and those before them are spared the work for a partial step. */
  private runLoop(loop: Loop, first: number, firstBorn: number): boolean {
    const { head, count } = this.columns;
    const flag = this.uniformsAt / 8 + CLOCK.indexOf('hasNewborn');
    // A loop takes four particles at a time.
    const border = Math.max(first, firstBorn === count ? count : firstBorn & ~3);
    head[flag] = 0;
    const hasSignalled = this.columns.run(loop, first, border, this.uniformsAt, this.threads);
    head[flag] = 1;
    return this.columns.run(loop, border, count, this.uniformsAt, this.threads) || hasSignalled;
  }

  private runScript({ member: { index }, pass }: Script, inputs: StepInputs, events: Events): void {
    const { columns, threads } = this;
    const { start, end, settings, uniforms } = inputs;
    if (!settings[MIDDLE][index].enable) return;
    const { hash } = PRIMITIVES;
    const seed = hash(0, uniforms[CLOCK.indexOf('seed')]);
    const cloud = (): Cloud => this.cloudAt(pass.stage === 'post' ? end : start, columns.names);
    const step: ThreadedStep = {
      start,
      end,
      isStart: inputs.step === 0,
      before: settings[START][index],
      after: settings[END][index],
      gravity: settings[MIDDLE].at(-1)?.gravity as number[],
      carry: this.carry[index],
      workspace: (this.workspaces[index] ??= new Workspace(columns.isShared)),
      seed,
      integral: inputs.integrals[index],
      limit: this.limitOf(inputs),
      count: () => columns.count,
      ids: () => columns.ids,
      threads,
      runTask: (task, data, first, last) =>
        columns.runner.runTask(task, data, first, last, threads),
      spare: (lengths) => columns.spare(lengths),
      runLoop(loop, base, count, chunkLength) {
        const span = { first: 0, end: count, chunkLength, base, stride: 0, uniformsAt: 0 };
        columns.runner.run({ ...span, loops: [loop], threads, isCostly: true });
      },
      cloud,
      columns: (feature) => columns.ofFeature(feature),
      births: () => columns.column(BORN) as Float32Array,
      add: (count) => this.add(count, inputs),
      kill: (particle, ago = 0) => events.note(particle, KILL, ago),
      impact: (particle, ago) => events.note(particle, IMPACT, ago),
      random: (particle, draw) =>
        hash(hash(seed, draw), columns.ids[particle] & 0xffffff) / 2 ** 24,
    };
    const { count } = columns;
    if (pass.kind === 'frame') pass.run(settings[MIDDLE][index], step, 0, count);
    for (let first = 0; pass.kind === 'run' && first < count; first += RUN_LENGTH) {
      pass.run(settings[MIDDLE][index], step, first, Math.min(count, first + RUN_LENGTH));
    }
    this.carry[index] = step.carry;
  }

  private limitOf({ settings }: StepInputs): number {
    const { count, limit } = this.columns;
    return Math.min(settings[MIDDLE].at(-1)?.limit as number, limit, count + MAX_ID - this.nextId);
  }

  private add(wanted: number, inputs: StepInputs): [first: number, end: number] {
    const { columns } = this;
    const first = columns.count;
    const limit = this.limitOf(inputs);
    const end = Math.max(first, Math.min(first + wanted, limit));
    if (end < first + wanted) {
      this.faults.set(
        this.stepPlan.members.length,
        `it has reached its limit of ${limit} particles, so some were not born`,
      );
    }
    columns.resize(end);
    const { ids } = columns;
    for (let index = first; index < end; index++) ids[index] = this.nextId++;
    columns.column(BORN)?.fill(inputs.start, first, end);
    return [first, end];
  }
}
