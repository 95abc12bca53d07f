// One GLB, path traced by Rigwire and by Cycles; and what a second thread and a second worker give.

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FloatType } from 'three';
import { EXRLoader } from 'three/addons/loaders/EXRLoader.js';
import { createScene, exportScene } from '../../dist/index.js';
import { askBlender, blenderVersion } from '../support/blender.js';
import { hasRedis, start, startRedis } from '../support/farm.js';
import { figure, median, verdict } from './measure.js';

const [WIDTH, HEIGHT, SAMPLES, CONVERGED, SKY, BOUNCES, ROUNDS] = [240, 135, 128, 2048, 0.3, 8, 3];

function item(type, id, values) {
  const lines = Object.entries(values).map(([name, value]) =>
    String(value).includes(':')
      ? `channel.link add {${value}} {${id}:${name}}`
      : `channel.value {${value}} channel:{${id}:${name}}`,
  );
  return [`item.create ${type} ${id}`, ...lines].join('\n');
}

const thing = (id, shape, paint, place) =>
  `${item('material', `${id}Paint`, paint)}\n${item('mesh', id, { geometry: `${shape}:geometry`, material: `${id}Paint:material`, ...place })}`;

/** 25 balls of plastic and metal, on a floor before a wall, under a glowing panel and an even sky. */
const SCENE = [
  item('sphere', 'ball', { radius: 0.4, sides: 96, rings: 48 }),
  item('plane', 'square', { size: 1 }),
  thing('floor', 'square', { roughness: 0.8 }, { scl: '30 1 30' }),
  thing(
    'wall',
    'square',
    { baseColor: '0.7 0.5 0.4' },
    { scl: '30 1 12', rot: '90 0 0', pos: '0 0 -3' },
  ),
  thing(
    'panel',
    'square',
    { emissive: '14 13 12', doubleSided: true },
    { scl: '2 1 2', pos: '-2 5 1', rot: '180 0 0' },
  ),
  ...Array.from({ length: 25 }, (_, at) => {
    const [column, row] = [at % 5, Math.floor(at / 5)];
    return thing(
      `ball${at}`,
      'ball',
      {
        baseColor: `${0.1 + column / 6} 0.5 ${0.1 + row / 6}`,
        metallic: at % 2,
        roughness: 0.25 + row / 8,
      },
      { pos: `${column - 2} 0.4 ${row - 2}` },
    );
  }),
  item('camera', 'camera', {
    pos: '0 3.2 6.5',
    rot: '-26 0 0',
    focalLength: 0.04,
    aspect: WIDTH / HEIGHT,
  }),
].join('\n');

const pixelsOf = (file) =>
  new EXRLoader()
    .setDataType(FloatType)
    .parse(new Uint8Array(readFileSync(file)).buffer)
    .data.filter((_, at) => at % 4 < 3);
const meanOf = (values) => values.reduce((sum, value) => sum + value) / values.length;
/** The root of the mean square, with light above 1 taken as 1. */
const errorOf = (found, exact) =>
  Math.sqrt(meanOf(found.map((value, at) => (Math.min(value, 1) - Math.min(exact[at], 1)) ** 2)));

async function rigwire(line, folder) {
  const { status, stdout, stderr } = await start(line, folder).ended;
  if (status) throw new Error(stderr);
  return JSON.parse(stdout.split('\n')[0]);
}

async function compare(folder) {
  const output = join(folder, 'out.exr');
  const own = async (samples, threads = 2) => {
    writeFileSync(
      join(folder, 'lit.lxm'),
      `scene.import scene.glb\n${item('environment', 'sky', { color: `${SKY} ${SKY} ${SKY}`, background: true })}\n${item('render', 'render', { clamp: 0, bounces: BOUNCES, seed: samples })}`,
    );
    return (
      await rigwire(
        `render lit.lxm -o out.exr --force --size ${WIDTH}x${HEIGHT} --samples ${samples} --threads ${threads}`,
        folder,
      )
    ).seconds;
  };
  const cycles = (samples) => {
    const args = [join(folder, 'scene.glb'), output, WIDTH, HEIGHT, samples, SKY, BOUNCES];
    return Number(askBlender(new URL('cycles.py', import.meta.url), 'seconds', ...args));
  };
  const blender = blenderVersion();
  const contenders = {
    Rigwire: own,
    'Rigwire, one thread': (samples) => own(samples, 1),
    ...(blender && { [`Cycles of ${blender}`]: cycles }),
  };
  const results = Object.entries(contenders).map(([name, render]) => ({ name, render, times: [] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const result of results) {
      result.times.push(await result.render(SAMPLES));
      result.pixels = pixelsOf(output);
    }
  }
  console.log(
    `\nPath tracing ${WIDTH} × ${HEIGHT} pixels with ${SAMPLES} samples; the error is against each one's own ${CONVERGED}`,
  );
  const [two, one, peer] = results;
  for (const result of results) {
    result.exact = result === one ? two.exact : (await result.render(CONVERGED), pixelsOf(output));
    Object.assign(result, {
      speed: (WIDTH * HEIGHT * SAMPLES) / median(result.times),
      error: errorOf(result.pixels, result.exact),
    });
    console.log(
      `  ${result.name.padEnd(30)}${figure(result.speed).padStart(10)} samples a second, error ${figure(result.error)}, mean light ${figure(meanOf(result.exact))}`,
    );
  }
  console.log(
    `  Two threads are ${figure(two.speed / one.speed)}× as fast as one, ${verdict(two.speed >= 1.7 * one.speed, '1.7×')}`,
  );
  if (!peer) return console.log('  Blender is not installed, so Cycles is left out.');
  const toSameError = (peer.speed / two.speed) * (two.error / peer.error) ** 2;
  console.log(
    `  Rigwire takes ${figure(peer.speed / two.speed)}× Cycles' time for a sample, ${verdict(peer.speed <= 4 * two.speed, '4×')}, and ${figure(toSameError)}× for the same error`,
  );
}

async function spread(folder) {
  const [redis, times] = [await startRedis(), [[], []]];
  const hire = (queue) =>
    start(`worker --redis ${redis.url} --threads 1 --queue ${queue}`).says(/Waiting/);
  const workers = await Promise.all(['farm0', 'farm1', 'farm1'].map(hire));
  try {
    for (let round = 0; round < ROUNDS; round++) {
      for (const [at, list] of times.entries()) {
        const began = performance.now();
        await rigwire(
          `render lit.lxm -o f.png --force --frames 0:7 --size ${WIDTH}x${HEIGHT} --samples 48 --redis ${redis.url} --queue farm${at}`,
          folder,
        );
        list.push((performance.now() - began) / 1000);
      }
    }
  } finally {
    await Promise.all([...workers.map(({ kill }) => kill()), redis.stop()]);
  }
  const [one, two] = times.map(median);
  console.log(
    `  8 frames take ${figure(one)} s on one worker and ${figure(two)} s on two: ${figure(one / two)}×, ${verdict(one >= 1.7 * two, '1.7×')}`,
  );
}

export async function rendering() {
  const [folder, scene] = [mkdtempSync(join(tmpdir(), 'rigwire-')), createScene()];
  try {
    await scene.run(SCENE);
    writeFileSync(join(folder, 'scene.glb'), (await exportScene(scene, 'scene.glb')).bytes);
    await compare(folder);
    if (hasRedis) await spread(folder);
    else console.log('  redis-server is not installed, so the farm is left out.');
  } finally {
    rmSync(folder, { recursive: true });
  }
}
