// The editor and exported pages in a browser that has WebGPU, and their way back to WebGL 2.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { workplace } from '../support/cli.js';
import { burst, item } from '../support/particles.js';
import { floor, thing } from '../support/rendering.js';
import { temporaryFolder } from '../support/scenes.js';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor({ hasWebGpu: true });
const eventually = (read) => expect.poll(read, { timeout: 60_000 });

/** It looks different upside down. */
const SCENE = [
  item('environment', 'dark', { intensity: 0 }),
  item('directionalLight', 'sun', { rot: '-50 30 0' }),
  floor(),
  thing('box', ['cube', {}], { baseColor: '0.8 0.2 0.1' }, { pos: '0.4 0.8 0', rot: '10 30 0' }),
].join('\n');
/** It is orthographic, whose depths differ between the back ends. */
const CAMERA = item('camera', 'camera', {
  pos: '0 2 4',
  rot: '-20 0 0',
  projection: 'orthographic',
});

/** Runs in the page, before its own scripts. */
function keepDevices() {
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (...args) {
    if (sessionStorage.refusesDevice) throw new Error('the driver is out of memory');
    return (globalThis.device = await requestDevice.apply(this, args));
  };
}

/** Runs in a render's worker. The device is lost after the picture is drawn, and before it is read. */
function loseDevice() {
  const { createBuffer } = GPUDevice.prototype;
  GPUDevice.prototype.createBuffer = function (options) {
    if (options.usage & GPUBufferUsage.MAP_READ) this.destroy();
    return createBuffer.call(this, options);
  };
}

/** In software, a picture costs by its pixels. */
async function arriveInSmallWindow(commands) {
  const user = await arrive('');
  await user.page.setViewportSize({ width: 900, height: 560 });
  await user.run(commands);
  return user;
}

/** The share of the bytes that differ by more than 16. */
function gapBetween(...files) {
  const [a, b] = files.map((file) => decode(file).data);
  expect([a.length, new Set(a).size > 20]).toEqual([b.length, true]);
  return a.filter((byte, at) => Math.abs(byte - b[at]) > 16).length / a.length;
}

test('the viewport and its renders look the same on both back ends and after a lost device, and the choice is kept', async () => {
  const user = await arriveInSmallWindow(`${SCENE}\n${CAMERA}`);
  const { page } = user;
  const canvas = page.getByRole('tabpanel', { name: 'Viewport' }).locator('canvas');
  const engine = () => canvas.evaluate((own) => (own.getContext('webgpu') ? 'webgpu' : 'webgl2'));
  const shown = () => page.waitForFunction('document.querySelector("canvas.fill")?.width !== 300');
  const act = async (name) => {
    await user.press('Control+k');
    await user.choose(name);
  };
  async function render() {
    const line = 'render.frame a.png size:65x48 method:viewport wait:true';
    const { bytes } = await user.download(() => user.run(line));
    await page.getByRole('tab', { name: 'Viewport' }).click();
    return bytes;
  }
  async function pictures() {
    await shown();
    await user.run('select.drop');
    await act('Look through a camera');
    await page.mouse.click(...Object.values(await pointOf(canvas, 0.53, 0.45)));
    await eventually(() => page.evaluate('rigwire.scene.selection.ids')).toEqual(['box']);
    const view = await canvas.screenshot();
    await act('Look through a camera');
    return [view, await render()];
  }

  await act('Wireframe');
  const first = await pictures();
  await shown();
  expect(await engine()).toBe('webgpu');
  await page.context().route('**/viewport-method-*.js', async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: `(${loseDevice})();${await response.text()}` });
  });
  const rescued = await render();
  await page.getByText('so the render goes on with WebGL 2').first().waitFor();
  await page.context().unrouteAll();
  await act('Draw with WebGL 2');
  await user.reload();
  const second = await pictures();
  await shown();
  expect(await engine()).toBe('webgl2');
  first.forEach((picture, at) => expect(gapBetween(picture, second[at])).toBeLessThan(0.01));
  expect(gapBetween(rescued, second[1])).toBe(0);
});

test('the viewport goes on with WebGL 2 after a lost device, a refused call and a failed start', async () => {
  const user = await arriveInSmallWindow(thing('box', ['cube', {}], { unlit: true }));
  const { page } = user;
  await page.evaluate(keepDevices);
  const isOn = (name) =>
    page.waitForFunction((type) => {
      const canvas = document.querySelector('canvas.fill');
      return canvas?.width !== 300 && canvas?.getContext(type);
    }, name);
  const choose = async (name) => {
    await user.press('Control+k');
    await user.choose(`Draw with ${name}`);
  };
  await isOn('webgpu');
  await choose('WebGL 2');
  await isOn('webgl2');

  for (const fault of ['device.destroy()', 'device.createBuffer({ size: 4, usage: 0 })']) {
    await choose('WebGPU');
    await isOn('webgpu');
    await page.evaluate(`${fault}; device.queue.submit([])`);
    await isOn('webgl2');
  }
  await page.evaluate('sessionStorage.refusesDevice = 1');
  await choose('WebGPU');
  await page.getByText('draws with WebGL 2: the driver is out of memory').waitFor();
  await isOn('webgl2');
});

test('a page simulates in a worker, draws with WebGPU, and looks the same once its device is lost', async () => {
  const sparks = [
    item('particleSim', 'sim', { gravity: '0 0 0', pointSize: 0.2 }),
    burst(200, { speed: 2, pos: '-0.5 1 1' }),
  ];
  // Without a camera, the page frames the particles as they are later on.
  const { rigwire, path } = workplace({ 'a.lxm': [SCENE, ...sparks].join('\n') });
  rigwire('export a.lxm -o a.html');
  const user = await arrive('');
  const { page } = user;
  const warnings = [];
  page.on('console', (message) => /worker/.test(message.text()) && warnings.push(message.text()));
  await page.addInitScript(keepDevices);
  await page.setViewportSize({ width: 320, height: 240 });
  const facts = () =>
    page.evaluate(() => {
      const { player, backend } = globalThis.rigwire;
      return [backend, Boolean(player.scene.evaluation.mayBeDraft)];
    });
  async function visit(address) {
    await page.goto(address);
    await page.waitForFunction(() => globalThis.rigwire?.player.time > 0);
    await page.evaluate('rigwire.player.isPlaying = false; rigwire.player.setTime(0.51)');
    await user.settle();
  }

  // A host's own policy may forbid workers.
  const strict = join(temporaryFolder(), 'strict.html');
  writeFileSync(strict, readFileSync(path('a.html'), 'utf8').replace('worker-src blob:; ', ''));
  await visit(`${pathToFileURL(strict)}?backend=webgl2`);
  expect(await facts()).toEqual(['webgl2', false]);
  expect(warnings.splice(0)).toContainEqual(expect.stringContaining('the worker cannot simulate'));
  const expected = await page.screenshot();
  const gap = async () => gapBetween(expected, await page.screenshot());

  await visit(String(pathToFileURL(path('a.html'))));
  expect(await facts()).toEqual(['webgpu', true]);
  await eventually(gap).toBeLessThan(0.01);
  await page.evaluate('device.destroy()');
  await eventually(facts).toEqual(['webgl2', true]);
  await eventually(gap).toBeLessThan(0.001);
  expect(warnings).toEqual([]);
});
