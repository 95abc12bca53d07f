// A page with harness.js in it, and the means to compare pictures.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { afterAll, beforeAll, expect } from 'vitest';
import { alias } from '../../vite.config.ts';
import { launch, USUAL_BACKEND } from './driver.js';

/** WebGPURenderer on each of its back ends, and WebGLRenderer with its nodes handler. */
export const BACKENDS = ['webgl2', 'webgpu', 'classic'];

const HARNESS = new URL('harness.js', import.meta.url);
const PAGE = `<script type="module">
  globalThis.usualBackend = '${USUAL_BACKEND}';
  globalThis.harness = { ...(await import('./harness.js')), ...(await import('./own.js')) };
</script>`;
const bundles = new Map();

async function bundle(own) {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'silent',
    resolve: { alias },
    define: { 'process.env.NODE_ENV': '"production"' },
    build: {
      write: false,
      minify: false,
      // The player's own worker takes long to bundle, and tests/package tries it.
      rolldownOptions: { external: /^virtual:|start-worker/ },
      lib: {
        entry: { harness: fileURLToPath(HARNESS), own: fileURLToPath(own) },
        formats: ['es'],
        fileName: (_, name) => `${name}.js`,
      },
    },
  });
  return new Map(output.map(({ fileName, code, source }) => [`/${fileName}`, code ?? source]));
}

const decoded = (result) => (typeof result === 'string' ? Buffer.from(result, 'base64') : result);

/**
 * Gives the function that calls one of the harness's. Bytes go in, and pictures come out, as buffers.
 * `own` is the URL of a test's own module for the page, whose exports can be called too.
 */
export function useHarness(own = HARNESS) {
  let server, browser, page;
  const trouble = [];
  beforeAll(async () => {
    if (!bundles.has(own.href)) bundles.set(own.href, bundle(own));
    const files = await bundles.get(own.href);
    server = createServer(({ url }, response) => {
      response.setHeader('Content-Type', files.has(url) ? 'text/javascript' : 'text/html');
      response.end(files.get(url) ?? PAGE);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    browser = await launch(undefined, { hasWebGpu: true });
    page = await browser.newPage();
    page.on('pageerror', (error) => trouble.push(error.stack));
    page.on('console', (message) => {
      if (isFault(message)) trouble.push(message.text().slice(0, 2000));
    });
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    await page
      .waitForFunction('globalThis.harness', null, { timeout: 100_000 })
      .catch((cause) => Promise.reject(new Error(trouble.join('\n'), { cause })));
  });
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  return async (name, ...args) => {
    const given = args.map((arg) =>
      arg instanceof Uint8Array ? Buffer.from(arg).toString('base64') : arg,
    );
    const result = await page.evaluate(
      async ([name, args]) => {
        const result = await globalThis.harness[name](...args);
        await globalThis.harness.finish();
        return result;
      },
      [name, given],
    );
    expect(trouble.splice(0)).toEqual([]);
    return Array.isArray(result) && name === 'drawSteps' ? result.map(decoded) : decoded(result);
  };
}

/** Chromium reports a shader or a draw call that it refuses only as a warning. */
const isFault = (message) =>
  message.type() === 'error' || /WGSL|\[Invalid |INVALID_(OPERATION|VALUE)/.test(message.text());

/** Over the pixels that `reference` covers, in steps of 255: the mean difference, and the share above 16. */
export function compare(picture, reference, channels = 4) {
  const [gaps, tones] = [[], new Set()];
  for (let pixel = 0; 4 * pixel < reference.length; pixel++) {
    if (reference[4 * pixel + 3] < 255) continue;
    gaps.push(
      Math.max(
        ...[0, 1, 2].map((part) =>
          Math.abs(picture[channels * pixel + part] - reference[4 * pixel + part]),
        ),
      ),
    );
    tones.add(reference[4 * pixel + 1]);
  }
  expect(gaps.length, 'covered pixels').toBeGreaterThan(2000);
  expect(tones.size, 'tones').toBeGreaterThan(3);
  return {
    mean: gaps.reduce((sum, gap) => sum + gap, 0) / gaps.length,
    outliers: gaps.filter((gap) => gap > 16).length / gaps.length,
  };
}
