// A simulation's inputs at each step, from an evaluator of its own (E8), and the key of each step.
// A key hashes the key before it and the step's inputs, so it covers all that can influence the frame
// and nothing else (S4), and an edit keeps the keys of the steps before it takes effect (S5).

import { version as release } from '../../package.json';
import { InputError } from '../core/errors.ts';
import { checkStepCount } from '../core/limits.ts';
import type { Item } from '../document/types.ts';
import { boundedInputsOf, clampsIn, type Bounded } from '../graph/evaluate/clamps.ts';
import { Evaluator } from '../graph/evaluate/evaluator.ts';
import { readChannels } from '../graph/evaluate/read-channels.ts';
import { upstreamOf, type SceneVersion, type Services } from '../graph/evaluate/version.ts';
import { ageSlack } from '../geometry/blend.ts';
import type { Particles, Problem } from '../geometry/cloud.ts';
import { Digest, digestOfBytes } from '../core/digest.ts';
import type { Geometry } from '../geometry/geometry.ts';
import { keyOfShape } from '../geometry/shape-keys.ts';
import type { Texture } from '../media/images/texture.ts';
import { IDENTITY } from '../kernel/matrix.ts';
import { isFeature, type Feature } from '../kit/features.ts';
import type { Moment } from '../kit/filter.ts';
import { pluginOf, requirePort } from '../kit/registry.ts';
import { compile, sameStructure } from '../graph/plan/compile.ts';
import type { PlacedItem } from '../graph/plan/graph.ts';
import { END, membersOf, MIDDLE, START } from './cast.ts';
import type { Integral } from './integrate.ts';
import { buildProgram, type Program } from './program.ts';
import { isScript } from './sequence.ts';
import { CLOCK } from './trace.ts';
import { varyingRatesOf, type VaryingRate } from './varying-rate.ts';

/** Raise it when a change to a plain-function pass or to the stepper changes any result. */
const ENGINE_REVISION = 1;
/** A step's end is sampled just before it, so that a jump there belongs to the next step. */
const JUST_BEFORE = 1e-9;
const ON_A_STEP = 1e-6;
/** In particles, for one step. */
const NOTABLE_ERROR = 0.05;
const TOO_FAST = 'it changes too fast to follow, so the number of particles born is an estimate';
const BURST_MISSED =
  'the emitter is off at the start of the simulation, which is the only time that this is read';

type Settings = Moment<Record<string, unknown>>;

export interface StepInputs {
  readonly step: number;
  readonly start: number;
  readonly end: number;
  readonly uniforms: Float64Array;
  /** In the middle of the step. */
  readonly textures: readonly (Texture | null)[];
  /** By moment, then by filter; the simulation's own come last. */
  readonly settings: readonly (readonly Settings[])[];
  /** By filter, where its rate changes within the step. */
  readonly integrals: readonly (Integral | undefined)[];
}

type Sample = Pick<StepInputs, 'uniforms' | 'settings' | 'textures' | 'integrals'> & {
  readonly digest: Uint32Array;
};

export class Timeline {
  readonly program: Program;
  readonly start: number;
  readonly rate: number;
  readonly seed: number;
  readonly sources: ReadonlyMap<string, Item>;
  private readonly overrides: string;
  private readonly assets: ReadonlyMap<string, Uint8Array>;
  private readonly fps: number;
  private readonly evaluator: Evaluator;
  private readonly readers: [PlacedItem, string[]][];
  private readonly shape: string;
  private readonly isTimed: boolean;
  private readonly rates: readonly VaryingRate[];
  private readonly bounded: readonly Bounded[];
  /** What the steps so far have shown about the inputs, each with the first step to show it. */
  private readonly warnings = new Map<string, { step: number; problem: Problem }>();
  private readonly keys: string[] = [];
  private last?: Sample & { readonly step: number };

  /** What it can, it takes over from the timeline before the last edit, which must not be used again. */
  constructor(version: SceneVersion, item: Item, services: Services, earlier?: Timeline) {
    const items = (this.sources = upstreamOf(version.document, [item]));
    const overrides = version.overrides().filter(({ id }) => items.has(id));
    const { settings } = version.document;
    this.overrides = this.overridesIn(version);
    this.assets = new Map(version.document.assets);
    this.fps = settings.fps;
    const old = earlier?.evaluator;
    const isAlike = earlier?.matches(items, sameStructure);
    const plan = old && isAlike ? old.plan : compile(items);
    const own = {
      document: { settings, items, assets: this.assets },
      overrides: () => overrides,
      services,
    };
    const evaluator = (this.evaluator = new Evaluator(plan, own, old?.memo, old?.machine));

    const placed = plan.items.get(item.id) as PlacedItem;
    const fixed = readChannels(evaluator, placed, ['start', 'stepsPerSecond', 'seed', 'keep']);
    [this.start, this.rate, this.seed] = [
      fixed.start,
      fixed.stepsPerSecond,
      fixed.seed,
    ] as number[];
    const members = membersOf(evaluator, placed);
    const keep = featuresIn(fixed.keep as string);
    this.shape = JSON.stringify([keep, members.map(({ placed, passes }) => [placed.base, passes])]);
    this.program =
      isAlike && earlier?.shape === this.shape
        ? earlier.program
        : buildProgram(plan, placed, members, keep);

    this.readers = members.map(({ placed, filter, passes }) => [
      placed,
      passes.some(isScript)
        ? [...filter.settings, ...(placed.layout.ports.has('worldMatrix') ? ['worldMatrix'] : [])]
        : [],
    ]);
    this.readers.push([placed, ['gravity', 'ageMax', 'limit']]);
    this.rates = varyingRatesOf(evaluator, members);
    this.bounded = boundedInputsOf(plan).filter(({ slot }) => evaluator.isSlotTimed(slot));
    this.isTimed =
      this.program.images.some((slot) => evaluator.isSlotTimed(slot)) ||
      this.program.uniforms.some(({ slot }) => evaluator.isSlotTimed(slot)) ||
      this.readers.some(([reader, paths]) =>
        paths.some((path) => evaluator.isTimed(reader, requirePort(reader.item, path))),
      );
  }

  /** Whether nothing that it was made from has changed. */
  isCurrent(version: SceneVersion, item: Item): boolean {
    const { settings, assets } = version.document;
    const isSame = (a: Item, b: Item): boolean =>
      a.values === b.values && a.keys === b.keys && sameStructure(a, b);
    return (
      this.matches(upstreamOf(version.document, [item]), isSame) &&
      this.overrides === this.overridesIn(version) &&
      settings.fps === this.fps &&
      assets.size === this.assets.size &&
      [...assets].every(([path, bytes]) => this.assets.get(path) === bytes)
    );
  }

  timeOf(step: number): number {
    return this.start + step / this.rate;
  }

  /** The steps at or before a time, and at or after it. They are negative before the start. */
  stepsAround(time: number): [number, number] {
    const place = (time - this.start) * this.rate;
    return [Math.floor(place + ON_A_STEP), Math.ceil(place - ON_A_STEP) + 0];
  }

  /** Those that are needed to show one of the scene's frames. */
  stepsOfFrame(frame: number): number[] {
    const [before, after] = this.stepsAround(frame / this.fps);
    return before < 0 ? [] : before === after ? [before] : [before, after];
  }

  showsFrame(step: number): boolean {
    const place = this.timeOf(step) * this.fps;
    return [Math.floor(place), Math.ceil(place)].some((frame) =>
      this.stepsOfFrame(frame).includes(step),
    );
  }

  /** How many steps have their keys worked out. */
  get keyCount(): number {
    return this.keys.length;
  }

  keyAt(step: number): string {
    const { keys } = this;
    checkStepCount(step);
    while (keys.length <= step) {
      const before =
        keys.at(-1) ??
        [release, ENGINE_REVISION, this.program.key, this.start, this.rate, this.seed]
          .concat([...this.sources.values()].flatMap((item) => pluginOf(item)?.digest ?? []))
          .join();
      keys.push(new Digest().text(before).array(this.sample(keys.length).digest).hex());
    }
    return keys[step];
  }

  /** Step n leads up to the time of n. Step 0 takes no time, and looks ahead through step 1. */
  inputsAt(step: number): StepInputs {
    const { uniforms, settings, textures, integrals } = this.sample(step);
    const [start, end] = this.spanOf(step);
    const clock = {
      start,
      end,
      duration: 1 / this.rate,
      seed: this.seed,
      slack: ageSlack(end),
      hasNewborn: 0,
    };
    uniforms.set(CLOCK.map((name) => clock[name]));
    return { step, start, end, uniforms, settings, textures, integrals };
  }

  /** Those of the steps up to this time, whose keys must have been worked out. */
  warningsAt(time: number): Problem[] {
    const [last] = this.stepsAround(time);
    return [...this.warnings.values()].flatMap(({ step, problem }) =>
      step <= last ? problem : [],
    );
  }

  private warn(step: number, item: string, channel: string | null, message: string): void {
    const key = `${item}:${channel} ${message}`;
    if (!this.warnings.has(key))
      this.warnings.set(key, { step, problem: { severity: 'warning', item, channel, message } });
  }

  private spanOf(step: number): [number, number] {
    return [this.timeOf(Math.max(step - 1, 0)), this.timeOf(Math.max(step, 1))];
  }

  private sample(step: number): Sample {
    if (this.last && (this.last.step === step || !this.isTimed)) return this.last;
    const { evaluator, program } = this;
    const [start, end] = this.spanOf(step);
    const uniforms = new Float64Array(CLOCK.length + 3 * program.uniforms.length);
    const digest = new Digest();
    let textures: Sample['textures'] = [];
    const integrals: (Integral | undefined)[] = [];
    const settings = [START, MIDDLE, END].map((moment): Record<string, unknown>[] => {
      // A simulation that feeds this one is quick only while time goes forward.
      for (const rate of step && moment === MIDDLE ? this.rates : [])
        integrals[rate.member.index] = rate.over(start, end);
      evaluator.setTime([start, step ? (start + end) / 2 : start, end - JUST_BEFORE][moment]);
      program.uniforms.forEach(({ slot, part }, index) => {
        const at = evaluator.locateSlot(slot) + part;
        uniforms[CLOCK.length + 3 * index + moment] = evaluator.machine.numbers[at] + 0;
      });
      const read = this.readers.map(([placed, paths]) => readChannels(evaluator, placed, paths));
      if (moment === MIDDLE)
        textures = program.images.map((slot) => evaluator.readSlot(slot) as Texture | null);
      for (const { item, channel, message } of moment === MIDDLE
        ? clampsIn(evaluator, this.bounded)
        : [])
        this.warn(step, item, channel, message);
      digest.text(JSON.stringify([read, textures], fingerprint));
      return read.map((values) => ({ worldMatrix: IDENTITY, ...values }));
    });
    for (const rate of this.rates) {
      const { index, placed } = rate.member;
      const middle = settings[MIDDLE][index];
      const integral = integrals[index];
      if (!step && !middle.enable && middle.burst && evaluator.isTimed(placed, rate.enable))
        this.warn(step, placed.item.id, 'burst', BURST_MISSED);
      if (!integral) continue;
      if (integral.error > NOTABLE_ERROR) this.warn(step, placed.item.id, rate.port.path, TOO_FAST);
      middle[rate.port.path] = (integral.amounts.at(-1) as number) / (end - start);
      this.switchOn(rate, middle, uniforms);
      digest.array(Float64Array.from(integral.times.concat(integral.amounts)));
    }
    this.last = {
      step,
      uniforms,
      settings: settings as Settings[][],
      textures,
      integrals,
      digest: digest.array(uniforms).finish(),
    };
    return this.last;
  }

  /** An emitter that is on for any part of a step takes its turn in it. */
  private switchOn(
    { member, enable }: VaryingRate,
    middle: Record<string, unknown>,
    uniforms: Float64Array,
  ): void {
    middle.enable = true;
    const slot = member.placed.base + enable.index;
    const index = this.program.uniforms.findIndex((uniform) => uniform.slot === slot);
    if (index >= 0) uniforms[CLOCK.length + 3 * index + MIDDLE] = 1;
  }

  private matches(
    items: ReadonlyMap<string, Item>,
    isSame: (a: Item, b: Item) => boolean,
  ): boolean {
    const own = [...this.sources.values()];
    const others = [...items.values()];
    return (
      own.length === others.length &&
      own.every(
        (item, at) =>
          item.id === others[at].id && item.type === others[at].type && isSame(item, others[at]),
      )
    );
  }

  private overridesIn(version: SceneVersion): string {
    return JSON.stringify(
      version
        .overrides()
        .flatMap(({ id, path, value }) => (this.sources.has(id) ? [[id, path, value]] : [])),
    );
  }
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

/** References stand for their contents. */
function fingerprint(_: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Uint8Array) return digestOfBytes(value);
  if ('sound' in value) return { ...value, sound: undefined };
  if ('cloud' in value) return (value as Particles).key();
  return 'polygons' in value ? keyOfShape(value as Geometry) : value;
}
