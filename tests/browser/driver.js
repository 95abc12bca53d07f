// Serves the built editor and drives it in Chromium, with the mouse and keys that a user has.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { findBrowser } from '../../scripts/browser.js';

const COMMAND = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

export async function serve(...args) {
  const child = spawn(process.execPath, [COMMAND, 'open', ...args, '--port', '0', '--no-browser']);
  const [line] = await once(child.stdout, 'data');
  return { url: String(line).trim(), close: () => child.kill() };
}

/** WebGPU and WebGL 2 in software, so that every machine draws the same pictures. */
const WITH_WEBGPU = [
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
];

/** What the tests draw with, unless they name a back end. */
export const USUAL_BACKEND = process.env.RIGWIRE_BACKEND ?? 'webgl2';

/** With a folder for its profile, it gives the browser's one context. */
export function launch(profile, { hasWebGpu = USUAL_BACKEND === 'webgpu' } = {}) {
  const args = [
    '--disable-background-networking',
    '--disable-component-update',
    ...(hasWebGpu ? WITH_WEBGPU : ['--disable-gpu']),
  ];
  const options = { executablePath: findBrowser(), args };
  return profile ? chromium.launchPersistentContext(profile, options) : chromium.launch(options);
}

/** A user with a browser profile of their own. */
export class User {
  /** Uncaught errors, and requests that left the editor's server. */
  trouble = [];

  static async arrive(browser, url, viewport = { width: 1440, height: 900 }, locale) {
    const context = await browser.newContext({ viewport, locale });
    // Nothing can answer the system's own file dialogs, so this is a browser without them.
    await context.addInitScript(
      'delete window.showOpenFilePicker; delete window.showSaveFilePicker',
    );
    return User.inTab(context, url);
  }

  static async inTab(context, url) {
    const page = await context.newPage();
    const user = new User(page);
    page.setDefaultTimeout(30_000);
    page.on('pageerror', (error) => user.trouble.push(error.stack));
    page.on('request', (request) => {
      if (/^http/.test(request.url()) && !request.url().startsWith(url.split('#')[0]))
        user.trouble.push(request.url());
    });
    await page.goto(url);
    await user.ready();
    return user;
  }

  constructor(page) {
    this.page = page;
    this.schematic = page.getByRole('tabpanel', { name: 'Schematic' });
    this.inspector = page.getByRole('tabpanel', { name: 'Inspector' });
  }

  leave() {
    return this.page.context().close();
  }

  async ready() {
    await this.page.waitForFunction(() => globalThis.rigwire?.scene);
    await this.settle();
  }

  settle() {
    return this.page.evaluate(
      'new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))',
    );
  }

  /** How many animation frames the page asks for. All drawing is done in those. */
  framesWithin(milliseconds) {
    return this.page.evaluate(async (time) => {
      const { requestAnimationFrame: original } = globalThis;
      let count = 0;
      globalThis.requestAnimationFrame = (callback) => (count++, original(callback));
      await new Promise((done) => setTimeout(done, time));
      globalThis.requestAnimationFrame = original;
      return count;
    }, milliseconds);
  }

  async reload() {
    await this.page.getByText('Kept in this browser').waitFor();
    await this.page.reload();
    await this.ready();
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
    await this.settle();
  }

  async click(name) {
    await this.page.getByRole('button', { name, exact: true }).click();
    await this.settle();
  }

  async run(commands) {
    const answer = await this.page.evaluate((text) => globalThis.rigwire.scene.run(text), commands);
    await this.settle();
    return answer;
  }

  read(address) {
    return this.page.evaluate((text) => globalThis.rigwire.scene.channel(text).get(), address);
  }

  time() {
    return this.page.evaluate('rigwire.scene.time');
  }

  card(name) {
    return this.schematic.getByRole('article', { name, exact: true });
  }

  socket(name, socket) {
    return this.card(name).locator(`[data-socket="${socket}"]`);
  }

  /** Each end is a point, or an element's middle. */
  async drag(from, to, options) {
    const [start, end] = [await pointOf(from), await pointOf(to)];
    await this.page.mouse.move(start.x, start.y);
    await this.page.mouse.down(options);
    await this.page.mouse.move(end.x, end.y, { steps: 4 });
    await this.page.mouse.up(options);
    await this.settle();
  }

  /** Types into the list that has just opened, and takes its best match. */
  async choose(text) {
    await this.page.getByRole('dialog').waitFor();
    await this.page.keyboard.type(text);
    await this.press('Enter');
  }

  async type(field, text) {
    await field.click();
    await this.page.keyboard.type(text);
    await this.press('Enter');
  }

  /** Presses what opens the file picker, and chooses these. */
  async pick(name, ...files) {
    const [picker] = await Promise.all([this.page.waitForEvent('filechooser'), this.click(name)]);
    await picker.setFiles(files);
  }

  /** Drags files in from the desktop. */
  async drop(...files) {
    const session = await this.page.context().newCDPSession(this.page);
    const data = { items: [], files, dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop']) {
      await session.send('Input.dispatchDragEvent', { type, x: 600, y: 200, data });
    }
  }

  async download(action) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), action()]);
    return {
      name: download.suggestedFilename(),
      bytes: new Uint8Array(readFileSync(await download.path())),
    };
  }
}

export async function pointOf(target, across = 0.5, down = 0.5) {
  if ('x' in target) return target;
  const { x, y, width, height } = await target.boundingBox();
  return { x: x + width * across, y: y + height * down };
}
