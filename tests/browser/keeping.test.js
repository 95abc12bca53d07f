// No work is lost, whatever happens to the browser.

import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../support/scenes.js';
import { launch, serve, User } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const QUIET = 'view.panel viewport off';
const namesOf = ({ page }) => page.evaluate('rigwire.scene.items().map(({ name }) => name)');
const eventually = (read) => expect.poll(read, { timeout: 20_000 });

test('an edit survives a browser that is killed a second later', async () => {
  const [server, profile] = [await serve('tests/browser/Untitled.lxm'), temporaryFolder()];
  onTestFinished(server.close);
  let context = await launch(profile);
  const user = await User.inTab(context, server.url);
  const session = await context.browser().newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  await user.run(QUIET);
  await user.run('item.create math kept');
  await user.page.waitForTimeout(1000);
  for (const { id } of processInfo) process.kill(id, 'SIGKILL');
  await once(context, 'close');

  context = await launch(profile);
  const names = await namesOf(await User.inTab(context, server.url));
  await context.close();
  expect(names).toEqual(['kept']);
});

test('two tabs share the clipboard, never overwrite each other, and can go back to a version', async () => {
  const first = await arrive(
    `${QUIET}\nitem.create math shared\nchannel.value 7 channel:{shared:input1}`,
  );
  await first.page.getByText('Kept in this browser').waitFor();
  const second = await User.inTab(first.page.context(), first.page.url());
  expect(await namesOf(second)).toEqual(['shared']);

  await first.run('item.create clamp early\nselect.item early set');
  await first.press('Control+c');
  await first.page.getByText('Kept in this browser').waitFor();
  await second.run('item.create remap late');
  await second.page.getByText('Another tab has changed').waitFor();
  await eventually(async () => (await second.press('Control+v'), namesOf(second))).toContain(
    'early',
  );
  await first.reload();
  expect(await namesOf(first)).toEqual(['shared', 'early']);

  await first.press('Control+a', 'Delete');
  await first.run('view.action file.versions');
  await first.page.getByRole('button', { name: 'Go back' }).first().click();
  await eventually(() => namesOf(first)).toEqual(['shared', 'early']);
  expect([await first.read('shared:input1'), second.trouble]).toEqual([7, []]);
});

test('where storage is blocked, the editor says so and offers a download', async () => {
  const user = await arrive(QUIET);
  await user.page.addInitScript(
    `IDBFactory.prototype.open = () => { throw new DOMException('denied', 'SecurityError'); }`,
  );
  await user.reload();
  await user.run('item.create math fleeting');
  await user.page.getByRole('alert').getByText('cannot store the scene').waitFor();
  const { bytes } = await user.download(() => user.click('Download the scene'));
  expect(JSON.parse(new TextDecoder().decode(bytes)).items).toMatchObject([{ id: 'fleeting' }]);
  await user.run('select.item fleeting set');
  await user.press('Control+c');
  await user.page.getByText('can only be pasted in this tab').waitFor();
});

test('Save writes the chosen file, clears the mark, and asks before it replaces the work of another program', async () => {
  const user = await arrive(`${QUIET}\nitem.create math a`);
  const { page } = user;
  // The dialogs give a file in the page's own file system.
  await page.evaluate(async () => {
    const folder = await navigator.storage.getDirectory();
    const file = (globalThis.file = await folder.getFileHandle('rig.rigwire.json', {
      create: true,
    }));
    globalThis.showSaveFilePicker = async () => (delete globalThis.showSaveFilePicker, file);
    globalThis.showOpenFilePicker = async () => [file];
  });
  const written = () => page.evaluate('file.getFile().then((own) => own.text())');
  const title = () => page.title();
  expect(await title()).toBe('• Untitled · Rigwire');
  await user.press('Control+s');
  await eventually(title).toBe('rig · Rigwire');
  await user.run('item.create math b');
  expect(await title()).toBe('• rig · Rigwire');
  await user.press('Control+z');
  expect(await title()).toBe('rig · Rigwire');

  await user.click('New');
  await user.press('Control+o');
  await eventually(() => namesOf(user)).toEqual(['a']);
  await user.run('item.create math c');
  await page.evaluate(
    'file.createWritable().then(async (stream) => (await stream.write("other"), stream.close()))',
  );
  const questions = [];
  page.once('dialog', (dialog) => (questions.push(dialog.message()), dialog.accept()));
  await user.press('Control+s');
  await eventually(title).toBe('rig · Rigwire');
  expect(questions).toEqual(['Something else has changed rig.rigwire.json. Replace it?']);
  expect(JSON.parse(await written()).items).toMatchObject([{ id: 'a' }, { id: 'c' }]);
});

test('a lost graphics context and a crashed worker are replaced', async () => {
  const user = await arrive(`
    item.create particleSim sim
    item.create radialEmitter source
    channel.value 100 channel:{source:rate}
    channel.link add {source:filter} {sim:filters}
    select.time 1
    select.item sim set
    view.panel spreadsheet`);
  const { page } = user;
  await page.getByText('100 rows').waitFor();
  const [worker] = page.workers();
  await Promise.all([worker.waitForEvent('close'), worker.evaluate('setTimeout(close)')]);
  await user.run('select.time 2');
  await page.getByText('200 rows').waitFor();
  expect(await page.evaluate('rigwire.scene.simulator.host.steps')).toBe(0);

  const canvas = page.getByRole('tabpanel', { name: 'Viewport' }).locator('canvas');
  const picture = async () => (await canvas.screenshot()).toString('base64');
  while (await user.framesWithin(600));
  const before = await picture();
  await canvas.evaluate((own) =>
    own.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext(),
  );
  await eventually(() =>
    canvas.evaluate((own) => own.width > 300 && !own.getContext('webgl2').isContextLost()),
  ).toBe(true);
  await eventually(async () => (await picture()) === before).toBe(true);
});

test('text that is still being typed is saved, and survives closing the tab', async () => {
  const user = await arrive(`${QUIET}\nitem.create note memo\nitem.create math sum`);
  const { page } = user;
  await user.card('memo').getByRole('textbox').click();
  await page.keyboard.type('first');
  const { bytes } = await user.download(() => user.press('Control+s'));
  expect(JSON.parse(new TextDecoder().decode(bytes)).items[0].values).toEqual({ text: 'first' });
  await page.keyboard.type(' and more');
  await eventually(() => user.read('memo:text')).toBe('first and more');

  await user.card('sum').getByLabel('Input 1').click();
  await page.keyboard.type('4');
  await user.download(() => user.press('Control+s'));
  expect(await user.read('sum:input1')).toBe(4);
  await page.keyboard.type('2');
  await page.getByText('Typing…').waitFor();
  // The database hears no more, as when a closing page is too quick for it.
  await page.evaluate('IDBObjectStore.prototype.put = () => new EventTarget()');
  await Promise.all([page.waitForEvent('close'), page.close({ runBeforeUnload: true })]);
  const again = await User.inTab(page.context(), page.url());
  expect([await again.read('memo:text'), await again.read('sum:input1'), again.trouble]).toEqual([
    'first and more',
    42,
    [],
  ]);
});

test('a scene that another tab deletes no longer reads as kept, and can be kept again', async () => {
  const first = await arrive(`${QUIET}\nitem.create math precious`);
  await first.page.getByText('Kept in this browser').waitFor();
  const second = await User.inTab(first.page.context(), first.page.url());
  await second.click('New');
  await second.click('Open');
  second.page.once('dialog', (dialog) => dialog.accept());
  await second.click('Delete Untitled');
  await first.page.getByText('Not stored', { exact: true }).waitFor();
  await first.click('Keep it again');
  await first.reload();
  expect(await namesOf(first)).toEqual(['precious']);
});

test('the editor asks for persistent storage with the first edit, and a refusal leads to Save', async () => {
  const user = await arrive(QUIET);
  const { page } = user;
  await page.evaluate('asked = 0; navigator.storage.persist = async () => (asked++, false); 0');
  await user.run('item.create math a');
  await page.getByText('Kept in this browser').waitFor();
  await user.run('item.create math b');
  await user.click('Save to be safe');
  await page.getByText('it may delete them all').waitFor();
  const { name } = await user.download(() => user.click('Save the scene as a file'));
  expect([name, await page.evaluate('asked')]).toEqual(['Untitled.rigwire.json', 1]);
  await page.getByRole('button', { name: 'Save to be safe' }).waitFor({ state: 'detached' });
});
