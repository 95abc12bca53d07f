// What the schematic's canvas really draws, read by listening to its calls.

import { expect } from 'vitest';

/** Runs in the page, which then has the ends of the curves of each canvas's latest picture, in pixels of the screen. */
export function listenToCanvases() {
  const { prototype } = globalThis.CanvasRenderingContext2D;
  const after = (name, listener) => {
    const original = prototype[name];
    prototype[name] = function (...args) {
      original.apply(this, args);
      listener(this, args.slice(-2));
    };
  };
  const onScreen = (context, [x, y]) => context.getTransform().transformPoint({ x, y });
  after('reset', ({ canvas }) => (canvas.curves = []));
  after('moveTo', (context, point) => (context.start = onScreen(context, point)));
  after('bezierCurveTo', (context, point) =>
    context.canvas.curves?.push([context.start, onScreen(context, point)]),
  );
}

/** Runs in the page. For each link that passes the level shown: whether both its cards are in view, and whether a curve joins them. */
function surveyWires() {
  const { document, rigwire } = globalThis;
  const { items } = rigwire.scene.composed;
  const panel = document.querySelector('[data-panel=schematic]');
  const canvas = panel.querySelector('canvas');
  const view = canvas.getBoundingClientRect();
  const cards = [...panel.querySelectorAll('article')];
  const idOf = (card) => card.dataset.item;
  const edge = (name) => cards.find((card) => card.ariaLabel === name);
  const level =
    cards.length && (items.get(idOf(cards[0]))?.assembly ?? idOf(cards[0]).split(' ')[1]);
  const holderOf = (id) => {
    const { assembly } = items.get(id);
    return assembly === level ? id : assembly && holderOf(assembly);
  };
  const isInView = ({ left, right, top, bottom }) =>
    left >= view.left && right <= view.right && top >= view.top && bottom <= view.bottom;
  const touches = (point, x, { top, bottom }) =>
    Math.abs(view.left + point.x - x) < 2 &&
    view.top + point.y > top &&
    view.top + point.y < bottom;
  const unused = new Set(canvas.curves);

  return [...items.values()].flatMap(({ id, links, userChannels }) =>
    [...links].flatMap(([channel, [from]]) => {
      const isOutput = userChannels.some(({ name, output }) => output && name === channel);
      const [driver, reader] = [holderOf(from.item), holderOf(id)];
      const isOwn = from.item === id && !isOutput;
      const passes = driver !== reader || (driver ? isOwn : id === level && isOutput);
      if (!passes) return [];
      const [source, target] = [
        driver ? cards.find((card) => idOf(card) === driver) : edge('Inputs'),
        reader ? cards.find((card) => idOf(card) === reader) : edge('Outputs'),
      ].map((card) => card?.getBoundingClientRect());
      const canBeSeen = !!source && !!target && isInView(source) && isInView(target);
      const curve =
        canBeSeen &&
        [...unused].find(
          ([start, end]) =>
            touches(start, source.right, source) && touches(end, target.left, target),
        );
      const link = `${from.item}:${from.channel} > ${id}:${channel}`;
      return { link, canBeSeen, isDrawn: unused.delete(curve) };
    }),
  );
}

/** Every link between cards in view is a curve between them. Gives those links. */
export async function expectWiresDrawn({ page }, message) {
  let wires;
  const missing = async () => {
    wires = await page.evaluate(surveyWires);
    return wires.filter(({ canBeSeen, isDrawn }) => canBeSeen && !isDrawn);
  };
  await expect.poll(missing, { message, timeout: 10_000 }).toEqual([]);
  return wires.filter(({ isDrawn }) => isDrawn).map(({ link }) => link);
}
