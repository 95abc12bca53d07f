// Work under a cap on memory and time. The caps stop what has run away; they measure nothing.

import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';

const [MEGABYTES, SECONDS] = [400, 90];
const WORKER = resolve('tests/limits/worker.js');

/** Options for starting a process. */
export const CAPS = {
  env: { ...process.env, NODE_OPTIONS: `--max-old-space-size=${MEGABYTES}` },
  timeout: 1000 * SECONDS,
  killSignal: 'SIGKILL',
};

const encoded = (files = {}) =>
  Object.fromEntries(
    Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString('base64')]),
  );

/**
 * Gives an outcome for each case: its `error`, `warnings`, `diagnostics` and `value`. A case writes `files` in the
 * workplace, may `open` one, `run` commands, `read` a channel at a `time`, and make `exports`.
 */
export function runCapped({ folder, write, path }, cases) {
  write('cases.json', JSON.stringify(cases.map((job) => ({ ...job, files: encoded(job.files) }))));
  const results = openSync(path('outcomes.jsonl'), 'w');
  const { stderr, signal } = spawnSync(process.execPath, [WORKER, 'cases.json', '3'], {
    ...CAPS,
    cwd: folder,
    stdio: ['ignore', 'ignore', 'pipe', results],
  });
  closeSync(results);
  const outcomes = readFileSync(path('outcomes.jsonl'), 'utf8').split('\n').slice(0, -1);
  if (outcomes.length === cases.length) return outcomes.map((line) => JSON.parse(line));
  const { label, open, run } = cases[outcomes.length];
  throw new Error(
    `${label ?? open ?? run} ended its process (${signal}): ${stderr}`.slice(0, 2000),
  );
}

export const sceneText = (items, more) =>
  JSON.stringify({ format: 'rigwire', version: 1, ...more, items });

export const gltfText = (fields) => JSON.stringify({ asset: { version: '2.0' }, ...fields });
