// Meshes in tests. What is measured here is measured on the triangles that three.js is given.

import { Box3, Matrix4, Scene, Triangle, Vector3 } from 'three';
import { expect } from 'vitest';
import { requirePort } from '../../src/kit/registry.ts';
import { showScene } from '../../src/three.ts';
import { item } from './particles.js';
import { build } from './scenes.js';

export function meshAt(scene, address) {
  const at = address.lastIndexOf(':');
  const owner = scene.composed.find(address.slice(0, at));
  return scene.evaluation.peek(owner, requirePort(owner, address.slice(at + 1)));
}

export const rowsOf = (values, size = 3) =>
  Array.from({ length: values.length / size }, (_, at) => [
    ...values.subarray(size * at, size * (at + 1)),
  ]);

export const pointsAt = (scene, address = 'mesh:shape') => rowsOf(meshAt(scene, address).points);

export const polygonsOf = ({ polygons: { starts, corners } }) =>
  [...starts.subarray(1)].map((end, at) => [...corners.subarray(starts[at], end)]);

export const mapOf = ({ maps }, kind, name) =>
  maps.find((map) => map.kind === kind && (name === undefined || map.name === name));

/** The commands for nodes `n0`, `n1`… that each take the one before, and a `mesh` that shows the last. */
export function chain(...steps) {
  const nodes = steps.map((step, at) => {
    const [type, values] = [step].flat();
    return item(type, `n${at}`, { ...(at && { source: `n${at - 1}:geometry` }), ...values });
  });
  return [...nodes, item('mesh', 'mesh', { geometry: `n${steps.length - 1}:geometry` })].join('\n');
}

export async function model(...steps) {
  const scene = await build(chain(...steps));
  expect(scene.diagnostics()).toEqual([]);
  return Object.assign(scene, { mesh: meshAt(scene, 'mesh:shape') });
}

export const deformer = (type, id, values, mesh = 'mesh') =>
  `${item(type, id, values)}\nchannel.link add {${id}:deformer} {${mesh}:deformers}`;

/** Gives each drawn object's vertices in the world, as skins, morphs and instances put them, and their order. */
function eachDrawn(root, visit) {
  root.updateMatrixWorld(true);
  root.traverseVisible((object) => {
    const { geometry, isMesh, isInstancedMesh } = object;
    if (!geometry) return;
    const {
      index,
      attributes: { position },
    } = geometry;
    const own = Array.from({ length: position.count }, (_, at) =>
      isMesh
        ? object.getVertexPosition(at, new Vector3())
        : new Vector3().fromBufferAttribute(position, at),
    );
    for (let copy = 0; copy < (isInstancedMesh ? object.count : 1); copy++) {
      const matrix = object.matrixWorld.clone();
      if (isInstancedMesh)
        matrix.multiply(new Matrix4().fromArray(object.instanceMatrix.array, 16 * copy));
      visit(
        own.map((point) => point.clone().applyMatrix4(matrix)),
        index?.array ?? [...own.keys()],
        isMesh,
      );
    }
  });
}

/** Three for each triangle. */
export function cornersOf(root) {
  const corners = [];
  eachDrawn(
    root,
    (points, order, isMesh) => isMesh && order.forEach((at) => corners.push(points[at])),
  );
  return corners;
}

export const shown = (scene) => (scene.view ??= showScene(scene, new Scene())).object;

export function measure(root) {
  const [box, triangle, normal] = [new Box3(), new Triangle(), new Vector3()];
  let [area, volume, triangles] = [0, 0, 0];
  eachDrawn(root, (points, order, isMesh) => {
    for (const at of order) box.expandByPoint(points[at]);
    for (let at = 0; isMesh && at < order.length; at += 3, triangles++) {
      const { a, b, c } = triangle.setFromPointsAndIndices(
        points,
        order[at],
        order[at + 1],
        order[at + 2],
      );
      area += triangle.getArea();
      volume += a.dot(normal.crossVectors(b, c)) / 6;
    }
  });
  return { area, volume, bounds: [...box.min, ...box.max], triangles };
}

/** The largest gap between the corners of two objects' triangles, taken in order. */
export function gapBetween(a, b) {
  const [one, other] = [a, b].map(cornersOf);
  expect(one.length).toBe(other.length);
  return one.reduce((most, point, at) => Math.max(most, point.distanceTo(other[at])), 0);
}

/** Each edge is run along once in each direction. Gives Euler's characteristic. */
export function expectClosed(mesh) {
  const polygons = polygonsOf(mesh);
  const edges = polygons.flatMap((own) =>
    own.map((point, at) => `${point} ${own[(at + 1) % own.length]}`),
  );
  const all = new Set(edges);
  expect(all.size).toBe(edges.length);
  expect(edges.filter((edge) => !all.has(edge.split(' ').reverse().join(' ')))).toEqual([]);
  return mesh.points.length / 3 - edges.length / 2 + polygons.length;
}
