// Particles at one moment: a column of f32 for each component of each feature that they have.

import { gather, sequence } from '../core/arrays.ts';
import { Digest } from '../core/digest.ts';
import { exactValuesOf, lazyAttribute, MAP_SIZES, type Attribute } from './attribute.ts';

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
  return attributes.map((attribute) =>
    lazyAttribute(attribute, () => {
      // Both lists of ids rise.
      let at = 0;
      const entries = Int32Array.from(ids, (id) => {
        while (attributeIds[at] < id) at++;
        return attributeIds[at] === id ? at : -1;
      });
      return gather(exactValuesOf(attribute), MAP_SIZES[attribute.kind], entries);
    }),
  );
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

/** An empty cloud has its bounds at the origin. */
export function boundsOf(cloud: Cloud): { min: number[]; max: number[] } {
  const spans = positionsOf(cloud).map((column) => {
    let low = column[0] ?? 0;
    let high = column[0] ?? 0;
    for (let index = 1; index < column.length; index++) {
      if (column[index] < low) low = column[index];
      if (column[index] > high) high = column[index];
    }
    return [low + 0, high + 0];
  });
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

/** No more than about `limit` of the particles. Ids decide, so the same ones stay from frame to frame. */
export function thinCloud<T extends Cloud>(cloud: T, limit: number): T {
  if (cloud.count <= limit) return cloud;
  const threshold = 2 ** 32 / 2 ** Math.ceil(Math.log2(cloud.count / limit));
  const kept: number[] = [];
  for (let index = 0; index < cloud.count; index++) {
    if (Math.imul(cloud.ids[index], 0x9e3779b1) >>> 0 < threshold) kept.push(index);
  }
  const columns = new Map([...cloud.columns].map(([name, all]) => [name, gather(all, 1, kept)]));
  const { ids, attributeIds = ids } = cloud;
  return { ...cloud, count: kept.length, ids: gather(ids, 1, kept), columns, attributeIds };
}
