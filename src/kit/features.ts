// What a particle can have. A simulation stores only the features that some filter writes (S3).

import type { Attribute } from '../geometry/attribute.ts';
import { BORN, type Cloud } from '../geometry/cloud.ts';
import { attributesOf } from '../geometry/find-attribute.ts';
import { infoOf } from './channel-types.ts';
import { channel, type ChannelSpec } from './channel.ts';

const tucked = { tucked: true };
const place = { unit: 'distance' } as const;
const positive = { tucked: true, range: [0, Infinity] } as const;

/** The features of a particle that filters can read and write, as channels by name. */
export const FEATURES = {
  pos: channel.vector('Its place in the world.', { ...place, label: 'Position' }),
  vel: channel.vector('In metres a second.', { label: 'Velocity' }),
  force: channel.vector('The forces on it in this step, gravity apart. What is written is added.'),
  color: channel.color('Its colour.', { default: [1, 1, 1] }),
  size: channel.float('Scales its point or replica.', { default: 1 }),
  age: channel.time('The time since its birth.', { ...tucked, clampsTo: [0, Infinity] }),
  life: channel.time(
    "The age at which it ends. 0 leaves that to the simulation's limit.",
    positive,
  ),
  mass: channel.float('Forces are divided by it.', { ...positive, default: 1 }),
  orient: channel.quaternion('Its rotation.', tucked),
  angVel: channel.vector('Its spin, in radians a second.', { ...tucked, label: 'Spin' }),
  torque: channel.vector('Changes its spin as force changes its velocity.', tucked),
  dissolve: channel.percent('Fades its point, and shrinks its replica.', {
    ...tucked,
    clampsTo: [0, 1],
  }),
  luminance: channel.float('Multiplies its colour.', { ...positive, default: 1 }),
  rate: channel.float('Multiplies the rate at which others are emitted from it.', {
    ...positive,
    default: 1,
  }),
  prototype: channel.integer("Which of a replicator's prototypes it shows, from 0.", tucked),
};

/** The simulation keeps these up itself, if they are read. */
export const MEASURES = {
  id: channel.integer('Its number in the order of birth, modulo 2²⁴.', tucked),
  random: channel.float('A number from 0 to 1 that stays with it.'),
  speed: channel.float('The length of its velocity.', tucked),
  lifeShare: channel.percent('How much of its life has passed; 0 if it has no end.', tucked),
  posPrev: channel.vector('Where its last move began.', {
    ...place,
    ...tucked,
    label: 'Previous position',
  }),
  pathLength: channel.distance('How far it has travelled.', tucked),
  hit: channel.boolean('Whether it touched a collider in its last move.', tucked),
  hitPos: channel.vector('Where it last touched one.', {
    ...place,
    ...tucked,
    label: 'Hit position',
  }),
  hitNormal: channel.vector("The collider's normal there.", tucked),
  hitCount: channel.integer('How often it has struck one. Resting on one does not count.', tucked),
  hitTime: channel.time('When it last touched one.', tucked),
};

/** Filters hand these to each other within a step. */
export const WORKING = {
  drag: channel.float('The force against each unit of velocity. What is written is added.'),
  heading: channel.vector('The way that its emitter sends it.'),
};

export const ALL_FEATURES = { ...FEATURES, ...MEASURES, ...WORKING };
export type Feature = keyof typeof ALL_FEATURES;

export function isFeature(name: string): name is Feature {
  return Object.hasOwn(ALL_FEATURES, name);
}

/** A cloud's attributes without its built-in features. What it carries from a mesh may have the name of one that it lacks. */
export function ownAttributesOf(cloud: Cloud): Attribute[] {
  const stored = [...cloud.columns.keys()].map((column) =>
    column === BORN ? 'age' : column.split('.')[0],
  );
  return attributesOf(cloud).filter(({ name }) => !(isFeature(name) && stored.includes(name)));
}

/** Any name that is not a built-in feature is one column. */
export function columnsOf(name: string): string[] {
  const components = isFeature(name) && infoOf(ALL_FEATURES[name].type).components;
  return components ? [...components].map((letter) => `${name}.${letter}`) : [name];
}

const INITIALS = new Map(
  Object.entries(ALL_FEATURES).flatMap(([name, { initial }]) =>
    columnsOf(name).map((column, part) => [column, Number([initial].flat()[part])]),
  ),
);

/** What a column holds before anything is written to it. */
export function initialOf(column: string): number {
  return INITIALS.get(column) ?? 0;
}

/** Channels that stand for features: unless something drives one, it is the particle's own value. */
export function featureChannels<Specs extends Record<string, ChannelSpec>>(specs: Specs): Specs {
  const following = Object.entries(specs).map(([name, spec]) => [
    name,
    { ...spec, follows: `sample:${name}` },
  ]);
  return Object.fromEntries(following) as Specs;
}
