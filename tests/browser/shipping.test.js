import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { decode } from 'fast-png';
import sirv from 'sirv';
import { expect, onTestFinished, test } from 'vitest';
import { workplace } from '../support/cli.js';
import { item } from '../support/particles.js';
import { thing } from '../support/rendering.js';
import { temporaryFolder } from '../support/scenes.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const HOSTILE = '</script><img src=x onerror=alert(1)>';
/** A unit cube less a small ball, which needs Manifold's WebAssembly. */
const SCENE = [
  thing('box', ['cube', {}], { unlit: true, baseColor: '1 0 0' }),
  item('sphere', 'ball', { radius: 0.1, sides: 4, rings: 2 }),
  item('boolean', 'cut', { source: 'boxShape:geometry', tools: 'ball:geometry' }),
  'channel.link replace {cut:geometry} {box:geometry}',
  'channel.key 0 0 {box:rot.Y} linear\nchannel.key 5 360 {box:rot.Y}',
  'select.item box',
].join('\n');

test('the export dialog marks channels, and gives a page that plays offline and a link that opens a copy', async () => {
  const user = await arrive(SCENE);
  const { page } = user;
  await user.click('Export');
  await user.click('Web page or link…');
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Add a control…').selectOption('scl.Y');
  await dialog.getByLabel('Label').fill(HOSTILE);
  await user.press('Enter');
  await user.type(dialog.getByLabel('Most'), '4');
  await dialog.getByLabel('Item', { exact: true }).selectOption('boxPaint');
  await dialog.getByLabel('Add a control…').selectOption('baseColor');
  await user.click('Copy a link');
  const link = await dialog.getByLabel('The link').inputValue();
  const file = join(temporaryFolder(), 'scene.html');
  writeFileSync(file, (await user.download(() => user.click('Download the page'))).bytes);

  const guest = await arrive(undefined, link);
  expect([await guest.run('channel.control {box:scl.Y} ?'), guest.page.url()]).toEqual([
    true,
    link.split('#')[0],
  ]);

  const requests = [];
  await page.context().setOffline(true);
  await page.setViewportSize({ width: 480, height: 400 });
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(String(pathToFileURL(file)));
  await page.waitForFunction(() => globalThis.rigwire?.player.time > 0);
  await user.click('Pause');
  await page.getByRole('slider', { name: HOSTILE }).press('End');
  await page.getByLabel('boxPaint: Base color').fill('#0000ff');
  await user.settle();
  const { data, width, channels } = decode(await page.screenshot());
  const [red, , blue] = data.subarray(channels * (220 * width + 240));
  expect([red < 60, blue > 200]).toEqual([true, true]);
  expect(
    await page.evaluate(() => [
      globalThis.rigwire.player.channel('box:scl.Y').get(),
      globalThis.rigwire.player.diagnostics(),
    ]),
  ).toEqual([4, []]);
  expect(requests.filter((url) => !/^(file|data):/.test(url))).toEqual([]);
});

test('a page lights a scene that has no light with the studio, which a mirror shows', async () => {
  const { rigwire, path } = workplace({
    'a.lxm': thing('box', ['cube', {}], { baseColor: '1 1 1', metallic: 1, roughness: 0 }),
  });
  rigwire('export a.lxm -o a.html');
  const { page } = await arrive('');
  await page.setViewportSize({ width: 480, height: 400 });
  await page.goto(String(pathToFileURL(path('a.html'))));
  await page.waitForFunction(() => globalThis.rigwire?.player.time > 0);
  const { data, width, channels } = decode(await page.screenshot());
  // The walls give 0.12, of which the neutral tone mapping takes 0.04: that is 80 in sRGB.
  expect(data[channels * (220 * width + 220)]).toBeGreaterThan(75);
});

test('the built editor works under a sub-path and then offline, with threads, and may not use eval', async () => {
  const [site, asked] = [sirv('dist/editor'), []];
  const server = createServer((request, response) => {
    asked.push(request.url);
    if (request.url.startsWith('/tools/rigwire/'))
      site(Object.assign(request, { url: request.url.slice(14) }), response);
    else response.writeHead(404).end();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const user = await arrive(undefined, `http://127.0.0.1:${server.address().port}/tools/rigwire/`);
  const { page } = user;
  await user.click('New');
  const heavy = await page.evaluate(() =>
    performance
      .getEntriesByType('resource')
      .flatMap(({ name }) => /manifold|page-|RenderPanel|Console|draco|import-/.exec(name) ?? []),
  );
  expect([heavy, asked.filter((url) => !url.startsWith('/tools/rigwire/'))]).toEqual([[], []]);
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  server.close().closeAllConnections();

  await user.reload();
  await user.run(`${SCENE}\nrender.frame size:8 samples:1 wait:true`);
  expect((await user.read('cut:geometry')).triangles).toBe(12 + 8);
  const evaluated = page.evaluate(
    () =>
      new Promise((done) =>
        setTimeout(() =>
          Promise.resolve('1')
            .then(globalThis.Function)
            .then(
              () => done('allowed'),
              ({ name }) => done(name),
            ),
        ),
      ),
  );
  expect([await evaluated, await page.evaluate(() => crossOriginIsolated)]).toEqual([
    'EvalError',
    true,
  ]);
});
