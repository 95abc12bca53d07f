// 10,000 items in a tree with four children to a parent, which turn about Y by keys. A frame goes from setting
// the time until the three.js objects are ready to draw.

import assert from 'node:assert/strict';
import { createScene } from 'rigwire';
import { showScene } from 'rigwire/three';
import { BoxGeometry, Mesh, MeshBasicMaterial, Object3D, Scene } from 'three';
import { race, report, reportBytes } from './measure.js';

const COUNT = 10_000;
/** In seconds. No run gets to its end, so no time comes twice. */
const LENGTH = 1e6;
const parentOf = (index) => (index - 1) >> 2;
const degreesPerSecond = (index) => 30 + (index % 300);

const BARE = 'three.js, updateMatrixWorld alone';
const WHOLE = 'three.js, setting the rotations too';
const CASES = [
  { title: '10,000 animated locators', type: 'locator', turning: COUNT, goals: { [BARE]: 1 } },
  { title: '10,000 animated meshes', type: 'mesh', turning: COUNT, goals: { [WHOLE]: 1 } },
  {
    title: '10,000 meshes, 100 of them animated',
    type: 'mesh',
    turning: 100,
    goals: { [WHOLE]: 10 },
  },
];

/** The last `turning` items are keyed. */
async function rigwire({ type, turning }) {
  const lines = ['item.create cube shape'];
  for (let index = 0; index < COUNT; index++) {
    lines.push(`item.create ${type} n${index}`, `channel.value {1 0.5 0} channel:{n${index}:pos}`);
    if (type === 'mesh') lines.push(`channel.link add {shape:geometry} {n${index}:geometry}`);
    if (index) lines.push(`item.parent {n${index}} {n${parentOf(index)}}`);
    if (index < COUNT - turning) continue;
    lines.push(
      `channel.key time:0 value:0 channel:{n${index}:rot.Y} interpolation:linear`,
      `channel.key time:${LENGTH} value:${LENGTH * degreesPerSecond(index)} channel:{n${index}:rot.Y}`,
    );
  }
  const scene = createScene();
  await scene.run(lines.join('\n'));
  const world = new Scene();
  // Every item is evaluated in each frame, whichever of them is read.
  const leaf = showScene(scene, world).objectOf(`n${COUNT - 1}`);
  return (tick) => {
    scene.setTime(tick / 60);
    world.updateMatrixWorld();
    return leaf.matrixWorld.elements;
  };
}

function three({ type, turning }) {
  const geometry = new BoxGeometry();
  const material = new MeshBasicMaterial();
  const world = new Scene();
  const objects = [];
  for (let index = 0; index < COUNT; index++) {
    const object = type === 'mesh' ? new Mesh(geometry, material) : new Object3D();
    objects.push(object.translateX(1).translateY(0.5));
    (objects[parentOf(index)] ?? world).add(object);
  }
  return {
    [BARE]: () => world.updateMatrixWorld(),
    [WHOLE](tick) {
      const radians = ((tick / 60) * Math.PI) / 180;
      for (let index = COUNT - turning; index < COUNT; index++)
        objects[index].rotation.y = radians * degreesPerSecond(index);
      world.updateMatrixWorld();
      return objects[COUNT - 1].matrixWorld.elements;
    },
  };
}

export async function hierarchy() {
  for (const each of CASES) {
    const frames = { Rigwire: await rigwire(each), ...three(each) };
    const expected = frames[WHOLE](500);
    frames.Rigwire(500).forEach((value, index) => assert(Math.abs(value - expected[index]) < 1e-9));
    report(`${each.title} in a hierarchy, as a whole frame`, await race(frames), each.goals);
    reportBytes({ Rigwire: frames.Rigwire });
  }
}
