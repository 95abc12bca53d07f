import { test } from 'vitest';
import { createInstances } from '../../src/geometry/instances.ts';
import { channel, defineNode } from '../../src/kit.ts';
import { pointsAt } from '../support/meshes.js';
import { build, expectClose } from '../support/scenes.js';

const TRIANGLE = {
  points: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 0, 1),
  polygons: { starts: Uint32Array.of(0, 3), corners: Uint32Array.of(0, 1, 2) },
  maps: [],
};

defineNode({
  type: 'twoTriangles',
  label: 'Two triangles',
  category: 'Geometry',
  help: 'Two instances of a triangle.',
  inputs: {},
  outputs: { geometry: channel.geometry('The instances.') },
  evaluate: () => ({ geometry: createInstances(TRIANGLE, { translations: [0, 0, 0, 5, 0, 0] }) }),
});

test("the polygons of a mesh's instances can be selected and moved, and a macro does so again", async () => {
  const start = `item.create twoTriangles pair
    item.create mesh mesh
    channel.link add {pair:geometry} {mesh:geometry}`;
  const scene = await build(start);
  await scene.run('select.element 1 type:polygon item:mesh\nmacro.record on\nmesh.move {0 2 0}');
  const macro = await scene.run('macro.saveRecorded ?');
  const replay = await build(start);
  await replay.run(macro);
  const expected = [0, 0, 0, 1, 0, 0, 0, 0, 1, 5, 2, 0, 6, 2, 0, 5, 2, 1];
  for (const own of [scene, replay]) expectClose(pointsAt(own).flat(), expected);
});
