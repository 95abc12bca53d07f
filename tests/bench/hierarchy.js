// 10,000 locators in a tree with four children to a parent, each turning about Y by two keys.

import assert from 'node:assert/strict';
import { createScene } from 'rigwire';
import { Object3D } from 'three';
import { race, report } from './measure.js';

const COUNT = 10_000;
const parentOf = (index) => (index - 1) >> 2;
const degreesOf = (index) => 30 + (index % 300);
const timeOf = (tick) => (tick % 997) / 997;

export async function hierarchy() {
  const lines = [];
  const objects = [];
  for (let index = 0; index < COUNT; index++) {
    lines.push(
      `item.create locator n${index}`,
      `channel.value {1 0.5 0} channel:{n${index}:pos}`,
      `channel.key time:0 value:0 channel:{n${index}:rot.Y} interpolation:linear`,
      `channel.key time:1 value:${degreesOf(index)} channel:{n${index}:rot.Y}`,
    );
    objects.push(new Object3D().translateX(1).translateY(0.5));
    if (index === 0) continue;
    lines.push(`item.parent {n${index}} {n${parentOf(index)}}`);
    objects[parentOf(index)].add(objects[index]);
  }
  const scene = createScene();
  await scene.run(lines.join('\n'));
  const leaf = scene.channel(`n${COUNT - 1}:worldMatrix`);

  // One read evaluates every locator: they are not lazy.
  const ours = (tick) => {
    scene.setTime(timeOf(tick));
    return leaf.get();
  };
  const animated = (tick) => {
    const radians = (timeOf(tick) * Math.PI) / 180;
    for (let index = 0; index < COUNT; index++)
      objects[index].rotation.y = radians * degreesOf(index);
    objects[0].updateMatrixWorld();
    return objects[COUNT - 1].matrixWorld.elements;
  };
  const expected = animated(500);
  ours(500).forEach((value, index) => assert(Math.abs(value - expected[index]) < 1e-9));

  const [bare, whole] = [
    'three.js, updateMatrixWorld alone',
    'three.js, setting the rotations too',
  ];
  const times = await race({
    Rigwire: ours,
    [bare]: () => objects[0].updateMatrixWorld(),
    [whole]: animated,
  });
  report('10,000 animated locators in a hierarchy', times, { [bare]: 1 });
}
