// Skinned characters as a whole frame, beside three.js's mixer and skeletons. Each joint's rotation has
// 31 keys, and each point follows 4 joints. Both contenders leave the points to the graphics card.

import assert from 'node:assert/strict';
import { createScene, exportScene, openScene } from 'rigwire';
import { showScene } from 'rigwire/three';
import { AnimationMixer, Box3, Scene } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { figure, race, report, reportBytes, verdict } from './measure.js';

const JOINTS = 60;
const HEIGHT = 2;
const SECONDS = 1;
const KEYS = 31;
const SIDES = 100;
const PEER = 'three.js, mixer and skeletons';

/** Playback at 60 frames a second. Each lap is shifted a little, so no time comes twice. */
const timeOf = (tick) => ((tick / 60) * 1.000173) % SECONDS;

/** A tube with a chain of joints. A frame costs the same for any other shape with these counts. */
function characterCommands(id, place, points) {
  const lines = [
    `item.create cylinder ${id}tube`,
    `channel.value ${HEIGHT} {${id}tube:height}`,
    `channel.value ${SIDES} {${id}tube:sides}`,
    `channel.value ${points / SIDES - 1} {${id}tube:segments}`,
    `channel.value 0 {${id}tube:caps}`,
    `item.create mesh ${id}`,
    `channel.value ${place} {${id}:pos.X}`,
    `channel.link add {${id}tube:geometry} {${id}:geometry}`,
  ];
  for (let at = 0; at < JOINTS; at++) {
    const joint = `${id}j${at}`;
    const offset = at ? `0 ${HEIGHT / JOINTS} 0` : `${place} ${-HEIGHT / 2} 0`;
    lines.push(`item.create locator ${joint}`, `channel.value {${offset}} {${joint}:pos}`);
    if (at) lines.push(`item.parent ${joint} ${id}j${at - 1}`);
  }
  lines.push(`skin.bind {${id} ${id}j0}`);
  for (let at = 0; at < JOINTS; at++) {
    for (let key = 0; key < KEYS; key++) {
      const time = (key / (KEYS - 1)) * SECONDS;
      const half = 0.03 * Math.sin(2 * Math.PI * time + at / 7 + place);
      const sine = Math.sin(half);
      const turn = [0.6 * sine, 0, 0.8 * sine, Math.cos(half)].map((x) => x.toFixed(7)).join(' ');
      lines.push(`channel.key ${time} {${turn}} {${id}j${at}:orient} linear`);
    }
  }
  return lines;
}

/** One GLB file, which each contender opens as its users would. */
async function fileOf(count, points) {
  const scene = createScene();
  await scene.run(`scene.range 0 ${SECONDS}`);
  for (let at = 0; at < count; at++)
    await scene.run(characterCommands(`c${at}`, 2 * at, points).join('\n'));
  return (await exportScene(scene, 'characters.glb')).bytes;
}

async function ours(file) {
  const scene = await openScene(file);
  const world = new Scene();
  showScene(scene, world);
  const step = (tick) => {
    scene.setTime(timeOf(tick));
    world.updateMatrixWorld();
  };
  return { world, step };
}

async function theirs(file) {
  const buffer = file.buffer.slice(file.byteOffset, file.byteOffset + file.length);
  const { scene: world, animations } = await new GLTFLoader().parseAsync(buffer, '');
  const mixer = new AnimationMixer(world);
  for (const clip of animations) mixer.clipAction(clip).play();
  const skeletons = world.getObjectsByProperty('isSkinnedMesh', true).map((mesh) => mesh.skeleton);
  const step = (tick) => {
    mixer.setTime(timeOf(tick));
    world.updateMatrixWorld();
    for (const skeleton of skeletons) skeleton.update();
  };
  return { world, step };
}

function boxOf({ world, step }) {
  step(40);
  const { min, max } = new Box3().setFromObject(world, true);
  return [...min, ...max];
}

async function compare(count, points, others = {}) {
  const file = await fileOf(count, points);
  const own = await ours(file);
  const peer = await theirs(file);
  const expected = boxOf(peer);
  boxOf(own).forEach((x, at) => assert(Math.abs(x - expected[at]) < 1e-4));
  const contenders = { Rigwire: own.step, [PEER]: peer.step };
  const times = await race({ ...contenders, ...others });
  const title = `${count} × ${JOINTS} joints and ${figure(points)} points, skinned`;
  report(title, { Rigwire: times.Rigwire, [PEER]: times[PEER] }, {});
  const share = times.Rigwire / times[PEER];
  console.log(`  It takes ${figure(share)}× the peer's time, ${verdict(share <= 1.5, '1.5×')}`);
  reportBytes(contenders);
  return times;
}

export async function characters() {
  await compare(20, 10_000);
  const small = await ours(await fileOf(1, 500));
  const times = await compare(1, 50_000, { small: small.step });
  const growth = times.Rigwire / times.small;
  console.log(
    `  100 times the points cost ${figure(growth)}× the time, ${verdict(growth < 1.5, '1.5×')}`,
  );
}
