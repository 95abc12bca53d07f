// A seeded monkey at the mouse and keys. Whatever it does, the schematic must go on showing the document.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const SEED = Number(process.env.RIGWIRE_SEED ?? 8);
const [ROUNDS, STEPS] = [3, 25];
const START = ['a', 'b', 'c', 'd']
  .map(
    (id, at) =>
      `item.create math ${id}\nschematic.move ${id} ${40 + 300 * at} ${70 + 130 * (at % 2)}`,
  )
  .concat('channel.link add {a:output} {b:input1}', 'channel.link add {b:output} {c:input2}')
  .concat('view.panel viewport off', 'view.panel items off')
  .join('\n');

function monkeyOf(user) {
  const { page, schematic } = user;
  const dice = fc.sample(fc.noBias(fc.nat(9999)), { seed: SEED, numRuns: 5000 });
  const roll = () => dice.pop() / 10_000;
  const oneOf = (list) => list[Math.floor(roll() * list.length)];
  const anywhere = () => pointOf(schematic, 0.05 + 0.75 * roll(), 0.12 + 0.6 * roll());
  async function any(selector) {
    const found = oneOf(await schematic.locator(selector).all());
    const [point, box] = [found && (await pointOf(found)), await schematic.boundingBox()];
    const isInside =
      point &&
      point.x > 0 &&
      point.x < box.width &&
      point.y > box.y + 40 &&
      point.y < box.y + box.height;
    return isInside ? point : anywhere();
  }
  async function click(point) {
    await page.mouse.click(point.x, point.y);
    await user.settle();
  }
  const withNode =
    (...keys) =>
    async () => (await click(await any('article header b')), user.press(...keys));
  async function interrupted(selector, interrupt) {
    const [from, to] = [await any(selector), await anywhere()];
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move((from.x + to.x) / 2, (from.y + to.y) / 2, { steps: 2 });
    await interrupt(from);
    await page.mouse.move(to.x, to.y, { steps: 2 });
    await page.mouse.up();
  }
  const deleteNearest = ({ x, y }) =>
    page.evaluate(
      ([x, y]) => {
        const { document, rigwire } = globalThis;
        const card =
          document.elementFromPoint(x, y)?.closest('article') ?? document.querySelector('article');
        return card && rigwire.scene.run(`item.delete item:{${card.dataset.item}}`);
      },
      [x, y],
    );
  async function add() {
    const { x, y } = await anywhere();
    await page.mouse.move(x, y);
    await user.press('a');
    await user.choose(oneOf(['math', 'clamp', 'oscillator', 'linear blend']));
  }
  const wire = async () => user.drag(await any('.output .socket'), await any('.socket.input'));

  const deeds = {
    add,
    addAnother: add,
    wire,
    wireAnother: wire,
    wireAThird: wire,
    pull: async () => user.drag(await any('.socket.input.wired'), await any('.socket.input')),
    move: async () => user.drag(await any('article header b'), await anywhere()),
    scrub: async () => user.drag(await any('article input[aria-label]'), await anywhere()),
    cut: async () => (await user.press('y'), user.drag(await anywhere(), await anywhere())),
    remove: withNode('Delete'),
    dissolve: withNode('Control+x'),
    bypass: withNode('b'),
    duplicate: withNode('Control+d'),
    paste: withNode('Control+c', 'Control+v'),
    undo: () => user.press(...Array(oneOf([1, 2, 4])).fill('Control+z')),
    redo: () => user.press('Control+z', 'Control+z', 'Control+Shift+z'),
    deleteInHand: () => interrupted('article header b', () => user.press('Delete')),
    undoInHand: () => interrupted('article header b', () => user.press('Control+z')),
    deleteUnderWire: () => interrupted('.socket', deleteNearest),
    deleteUnderField: () => interrupted('article input[aria-label]', deleteNearest),
  };
  return async () => {
    const name = oneOf(Object.keys(deeds));
    await deeds[name]();
    await user.press('Escape');
    await page.evaluate('document.activeElement.blur()');
    return name;
  };
}

const documentOf = ({ page }) =>
  page.evaluate(() =>
    [...globalThis.rigwire.scene.store.items.values()]
      .map(({ id, name, position, bypassed = false, links }) => ({
        id,
        name,
        position,
        bypassed,
        links: [...links].map(([to, [from]]) => [to, from.item, from.channel]).sort(),
      }))
      .sort((a, b) => (a.id < b.id ? -1 : 1)),
  );

/** The wires are on a canvas, so they are read from the list that X opens. */
async function expectShown(user, items, history) {
  const { page } = user;
  for (const { id, name, position, bypassed, links } of items) {
    await user.run(`select.item {${id}} set`);
    await user.press('f', 'x');
    const shown = await user.schematic.locator(`[data-item="${id}"]`).evaluate((card) => ({
      name: card.ariaLabel,
      position: card
        .closest('[style*=translate]')
        .style.transform.match(/-?[\d.]+/g)
        .map(Number),
      bypassed: card.matches('.bypassed'),
      wired: card.querySelectorAll('.socket.input.wired').length,
      wires: [...globalThis.document.querySelectorAll('[role=option] .clip')]
        .map(({ textContent }) => textContent)
        .filter((text) => text.includes('←'))
        .sort(),
    }));
    const wires = links.map(
      ([to, from, channel]) => `${to} ← ${items.find((own) => own.id === from).name}:${channel}`,
    );
    expect(shown, history).toEqual({ name, position, bypassed, wired: links.length, wires });
    await page.keyboard.press('Escape');
  }
  await user.run('select.drop');
  await user.press('f');
  await expect
    .poll(() => user.schematic.getByRole('article').count(), { message: history })
    .toBe(items.length);
}

test('after random edits, undos, reloads and deletions in mid-drag, the schematic is the document', async () => {
  const user = await arrive(START);
  user.page.on(
    'console',
    (message) => message.type() === 'error' && user.trouble.push(message.text()),
  );
  const [step, history] = [monkeyOf(user), []];
  for (let round = 0; round < ROUNDS; round++) {
    for (let at = 0; at < STEPS; at++) history.push(await step());
    const items = await documentOf(user);
    await expectShown(user, items, history.join());
    await user.reload();
    expect(await documentOf(user)).toEqual(items);
  }
});
