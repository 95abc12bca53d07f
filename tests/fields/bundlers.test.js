// Helper threads get their code as text, after an application's bundler has rewritten it.

import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { transform } from 'esbuild-wasm';
import { expect, test } from 'vitest';

const PORTABLE = readFileSync(new URL('../../src/core/portable.ts', import.meta.url), 'utf8');

/** It is bundled apart, as another chunk is. Its function has a name, and is made only once a job runs. */
const TASK = `
  export const task = (x) => {
    const square = (y) => y ** 2;
    return square(x) + square(x + 1);
  };`;

async function bundled(code, options) {
  const result = await transform(code, { loader: 'ts', format: 'cjs', ...options });
  const module = {};
  runInNewContext(result.code, { module });
  return module.exports;
}

/** Starts a helper's script, and gives the task that it has made. */
async function started(options) {
  const { scriptOf } = await bundled(PORTABLE, options);
  const { task } = await bundled(TASK, options);
  return runInNewContext(scriptOf(`(${task})`));
}

test.for([{ minify: true }, { keepNames: true }, { keepNames: true, minify: true }])(
  'a task runs in a helper after %j',
  async (options) => expect((await started(options))(3)).toBe(25),
);

test.for([{ target: 'es2015' }, { target: 'es2015', keepNames: true }])(
  'a helper does not start after %j, since its task would fail',
  (options) => expect(started(options)).rejects.toThrow('is not defined'),
);
