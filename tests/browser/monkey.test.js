// Whatever a monkey does, it changes only what it means to, and the schematic goes on showing the document.

import { isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { expectWiresDrawn, listenToCanvases } from './drawn-wires.js';
import { useEditor } from './fixture.js';
import { monkeyOf } from './monkey.js';

const arrive = useEditor();
const SEED = Number(process.env.RIGWIRE_SEED ?? 8);
const [ROUNDS, STEPS] = [3, 30];
const START = ['math', 'math', 'expression', 'math']
  .map(
    (type, at) =>
      `item.create ${type} ${'abcd'[at]}\nschematic.move ${'abcd'[at]} ${40 + 260 * at} ${70 + 130 * (at % 2)}`,
  )
  .concat('channel.link add {a:output} {b:input1}', 'channel.link add {b:output} {c:inputA}')
  .concat('view.panel viewport off', 'view.panel items off')
  .join('\n');

/** By id. */
const documentOf = ({ page }) =>
  page.evaluate(() =>
    Object.fromEntries(
      [...globalThis.rigwire.scene.store.items.values()].map((item) => [
        item.id,
        {
          name: item.name,
          position: item.position,
          assembly: item.assembly,
          bypassed: !!item.bypassed,
          userChannels: item.userChannels.map(({ name }) => name),
          values: Object.fromEntries(item.values),
          keys: item.keys.size,
          links: [...item.links].map(([to, [from]]) => [from.item, from.channel, to]).sort(),
        },
      ]),
    ),
  );

/** Runs in the page, which then knows the state after each edit. A deed may make several. */
function noteEachState() {
  const { scene } = globalThis.rigwire;
  const plain = (_, value) => (value instanceof Map ? [...value] : value);
  globalThis.fingerprint = () =>
    JSON.stringify(
      [...scene.store.items.values()].sort((a, b) => (a.id < b.id ? -1 : 1)),
      plain,
    );
  globalThis.visited = new Set([globalThis.fingerprint()]);
  let isUndoing = false;
  scene.runner.watch({
    enter: ({ command }) => (isUndoing ||= /^app\.(un|re)do$/.test(command?.name)),
    leave({ kind }) {
      if (kind === 'command') return;
      if (!isUndoing) globalThis.visited.add(globalThis.fingerprint());
      isUndoing = false;
    },
  });
}

function expectOnlyIntended(before, after, { name, changes, value }, story) {
  const kept = Object.keys(before).filter((id) => id in after);
  if (!changes.includes('items')) expect(Object.keys(after), story).toEqual(Object.keys(before));
  for (const id of kept) {
    const [old, now] = [before[id], after[id]];
    const changed = Object.keys(now).filter((field) => !isDeepStrictEqual(old[field], now[field]));
    // An assembly's channel that is dropped hands its value to what it drove.
    const isHandedOn = name === 'ungroup' && !isDeepStrictEqual(old.links, now.links);
    const allowed = id === value?.item || isHandedOn ? [...changes, 'values'] : changes;
    const unintended = changed.filter((field) => !allowed.includes(field));
    expect(unintended, `${id} after ${story}`).toEqual([]);
  }
  if (!after[value?.item]) return;
  const [old, now] = [before[value.item].values, after[value.item].values];
  const paths = Object.keys({ ...old, ...now }).filter((path) => old[path] !== now[path]);
  expect(paths.length, story).toBeLessThanOrEqual(1);
  if (value.to !== undefined) expect(Object.values(now), story).toContain(value.to);
}

/** Visits every level. All nodes are there, none covers another, and between them the levels draw all links. */
async function expectShown(user, items, story) {
  const seen = new Set();
  for (const level of new Set(Object.values(items).map(({ assembly }) => assembly))) {
    await user.press(...'uuuuuu');
    if (level) {
      await user.run(`select.item {${level}} set`);
      await user.press('i');
    }
    await user.run('select.drop');
    await user.press('f');
    const members = Object.entries(items).filter(([, { assembly }]) => assembly === level);
    const cards = user.schematic.getByRole('article');
    await expect
      .poll(() => cards.count(), { message: story })
      .toBe(members.length + (level ? 2 : 0));
    const shown = await cards.evaluateAll((all) =>
      all.map((card) => ({
        id: card.dataset.item,
        name: card.ariaLabel,
        x: Number(card.closest('[style*=translate]').style.transform.match(/-?[\d.]+/)[0]),
        bypassed: card.matches('.bypassed'),
        box: card.getBoundingClientRect().toJSON(),
      })),
    );
    for (const [id, { name, position, bypassed }] of members)
      expect(
        shown.find((card) => card.id === id),
        story,
      ).toMatchObject({ name, x: position[0], bypassed });
    const covers = (a, b) =>
      a !== b &&
      a.left + 1 < b.right &&
      b.left + 1 < a.right &&
      a.top + 1 < b.bottom &&
      b.top + 1 < a.bottom;
    expect(
      shown.filter((a) => shown.some((b) => covers(a.box, b.box))),
      story,
    ).toEqual([]);
    for (const link of await expectWiresDrawn(user, story)) seen.add(link);
  }
  const links = Object.entries(items).flatMap(([id, { links }]) =>
    links.map(([item, channel, to]) => `${item}:${channel} > ${id}:${to}`),
  );
  expect([...seen].sort(), story).toEqual(links.sort());
}

test('random edits change only what they mean to, and every link stays drawn', async () => {
  const user = await arrive('');
  const { page } = user;
  page.on('console', (message) => message.type() === 'error' && user.trouble.push(message.text()));
  await page.addInitScript(listenToCanvases);
  await user.run(START);
  await user.reload();
  const [step, names] = [monkeyOf(user, SEED), []];
  for (let round = 0; round < ROUNDS; round++) {
    const states = [await documentOf(user)];
    await page.evaluate(noteEachState);
    for (let at = 0; at < STEPS; at++) {
      const deed = await step();
      const [before, after] = [states.at(-1), await documentOf(user)];
      const story = (names.push(deed.name), names.join());
      if (deed.changes) expectOnlyIntended(before, after, deed, story);
      if (deed.restores)
        expect(await page.evaluate('visited.has(fingerprint())'), story).toBe(true);
      await expectWiresDrawn(user, story);
      states.push(after);
    }
    await expectShown(user, states.at(-1), names.join());
    await user.reload();
    expect(await documentOf(user)).toEqual(states.at(-1));
  }
});
