// Half a million points, twisted and roughened or skinned. The points are read as a renderer gets
// them, before their normals are worked out; a frame with normals is timed apart.

import assert from 'node:assert/strict';
import { createScene } from 'rigwire';
import { showScene } from 'rigwire/three';
import {
  Bone,
  BufferAttribute,
  BufferGeometry,
  Matrix4,
  Scene,
  Skeleton,
  SkinnedMesh,
  Vector3,
} from 'three';
import { figure, race, report } from './measure.js';
import { hash } from './particle-peers.js';
import { simplex } from './simplex.js';

const [HEIGHT, JOINTS, SCALE, DEPTH] = [4, 16, 3, 0.2];
const timeOf = (tick) => (tick % 97) / 97;
const TUBE = `item.create cylinder tube
channel.value ${HEIGHT} {tube:height}
channel.value 500 {tube:sides}
channel.value 999 {tube:segments}
channel.value 0 {tube:caps}
item.create mesh mesh
channel.link add {tube:geometry} {mesh:geometry}`;

async function sceneOf(commands) {
  const scene = createScene();
  await scene.run(`${TUBE}\n${commands}`);
  // Handles describe geometry, and do not hand it out.
  const read = (path) => {
    const { evaluator } = scene.evaluation;
    const placed = evaluator.plan.items.get('mesh');
    return evaluator.read(placed, placed.layout.ports.get(path));
  };
  return {
    scene,
    rest: read('geometry'),
    step: (tick) => (scene.setTime(timeOf(tick)), read('shape').points),
  };
}

async function compare(title, { scene, step }, name, peer, goal) {
  const [found, wanted] = [step(40), peer(40)];
  assert(found.length === 1_500_000 && found.every((x, at) => Math.abs(x - wanted[at]) < 1e-4));
  report(title, await race({ Rigwire: step, [name]: peer }, { rounds: 9, roundTime: 200 }), {
    [name]: goal,
  });
  const view = showScene(scene, new Scene());
  const { frame } = await race(
    { frame: (tick) => (step(tick), view.object.updateMatrixWorld()) },
    { rounds: 5 },
  );
  console.log(`  With normals, ready to draw, a frame takes ${figure(frame)} ms`);
}

async function twisting() {
  const own = await sceneOf(`deformer.add twist {mesh} twist
channel.key 0 0 {twist:angle} linear
channel.key 1 360 {twist:angle} linear
deformer.add vertexOperator {mesh} roughen
item.create fractalNoise noise
channel.value 1 {noise:octaves}
channel.value ${SCALE} {noise:scale}
channel.link add {noise:value} {roughen:offset.Y}
channel.value ${DEPTH} {roughen:falloff}`);
  const { points } = own.rest;
  const [result, shift] = [new Float32Array(points.length), hash(0, 0) >>> 8];
  const plain = (tick) => {
    const rate = (2 * Math.PI * timeOf(tick)) / HEIGHT;
    for (let at = 0; at < points.length; at += 3) {
      const y = points[at + 1];
      const turn = rate * Math.min(Math.max(y + HEIGHT / 2, 0), HEIGHT);
      const cosine = Math.cos(turn);
      const sine = Math.sin(turn);
      const x = (result[at] = points[at] * cosine + points[at + 2] * sine);
      const z = (result[at + 2] = points[at + 2] * cosine - points[at] * sine);
      result[at + 1] =
        y +
        DEPTH * Math.min(Math.max(simplex(SCALE * x, SCALE * y, SCALE * z, shift) / 2 + 0.5, 0), 1);
    }
    return result;
  };
  await compare('500,000 points, twisted and displaced by noise', own, 'a plain loop', plain, 3);
}

async function skinning() {
  const ids = Array.from({ length: JOINTS }, (_, at) => `joint${at}`);
  const joints = ids.flatMap((id, at) => [
    `item.create locator ${id}`,
    `channel.value ${at ? HEIGHT / JOINTS : -HEIGHT / 2} {${id}:pos.Y}`,
    at ? `item.parent ${id} ${ids[at - 1]}` : [],
    `channel.key 0 0 {${id}:rot.Z} linear`,
    `channel.key 1 12 {${id}:rot.Z} linear`,
  ]);
  const own = await sceneOf([...joints.flat(), 'skin.bind {mesh joint0}'].join('\n'));
  const { points, maps } = own.rest;
  const count = points.length / 3;
  const [indices, weights, filled] = [
    new Uint16Array(4 * count),
    new Float32Array(4 * count),
    new Uint8Array(count),
  ];
  ids.forEach((id, joint) =>
    maps
      .find(({ name }) => name === id)
      .values.forEach((weight, point) => {
        if (!weight) return;
        indices[4 * point + filled[point]] = joint;
        weights[4 * point + filled[point]++] = weight;
      }),
  );
  assert(filled.every((own) => own === 4));
  const mesh = new SkinnedMesh(
    new BufferGeometry()
      .setAttribute('position', new BufferAttribute(points, 3))
      .setAttribute('skinIndex', new BufferAttribute(indices, 4))
      .setAttribute('skinWeight', new BufferAttribute(weights, 4)),
  );
  const bones = ids.map(() => new Bone());
  bones.forEach((bone, at) =>
    (bones[at - 1] ?? mesh).add(bone.translateY(at ? HEIGHT / JOINTS : -HEIGHT / 2)),
  );
  mesh.updateMatrixWorld();
  mesh.bind(new Skeleton(bones), new Matrix4());
  const [result, point] = [new Float32Array(points.length), new Vector3()];
  const three = (tick) => {
    for (const bone of bones) bone.rotation.z = (timeOf(tick) * Math.PI) / 15;
    mesh.updateMatrixWorld();
    for (let at = 0; at < count; at++)
      mesh.applyBoneTransform(at, point.fromArray(points, 3 * at)).toArray(result, 3 * at);
    return result;
  };
  await compare(
    '500,000 points, each skinned to 4 of 16 joints',
    own,
    'three.js, applyBoneTransform',
    three,
    10,
  );
}

export async function deforming() {
  await twisting();
  await skinning();
}
