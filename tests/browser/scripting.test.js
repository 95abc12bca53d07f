import { readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { unzipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { io } from '../support/cart.js';
import { workplace } from '../support/cli.js';
import { TUTORIAL_FILES } from '../support/tutorial.js';
import { pointOf, serve } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const eventually = (read) => expect.poll(read, { timeout: 30_000 });

test('edits that are recorded in the editor replay through rigwire run to the same file', async () => {
  const { path, write, rigwire } = workplace({ 'roof.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3' });
  const user = await arrive('item.create locator base\nitem.create time clock\nselect.item base');
  const { page } = user;
  write('before.rigwire.json', (await user.download(() => user.press('Control+s'))).bytes);
  await user.click('Scripts');
  await user.click('Record a macro');

  const height = user.inspector.getByLabel('Position Y', { exact: true });
  const { x, y } = await pointOf(height);
  await user.drag({ x, y }, { x: x + 40, y });
  await user.press('ArrowRight', 'k', 'Control+d', 'Delete', 'Control+z', 'Control+z', 'Control+y');
  await user.drag(user.socket('clock', 'output time'), user.socket('base_2', 'input scl'));
  await user.choose('every');
  await user.pick('Import', path('roof.obj'));
  await page.getByRole('treeitem', { name: 'roof', exact: true }).waitFor();

  await user.press('/');
  await page.keyboard.type('item.chan');
  await user.press('Tab', 'Enter');
  const dialog = page.getByRole('dialog', { name: 'Set a channel of the selection' });
  await dialog.getByLabel('name').fill('pos.X');
  await dialog.getByLabel('value').fill('?+[25 cm]');
  await user.press('Enter');
  await page.keyboard.type('item.channel pos.X ?*3\n');
  await user.press('ArrowUp', 'Enter');
  expect(await user.read('roof:pos.X')).toBe(2.25);
  await user.click('Recording');

  await user.click('Scripts');
  const macro = unzipSync((await user.download(() => user.click('Save the macro'))).bytes);
  for (const [name, bytes] of Object.entries(macro)) write(`macro/${name}`, bytes);
  const saved = unzipSync((await user.download(() => user.click('Save'))).bytes);
  expect(
    rigwire('run macro/macro.lxm --scene before.rigwire.json -o after.rigwire.zip'),
  ).toMatchObject({ status: 0, stderr: '' });
  expect(unzipSync(new Uint8Array(readFileSync(path('after.rigwire.zip'))))).toEqual(saved);
  const { items } = JSON.parse(
    Buffer.from(Object.entries(saved).find(([name]) => name.endsWith('.json'))[1]),
  );
  expect(items.find(({ id }) => id === 'base_2')).toMatchObject({
    keys: { 'pos.Y': [{ time: 1 / 24, value: 0.4 }] },
    links: { scl: ['clock:time'] },
  });
});

const SNAPPED = `item.create particle particle
item.create snap ages
item.create particleOperator operator
item.create radialEmitter emitter
item.create particleSim sim
channel.value 1 emitter:burst
channel.value 0 emitter:rate
channel.value 0.25 ages:step
channel.link add particle:age ages:input
channel.link add ages:output operator:pos.Y
channel.link add emitter:filter sim:filters
channel.link add operator:filter sim:filters
item.create surfaceSample sample
item.create snap bands
item.create material paint
item.create plane plane
item.create mesh floor
channel.value 0.5 bands:step
channel.value {0 0 0} paint:baseColor
channel.value on paint:unlit
channel.value 16 paint:bakeSize
channel.link add sample:uvw.X bands:input
channel.link add bands:output paint:baseColor.R
channel.link add paint:material floor:material
channel.link add plane:geometry floor:geometry
scene.range 0 1
select.time 0.9`;

test('a plug-in from outside runs only once agreed to, and its node drives a rig, an operator and a shader', async () => {
  const { path, rigwire } = workplace({
    ...TUTORIAL_FILES,
    'main.mjs': "import './hello.mjs';\nglobalThis.hasRun = true;",
    'all.lxm': `@stairs\n${SNAPPED}`,
  });
  expect(rigwire('run all.lxm --plugin main.mjs -o all.rigwire.json').status).toBe(0);
  const user = await arrive('');
  const { page } = user;
  await user.drop(path('all.rigwire.json'));
  await page.getByRole('treeitem', { name: 'clock' }).waitFor();
  await user.run('select.time 0.9\nitem.name Ground floor');
  await user.click('Scripts');
  await user.pick('Load a plug-in…', path('hello.mjs'), path('main.mjs'));
  await page.getByRole('dialog', { name: 'Load the plug-in main?' }).waitFor();
  expect([await page.evaluate('window.hasRun'), await user.read('world:pos.Y')]).toEqual([
    undefined,
    0,
  ]);
  await user.click('Load');
  await page.getByText('The plug-in main is ready.').waitFor();
  expect(await user.run('app.undo\nitem.name ? floor')).toBe('floor');

  await user.reload();
  await user.run('select.time 0.9\nselect.item floor');
  expect(await user.read('world:pos.Y')).toBe(0.5);
  const inWorker =
    'rigwire.scene.simulator.remote.delivered("sim", 0.9, rigwire.scene.composed)?.result().count';
  await eventually(() => page.evaluate(inWorker)).toBe(1);
  expect((await user.read('sim:particles')).bounds.max[1]).toBe(0.75);

  await user.click('Frame in the viewport');
  await user.run('select.drop');
  await user.click('Grid and markers');
  const redsIn = ({ data, channels }) => {
    const counts = new Map();
    for (let at = 0; at < data.length; at += channels)
      if (data[at] > 60 && data[at + 1] < 30) counts.set(data[at], (counts.get(data[at]) ?? 0) + 1);
    return [...counts].flatMap(([red, count]) => (count > data.length / 2000 ? red : []));
  };
  await eventually(
    async () =>
      redsIn(decode(await page.getByRole('tabpanel', { name: 'Viewport' }).screenshot())).length,
  ).toBe(1);
  const { bytes } = await user.download(() => user.press('Control+e'));
  const [texture] = (await io.readBinary(bytes)).getRoot().listTextures();
  // A half is 188 in sRGB.
  expect(new Set(decode(texture.getImage()).data.filter((_, at) => at % 4 === 0))).toEqual(
    new Set([0, 188]),
  );

  await user.run('select.item world');
  await user.click('Hello');
  await user.click('Greet…');
  await page.keyboard.type('<b>Hi</b>\n');
  await user.click('Log');
  await page.getByRole('log').getByText('<b>Hi</b>, world!').waitFor();
  await user.click('Scripts');
  await user.click('Remove main');
  await eventually(() => user.read('world:pos.Y')).toBe(0);
});

test('in Austria the editor is German, and its console runs and cancels scripts with a plug-in from the command line', async () => {
  const { path } = workplace({ ...TUTORIAL_FILES, 'one.lxm': 'item.create locator ball' });
  const server = await serve(path('one.lxm'), '--plugin', path('hello.mjs'));
  onTestFinished(() => server.close());
  const user = await arrive(undefined, server.url, 'de-AT');
  const { page } = user;
  await page.getByRole('treeitem', { name: 'ball' }).click();
  const field = page
    .getByRole('tabpanel', { name: 'Inspektor' })
    .getByLabel('Position X', { exact: true });
  await user.type(field, '1,27');
  expect([await user.read('ball:pos.X'), await field.inputValue()]).toEqual([1.27, '1,27 m']);
  await user.click('Einstellungen');
  await page.getByLabel('Längen').selectOption('in');
  await user.press('Escape');
  expect(await field.inputValue()).toBe('50 in');
  await user.type(field, '0,5');
  expect(await user.read('ball:pos.X')).toBe(0.0127);

  await user.click('Konsole');
  const entry = page.getByRole('textbox', { name: 'JavaScript' });
  await user.type(entry, "const id = await scene.command('item.create', { type: 'snap' })");
  await user.type(entry, 'scene.item(id).channels.length * 14');
  await page.getByRole('log').getByText('42', { exact: true }).waitFor();
  await user.type(entry, "for (;;) await scene.run('item.channel pos.Y ?+1 ball')");
  await user.click('Abbrechen: Konsole');
  await page.getByRole('log').getByText('it was cancelled').waitFor();
  expect(await user.read('ball:pos.Y')).toBe(0);
});
