// Seeded scenes that are full of assemblies, instances, references, actions and links, and all their values.

import { join } from 'node:path';
import { composeDocument } from '../../src/graph/compose/composition.ts';
import { actionsOf } from '../../src/graph/compose/layers.ts';
import { evaluatorOf } from '../../src/commands/compare/sampling.ts';
import { layoutOf } from '../../src/kit/registry.ts';
import { saveScene } from '../../src/commands/scene/saving.ts';
import { build } from './scenes.js';

export const TIMES = [0, 0.25, 1];

/** Choices from a seeded generator (mulberry32). */
export function chooser(seed) {
  const next = () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let x = Math.imul(seed ^ (seed >>> 15), seed | 1);
    x ^= x + Math.imul(x ^ (x >>> 7), x | 61);
    return ((x ^ (x >>> 14)) >>> 0) / 2 ** 32;
  };
  return (list) => list[Math.floor(next() * list.length)];
}

const INPUTS = {
  locator: ['pos', 'pos', 'pos.X', 'pos.Y', 'pos.Y', 'rot', 'rot.Z', 'scl.X', 'orient', 'visible'],
  math: ['input1', 'input2'],
  oscillator: ['time', 'amplitude'],
};
const OUTPUTS = {
  locator: ['pos', 'pos.X', 'worldMatrix'],
  math: ['output'],
  oscillator: ['output'],
  time: ['time'],
};

/** Random parts of a scene as it is at the moment. What it lacks is `undefined`, which commands refuse. */
export function partsOf(scene, pick) {
  const all = () => [...scene.composed.items.values()].filter(({ type }) => type !== 'action');
  const id = (test = () => true) => pick(all().filter(test))?.id;
  const ofType = (...types) => id(({ type }) => types.includes(type));
  const channel = (table, test = () => true) => {
    const pathsOf = (item) => table[item.type] ?? item.userChannels.map(({ name }) => name);
    const item = pick(all().filter((own) => pathsOf(own).length && test(own)));
    return item && `${item.id}:${pick(pathsOf(item))}`;
  };
  const number = () => pick([1, 2, 3, 4, 5, 6, 7, 8, 9]) / 2;
  return {
    pick,
    id,
    ofType,
    locator: () => ofType('locator'),
    assembly: () => ofType('assembly', 'assembly', 'reference'),
    input: (test) => channel(INPUTS, test),
    output: () => channel(OUTPUTS),
    exposed: () => channel({}, ({ userChannels }) => userChannels.length),
    action: () => pick([{ id: '' }, ...actionsOf(scene.composed)]).id,
    /** A list of up to three items in one assembly. */
    siblings() {
      const first = pick(all());
      const others = [0, 1].map(() => id(({ assembly }) => assembly === first.assembly));
      return [...new Set([first.id, ...others])];
    },
    valueFor(address = '') {
      const [item, path] = address.split(':');
      const owner = scene.composed.items.get(item);
      const leaves = (owner && layoutOf(owner).ports.get(path)?.leaves) ?? [];
      if (/^visible/.test(path)) return pick([0, 1]);
      if (/^orient/.test(path)) return pick(['{0 0 0 1}', '{0.6 0 0 0.8}', '{0 0.8 0 0.6}']);
      const factor = /^rot/.test(path) ? 10 : 1;
      return `{${leaves.map(() => number() * factor).join(' ')}}`;
    },
  };
}

export const listOf = (ids) => `{${ids.map((id) => `{${id}}`).join(' ')}}`;
const isInstance = ({ source, origin }) => source !== undefined || origin !== undefined;

const value = (parts, channel) => `channel.value ${parts.valueFor(channel)} {${channel}}`;
const tried = (parts, channel) => `edit.value ${parts.valueFor(channel)} {${channel}}`;
const keys = (parts, channel) =>
  [0, 1].map((time) => `channel.key ${time} ${parts.valueFor(channel)} {${channel}}`).join('\n');
const wire = (parts, channel) => `channel.link add {${parts.output()}} {${channel}}`;

/** Edits that fill a scene. Half of them land on instances and referenced items. */
export const EDITS = [
  ...[value, keys, wire, wire].flatMap((edit) => [
    (parts) => edit(parts, parts.input()),
    (parts) => edit(parts, parts.input(isInstance)),
  ]),
  (parts) => `action.setup 1\n${value(parts, parts.input())}\naction.setup 0`,
  (parts) => `action.activate {${parts.action()}}`,
  (parts) => `action.activate {${parts.action()}}\n${keys(parts, parts.input(isInstance))}`,
  (parts) => `action.activate {${parts.action()}} alone:0`,
  (parts) => tried(parts, parts.input()),
  (parts) => `item.parent {${parts.locator()}} {${parts.locator()}}`,
  (parts) => `constraint.add aim ${listOf([parts.locator(), parts.locator()])}`,
  (parts) => `assembly.create ${listOf(parts.siblings())}`,
  (parts) => `assembly.expose {${parts.input()}}`,
  (parts) => `item.instance {${parts.pick([parts.id, parts.assembly])()}}`,
];

/** Runs commands, and says whether they were accepted. A failure that is no refusal is thrown. */
export async function attempt(scene, commands) {
  try {
    await scene.run(commands);
    return true;
  } catch (error) {
    let cause = error;
    while (cause.cause) cause = cause.cause;
    if (cause.name !== 'InputError')
      throw new Error(`${commands}\n${cause.stack}`, { cause: error });
    return false;
  }
}

const START = `
  scene.range 0 1 4
  item.create locator a
  item.create locator b
  item.create locator c
  item.create math m
  item.create math n
  item.create oscillator wave
  item.parent b a
  channel.link add {wave:output} {m:input1}
  channel.link add {m:output} {b:pos.Y}
  channel.link add {a:pos} {c:pos}
  action.create run
  action.create walk
  action.activate {}
  assembly.create {b m} inner
  assembly.create {a inner n} rig`;

/** `script` has the commands that made it. With a `library`, it refers to that file. */
export async function randomScene(pick, library, edits = 24) {
  const scene = Object.assign(await build(), { script: [] });
  const parts = partsOf(scene, pick);
  const run = async (commands) => (await attempt(scene, commands)) && scene.script.push(commands);
  await run(START);
  await run(library ? `scene.reference {${library}} lib` : 'item.instance rig two');
  if (library) await run(`item.instance ${pick(['rig', 'lib/rig', 'lib/inner'])} two`);
  for (let count = 0; count < edits; count++) await run(pick(EDITS)(parts));
  return scene;
}

export async function randomLibrary(pick, folder) {
  const file = join(folder, 'library.rigwire.json');
  const scene = await randomScene(pick, undefined, 8);
  await saveScene(scene, file);
  return { scene, file };
}

/** By layer, then by address: the numbers of every channel of every item, for each of the times. */
export function valuesOf({ store }) {
  const layers = [
    ['scene', { actions: [], omitsEdits: true }],
    ['setup', { isSetup: true }],
    ['shown', {}],
    ...actionsOf(store).map(({ id }) => [`action ${id}`, { actions: [id], omitsEdits: true }]),
  ];
  let hasLoop = false;
  const found = new Map(
    layers.map(([name, layering]) => {
      const evaluator = evaluatorOf(composeDocument(store.snapshot(), layering));
      hasLoop ||= evaluator.plan.diagnostics.some(({ message }) => /loop/.test(message));
      const values = new Map();
      for (const time of layering.isSetup ? [0] : TIMES) {
        evaluator.setTime(time);
        for (const placed of evaluator.plan.items.values()) {
          const { id, type, userChannels } = placed.item;
          const paths = WATCHED[type] ?? userChannels.map((channel) => channel.name);
          for (const path of paths) {
            const value = evaluator.read(placed, placed.layout.ports.get(path));
            const address = `${id}:${path}`;
            values.set(address, [...(values.get(address) ?? []), [value].flat()]);
          }
        }
      }
      return [name, values];
    }),
  );
  return Object.assign(found, { hasLoop });
}

const WATCHED = {
  locator: ['pos', 'rot', 'scl', 'visible', 'worldMatrix'],
  math: ['input1', 'input2', 'output'],
  oscillator: ['output'],
};
