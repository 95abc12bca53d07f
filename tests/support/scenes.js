import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { createScene, exportScene, openScene } from '../../src/index.ts';

export const SAMPLES = fileURLToPath(new URL('../../../shared/samples/', import.meta.url));
export const hasSamples = existsSync(SAMPLES);

export const EXAMPLES = readdirSync('graphs').filter((name) => name.endsWith('.json'));

/** A scene made by commands. What it warns of is gathered in `warnings`. */
export async function build(commands = '') {
  const warnings = [];
  const scene = createScene({ onWarning: (message) => warnings.push(message) });
  await scene.run(commands);
  return Object.assign(scene, { warnings });
}

export async function open(file) {
  const warnings = [];
  const scene = await openScene(file, { onWarning: (message) => warnings.push(message) });
  return Object.assign(scene, { warnings });
}

export const bytesOf = (text) => new TextEncoder().encode(text);

export const openItems = (items) =>
  open(bytesOf(JSON.stringify({ format: 'rigwire', version: 1, items })));

export async function textOf(scene) {
  return new TextDecoder().decode((await exportScene(scene, 'scene.rigwire.json')).bytes);
}

export function valueAt(scene, address, time = scene.time) {
  scene.setTime(time);
  return scene.channel(address).get();
}

/** The tolerance is absolute up to a size of 1, and relative beyond. NaN and the infinities must be met exactly. */
export function expectClose(actual, expected, tolerance = 1e-12, label = '') {
  const [found, wanted] = [[actual].flat(), [expected].flat()];
  const isClose = (x, index) =>
    Number.isFinite(x)
      ? Math.abs(found[index] - x) <= tolerance * Math.max(1, Math.abs(x))
      : Object.is(found[index], x);
  const verdict = found.length === wanted.length && wanted.every(isClose);
  expect(verdict, verdict ? '' : `${label} is ${found}, and should be ${wanted}`).toBe(true);
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'rigwire-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
