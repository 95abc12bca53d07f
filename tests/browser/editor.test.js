import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { open, temporaryFolder, valueAt } from '../support/scenes.js';
import { pointOf, serve } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const row = (user, name) => user.page.getByRole('treeitem', { name, exact: true });

test('the first start plays an example, and Space stops it on a frame', async () => {
  const user = await arrive();
  const start = await user.read('earthArm:rot.Y');
  await expect.poll(() => user.read('earthArm:rot.Y'), { timeout: 30_000 }).not.toBe(start);
  await user.press(' ');
  expect((await user.read('clock:frame')) % 1).toBe(0);
});

test('a cube is added, picked in the viewport, parented in the tree, and saved', async () => {
  const user = await arrive('item.create locator Base\nchannel.value 9 channel:{Base:pos.X}');
  await user.press('a');
  await user.choose('cube');
  const viewport = user.page.getByRole('tabpanel', { name: 'Viewport' });
  const name = user.inspector.getByRole('textbox', { name: 'Name', exact: true });
  const corner = await pointOf(viewport, 0.9, 0.9);
  await user.page.mouse.click(corner.x, corner.y);
  await name.waitFor({ state: 'detached' });
  await viewport.click();
  expect(await name.inputValue()).toBe('Cube mesh');

  await name.fill('<img src=x>');
  await user.press('Enter');
  await user.drag(row(user, '<img src=x>'), row(user, 'Base'));
  const { name: file, bytes } = await user.download(() => user.press('Control+s'));
  const saved = await open(bytes);
  expect([file, valueAt(saved, '<img src=x>:pos.X')]).toEqual(['Untitled.rigwire.json', -9]);
  expect(await user.page.locator('img[src=x]').count()).toBe(0);
});

test('a bad file is reported by name and costs nothing, and work outlasts a new scene', async () => {
  const user = await arrive('item.create locator Mine');
  const file = join(temporaryFolder(), 'broken.glb');
  writeFileSync(file, 'not a model');
  await user.drop(file);
  await user.page.getByText(/broken\.glb.*not a GLB/).waitFor();
  await user.click('New');
  await row(user, 'Mine').waitFor({ state: 'detached' });
  await user.click('Open');
  await user.page.getByRole('button', { name: /^Untitled/ }).click();
  await row(user, 'Mine').waitFor();
});

test('rigwire open shows its scene, and a reload keeps the edits', async () => {
  const { url, close } = await serve('graphs/bouncing-ball.rigwire.json');
  onTestFinished(close);
  const user = await arrive(undefined, url);
  await user.run('channel.value 7 channel:{square:size}');
  await user.reload();
  expect(await user.read('square:size')).toBe(7);
});
