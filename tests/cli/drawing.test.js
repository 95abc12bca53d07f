// The manual's plug-in that draws, through the command line.

import { readFileSync } from 'node:fs';
import { NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { workplace } from '../support/cli.js';
import { COPIES, errorOf, HEAD_ON, RING_FILES, RING_LINES } from '../support/drawing.js';
import { expectValid } from '../support/gltf.js';
import { expectClose } from '../support/scenes.js';

test('a plug-in of under 60 lines adds instances whose own attribute shows in a render and a GLB', async () => {
  const plugin = RING_FILES['ring.mjs'];
  expect(plugin.split('\n').length).toBeLessThan(60);
  expect(plugin.match(/from '.*'/g)).toEqual(["from 'rigwire/kit'"]);
  const { rigwire, path } = workplace({
    ...RING_FILES,
    'heat.lxm': `${RING_FILES['heat.lxm']}${HEAD_ON}`,
  });
  for (const line of RING_LINES) {
    const { status, stderr } = rigwire(
      line.startsWith('render') ? `${line} --size 64x48 --samples 4` : line,
    );
    expect(status, stderr).toBe(0);
  }
  expect(errorOf(decode(readFileSync(path('heat.png'))))).toBeLessThanOrEqual(1);

  const bytes = new Uint8Array(readFileSync(path('heat.glb')));
  await expectValid(bytes);
  const root = (await new NodeIO().registerExtensions(ALL_EXTENSIONS).readBinary(bytes)).getRoot();
  const batches = root
    .listNodes()
    .flatMap((node) => node.getExtension('EXT_mesh_gpu_instancing') ?? []);
  expect([root.listMeshes().length, batches.length]).toEqual([1, 1]);
  const valuesOf = (name) => [...batches[0].getAttribute(name).getArray()];
  expectClose(
    valuesOf('TRANSLATION'),
    COPIES.flatMap(({ place }) => place),
    1e-6,
  );
  expectClose(
    valuesOf('_HEAT'),
    COPIES.map(({ heat }) => heat),
    1e-6,
  );
});
