// A whole frame of 100,000 replicas, which are born, fly and die, each aimed along its way, and turned and sized at random.

import assert from 'node:assert/strict';
import { createScene } from 'rigwire';
import { showScene } from 'rigwire/three';
import { Euler, InstancedMesh, MathUtils, Matrix4, Quaternion, Scene, Vector3 } from 'three';
import { race, report, reportBytes } from './measure.js';

const COUNT = 100_000;
const LIFE = 2;
const STEP = 1 / 60;
const GRAVITY = -9.81;
const SPEED = 8;
const SIZE_SPREAD = 0.5;
/** In degrees. */
const TURN_SPREAD = 20;
const UP = new Vector3(0, 1, 0);

const add = (type, id, values = {}) =>
  [
    `item.create ${type} ${id}`,
    ...Object.entries(values).map(([name, value]) =>
      String(value).includes(':')
        ? `channel.link add {${value}} {${id}:${name}}`
        : `channel.value {${value}} channel:{${id}:${name}}`,
    ),
  ].join('\n');

async function rigwire({ prototypes, shape, isTwisted }) {
  const scene = createScene({ threads: 1 });
  await scene.run(
    [
      add('volumeEmitter', 'source', { rate: COUNT / LIFE, speed: SPEED }),
      add('particleSim', 'sim', {
        ageMax: LIFE,
        gravity: `0 ${GRAVITY} 0`,
        filters: 'source:filter',
      }),
      add(shape, 'shape'),
      ...(isTwisted ? [add('twist', 'twist')] : []),
      add('replicator', 'copies', {
        particles: 'sim:particles',
        align: 'velocity',
        size: 0.1,
        sizeSpread: SIZE_SPREAD,
        rotSpread: `${TURN_SPREAD} ${TURN_SPREAD} ${TURN_SPREAD}`,
      }),
      ...Array.from({ length: prototypes }, (_, at) => [
        add('mesh', `box${at}`, {
          geometry: 'shape:geometry',
          visible: false,
          ...(isTwisted && { deformers: 'twist:deformer' }),
        }),
        `channel.link add {box${at}:item} {copies:prototypes}`,
      ]).flat(),
    ].join('\n'),
  );
  const world = new Scene();
  const view = showScene(scene, world);
  // Each frame falls between two steps, the later of which is new.
  let frames = Math.round(LIFE / STEP) + 0.37;
  const frame = () => {
    scene.setTime(++frames * STEP);
    world.updateMatrixWorld();
  };
  frame();
  return Object.assign(frame, { scene, meshes: () => view.objectOf('copies').children });
}

/** Typed arrays and three.js's own mathematics, with no garbage. What is random is chosen once, at birth. */
function plainLoop(prototypes) {
  const positions = new Float32Array(3 * COUNT);
  const velocities = new Float32Array(3 * COUNT);
  const turns = new Float32Array(4 * COUNT);
  const sizes = new Float32Array(COUNT);
  const kinds = new Uint8Array(COUNT);
  const ages = Float32Array.from({ length: COUNT }, (_, at) => (LIFE * at) / COUNT);
  const meshes = Array.from(
    { length: prototypes },
    () => new InstancedMesh(undefined, undefined, COUNT),
  );
  const world = new Scene().add(...meshes);
  const [position, velocity, scale] = Array.from({ length: 3 }, () => new Vector3());
  const [rotation, turn] = Array.from({ length: 2 }, () => new Quaternion());
  const euler = new Euler();
  const matrix = new Matrix4();
  const angle = () => MathUtils.degToRad(TURN_SPREAD) * (2 * Math.random() - 1);
  function bear(at) {
    position.randomDirection().toArray(positions, 3 * at);
    position.multiplyScalar(SPEED).toArray(velocities, 3 * at);
    turn.setFromEuler(euler.set(angle(), angle(), angle(), 'YXZ')).toArray(turns, 4 * at);
    sizes[at] = 0.1 * (1 - SIZE_SPREAD * Math.random());
    kinds[at] = prototypes * Math.random();
  }
  for (let at = 0; at < COUNT; at++) bear(at);

  const frame = () => {
    for (const mesh of meshes) mesh.count = 0;
    for (let at = 0; at < COUNT; at++) {
      ages[at] += STEP;
      if (ages[at] >= LIFE) {
        ages[at] -= LIFE;
        bear(at);
      }
      velocities[3 * at + 1] += GRAVITY * STEP;
      velocity.fromArray(velocities, 3 * at);
      position
        .fromArray(positions, 3 * at)
        .addScaledVector(velocity, STEP)
        .toArray(positions, 3 * at);
      rotation.setFromUnitVectors(UP, velocity.normalize()).multiply(turn.fromArray(turns, 4 * at));
      const mesh = meshes[kinds[at]];
      mesh.setMatrixAt(
        mesh.count++,
        matrix.compose(position, rotation, scale.setScalar(sizes[at])),
      );
    }
    for (const mesh of meshes) mesh.instanceMatrix.needsUpdate = true;
    world.updateMatrixWorld();
  };
  return Object.assign(frame, { meshes: () => meshes });
}

/** Of all that is drawn: how many, how large on average, and how far their Y axes point down. */
function summaryOf(meshes) {
  const matrix = new Matrix4();
  const axis = new Vector3();
  const sums = { count: 0, size: 0, slope: 0 };
  for (const mesh of meshes)
    for (let at = 0; at < mesh.count; at++) {
      axis.setFromMatrixColumn(mesh.getMatrixAt(at, matrix), 1);
      sums.count++;
      sums.size += axis.length() / COUNT;
      sums.slope += axis.normalize().y / COUNT;
    }
  return sums;
}

const CASES = [
  { title: 'one cube', prototypes: 1, shape: 'cube', goal: 3 },
  { title: 'four cubes', prototypes: 4, shape: 'cube', goal: 3 },
  { title: 'a fine sphere', prototypes: 1, shape: 'sphere', goal: 3 },
  {
    title: 'a twisted cube, which the processor poses',
    prototypes: 1,
    shape: 'cube',
    isTwisted: true,
  },
];

export async function replicas() {
  for (const { title, goal, ...setting } of CASES) {
    const ours = await rigwire(setting);
    const theirs = plainLoop(setting.prototypes);
    for (let frame = 0; frame < LIFE / STEP; frame++) theirs();
    const peer = 'A plain loop into an InstancedMesh';
    const times = await race({ Rigwire: ours, [peer]: theirs });
    const expected = summaryOf(theirs.meshes());
    for (const [name, value] of Object.entries(summaryOf(ours.meshes())))
      assert(
        Math.abs(value / expected[name] - 1) < 0.03,
        `${name}: ${value}, and not ${expected[name]}`,
      );
    report(`100,000 moving replicas of ${title}`, times, { [peer]: goal });
    reportBytes({ Rigwire: ours }, { calls: 8 });
  }
}
