// A seeded monkey at the schematic's mouse and keys. Each of its deeds says what it may change.

import fc from 'fast-check';
import { pointOf } from './driver.js';

const PLACES = ['position'];
const WIRES = [...PLACES, 'links', 'userChannels'];
const NODES = [...WIRES, 'items'];
const GROUPS = [...NODES, 'assembly'];

/**
 * Gives the function that does the next deed. That gives its name and `changes`, the fields of items that it may
 * change; or `value`, the one value that it changes; or `restores`, if it leads to a state that has been before.
 */
export function monkeyOf(user, seed) {
  const { page, schematic } = user;
  const dice = fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: 5000 });
  const roll = () => dice.pop() / 10_000;
  const oneOf = (list) => list[Math.floor(roll() * list.length)];

  /** One of these that nothing covers: its middle, its node, and its label. */
  async function find(selector) {
    const found = await schematic.locator(selector).evaluateAll((all) =>
      all.flatMap((element) => {
        const { x, y, width, height } = element.getBoundingClientRect();
        const middle = { x: x + width / 2, y: y + height / 2 };
        const isOnTop = element.contains(globalThis.document.elementFromPoint(middle.x, middle.y));
        const { item } = element.closest('article').dataset;
        return isOnTop ? { ...middle, item, label: element.ariaLabel } : [];
      }),
    );
    return oneOf(found);
  }
  async function background() {
    const isFree = ({ x, y }) => globalThis.document.elementFromPoint(x, y).role === 'application';
    for (;;) {
      const point = await pointOf(schematic, 0.05 + 0.75 * roll(), 0.12 + 0.6 * roll());
      if (await page.evaluate(isFree, point)) return point;
    }
  }
  const any = async (selector) => (await find(selector)) ?? background();
  async function click({ x, y }, options) {
    await page.mouse.click(x, y, options);
    await user.settle();
  }
  async function point() {
    const { x, y } = await background();
    await page.mouse.move(x, y);
  }
  /** A wire that is let go over a node or the background may open a list. */
  async function drag(from, to) {
    await user.drag(from, to);
    if (await page.getByRole('dialog').count()) await user.press(oneOf(['Escape', 'Enter']));
    while (await page.getByRole('dialog').count()) await user.press('Escape');
  }
  const withNode =
    (...keys) =>
    async () => {
      await click(await any('article header b'));
      await user.press(...keys);
    };
  async function interrupted(selector, interrupt) {
    const [from, to] = [await any(selector), await background()];
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move((from.x + to.x) / 2, (from.y + to.y) / 2, { steps: 2 });
    await interrupt(from);
    await page.mouse.move(to.x, to.y, { steps: 2 });
    await page.mouse.up();
    await user.settle();
    while (await page.getByRole('dialog').count()) await user.press('Escape');
  }
  const deleteUnder = ({ item }) =>
    item && !item.startsWith('\u0001') && user.run(`item.delete item:{${item}}`);
  async function add() {
    await point();
    await user.press('a');
    await user.choose(oneOf(['math', 'clamp', 'expression', 'linear blend']));
  }
  const wire = async () => drag(await any('.output .socket'), await any('.socket.input'));
  /** An entry ends with Enter, with a click elsewhere, or with Escape, which takes it back. */
  async function type(selector, text, value) {
    const field = await find(selector);
    if (!field) return undefined;
    await click(field);
    await page.keyboard.type(text);
    const ending = oneOf(['Enter', 'Escape', 'click']);
    await (ending === 'click' ? click(await background()) : user.press(ending));
    return ending === 'Escape' ? undefined : { item: field.item, to: value };
  }
  const NUMBER =
    'article input:is([aria-label^=Input], [aria-label^=M]):not(.text, [type], [readonly])';

  const deeds = {
    add: [NODES, add],
    addAnother: [NODES, add],
    wire: [NODES, wire],
    wireAnother: [NODES, wire],
    wireAThird: [NODES, wire],
    pull: [NODES, async () => drag(await any('.socket.input.wired'), await any('.socket.input'))],
    move: [WIRES, async () => drag(await any('article header b'), await background())],
    cut: [
      WIRES,
      async () => {
        await user.press('y');
        await drag(await background(), await background());
      },
    ],
    remove: [GROUPS, withNode('Delete')],
    cutNode: [GROUPS, withNode('Control+x')],
    bypass: [[...PLACES, 'bypassed'], withNode('b')],
    duplicate: [NODES, withNode('Control+d')],
    copy: [[], withNode('Control+c')],
    paste: [NODES, () => point().then(() => user.press('Control+v'))],
    copyAndPaste: [NODES, withNode('Control+c', 'Control+v')],
    group: [GROUPS, withNode('Control+g')],
    groupAndPasteInside: [GROUPS, withNode('Control+c', 'Control+g', 'i', 'Control+v')],
    ungroup: [GROUPS, withNode('Control+Shift+g')],
    enter: [[], withNode('i')],
    leave: [[], () => user.press('u')],
    layOut: [PLACES, () => user.press('l')],
    look: [
      [],
      () => point().then(() => user.press(...oneOf(['f', 'hh', 'qwer', '-', 'mm', 'ss']))),
    ],
    cancelledMove: [[], () => interrupted('article header b', () => user.press('Escape'))],
    cancelledScrub: [[], () => interrupted(NUMBER, () => user.press('Escape'))],
    deleteInHand: [GROUPS, () => interrupted('article header b', () => user.press('Delete'))],
    deleteUnderWire: [GROUPS, () => interrupted('.socket', deleteUnder)],
    deleteUnderField: [[...GROUPS, 'values'], () => interrupted(NUMBER, deleteUnder)],
    undoInHand: [undefined, () => interrupted('article header b', () => user.press('Control+z'))],
  };
  const entries = {
    typeNumber() {
      const number = 1 + Math.floor(90 * roll());
      return type(NUMBER, String(number), number);
    },
    typeFormula() {
      const formula = oneOf(['-A / B', 'A + B', 'max(A, B)']);
      return type('article input.text:not([readonly])', formula, formula);
    },
    async chooseOperation() {
      const list = await find('article select[aria-label=Operation]:enabled');
      if (!list) return undefined;
      const operation = oneOf(['mul', 'sub']);
      await click(list);
      await user.press(...operation, 'Enter');
      return { item: list.item, to: operation };
    },
    async scrub() {
      const field = await find(NUMBER);
      if (field) await user.drag(field, await background());
      return field && { item: field.item };
    },
  };
  const histories = {
    undo: () => user.press(...Array(oneOf([1, 2, 4])).fill('Control+z')),
    redo: () => user.press('Control+z', 'Control+z', 'Control+Shift+z'),
  };

  const names = [deeds, entries, entries, histories].flatMap(Object.keys);
  return async () => {
    const name = oneOf(names);
    if (entries[name]) return { name, changes: [], value: await entries[name]() };
    if (histories[name]) return (await histories[name](), { name, restores: true });
    const [changes, deed] = deeds[name];
    await deed();
    return { name, changes };
  };
}
