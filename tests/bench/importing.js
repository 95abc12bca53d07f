// A wavy sheet in each format, opened and made ready to draw.

import assert from 'node:assert/strict';
import { createScene, exportScene, openScene } from 'rigwire';
import { showScene } from 'rigwire/three';
import { Scene } from 'three';
import { figure, median, verdict } from './measure.js';

async function filesOf(rows) {
  const scene = createScene({ onWarning: () => undefined });
  await scene.run(`item.create grid grid
channel.value 1000 {grid:columns}
channel.value ${rows} {grid:rows}
item.create mesh mesh
channel.link add {grid:geometry} {mesh:geometry}
deformer.add twist {mesh} twist
channel.value 90 {twist:rot.Z}`);
  const files = new Map();
  for (const format of ['glb', 'obj', 'ply', 'stl'])
    files.set(format, (await exportScene(scene, `sheet.${format}`)).bytes);
  return files;
}

async function timeToOpen(bytes, triangles) {
  const times = [];
  for (let round = 0; round < 3; round++) {
    globalThis.gc();
    const start = performance.now();
    const { object } = showScene(await openScene(bytes), new Scene());
    times.push(performance.now() - start);
    assert.equal(object.children[0].children[0].geometry.index.count, 3 * triangles);
  }
  return median(times);
}

export async function importing() {
  const [small, large] = [await filesOf(250), await filesOf(2500)];
  console.log(`\n${'Opening triangles, ms'.padEnd(42)}   500,000 5,000,000`);
  for (const [format, bytes] of small) {
    const times = [
      await timeToOpen(bytes, 500_000),
      await timeToOpen(large.get(format), 5_000_000),
    ];
    const [label, ratio] = [
      `${format}, up to ${Math.round(large.get(format).length / 1e6)} MB`,
      times[1] / times[0],
    ];
    console.log(
      `  ${label.padEnd(40)}${times.map((time) => figure(time).padStart(10)).join('')}   ${figure(ratio)}×, ${verdict(ratio <= 15, '15×')}`,
    );
  }
}
