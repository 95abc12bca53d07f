// The tutorial, sentence by sentence, with a mouse and keys and nothing else.

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();

/** The paragraph that opens each numbered step. */
const PROSE = [...readFileSync('docs/tutorial.md', 'utf8').matchAll(/^## \d.*\n\n([^]*?)\n\n/gm)]
  .map(([, text]) => text.replaceAll('\n', ' '))
  .join(' ');

function stepsOf(user) {
  const { page, inspector, schematic } = user;
  const treeItem = (name) => page.getByRole('treeitem', { name, exact: true });
  const set = (label, text) =>
    user.type(inspector.getByRole('textbox', { name: label, exact: true }), text);
  const select = async (name) => (await treeItem(name).click(), user.settle());

  /** A place on the background where a node would have room. */
  async function background() {
    const area = await schematic.boundingBox();
    const cards = await schematic
      .getByRole('article')
      .evaluateAll((all) => all.map((card) => card.getBoundingClientRect().toJSON()));
    for (let y = area.y + 70; y < area.y + area.height - 20; y += 30)
      for (let x = area.x + 30; x < area.x + area.width - 200; x += 30) {
        const isNear = ({ left, right, top, bottom }) =>
          x > left - 25 && x < right + 25 && y > top - 25 && y < bottom + 25;
        if (!cards.some(isNear)) return { x, y };
      }
    throw new Error('the schematic has no free background');
  }

  async function add(name) {
    const { x, y } = await background();
    await page.mouse.move(x, y);
    await user.press('a');
    await user.choose(name);
  }

  /** Both ends must be on screen, with nothing over them. */
  async function wire(from, to) {
    for (const end of [from, to].filter((own) => !('x' in own))) {
      const point = await pointOf(end);
      const isOnTop = (own, { x, y }) => own === globalThis.document.elementFromPoint(x, y);
      expect(await end.evaluate(isOnTop, point), String(end)).toBe(true);
    }
    await user.drag(from, to);
  }

  return {
    'Press A over the schematic, type `sphere` and press Enter.': () => add('sphere'),
    'Two nodes appear: a Sphere, which makes geometry, and the Mesh that shows it.': () =>
      expect.poll(() => schematic.getByRole('article').count()).toBe(2),
    async 'Name the mesh `ball` at the top of the inspector, and set its Position Y to 0.5.'() {
      await set('Name', 'ball');
      await set('Position Y', '0.5');
    },
    async 'Add a Plane in the same way, with a Size of 10.'() {
      await add('plane');
      await user.type(user.card('plane').getByLabel('Size'), '10');
    },
    async 'Select the ball, set its Position X to −3, and click ◇ beside Position.'() {
      await select('ball');
      await set('Position X', '−3');
      await user.click('Key Position');
    },
    async 'Drag the playhead to frame 96 and set Position X to 3.'() {
      const ruler = page.getByRole('slider', { name: 'Playhead' });
      await user.drag(await pointOf(ruler, 0.02), await pointOf(ruler, 0.797));
      expect(await ruler.getAttribute('aria-valuenow')).toBe('96');
      await set('Position X', '3');
    },
    async 'A value that is typed into a keyed channel becomes a key. Press Space to play, and again to pause.'() {
      await user.press('Space');
      await expect.poll(() => user.time()).not.toBe(4);
      await user.press('Space');
    },
    async 'The ball slides. To roll, it must turn by the way that it has gone, over its radius. Add an Expression, and type `-A / B` into it.'() {
      await add('expression');
      await user.type(user.card('expression').getByLabel('Expression'), '-A / B');
    },
    async "Drag from the socket on the right of the ball's Position to Input A, and choose X."() {
      await wire(user.socket('ball', 'output pos'), user.socket('expression', 'input inputA'));
      await user.choose('x');
    },
    "Wire the Sphere's Radius to Input B.": () =>
      wire(user.socket('sphere', 'output radius'), user.socket('expression', 'input inputB')),
    async "Then drag from the Output to the ball's Rotation, and choose Z."() {
      await wire(user.socket('expression', 'output output'), user.socket('ball', 'input rot'));
      await user.choose('z');
    },
    async "Drag from the ball's Material socket to the background, and add a Material."() {
      await wire(user.socket('ball', 'input material'), await background());
      await user.choose('material');
    },
    async "Drag from that one's Base color, and add a Checker."() {
      await wire(user.socket('material', 'input baseColor'), await background());
      await user.choose('checker');
    },
    'Add **Particles**, which is an emitter and a simulation.': () => add('particles'),
    async 'In the Items panel, drag the emitter onto the ball, and set its Position to 0.'() {
      await user.drag(treeItem('radialEmitter'), treeItem('ball'));
      for (const axis of 'XYZ') await set(`Position ${axis}`, '0');
    },
    async 'Give it a Speed of 4, and the simulation a Life of 1.'() {
      await set('Speed', '4');
      await select('Particles');
      await set('Life', '1');
    },
    async "Open **Export › Web page or link**, add a control for the emitter's Rate, and download the page."() {
      await user.click('Export');
      await user.click('Web page or link…');
      const dialog = page.getByRole('dialog');
      await dialog.getByLabel('Item', { exact: true }).selectOption({ label: 'radialEmitter' });
      await dialog.getByLabel('Add a control…').selectOption({ label: 'Rate' });
      const { name } = await user.download(() => user.click('Download the page'));
      expect(name).toBe('Untitled.html');
    },
    async 'It plays anywhere, with a slider for the sparks. F9 renders the frame, and Ctrl+E exports the motion as glTF.'() {
      await user.press('F9');
      await page.getByRole('tabpanel', { name: 'Renders' }).waitFor();
      const { bytes } = await user.download(() => user.press('Control+e'));
      expect(new TextDecoder().decode(bytes.subarray(0, 4))).toBe('glTF');
    },
  };
}

test("the tutorial's steps for mouse and keys work as they are written", async () => {
  const user = await arrive();
  await user.click('New');
  const steps = stepsOf(user);
  expect(Object.keys(steps).join(' ')).toBe(PROSE);
  for (const step of Object.values(steps)) await step();

  const { page } = user;
  const at = (time, address) =>
    page.evaluate(
      ([time, address]) => {
        const { scene } = globalThis.rigwire;
        scene.setTime(time);
        return scene.channel(address).get();
      },
      [time, address],
    );
  expect(await user.read('expression:expression')).toBe('-A / B');
  expect(await at(0, 'ball:pos')).toEqual([-3, 0.5, 0]);
  // Over 3 m, a ball with a radius of 0.5 m turns by 6 radians.
  expect([await at(0, 'ball:rot.Z'), await at(4, 'ball:rot.Z')]).toEqual([6, -6]);
  expect((await at(4, 'radialEmitter:worldMatrix')).slice(12, 15)).toEqual([3, 0.5, 0]);
  // 100 a second, which live for one.
  expect(Math.abs((await at(3, 'Particles:count')) - 100)).toBeLessThanOrEqual(1);
  expect([await user.read('radialEmitter:speed'), await user.read('plane:size')]).toEqual([4, 10]);
  expect(await user.run('channel.control {radialEmitter:rate} ?')).toBe(true);
  expect(await page.evaluate('rigwire.scene.diagnostics()')).toEqual([]);
});
