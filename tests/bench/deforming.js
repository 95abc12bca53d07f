// Half a million points, twisted and roughened. A frame is timed from `setTime` until the mesh is ready to draw,
// beside a three.js mesh that a plain loop deforms. Then the exact points alone, which a query or an export asks for.

import assert from 'node:assert/strict';
import { createScene } from 'rigwire';
import { showScene } from 'rigwire/three';
import { BufferAttribute, BufferGeometry, Mesh, Scene, Vector3 } from 'three';
import { figure, race, report, reportBytes, verdict } from './measure.js';
import { hash } from './particle-peers.js';
import { simplex } from './simplex.js';

const HEIGHT = 4;
const SCALE = 3;
const DEPTH = 0.2;
/** The twist is a whole turn after so many seconds, which no run reaches. */
const DURATION = 100_000;
const timeOf = (tick) => 0.3 * DURATION + tick / 60;

async function twistedTube(sides, segments) {
  const scene = createScene();
  await scene.run(`item.create cylinder tube
channel.value ${HEIGHT} {tube:height}
channel.value ${sides} {tube:sides}
channel.value ${segments} {tube:segments}
channel.value 0 {tube:caps}
item.create mesh mesh
channel.link add {tube:geometry} {mesh:geometry}
deformer.add twist {mesh} twist
channel.key 0 0 {twist:angle} linear
channel.key ${DURATION} 360 {twist:angle} linear
deformer.add vertexOperator {mesh} roughen
item.create fractalNoise noise
channel.value 1 {noise:octaves}
channel.value ${SCALE} {noise:scale}
channel.link add {noise:value} {roughen:offset.Y}
channel.value ${DEPTH} {roughen:falloff}`);
  return scene;
}

/** Handles describe geometry, and do not hand it out. */
function geometryAt({ evaluation: { evaluator } }, path) {
  const placed = evaluator.plan.items.get('mesh');
  return evaluator.read(placed, placed.layout.ports.get(path));
}

/** Gives the function that writes the deformed points of a tick into `result`. */
function plainLoop(points, result) {
  const shift = hash(0, 0) >>> 8;
  return (tick) => {
    const rate = (2 * Math.PI * timeOf(tick)) / DURATION / HEIGHT;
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
}

async function shownTube(sides, segments) {
  const scene = await twistedTube(sides, segments);
  const world = new Scene();
  const start = performance.now();
  const view = showScene(scene, world);
  const firstFrame = performance.now() - start;
  const frame = (tick) => {
    scene.setTime(timeOf(tick));
    world.updateMatrixWorld();
  };
  return { mesh: view.objectOf('mesh').children[0], frame, firstFrame };
}

async function wholeFrame() {
  const own = await shownTube(500, 999);
  const small = await shownTube(50, 99);
  const { index, attributes } = own.mesh.geometry;
  const rest = attributes.restPosition.array;
  const position = new BufferAttribute(new Float32Array(rest.length), 3);
  const geometry = new BufferGeometry().setIndex(index).setAttribute('position', position);
  const world = new Scene().add(new Mesh(geometry));
  const deform = plainLoop(rest, position.array);
  const three = (tick) => {
    deform(tick);
    position.needsUpdate = true;
    geometry.computeVertexNormals();
    geometry.computeBoundingSphere();
    world.updateMatrixWorld();
  };

  own.frame(40);
  three(40);
  const found = new Vector3();
  const wanted = new Vector3();
  for (let vertex = 0; vertex < position.count; vertex++) {
    own.mesh.getVertexPosition(vertex, found);
    assert(found.distanceTo(wanted.fromBufferAttribute(position, vertex)) < 1e-4);
  }

  const peer = 'three.js, a loop and its normals';
  const contenders = { Rigwire: own.frame, [peer]: three, small: small.frame };
  const { small: ofSmall, ...times } = await race(contenders, { rounds: 9, roundTime: 200 });
  report('A whole frame of 500,000 points, twisted and displaced by noise', times, { [peer]: 100 });
  const growth = times.Rigwire / ofSmall;
  console.log(
    `  That is ${figure(growth)}× the cost of 5,000 points, ${verdict(growth < 2, '2×')}`,
  );
  console.log(
    `  The first frame, which makes the mesh and its tables, takes ${figure(own.firstFrame)} ms`,
  );
  reportBytes({ Rigwire: own.frame, 'Rigwire, 5,000 points': small.frame });
}

async function exactPoints() {
  const scene = await twistedTube(500, 999);
  const { points } = geometryAt(scene, 'geometry');
  const plain = plainLoop(points, new Float32Array(points.length));
  const step = (tick) => {
    scene.setTime(timeOf(tick));
    return geometryAt(scene, 'shape').points;
  };
  const wanted = plain(40);
  const found = step(40);
  assert(found.length === 1_500_000 && found.every((x, at) => Math.abs(x - wanted[at]) < 1e-4));
  const times = await race({ Rigwire: step, 'a plain loop': plain }, { rounds: 9, roundTime: 200 });
  report('Their exact places, on demand', times, { 'a plain loop': 3 });
}

export async function deforming() {
  await wholeFrame();
  await exactPoints();
}
