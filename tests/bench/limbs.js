// Two-bone limbs whose goals move. Each has a pole, and a foot that aims at a target.

import assert from 'node:assert/strict';
import { createScene } from 'rigwire';
import { Matrix4, Object3D, Quaternion, Vector3 } from 'three';
import { figure, race, report, verdict } from './measure.js';

const timeOf = (tick) => (tick % 997) / 997;
const [UPPER, LOWER] = [1, 0.8];
const [GOAL_FROM, GOAL_TO, POLE, TARGET] = [
  [0.3, -1.5, 0.2],
  [-0.4, -0.9, 0.6],
  [0, 0, 5],
  [3, 2, 40],
];
const beside = (index, [x, y, z]) => [x + index, y, z];

async function rigwire(count) {
  const lines = ['item.create locator target', `channel.value {${TARGET}} {target:pos}`];
  for (let index = 0; index < count; index++) {
    const [hip, knee, foot, goal, pole] = ['hip', 'knee', 'foot', 'goal', 'pole'].map(
      (name) => name + index,
    );
    lines.push(
      ...[hip, knee, foot, goal, pole].map((id) => `item.create locator ${id}`),
      `channel.value ${index} {${hip}:pos.X}`,
      `channel.value ${-UPPER} {${knee}:pos.Y}`,
      `channel.value ${-LOWER} {${foot}:pos.Y}`,
      `channel.value {${beside(index, POLE)}} {${pole}:pos}`,
      `channel.key 0 {${beside(index, GOAL_FROM)}} {${goal}:pos} linear`,
      `channel.key 1 {${beside(index, GOAL_TO)}} {${goal}:pos}`,
      `item.parent ${knee} ${hip}`,
      `item.parent ${foot} ${knee}`,
      `constraint.add twoBoneIK {${foot} ${goal} ${pole}}`,
      `constraint.add aim {${foot} target}`,
    );
  }
  const scene = createScene();
  await scene.run(lines.join('\n'));
  // One read evaluates every limb: they are not lazy.
  const last = ['knee', 'foot'].map((name) => scene.channel(`${name}${count - 1}:worldMatrix`));
  return (tick) => (scene.setTime(timeOf(tick)), last.flatMap((handle) => handle.get()));
}

/** It allocates nothing in a frame, and leaves out the weights, offsets and softness that Rigwire has. */
function three(count) {
  const root = new Object3D();
  const add = (parent, position) => {
    const object = new Object3D();
    object.position.fromArray(position);
    parent.add(object);
    return object;
  };
  const target = add(root, TARGET);
  const limbs = Array.from({ length: count }, (_, index) => {
    const hip = add(root, [index, 0, 0]);
    const knee = add(hip, [0, -UPPER, 0]);
    const [from, to] = [GOAL_FROM, GOAL_TO].map((place) => new Vector3(...beside(index, place)));
    return {
      hip,
      knee,
      foot: add(knee, [0, -LOWER, 0]),
      goal: add(root, GOAL_FROM),
      pole: add(root, beside(index, POLE)),
      from,
      to,
    };
  });
  const [origin, aim, hinge, outward, thigh, front, point] = Array.from(
    { length: 7 },
    () => new Vector3(),
  );
  const [basis, turn, X] = [new Matrix4(), new Quaternion(), new Vector3(1, 0, 0)];
  return (tick) => {
    target.getWorldPosition(point);
    for (const { hip, knee, foot, goal, pole, from, to } of limbs) {
      goal.position.lerpVectors(from, to, timeOf(tick));
      hip.getWorldPosition(origin);
      const reach = Math.min(goal.getWorldPosition(aim).sub(origin).length(), UPPER + LOWER);
      aim.normalize();
      hinge.crossVectors(pole.getWorldPosition(outward).sub(origin), aim).normalize();
      outward.crossVectors(aim, hinge);
      const ahead = (reach * reach + UPPER * UPPER - LOWER * LOWER) / (2 * reach);
      thigh
        .copy(aim)
        .multiplyScalar(-ahead)
        .addScaledVector(outward, -Math.sqrt(UPPER * UPPER - ahead * ahead))
        .normalize();
      basis.makeBasis(hinge, thigh, front.crossVectors(hinge, thigh));
      hip.quaternion
        .copy(hip.parent.getWorldQuaternion(turn).invert())
        .multiply(turn.setFromRotationMatrix(basis));
      knee.quaternion.setFromAxisAngle(
        X,
        Math.acos((reach * reach - UPPER * UPPER - LOWER * LOWER) / (2 * UPPER * LOWER)),
      );
      foot.lookAt(point);
    }
    root.updateMatrixWorld();
    return [
      ...limbs[count - 1].knee.matrixWorld.elements,
      ...limbs[count - 1].foot.matrixWorld.elements,
    ];
  };
}

export async function limbs() {
  const [few, ours, many, theirs] = [
    await rigwire(100),
    await rigwire(1000),
    await rigwire(10_000),
    three(1000),
  ];
  const expected = theirs(500);
  ours(500).forEach((value, index) => assert(Math.abs(value - expected[index]) < 1e-9));
  report(
    '1,000 two-bone IK limbs with aim constraints',
    await race({ Rigwire: ours, 'three.js objects': theirs }),
    { 'three.js objects': 3 },
  );

  const times = Object.values(await race({ few, ours, many }));
  [1, 2].forEach((at) => {
    const growth = times[at] / times[at - 1];
    console.log(
      `  ${figure(10 ** (at + 2))} limbs cost ${figure(growth)}× as much as a tenth of them, ${verdict(growth <= 15, '15×')}`,
    );
  });
}
