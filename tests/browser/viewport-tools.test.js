import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'fast-png';
import { expect, test } from 'vitest';
import { chain } from '../support/meshes.js';
import { item } from '../support/particles.js';
import { expectClose, temporaryFolder } from '../support/scenes.js';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const panelOf = ({ page }) => page.getByRole('tabpanel', { name: 'Viewport' });
const by = ({ x, y }, dx, dy) => ({ x: x + dx, y: y + dy });
const lastStep = ({ page }) =>
  page.evaluate(() => globalThis.rigwire.scene.history.state.past.step.label);
/** Through it, X points right and Y up from the middle of the viewport. */
const FRONT = `${item('camera', 'eye', { pos: '0 0 10' })}\nview.action viewport.camera`;

/** The view that a render would be given, which is the viewport's. */
function viewOf({ page }) {
  return page.evaluate(async () => {
    const { postMessage } = Worker.prototype;
    const sent = new Promise((resolve) => {
      Worker.prototype.postMessage = function (message, ...rest) {
        const order = message.argumentList?.find(({ value }) => value && 'view' in Object(value));
        if (order) resolve(order.value.view);
        postMessage.call(this, message, ...rest);
      };
    });
    void globalThis.rigwire.scene.run('render.frame').catch(() => undefined);
    return sent;
  });
}

async function hold(user, from, to, options) {
  await user.page.mouse.move(from.x, from.y);
  await user.page.mouse.down(options);
  await user.page.mouse.move(to.x, to.y, { steps: 2 });
  await user.settle();
}

/** The pointer goes on after Escape, which must then do nothing. */
async function escape(user, to, options) {
  await user.press('Escape');
  await user.page.mouse.move(to.x, to.y);
  await user.page.mouse.up(options);
  await user.settle();
}

test('the scale handle is steady near its centre, and Escape takes back a drag', async () => {
  const user = await arrive(`${item('locator', 'a')}\n${FRONT}\nselect.item a`);
  const middle = await pointOf(panelOf(user));
  await user.press('r');
  await user.drag(by(middle, -1, 0), by(middle, 10, 0));
  expectClose(await user.read('a:scl'), Array(3).fill(2 ** 0.11), 1e-4);
  await user.press('Control+z');

  const before = await lastStep(user);
  await user.press('w');
  await hold(user, by(middle, 40, 0), by(middle, 140, 0));
  expect(await user.read('a:pos.X')).toBeGreaterThan(0.5);
  await user.press('k', 'ArrowRight');
  expect(await user.time()).toBe(0);
  await escape(user, by(middle, 160, 0));
  expect([await user.read('a:pos'), await lastStep(user)]).toEqual([[0, 0, 0], before]);
  await user.press('Control+y');
  expectClose(await user.read('a:scl.X'), 2 ** 0.11, 1e-4);

  const through = panelOf(user).getByText('Through eye');
  await hold(user, by(middle, 200, 90), by(middle, 100, 40));
  await through.waitFor({ state: 'hidden' });
  await escape(user, by(middle, 90, 30));
  await through.waitFor();
  await user.drag(by(middle, 40, 0), by(middle, 140, 0));
  expect(await user.read('a:pos.X')).toBeGreaterThan(0.5);
});

test('elements are turned and scaled with the handle, and undo keeps them selected', async () => {
  const info = item('meshInfo', 'info', { surface: 'mesh:surface' });
  const user = await arrive(`${chain('cube')}\n${info}\n${FRONT}\nselect.item mesh`);
  const middle = await pointOf(panelOf(user));
  await user.page.mouse.move(middle.x, middle.y);
  await user.press('3');
  await hold(user, middle, middle);
  await user.page.mouse.up();
  await user.press('r');
  await user.drag(middle, by(middle, 100, 0));
  // A frustum from a side of 1 to one of 2.
  expectClose(await user.read('info:volume'), 7 / 3, 1e-5);

  await user.press('Control+z', 'e');
  await user.page.keyboard.down('Shift');
  await hold(user, by(middle, -200, -100), by(middle, 100, 100));
  await escape(user, by(middle, 110, 100));
  await user.page.keyboard.up('Shift');
  await user.page.getByText('1 polygon').waitFor();
  await user.press('Control+a');
  // The outer ring turns about the line of sight, as far as the pointer goes round.
  await user.drag(by(middle, 60, -60), by(middle, 0, -85));
  expectClose(await user.read('info:size'), [Math.SQRT2, Math.SQRT2, 1], 1e-3);
});

test('a turn goes to the keys of an imported joint, and a drag that shows nothing says why', async () => {
  const user = await arrive(
    [
      chain('cube'),
      item('locator', 'bone'),
      item('locator', 'keyed'),
      item('locator', 'held'),
      item('locator', 'target', { pos: '0 0 -5' }),
      'channel.key 0 {0 0 0 1} {keyed:orient}',
      'constraint.add aim {held target}',
      'skin.bind items:{mesh bone}',
      FRONT,
      'select.time 1\nselect.item keyed',
    ].join('\n'),
  );
  const middle = await pointOf(panelOf(user));
  const turn = () => user.drag(by(middle, 60, -60), by(middle, -60, -60));
  await user.press('e');
  await turn();
  expect(await user.read('keyed:rot')).toEqual([0, 0, 0]);
  expectClose(await user.read('keyed:orient'), [0, 0, Math.SQRT1_2, Math.SQRT1_2], 0.01);
  await user.run('select.time 0');
  expect(await user.read('keyed:orient')).toEqual([0, 0, 0, 1]);

  const status = panelOf(user).getByRole('status');
  await user.run('select.item held');
  await turn();
  await status.getByText('“held” is held by “held aim”').waitFor();
  await user.press('w');
  await user.drag(by(middle, 40, 0), by(middle, 80, 0));
  expect(await status.count()).toBe(0);
  await user.run('select.item mesh');
  await user.drag(by(middle, 40, 0), by(middle, 80, 0));
  await status.getByText('“mesh” follows its joints').waitFor();
  await user.press('Control+z');
  await status.waitFor({ state: 'detached' });
});

test('a render has the first view of the viewport, which adding an image leaves alone', async () => {
  const user = await arrive(`${chain('cube')}\nchannel.value 3 {mesh:pos.X}`);
  const file = join(temporaryFolder(), 'dot.png');
  writeFileSync(file, encode({ width: 1, height: 1, data: new Uint8Array(4) }));
  await user.drop(file);
  await user.page.getByRole('treeitem', { name: 'dot' }).waitFor();
  const { position, target } = await viewOf(user);
  expectClose([...position, ...target], [4, 2.6, 6, 0, 0, 0], 1e-9);
});
