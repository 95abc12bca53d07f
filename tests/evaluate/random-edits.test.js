import fc from 'fast-check';
import { expect, test } from 'vitest';
import { channelsOf, evaluate, Loop, OPERATIONS, TYPES } from '../support/naive.js';
import { build, bytesOf, expectClose, open, textOf, valueAt } from '../support/scenes.js';

const pick = (list, roll) => list[roll % list.length];
const isMatrix = ([, channel]) => /matrix/i.test(channel);
const addresses = (items, list) =>
  Object.entries(items).flatMap(([id, item]) => list(item).map((channel) => [id, channel]));
const numbers = (items) => addresses(items, ({ type }) => Object.keys(TYPES[type].inputs));
const idsOf = (items, type) => Object.keys(items).filter((id) => items[id].type === type);
const stored = (channel, typed) => (channel.startsWith('rot') ? (typed * Math.PI) / 180 : typed);
const amount = (roll) => ((roll % 41) - 20) / 8;

/** Each edits the model, and gives the command that does the same; or nothing if it cannot apply. */
const EDITS = {
  create(items, [a], serial) {
    const type = pick([...Object.keys(TYPES), 'locator', 'math'], a);
    items[`n${serial}`] = { type, operation: 'add', values: {}, keys: {}, links: {} };
    return `item.create ${type} n${serial}`;
  },
  value(items, [a, b]) {
    const [id, channel] = pick(numbers(items), a) ?? [];
    if (id) items[id].values[channel] = stored(channel, amount(b));
    return id && `channel.value ${amount(b)} channel:{${id}:${channel}}`;
  },
  operation(items, [a, b]) {
    const id = pick(idsOf(items, 'math'), a);
    if (id) items[id].operation = pick(Object.keys(OPERATIONS), b);
    return id && `channel.value ${items[id].operation} channel:{${id}:operation}`;
  },
  key(items, [a, b, c]) {
    const keyed = numbers(items).filter(([id, channel]) => items[id].keys[channel]);
    const [id, channel] = pick(c % 3 && keyed.length ? keyed : numbers(items), a) ?? [];
    if (!id) return undefined;
    const [time, interpolation] = [(c % 7) / 2, pick(['linear', 'stepped'], c >> 3)];
    (items[id].keys[channel] ??= {})[time] = {
      time,
      interpolation,
      value: stored(channel, amount(b)),
    };
    return `channel.key ${time} ${amount(b)} {${id}:${channel}} ${interpolation}`;
  },
  link(items, [a, b, c]) {
    const to = pick(
      [...numbers(items), ...addresses(items, ({ type }) => TYPES[type].matrices ?? [])],
      a,
    );
    const sources = addresses(
      items,
      c % 2 ? channelsOf : ({ type }) => Object.keys(TYPES[type].outputs),
    );
    const from =
      to &&
      pick(
        sources.filter((source) => isMatrix(source) === isMatrix(to)),
        b,
      );
    if (from) items[to[0]].links[to[1]] = from;
    return from && `channel.link add {${from.join(':')}} {${to.join(':')}}`;
  },
  unlink(items, [a]) {
    const [id, channel] =
      pick(
        addresses(items, ({ links }) => Object.keys(links)),
        a,
      ) ?? [];
    if (!id) return undefined;
    const from = items[id].links[channel];
    delete items[id].links[channel];
    return `channel.link rem {${from.join(':')}} {${id}:${channel}}`;
  },
  parent(items, [a, b]) {
    const locators = idsOf(items, 'locator');
    const [id, parent] = [pick(locators, a), pick([...locators, undefined], b)];
    if (id) items[id].parent = parent;
    return id && `item.parent ${id} {${parent ?? ''}}`;
  },
  delete(items, [a]) {
    const root = pick(Object.keys(items), a);
    const doomed = root ? [root] : [];
    for (const id of doomed)
      doomed.push(...Object.keys(items).filter((other) => items[other].parent === id));
    for (const id of doomed) delete items[id];
    for (const { links } of Object.values(items)) {
      for (const channel in links) if (doomed.includes(links[channel][0])) delete links[channel];
    }
    return root && `item.delete item:${root}`;
  },
};

function hasLoop(items) {
  try {
    for (const address of addresses(items, channelsOf)) evaluate(items, ...address, 0);
    return false;
  } catch (error) {
    if (error instanceof Loop) return true;
    throw error;
  }
}

function expectAgreement(scene, items, time, wanted = () => true) {
  for (const address of addresses(items, channelsOf).filter(wanted)) {
    const name = address.join(':');
    expectClose(valueAt(scene, name, time), evaluate(items, ...address, time), 1e-9, name);
  }
}

const kinds = [
  ...Object.keys(EDITS),
  'create',
  'create',
  'link',
  'link',
  'link',
  'key',
  'value',
  'undo',
  'redo',
];
const roll = fc.noBias(fc.nat(1 << 20));
const step = fc.tuple(fc.noBias(fc.constantFrom(...kinds)), fc.tuple(roll, roll, roll), roll);

test('E1 E2 E6: random edits, undo and redo agree with the naive evaluator', async () => {
  let refusals = 0;
  const property = fc.asyncProperty(
    fc.array(step, { maxLength: 120, size: 'max' }),
    async (steps) => {
      const scene = await build();
      let [states, now] = [[{}], 0];
      for (const [serial, [kind, rolls, look]] of steps.entries()) {
        if (kind in EDITS) {
          const next = structuredClone(states[now]);
          const command = EDITS[kind](next, rolls, serial);
          if (!command) continue;
          const before = await textOf(scene);
          if (hasLoop(next)) {
            await expect(scene.run(command)).rejects.toThrow(/loop/);
            refusals++;
          } else await scene.run(command);
          // An edit that changes nothing is no undo step.
          if ((await textOf(scene)) !== before)
            [states, now] = [[...states.slice(0, now + 1), next], now + 1];
        } else if (states[now + (kind === 'undo' ? -1 : 1)]) {
          await scene.run(`app.${kind}`);
          now += kind === 'undo' ? -1 : 1;
        }
        // Some edits go unobserved, and some are only partly observed.
        if (look % 3)
          expectAgreement(scene, states[now], (look % 15) / 4 - 0.25, (_, i) => (i + look) % 4);
      }
      expectAgreement(scene, states[now], 1.3);
      expectAgreement(await open(bytesOf(await textOf(scene))), states[now], 0.7);
    },
  );
  await fc.assert(property, { seed: 20261221, numRuns: 120 });
  expect(refusals).toBeGreaterThan(20);
});
