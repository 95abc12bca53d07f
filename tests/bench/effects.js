// A whole frame of an effect: from setting a time between two steps until the three.js objects are ready to draw.

import assert from 'node:assert/strict';
import { createScene } from 'rigwire';
import { showScene } from 'rigwire/three';
import { MeshBasicMaterial, Scene } from 'three';
import * as quarks from 'three.quarks';
import { race, report, reportBytes } from './measure.js';
import { GRAVITY, STEP } from './particle-peers.js';

const COUNT = 200_000;
const LIFE = 2;

async function ours() {
  const scene = createScene({ threads: 1 });
  const filters = {
    jet: 'radialEmitter',
    eddies: 'turbulenceForce',
    tint: 'colorOverLife',
    growth: 'sizeOverLife',
  };
  await scene.run(
    [
      'item.create particleSim sim',
      ...Object.entries(filters).flatMap(([id, type]) => [
        `item.create ${type} ${id}`,
        `channel.link add {${id}:filter} {sim:filters}`,
      ]),
      `channel.value ${LIFE} channel:{sim:ageMax}`,
      `channel.value ${COUNT / LIFE} channel:{jet:rate}`,
    ].join('\n'),
  );
  const world = new Scene();
  const view = showScene(scene, world);
  let steps = Math.ceil(LIFE / STEP);
  function frame() {
    scene.setTime((++steps + 0.4) * STEP);
    world.updateMatrixWorld();
  }
  return { frame, drawn: () => view.objectOf('sim').children[0].material.particles.count.value };
}

function theirs() {
  const { Bezier, ConstantValue, PiecewiseBezier, Vector3 } = quarks;
  const colors = [new Vector3(1, 1, 1), new Vector3(1, 0.45, 0.05), new Vector3(0.4, 0.02, 0)];
  const ones = () => new Vector3(1, 1, 1);
  const system = new quarks.ParticleSystem({
    duration: 1e6,
    worldSpace: true,
    shape: new quarks.PointEmitter(),
    startLife: new ConstantValue(LIFE),
    startSpeed: new ConstantValue(1),
    emissionOverTime: new ConstantValue(COUNT / LIFE),
    behaviors: [
      new quarks.ApplyForce(new Vector3(0, -1, 0), new ConstantValue(-GRAVITY)),
      new quarks.TurbulenceField(ones(), 1, ones(), ones()),
      new quarks.ColorOverLife(new quarks.Gradient(colors.map((color, at) => [color, at / 2]))),
      new quarks.SizeOverLife(new PiecewiseBezier([[new Bezier(1, 1, 0.7, 0), 0]])),
    ],
    material: new MeshBasicMaterial(),
  });
  const renderer = new quarks.BatchedRenderer();
  const world = new Scene().add(renderer, system.emitter);
  renderer.addSystem(system);
  // It fills up in long steps, which are quicker.
  for (let time = 0; time < LIFE; time += 0.1) renderer.update(0.1);
  function frame() {
    renderer.update(STEP);
    world.updateMatrixWorld();
  }
  return { frame, drawn: () => renderer.batches[0].geometry.instanceCount };
}

export async function effects({ rounds = 9 } = {}) {
  const rigwire = await ours();
  const peer = theirs();
  for (let frame = 0; frame < 30; frame++) rigwire.frame();
  const contenders = { Rigwire: rigwire.frame, 'three.quarks': peer.frame };
  const times = await race(contenders, { rounds, roundTime: 300 });
  for (const { drawn } of [rigwire, peer]) assert(Math.abs(drawn() / COUNT - 1) < 0.06);
  const title = 'A frame of 200,000 particles with turbulence, and colour and size over life';
  report(title, times, { 'three.quarks': 15 });
  reportBytes({ Rigwire: rigwire.frame }, { calls: 8 });
}
