// One particle as expressions. Filters read it and change it in turn, and what has changed by the end
// becomes the body of a fused loop.

import { bindSample, type AttributeSource } from '../../fields/binding.ts';
import { defaultSample } from '../../fields/samples.ts';
import { BORN } from '../../geometry/cloud.ts';
import { input, type Scalar } from '../../kernel/expression.ts';
import { random } from '../../kernel/noise.ts';
import { add, clamp, div, equal, less, max, min, mul, sub, when } from '../../kernel/scalar.ts';
import { length, type Vector } from '../../kernel/vector.ts';
import { UNIFORM, WHOLE_COLUMN } from '../../kernel/hoist.ts';
import type { Signal } from '../../kernel/wasm/simd.ts';
import { ALL_FEATURES, columnsOf, type Feature } from '../../kit/features.ts';
import type { Changes, Particle } from '../../kit/filter.ts';

/** The first uniforms of every loop. */
export const CLOCK = ['start', 'end', 'duration', 'seed', 'slack', 'hasNewborn'] as const;
export const clock = Object.fromEntries(
  CLOCK.map((name, part) => [name, input(UNIFORM, part)]),
) as Record<(typeof CLOCK)[number], Scalar>;

/** A signal is the sum of these four flags, and of the share of the step that has passed since its event. */
export const KILL = 1;
export const TRIGGER = 2;
export const IMPACT = 4;
export const FAULT = 8;
export const SUMMED: readonly Feature[] = ['force', 'torque', 'drag'];
const ID = input(WHOLE_COLUMN, 0);
const OWN_STREAM = -1;

/** A number from 0 to 1 that stays with the particle. Each stream gives another (S2). */
export const randomOf = (stream: number): Scalar => random(clock.seed, stream, ID);

export function isFinite(values: Vector): Scalar {
  const sum = add(...values);
  return equal(sub(sum, sum), 0);
}

/** The filter that a change comes from. */
export interface Writer {
  /** The filter's place in the simulation. */
  readonly index: number;
  readonly enable: Scalar;
}

export class TracedParticle {
  /** By column: what is to be stored. */
  changed = new Map<string, Scalar>();
  /** `ago` is the time since the event, and `alarm` is 0 unless there is an event or a fault. */
  signals: Record<'kill' | 'trigger' | 'impact' | 'ago' | 'faultyFilter' | 'alarm', Scalar> = {
    kill: 0,
    trigger: 0,
    impact: 0,
    ago: 0,
    faultyFilter: 0,
    alarm: 0,
  };

  /** `stored` gives what a column holds when the loop begins, and `written` are those that some filter writes. */
  constructor(
    private readonly stored: (column: string) => Scalar,
    private readonly written: ReadonlySet<string>,
    private readonly ageMax: Scalar,
  ) {}

  fork(): TracedParticle {
    return Object.assign(new TracedParticle(this.stored, this.written, this.ageMax), {
      changed: new Map(this.changed),
      signals: { ...this.signals },
    });
  }

  get(column: string): Scalar {
    return this.changed.get(column) ?? this.stored(column);
  }

  vector(feature: Feature): Vector {
    return columnsOf(feature).map((column) => this.get(column));
  }

  set(feature: string, value: Scalar | Vector): void {
    columnsOf(feature).forEach((column, part) => this.changed.set(column, [value].flat()[part]));
  }

  /** A feature or one component of it, as a filter sees it at the time `now`. */
  sample(name: string, now: Scalar): Scalar {
    const source: AttributeSource<Scalar> = {
      // For a texture, a particle's place is every kind of coordinate.
      standard: (attribute, component) =>
        attribute === 'position' || attribute === 'uv'
          ? this.get(`pos.${'XYZ'[component]}`)
          : undefined,
      attribute: (attribute) => this.attribute(attribute, now),
      other: ({ sample }) => this.feature(sample, now),
      constant: (value) => value,
    };
    return bindSample(name, source) ?? defaultSample(name);
  }

  /** What `findAttribute` would find in the cloud. */
  private attribute(name: string, now: Scalar): Scalar[] | undefined {
    if (name === 'id' || name === 'age') return [this.feature(name, now)];
    const vectors = ['XYZW', 'XYZ', 'RGB', 'XY'].map((parts) =>
      [...parts].map((part) => `${name}.${part}`),
    );
    const stored = [[name], ...vectors].find((all) =>
      all.every((column) => this.written.has(column)),
    );
    return stored?.map((column) => this.get(column));
  }

  private feature(name: string, now: Scalar): Scalar {
    if (name === 'id') return ID;
    if (name === 'random') return randomOf(OWN_STREAM);
    if (name === 'speed') return length(this.vector('vel'));
    if (name === 'age') return max(sub(now, this.get(BORN)), 0);
    if (name === 'life') return when(less(0, this.get(name)), this.get(name), this.ageMax);
    if (name === 'lifeShare')
      return min(div(this.feature('age', now), this.feature('life', now)), 1);
    return this.get(name);
  }

  particle(now: Scalar): Particle {
    const features = Object.keys(ALL_FEATURES).map((name) => {
      const values = columnsOf(name).map((column) => this.feature(column, now));
      return [name, values.length > 1 ? values : values[0]];
    });
    return Object.fromEntries(features) as Particle;
  }

  apply({ kill, trigger, impact, ago, ...features }: Changes, now: Scalar, writer: Writer): void {
    for (const [name, value] of Object.entries(features))
      this.write(columnsOf(name), [value].flat(), now, writer);
    this.raise({ kill, trigger, impact, ago }, writer.enable);
  }

  /** A part that is left out stays as it is. So does all of it, with a fault, if one is not finite (E7). */
  write(
    columns: string[],
    values: (Scalar | undefined)[],
    now: Scalar,
    { index, enable }: Writer,
  ): void {
    const given = columns.flatMap((column, part) => {
      const value = values[part];
      if (value === undefined) return [];
      if (column === 'age') return { column: BORN, value: sub(now, max(value, 0)) };
      const isSummed = SUMMED.includes(column.split('.')[0] as Feature);
      return { column, value: isSummed ? add(this.get(column), value) : value };
    });
    if (!given.length) return;
    const old = given.map(({ column }) => this.get(column));
    const wanted = given.map(({ value }) => value);
    const guarded = when(isFinite(wanted), [0, ...wanted], [1, ...old]);
    const [fault, ...results] = when(enable, guarded as Vector, [0, ...old]);
    given.forEach(({ column }, part) => this.changed.set(column, results[part]));
    this.noteFault(fault, index, fault);
  }

  /** A fault, unless all these are finite. They are results of the nodes that are wired to a filter. */
  check(values: Vector, { index, enable }: Writer): void {
    if (!values.length) return;
    const fault = when(enable, sub(1, isFinite(values)), 0);
    this.noteFault(fault, index, fault);
  }

  /** Ends the particle, with a fault of `writer`, unless all these are finite. */
  demandFinite(values: Vector, writer: number): void {
    const isLost = sub(1, isFinite(values));
    const sum = add(...values);
    this.signals.kill = either(this.signals.kill, isLost);
    this.noteFault(isLost, writer, sub(sum, sum));
  }

  private noteFault(isFaulty: Scalar, writer: number, alarm: Scalar): void {
    const { signals } = this;
    signals.faultyFilter = either(signals.faultyFilter, mul(isFaulty, writer + 1));
    signals.alarm = add(signals.alarm, alarm);
  }

  raise({ kill = 0, trigger = 0, impact = 0, ago }: Changes, enable: Scalar = 1): void {
    const { signals } = this;
    const [kills, triggers, impacts] = [kill, trigger, impact].map((flag) => mul(flag, enable));
    signals.kill = either(signals.kill, kills);
    signals.trigger = either(signals.trigger, triggers);
    signals.impact = either(signals.impact, impacts);
    signals.alarm = add(signals.alarm, kills, triggers, impacts);
    if (ago !== undefined)
      signals.ago = when(less(0, add(kills, triggers, impacts)), ago, signals.ago);
  }

  get signal(): Signal {
    const { kill, trigger, impact, ago, faultyFilter, alarm } = this.signals;
    const isOn = (flag: Scalar): Scalar => less(0, flag);
    const flags = add(
      isOn(kill),
      mul(isOn(trigger), TRIGGER),
      mul(isOn(impact), IMPACT),
      mul(faultyFilter, FAULT),
    );
    const share =
      ago === 0 ? 0 : when(isFinite([ago]), clamp(div(ago, clock.duration), 0, 0.999), 0);
    return [alarm, add(flags, share)];
  }
}

const either = (a: Scalar, b: Scalar): Scalar => (a === 0 ? b : b === 0 ? a : max(a, b));
