// Every node that takes geometry, on meshes that are empty, flat, mixed or deformed.

import { expect, test } from 'vitest';
import { checkGeometry } from '../../src/geometry/geometry.ts';
import { exportScene } from '../../src/index.ts';
import { nodeTypes } from '../../src/kit/registry.ts';
import { expectValid } from '../support/gltf.js';
import { chain, deformer, meshAt } from '../support/meshes.js';
import { item } from '../support/particles.js';
import { build } from '../support/scenes.js';

const ALL_MAPS = [
  ['selectByRule', { type: 'edge' }],
  'crease',
  'weightMap',
  'colorMap',
  ['polygonTag', { angle: 10 }],
  ['morphMap', { target: 'n0:geometry' }],
];
const MESHES = {
  nothing: chain(
    'cube',
    ['selectByRule', { rule: 'all' }],
    ['deletePolygons', { selection: 'selected' }],
  ),
  'a cube of no size': chain(['cube', { size: 0 }]),
  'a flattened cone': chain('cone', ['transformGeometry', { stretch: '1 0 1' }]),
  'a curve of no length': chain(['polyline', { points: '1 1 1, 1 1 1', smooth: 1 }]),
  'faces and curves': `${item('circle', 'ring')}\n${chain('cube', ...ALL_MAPS)}\n${item('merge', 'both', { sources: 'n6:geometry' })}\nchannel.link add {ring:geometry} {both:sources}\nchannel.link add {both:geometry} {mesh:geometry}`,
  'a bent mesh with every map': `${chain(['cylinder', { sides: 5, segments: 2 }], ...ALL_MAPS)}\n${deformer('bend', 'bent')}`,
};
const REFUSALS = /has no (curve|\w+ map)|not a closed solid|must come from a Cage/;

test.each(Object.entries(MESHES))('%s', async (_, commands) => {
  const lines = [commands, 'scene.range 0 0'];
  const makers = [];
  for (const { type, layout } of nodeTypes()) {
    const inputs = layout.channels.filter(
      ({ role, type }) => role === 'input' && /^(geometry|surface)$/.test(type),
    );
    if (type === 'mesh' || (!inputs.length && !layout.ports.has('deformer'))) continue;
    lines.push(
      item(type, `${type}_`, Object.fromEntries(inputs.map(({ path }) => [path, 'mesh:shape']))),
    );
    if (layout.ports.has('deformer'))
      lines.push(
        item('deform', `${type}_on`, { source: 'mesh:shape', deformers: `${type}_:deformer` }),
      );
    else if (!layout.ports.has('geometry')) continue;
    const maker = layout.ports.has('deformer') ? `${type}_on` : `${type}_`;
    lines.push(item('mesh', `${type}_shown`, { geometry: `${maker}:geometry` }));
    makers.push(maker);
  }
  const scene = await build(`${lines.join('\n')}\nchannel.value 20 {fur_:amount}`);
  expect(scene.diagnostics().filter(({ message }) => !REFUSALS.test(message))).toEqual([]);
  const made = makers.flatMap((id) => meshAt(scene, `${id}:geometry`) ?? []);
  expect(made.map(checkGeometry).length).toBeGreaterThan(20);
  await expectValid((await exportScene(scene, 'out.glb')).bytes);
  await Promise.all(
    ['a.obj', 'a.mesh.ply'].map((name) =>
      exportScene(scene, name).catch((error) => expect(error.message).toMatch(/shows none/)),
    ),
  );
});
