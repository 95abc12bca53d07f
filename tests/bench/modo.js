// A character rig from Modo: opening it, and evaluating it after one of its controls has moved.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { openScene } from 'rigwire';
import { figure, median, race, verdict } from './measure.js';

const DOG = fileURLToPath(new URL('../../../shared/samples/modo/Dog.lxp', import.meta.url));
const CONTROLS = {
  'the whole dog': 'Dog__Base_Main (Ctrl):pos.X',
  'its hips': 'Dog__Root_Main (Ctrl):pos.Y',
  'one foot': 'Dog__Left.BackLeg_RevFootTipPivot (Ctrl):pos.Y',
};

/** From the file's name to the world matrix of every mesh. */
async function openDog() {
  const start = performance.now();
  const scene = await openScene(DOG, { onWarning: () => undefined });
  const meshes = scene.items().filter(({ type }) => type === 'mesh');
  const matrices = meshes.map(({ id }) => scene.channel(`${id}:worldMatrix`));
  const pose = () => matrices.map((matrix) => matrix.get());
  assert.equal(pose().length, 52);
  return { scene, pose, time: performance.now() - start };
}

const row = (label, time, limit) =>
  console.log(
    `  ${label.padEnd(40)}${figure(time).padStart(10)} ms   ${verdict(time < limit, `${figure(limit)} ms`)}`,
  );

export async function modo() {
  if (!existsSync(DOG)) return console.log('\nDog.lxp is not there, so it is left out');
  console.log("\nModo's Dog.lxp: 6,667 items and 4,890 wires");
  const fresh = () => Number(execFileSync(process.execPath, [fileURLToPath(import.meta.url)]));
  row('Opening it in a new process', median(Array.from({ length: 5 }, fresh)), 3000);
  const opened = [];
  for (let round = 0; round < 5; round++) opened.push(await openDog());
  row('Opening it again', median(opened.map(({ time }) => time)), 3000);

  const { scene, pose } = opened.at(-1);
  const moves = Object.entries(CONTROLS).map(([label, address]) => {
    const [control, before] = [scene.channel(address), pose()];
    const move = (tick) => (control.set(0.01 + (tick % 100) / 2000), pose());
    assert.notDeepEqual(move(0), before);
    return [`Moving ${label}`, move];
  });
  for (const [label, time] of Object.entries(await race(Object.fromEntries(moves))))
    row(label, time, 2);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(String((await openDog()).time));
