// Particles as a solver: what a step samples from the filters, and how frames become a `particles` channel.

import { cached } from '../../core/arrays.ts';
import { InputError } from '../../core/errors.ts';
import { blendFrames } from '../../geometry/blend.ts';
import { EMPTY_CLOUD, type Cloud, type Particles, type Problem } from '../../geometry/cloud.ts';
import type { ColumnBuffer } from '../../geometry/column-buffer.ts';
import { cloudFunctionOf } from '../../geometry/lazy-cloud.ts';
import { ageSlack } from '../../geometry/match-frames.ts';
import { readChannels } from '../../graph/evaluate/read-channels.ts';
import type { SceneVersion } from '../../graph/evaluate/version.ts';
import { isFeature, type Feature } from '../../kit/features.ts';
import type { Texture } from '../../media/images/texture.ts';
import { membersOf, MIDDLE, START, type Member } from './filter-capture.ts';
import { fingerprintOf } from '../fingerprint.ts';
import type { Integral } from './integrate.ts';
import type { KeyedStep, NodeSolver, Sampling, SolverSetting } from '../node-solver.ts';
import { planStep, type StepPlan } from './step-plan.ts';
import { SampledSettings, type Settings } from './sampled-settings.ts';
import { isScript } from './sequence.ts';
import { Simulator, type Outcome } from '../simulator.ts';
import { Stepper, type ParticleFrame, type StepInputs } from './stepper.ts';
import { CLOCK } from './traced-particle.ts';
import { varyingRatesOf, type VaryingRate } from './varying-rate.ts';

/** More particles than this are played without blending. */
const MANY = 100_000;
/** In particles, for one step. */
const NOTABLE_ERROR = 0.05;
const TOO_FAST = 'it changes too fast to follow, so the number of particles born is an estimate';
const BURST_MISSED =
  'the emitter is off at the start of the simulation, which is the only time that this is read';
const SEES_NO_BIRTHS = 'it comes before every emitter among the filters, so it sees no births';

type Sample = Pick<StepInputs, 'uniforms' | 'settings' | 'textures' | 'integrals'>;

/** What a step reads at one of its moments, besides the uniforms. */
interface MomentSample {
  readonly settings: Settings[];
  readonly textures: Sample['textures'];
  readonly fingerprint: string;
}

export class ParticleSolver implements NodeSolver<ParticleFrame, Sample, Cloud> {
  readonly stepPlan: StepPlan;
  readonly identity: readonly unknown[];
  readonly isTimed: boolean;
  /** It holds the live particles, and outlasts the edits that leave the step plan's key as it is. */
  stepper?: Stepper;
  private readonly setting: Omit<SolverSetting<ParticleSolver>, 'earlier' | 'isSamePlan'>;
  private readonly seed: number;
  /** All that the step plan is built from, besides the plan. */
  private readonly shape: string;
  /** By filter. The simulation's own come last. */
  private readonly readers: SampledSettings[];
  /** What all steps have at each moment, if time changes no setting and no image. */
  private readonly steady: MomentSample[] = [];
  private readonly isSteady: boolean;
  private readonly misplaced: readonly Problem[];
  private readonly rates: readonly VaryingRate[];

  static create(setting: SolverSetting<ParticleSolver>): ParticleSolver {
    return new ParticleSolver(setting);
  }

  private constructor({ earlier, isSamePlan, ...setting }: SolverSetting<ParticleSolver>) {
    const { evaluator, placed, clock } = setting;
    const fixed = readChannels(evaluator, placed, ['seed', 'keep']);
    const members = membersOf(evaluator, placed);
    const keep = featuresIn(fixed.keep as string);
    this.setting = setting;
    this.seed = fixed.seed as number;
    this.shape = JSON.stringify([keep, members.map(({ placed, passes }) => [placed.base, passes])]);
    this.stepPlan =
      isSamePlan && earlier?.shape === this.shape
        ? earlier.stepPlan
        : planStep(evaluator.plan, placed, members, keep);
    this.identity = [this.stepPlan.key, clock.start, clock.rate, this.seed];
    if (earlier?.stepPlan.key === this.stepPlan.key) this.stepper = earlier.stepper;

    this.readers = members.map(({ placed, filter, passes }) => {
      const scripts = passes.filter(isScript);
      const matrix = placed.layout.ports.has('worldMatrix') ? ['worldMatrix'] : [];
      const paths = scripts.length ? [...filter.settings, ...matrix] : [];
      const readsAttributes = scripts.some((pass) => !pass.ignoresAttributes);
      return new SampledSettings(evaluator, placed, paths, readsAttributes);
    });
    this.readers.push(new SampledSettings(evaluator, placed, ['gravity', 'ageMax', 'limit']));
    this.rates = varyingRatesOf(evaluator, members);
    this.misplaced = misplacedAmong(members);
    this.isSteady =
      !this.stepPlan.images.some((slot) => evaluator.isSlotTimed(slot)) &&
      !this.readers.some(({ isTimed }) => isTimed);
    this.isTimed =
      !this.isSteady || this.stepPlan.uniforms.some(({ slot }) => evaluator.isSlotTimed(slot));
  }

  sample({ step, start, end, digest, warn, atMoments }: Sampling, spare?: Sample): Sample {
    const { stepPlan, setting } = this;
    const { evaluator } = setting;
    const uniforms =
      spare?.uniforms.fill(0) ?? new Float64Array(CLOCK.length + 3 * stepPlan.uniforms.length);
    let textures: Sample['textures'] = [];
    const integrals: (Integral | undefined)[] = [];
    const settings = atMoments((moment): Settings[] => {
      this.readUniforms(moment, uniforms);
      const sampled = this.steady[moment] ?? this.sampleMoment(moment, textures);
      if (this.isSteady) this.steady[moment] = sampled;
      textures = sampled.textures;
      digest.text(sampled.fingerprint);
      // Rates are integrated now, because a simulation that feeds this one is quick only while time goes forward.
      if (step && moment === START)
        for (const rate of this.rates) integrals[rate.member.index] = rate.over(start, end);
      return sampled.settings;
    });

    for (const rate of this.rates) {
      const { index, placed } = rate.member;
      // What has been read may serve other steps too.
      settings[MIDDLE] = settings[MIDDLE].slice();
      const middle = (settings[MIDDLE][index] = { ...settings[MIDDLE][index] });
      const integral = integrals[index];
      if (!step && !middle.enable && middle.burst && evaluator.isTimed(placed, rate.enable))
        warn(placed.item.id, 'burst', BURST_MISSED);
      if (!integral) continue;
      if (integral.error > NOTABLE_ERROR) warn(placed.item.id, rate.port.path, TOO_FAST);
      middle[rate.port.path] = (integral.amounts.at(-1) as number) / (end - start);
      this.switchOn(rate, middle, uniforms);
      digest.array(Float64Array.from(integral.times.concat(integral.amounts)));
    }
    digest.array(uniforms);
    return { uniforms, settings, textures, integrals };
  }

  step(previous: ParticleFrame | undefined, inputs: KeyedStep<Sample>): ParticleFrame {
    const { step, start, end, key, sample } = inputs;
    const { threads = 1 } = this.setting.evaluator.version;
    const stepper = (this.stepper ??= new Stepper(this.stepPlan, threads));
    if (!previous || previous !== stepper.frame) stepper.restore(previous);
    const clock = {
      start,
      end,
      duration: 1 / this.setting.clock.rate,
      seed: this.seed,
      slack: ageSlack(end),
      hasNewborn: 0,
    };
    const { uniforms, settings, textures, integrals } = sample;
    for (let at = 0; at < CLOCK.length; at++) uniforms[at] = clock[CLOCK[at]];
    return stepper.step({ step, start, end, uniforms, settings, textures, integrals }, key);
  }

  blend(before: ParticleFrame, after: ParticleFrame, time: number): Cloud {
    return before === after ? after : blendFrames(before, after, time);
  }

  copyInto(frame: ParticleFrame, buffer: ColumnBuffer): ParticleFrame {
    const { time, count, key, ageMax, nextId, carry, faults } = frame;
    buffer.reset(count * (frame.columns.size + 1) + frame.events.length);
    const ids = buffer.add(frame.ids);
    const columns = new Map<string, Float32Array>();
    frame.columns.forEach((column, name) => columns.set(name, buffer.add(column)));
    const events = buffer.add(frame.events);
    return { time, count, ids, columns, key, events, ageMax, nextId, carry, faults };
  }

  isLarge({ count }: ParticleFrame): boolean {
    return count > MANY;
  }

  problemsAt(frame?: ParticleFrame): Problem[] {
    const faults = frame?.faults ?? [];
    return this.misplaced.concat(
      faults.map(([index, message]) => ({ item: this.itemAt(index), message })),
    );
  }

  /** Each plain-function filter has a cost of its own. The fused loops count for the simulation. */
  costs(): [item: string, cost: number][] {
    return (this.stepper?.costs ?? []).flatMap((cost, index): [string, number][] =>
      cost ? [[this.itemAt(index), cost]] : [],
    );
  }

  private readUniforms(moment: number, into: Float64Array): void {
    const { evaluator } = this.setting;
    const { uniforms } = this.stepPlan;
    for (let index = 0; index < uniforms.length; index++) {
      const at = evaluator.locateSlot(uniforms[index].slot) + uniforms[index].part;
      into[CLOCK.length + 3 * index + moment] = evaluator.machine.numbers[at] + 0;
    }
  }

  /** Images are read in the middle. The other moments pass on those that they are given. */
  private sampleMoment(moment: number, given: Sample['textures']): MomentSample {
    const { readers, stepPlan, setting } = this;
    const settings = readers.map((reader) => reader.read());
    const textures =
      moment === MIDDLE
        ? stepPlan.images.map((slot) => setting.evaluator.readSlot(slot) as Texture | null)
        : given;
    // Stored frames are found by this very text.
    const channels = readers.map(({ fingerprint }) => fingerprint).join();
    return { settings, textures, fingerprint: `[[${channels}],${fingerprintOf(textures)}]` };
  }

  /** The id of the filter at this place. The simulation itself comes after the last. */
  private itemAt(index: number): string {
    return (this.stepPlan.members[index] ?? this.setting).placed.item.id;
  }

  /** An emitter that is on for any part of a step takes its turn in it. */
  private switchOn(
    { member, enable }: VaryingRate,
    middle: Record<string, unknown>,
    uniforms: Float64Array,
  ): void {
    middle.enable = true;
    const slot = member.placed.base + enable.index;
    const index = this.stepPlan.uniforms.findIndex((uniform) => uniform.slot === slot);
    if (index >= 0) uniforms[CLOCK.length + 3 * index + MIDDLE] = 1;
  }
}

/** The filters that work on the newborn, and come before every emitter. */
function misplacedAmong(members: readonly Member[]): Problem[] {
  const firstEmitter = members.findIndex(({ passes }) =>
    passes.some((pass) => isScript(pass) && pass.emits),
  );
  return members
    .filter(
      ({ passes, index }) =>
        index < firstEmitter &&
        passes.some(({ kind }) => kind === 'newParticle') &&
        !passes.some(({ stage }) => stage === 'post'),
    )
    .map(({ placed }) => ({ item: placed.item.id, message: SEES_NO_BIRTHS }));
}

function featuresIn(text: string): Feature[] {
  return text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((name) => {
      if (isFeature(name)) return name;
      throw new InputError(`keep: there is no feature ${JSON.stringify(name)}`);
    });
}

const particlesOf = cached((outcome: Outcome): Particles => ({
  key: () => outcome.key(),
  cloud: cloudFunctionOf(() => (outcome.result() as Cloud | null) ?? EMPTY_CLOUD),
  // A reader may collect the events of many frames, and the next step overwrites them.
  *frames(from, to) {
    for (const frame of outcome.frames(from, to) as Iterable<ParticleFrame>)
      yield { ...frame, events: frame.events.slice() };
  },
  get problems() {
    return outcome.problems;
  },
}));

/** The particles of an item that has the channels of a `particleSim`. `scene` and `item` are those that follow them. */
export function simulate(scene: object, item: string | null, time: number): Particles {
  const version = scene as SceneVersion;
  const simulator = version.services.get(Simulator);
  return particlesOf(simulator.outcomeAt(version, item as string, time, ParticleSolver));
}
