// A long motion capture, opened to its first pose and exported again, beside three.js's GLTFLoader.

import assert from 'node:assert/strict';
import { createScene, exportScene, openScene } from 'rigwire';
import { showScene } from 'rigwire/three';
import { AnimationMixer, Scene } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { capturedMotion, FPS, JOINTS } from './captured-motion.js';
import { figure, median, verdict } from './measure.js';

const KEYS = 3000;
const ROUNDS = 7;
const TIME = 1.234;
const TIP = `Joint${JOINTS - 1}`;

async function openInRigwire(bytes) {
  const scene = await openScene(bytes);
  scene.setTime(TIME);
  const view = showScene(scene, new Scene());
  view.object.updateMatrixWorld();
  return { scene, view };
}

async function openInThree(bytes) {
  const { buffer, byteOffset, length } = bytes;
  const data =
    length === buffer.byteLength ? buffer : buffer.slice(byteOffset, byteOffset + length);
  const { scene, animations } = await new GLTFLoader().parseAsync(data, '');
  const mixer = new AnimationMixer(scene);
  mixer.clipAction(animations[0]).play();
  mixer.update(TIME);
  scene.updateMatrixWorld();
  scene.getObjectByName('Body')?.skeleton.update();
  return scene;
}

async function timed(work) {
  globalThis.gc();
  const start = performance.now();
  const result = await work();
  return [performance.now() - start, result];
}

function assertSamePose(object, other) {
  object.matrixWorld.elements.forEach((x, at) =>
    assert.ok(Math.abs(x - other.matrixWorld.elements[at]) < 1e-5),
  );
}

/** The milliseconds of each task, once. */
async function round(bytes) {
  const [loader, loaded] = await timed(() => openInThree(bytes));
  const [open, { scene, view }] = await timed(() => openInRigwire(bytes));
  const [write, glb] = await timed(() => exportScene(scene, 'take.glb'));
  const [save, saved] = await timed(() => exportScene(scene, 'take.rigwire.zip'));
  const [reopen, again] = await timed(() => openInRigwire(saved.bytes));
  const tip = loaded.getObjectByName(TIP);
  assertSamePose(view.objectOf(TIP), tip);
  assertSamePose(again.view.objectOf(TIP), tip);
  assertSamePose((await openInThree(glb.bytes)).getObjectByName(TIP), tip);
  scene.dispose();
  again.scene.dispose();
  return { loader, open, write, save, reopen };
}

/** The megabytes that an open scene holds, in the heap and outside it. */
async function memoryOf(bytes) {
  const used = async () => {
    for (let pass = 0; pass < 3; pass++) {
      globalThis.gc();
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    const { heapUsed, external } = process.memoryUsage();
    return (heapUsed + external) / 1e6;
  };
  const before = await used();
  const { scene, view } = await openInRigwire(bytes.slice());
  const held = (await used()) - before;
  view.dispose();
  scene.dispose();
  return held;
}

/** The milliseconds to key one channel so many times, by a call for each. */
async function timeToKey(count) {
  const scene = createScene();
  await scene.run('item.create locator target');
  const [time] = await timed(async () => {
    for (let key = 0; key < count; key++)
      await scene.run(`channel.key ${key / FPS} ${Math.sin(key).toFixed(6)} {target:pos.X}`);
  });
  scene.setTime((count - 1) / FPS);
  assert.ok(Math.abs(scene.channel('target:pos.X').get() - Math.sin(count - 1)) < 1e-6);
  return time;
}

export async function keys() {
  await compare('joints', {}, { open: 5, write: 20 });
  // Making a mesh ready to deform is no work of the keys, so opening has no goal here.
  await compare('joints and a body', { hasBody: true }, { write: 20 });

  await timeToKey(1000);
  const keying = [await timeToKey(1000), await timeToKey(10_000)];
  const growth = keying[1] / keying[0];
  console.log(`\n${'channel.key on one channel, ms'.padEnd(42)}     1,000    10,000`);
  print('A call for each key', keying, `${figure(growth)}×, ${verdict(growth <= 15, '15×')}`);
}

function print(label, times, comment = '') {
  const figures = times.map((time) => figure(time).padStart(10)).join('');
  console.log(`  ${label.padEnd(40)}${figures}   ${comment}`);
}

/** `goals` gives, for a task, the most that it may take of the loader's time. */
async function compare(title, options, goals) {
  const files = [await capturedMotion(KEYS, options), await capturedMotion(10 * KEYS, options)];
  const memory = await memoryOf(files[1]);
  const rounds = files.map(() => []);
  for (let at = 0; at < ROUNDS; at++)
    for (const [size, bytes] of files.entries()) rounds[size].push(await round(bytes));
  const timesOf = (task) => rounds.map((all) => median(all.map((times) => times[task])));
  const loader = timesOf('loader');

  console.log(`\n${`${JOINTS} ${title}, ms for keys`.padEnd(42)}     3,000    30,000`);
  print('GLTFLoader, to the first pose', loader);
  for (const [label, task] of [
    ['Opening the GLB, to the first pose', 'open'],
    ['Exporting it as GLB', 'write'],
    ['Saving it as a bundle', 'save'],
    ['Opening that, to the first pose', 'reopen'],
  ]) {
    const goal = goals[task];
    const times = timesOf(task);
    const ratio = times[0] / loader[0];
    const growth = times[1] / times[0];
    const judged = goal ? `, ${verdict(ratio <= goal, `${goal}×`)}` : '';
    const grown = `grows ${figure(growth)}×, ${verdict(growth <= 12, '12×')}`;
    print(label, times, `${figure(ratio)}× the loader's time${judged}; ${grown}`);
  }
  console.log(`  The larger holds ${figure(memory)} MB, ${verdict(memory < 300, '300 MB')}`);
}
