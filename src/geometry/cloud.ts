// Particles at one moment: a column of f32 for each component of each feature that they have.

import { cached, gather, sequence } from '../core/arrays.ts';
import { Digest } from '../core/digest.ts';
import { increment, scratch, scratchLoops } from '../kernel/wasm/scratch.ts';
import { exactValuesOf, lazyAttribute, MAP_SIZES, type Attribute } from './attribute.ts';
import { ColumnBuffer, type Words } from './column-buffer.ts';

/** The column of birth times, from which ages come. No user's feature can have such a name. */
export const BORN = ':born';

/** Particles at one time, with a column of numbers for each component of a feature. */
export interface Cloud {
  readonly time: number;
  readonly count: number;
  /** In rising order. */
  readonly ids: Uint32Array;
  /** By name: `pos.X`, `size`. There are always the three of `pos`. */
  readonly columns: ReadonlyMap<string, Float32Array>;
  /**
   * What it has besides its features. Whatever their names, these change nothing until something reads them.
   * Read them by `findAttribute`.
   */
  readonly attributes?: readonly Attribute<'point'>[];
  /** The ids that `attributes` have entries for, so that a copy of the cloud may leave particles out. */
  readonly attributeIds?: Uint32Array;
  /** The age at which a particle with no life of its own ends, or 0. */
  readonly ageMax?: number;
}

/** What can happen to a particle, for others to be emitted from. */
export const EVENT_KINDS = ['death', 'trigger', 'collision'] as const;

/** The numbers of an event: its kind, how long before its frame it was, position, velocity, colour. */
export const EVENT_SIZE = 11;

/** A cloud that a step of a simulation has left. */
export interface Frame extends Cloud {
  readonly ageMax: number;
  /** What has happened since the frame before. */
  readonly events: Float32Array;
}

/** The particles between two frames, as runs that lie side by side in both. */
export interface Runs {
  /**
   * Three numbers for each run: what to add to a particle's index for its index in the earlier frame, the same for the
   * later frame, and the index at which the run ends. The sum is negative where a frame lacks the particle.
   */
  readonly table: Int32Array;
  /** How much of the table is in use. */
  readonly length: number;
  readonly count: number;
}

/** What a cloud between two frames is blended from. */
export interface Between {
  readonly before: Frame;
  readonly after: Frame;
  readonly time: number;
  /** They last until another cloud is read. */
  runs(): Runs;
  /** Writes the ids of so many particles from `first` on to an address in the scratch memory. */
  loadIds(first: number, count: number, address: number): void;
  /** The same for one of the later frame's columns. It may write one number more. */
  loadColumn(name: string, first: number, count: number, address: number): void;
}

const blends = new WeakMap<Cloud, Between>();

export function withBetween(cloud: Cloud, between: Between): Cloud {
  blends.set(cloud, between);
  return cloud;
}

/** Reading the `ids` or `columns` of a cloud that has one blends them all, which playback avoids. */
export const betweenOf = (cloud: Cloud): Between | undefined => blends.get(cloud);

/** Writes part of a column that a cloud has to the scratch memory, without blending the others. Gives the address. */
export function loadColumn(
  cloud: Cloud,
  name: string,
  first: number,
  count: number,
  address = scratch().allocate(count),
): number {
  const between = betweenOf(cloud);
  if (between) between.loadColumn(name, first, count, address);
  else scratch().put(cloud.columns.get(name) as Float32Array, first, count, address);
  return address;
}

const HELD = /^(:born|life|prototype|hit.*|posPrev\..)$/;

/** Whether a column changes at once, and so holds from one frame until the next. */
export const isHeld = (column: string): boolean => HELD.test(column);

/** A death, trigger or collision: when and where it was, and the velocity and colour of its particle. */
export interface ParticleEvent {
  readonly time: number;
  readonly pos: Float32Array;
  readonly vel: Float32Array;
  readonly color: Float32Array;
}

export interface Problem {
  readonly item: string;
  readonly message: string;
  /** Left out, it is an error of the whole item. */
  readonly severity?: 'error' | 'warning';
  readonly channel?: string | null;
}

/** What travels on a `particles` channel. It does no work until it is asked. */
export interface Particles {
  /** The same key means the same particles. */
  key(): string;
  /** @internal What its cloud's `attributes` are read from, which `key` leaves out. */
  readonly sourceAttributes?: readonly Attribute[];
  /** Its arrays may be reused by the next call on the same source, so read them at once. */
  cloud(): Cloud;
  /** The frames that end after `from` and by `to`, whose events belong to that span. */
  frames(from: number, to: number): Iterable<Frame>;
  /** What `cloud` has found wrong. */
  readonly problems?: readonly Problem[];
}

/** A cloud's attributes that are no features, with an entry for each of its particles. A new particle has zeros. */
export function carriedBy(cloud: Cloud): readonly Attribute<'point'>[] {
  const { ids, attributes = [], attributeIds = ids } = cloud;
  if (attributeIds === ids) return attributes;
  let entries: Int32Array | undefined;
  return attributes.map((attribute) =>
    lazyAttribute(attribute, () => {
      entries ??= placesOf(ids, attributeIds);
      return gather(exactValuesOf(attribute), MAP_SIZES[attribute.kind], entries);
    }),
  );
}

/** Where each id is among others, or −1. Both lists rise. */
function placesOf(ids: Uint32Array, among: Uint32Array): Int32Array {
  const places = new Int32Array(ids.length);
  for (let index = 0, at = 0; index < ids.length; index++) {
    while (at < among.length && among[at] < ids[index]) at++;
    places[index] = among[at] === ids[index] ? at : -1;
  }
  return places;
}

export const AXES = ['X', 'Y', 'Z'] as const;

/** The columns of a vector feature, or nothing if the cloud lacks it. */
export function vectorOf(cloud: Cloud, name: string, parts = 'XYZ'): Float32Array[] | undefined {
  const columns = [...parts].flatMap((part) => cloud.columns.get(`${name}.${part}`) ?? []);
  return columns.length === parts.length ? columns : undefined;
}

export const positionsOf = (cloud: Cloud): Float32Array[] =>
  vectorOf(cloud, 'pos') as Float32Array[];

/** A cloud of zeros to fill in, with ids from 0. Each feature is given with its components. */
export function createCloud(count: number, features: Record<string, string> = {}): Cloud {
  const names = Object.entries({ pos: 'XYZ', ...features }).flatMap(([name, parts]) =>
    parts ? [...parts].map((part) => `${name}.${part}`) : name,
  );
  return {
    time: 0,
    count,
    ids: sequence(count),
    columns: new Map(names.map((name) => [name, new Float32Array(count)])),
  };
}

export const EMPTY_CLOUD = createCloud(0);

export function copyCloud<T extends Cloud>(cloud: T): T {
  const columns = new Map([...cloud.columns].map(([name, column]) => [name, column.slice()]));
  return { ...cloud, ids: cloud.ids.slice(), columns };
}

/** Particles that are this one cloud at every time. */
export function stillParticles(cloud: Cloud): Particles {
  let key: string | undefined;
  return {
    key: () => (key ??= hashOf(cloud)),
    sourceAttributes: cloud.attributes,
    cloud: () => cloud,
    frames: () => [],
  };
}

/** The events of one kind that have happened since the frame before. */
export function eventsOf({ events, time }: Frame, kind: string): ParticleEvent[] {
  const found: ParticleEvent[] = [];
  for (let at = 0; at < events.length; at += EVENT_SIZE) {
    if (EVENT_KINDS[events[at]] !== kind) continue;
    const [pos, vel, color] = [2, 5, 8].map((first) => events.subarray(at + first, at + first + 3));
    found.push({ time: time - events[at + 1], pos, vel, color });
  }
  return found;
}

export function hashOf({ ids, columns, count }: Cloud): string {
  const digest = new Digest().array(ids);
  for (const name of count ? [...columns.keys()].sort() : []) {
    digest.text(name).array(columns.get(name) as Float32Array);
  }
  return digest.hex();
}

/** `extremes` leaves four lows and four highs at address 0. It reads up to three numbers past `end`. */
const boundsLoops = scratchLoops<{ extremes(at: number, end: number): void }>(
  () => `
  (func (export "extremes") (param $at i32) (param $end i32) (local $low v128) (local $high v128)
    (local.set $high (local.tee $low (v128.load32_splat (local.get $at))))
    (loop $next
      (local.set $low (f32x4.pmin (local.get $low) (v128.load (local.get $at))))
      (local.set $high (f32x4.pmax (local.get $high) (v128.load (local.get $at))))
      ${increment('at', 16)}
      (br_if $next (i32.lt_u (local.get $at) (local.get $end))))
    (v128.store (i32.const 0) (local.get $low))
    (v128.store (i32.const 16) (local.get $high)))`,
);

type Range = readonly [least: number, greatest: number];

/** Of numbers in the scratch memory. Of none, both are 0. */
function rangeAt(address: number, length: number): Range {
  const { floats } = scratch();
  const end = address + 4 * length;
  scratch().fill(length && floats[address / 4], 4, end);
  boundsLoops().extremes(address, end);
  return [Math.min(...floats.subarray(0, 4)) + 0, Math.max(...floats.subarray(4, 8)) + 0];
}

const rangeInFrame = cached((column: Float32Array) =>
  scratch().within(() => rangeAt(scratch().put(column), column.length)),
);

/** No value of a column lies outside this, but for rounding. It is found without blending. Nothing, if there are no values. */
export function rangeOf(cloud: Cloud, name: string): Range | undefined {
  const between = betweenOf(cloud);
  const frames = between ? [between.before, between.after] : [cloud];
  const ends = frames.flatMap(({ columns }) => {
    const column = columns.get(name);
    return column?.length ? rangeInFrame(column) : [];
  });
  if (!ends.length) return undefined;
  // Between two frames, a particle strays from its places in them by less than it travels in a step.
  const velocity = between && name.startsWith('pos.') && rangeOf(cloud, name.replace('pos', 'vel'));
  const reach = velocity
    ? Math.max(-velocity[0], velocity[1]) * (frames[1].time - frames[0].time)
    : 0;
  return [Math.min(...ends) - reach, Math.max(...ends) + reach];
}

/** An empty cloud has its bounds at the origin. */
export function boundsOf(cloud: Cloud): { min: number[]; max: number[] } {
  const { count } = cloud;
  const spans = AXES.map((axis) =>
    scratch().within(() => rangeAt(loadColumn(cloud, `pos.${axis}`, 0, count), count)),
  );
  return { min: spans.map(([low]) => low), max: spans.map(([, high]) => high) };
}

export function summarizeCloud(cloud: Cloud): object {
  return { count: cloud.count, bounds: boundsOf(cloud), hash: hashOf(cloud) };
}

/** RGBA from colour, luminance and dissolve; or nothing, if the particles have none of them. */
export function colorsOf({ columns, count }: Cloud): Float32Array | undefined {
  const luminance = columns.get('luminance');
  const dissolve = columns.get('dissolve');
  const color = [...'RGB'].map((part) => columns.get(`color.${part}`));
  if (![...color, luminance, dissolve].some(Boolean)) return undefined;
  const rows = new Float32Array(4 * count);
  for (let index = 0; index < count; index++) {
    for (let part = 0; part < 3; part++) {
      rows[4 * index + part] = Math.max((color[part]?.[index] ?? 1) * (luminance?.[index] ?? 1), 0);
    }
    rows[4 * index + 3] = 1 - Math.min(Math.max(dissolve?.[index] ?? 0, 0), 1);
  }
  return rows;
}

/** `choose` lists the addresses of the ids whose hashes are below a threshold, and `pick` copies the words at those to `at`. */
const thinningLoops = scratchLoops<{
  choose(at: number, end: number, list: number, threshold: number): number;
  pick(at: number, list: number, end: number): void;
}>(
  () => `
  (func (export "choose") (param $at i32) (param $end i32) (param $list i32) (param $threshold i32) (result i32)
    (loop $next
      (i32.store (local.get $list) (local.get $at))
      (local.set $list (i32.add (local.get $list) (i32.mul (i32.const 4)
        (i32.lt_u (i32.mul (i32.load (local.get $at)) (i32.const 0x9e3779b1)) (local.get $threshold)))))
      ${increment('at', 4)}
      (br_if $next (i32.lt_u (local.get $at) (local.get $end))))
    (local.get $list))
  (func (export "pick") (param $at i32) (param $list i32) (param $end i32)
    (loop $next
      (i32.store (local.get $at) (i32.load (i32.load (local.get $list))))
      ${increment('at', 4)} ${increment('list', 4)}
      (br_if $next (i32.lt_u (local.get $list) (local.get $end)))))`,
);

/**
 * No more than about `limit` of the particles. Ids decide, so the same ones stay from frame to frame.
 * Its arrays lie in `buffer`, unless it is the cloud itself.
 */
export function thinCloud<T extends Cloud>(cloud: T, limit: number, buffer?: ColumnBuffer): T {
  const { count } = cloud;
  if (count <= limit) return cloud;
  const { ids, columns, attributeIds = ids } = cloud;
  const threshold = Math.ceil(2 ** 32 / 2 ** Math.ceil(Math.log2(count / limit)));
  const { choose, pick } = thinningLoops();
  return scratch().within(() => {
    const address = scratch().putWords(ids);
    const list = scratch().allocate(count);
    const listEnd = choose(address, address + 4 * count, list, threshold);
    const kept = (listEnd - list) / 4;
    const into = (buffer ?? new ColumnBuffer(1)).reset(kept * (columns.size + 1));
    const { words, floats } = scratch();
    const thin = <Kind extends Words>(column: Kind, whole: Kind): Kind => {
      whole.set(column, address / 4);
      pick(address, list, listEnd);
      return into.add(whole.subarray(address / 4, address / 4 + kept) as Kind);
    };
    return {
      ...cloud,
      count: kept,
      ids: thin(ids, words),
      columns: new Map([...columns].map(([name, column]) => [name, thin(column, floats)])),
      attributeIds,
    };
  });
}
