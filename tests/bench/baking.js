// A material of fractal noise, baked to sRGB bytes. Packing those as a PNG is the same work for any
// baker, and is timed apart.

import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { encode } from 'fast-png';
import { runnerImport } from 'vite';
import { figure, race, report, verdict } from './measure.js';
import { hash } from './particle-peers.js';
import { simplex } from './simplex.js';

const [OCTAVES, SCALE, SIZE] = [4, 8, 2048];
const [A, B] = [
  [0.1, 0.05, 0],
  [1, 0.9, 0.7],
];
const SCENE = `item.create surfaceSample sample
item.create fractalNoise noise
item.create material paint
channel.value ${SCALE} channel:{noise:scale}
channel.value {${A.join(' ')}} channel:{noise:colorA}
channel.value {${B.join(' ')}} channel:{noise:colorB}
channel.link add {sample:uvw} {noise:point}
channel.link add {noise:color} {paint:baseColor}`;

const SRGB = new Uint8Array(16384).map((_, level) => {
  const x = level / 16383;
  return Math.round(255 * (x <= 0.0031308 ? 12.92 * x : 1.055 * x ** (1 / 2.4) - 0.055));
});

function plainBake(size) {
  const data = new Uint8Array(4 * size * size).fill(255);
  const shifts = Int32Array.from({ length: OCTAVES }, (_, octave) => hash(0, octave) >>> 8);
  for (let texel = 0; texel < size * size; texel++) {
    const u = (((texel % size) + 0.5) / size) * SCALE;
    const v = ((Math.floor(texel / size) + 0.5) / size) * SCALE;
    let sum = 0;
    for (let octave = 0; octave < OCTAVES; octave++)
      sum += simplex(u * (1 << octave), v * (1 << octave), 0, shifts[octave]) / (1 << octave);
    const value = Math.min(Math.max(sum / 1.875 / 2 + 0.5, 0), 1);
    for (let part = 0; part < 3; part++)
      data[4 * texel + part] = SRGB[((A[part] + (B[part] - A[part]) * value) * 16383 + 0.5) | 0];
  }
  return data;
}

export async function baking() {
  const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
  // The baker is not public, so it is loaded from the source.
  const alias = { 'rigwire/kit': pathOf('../../src/kit.ts') };
  const { module } = await runnerImport(pathOf('baker.js'), {
    configFile: false,
    resolve: { alias },
  });
  const bake = await module.bakerOf(SCENE, 'paint');
  const [data, expected] = [bake(SIZE), plainBake(SIZE)];
  assert(data.every((byte, at) => Math.abs(byte - expected[at]) <= 1));

  const contenders = {
    Rigwire: () => bake(SIZE),
    'a plain loop': () => plainBake(SIZE),
    small: () => bake(SIZE / 4),
  };
  const { small, ...times } = await race(contenders, { rounds: 7, roundTime: 50 });
  report('Baking 2048² pixels of noise with four octaves', times, { 'a plain loop': 3 });
  console.log(
    `  16 times the pixels cost ${figure(times.Rigwire / small)}×, ${verdict(times.Rigwire <= 24 * small, '24×')}`,
  );
  const start = performance.now();
  encode({ width: SIZE, height: SIZE, data });
  console.log(`  Packing them as a PNG takes ${figure(performance.now() - start)} ms`);
}
