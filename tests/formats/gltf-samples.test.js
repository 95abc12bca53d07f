import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { Scene } from 'three';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { describe, expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { showScene } from '../../src/three.ts';
import { io } from '../support/cart.js';
import { expectValid, play, timesIn } from '../support/gltf.js';
import { measure } from '../support/meshes.js';
import { expectClose, hasSamples, open, SAMPLES, valueAt } from '../support/scenes.js';

const FOLDER = join(SAMPLES, 'gltf');
const files = hasSamples
  ? readdirSync(FOLDER, { recursive: true }).filter((name) => /\.gl(b|tf)$/.test(name))
  : [];

const unpacker = new NodeIO().registerExtensions(ALL_EXTENSIONS).registerDependencies({
  'draco3d.decoder': await draco.createDecoderModule(),
  'meshopt.decoder': await MeshoptDecoder.ready.then(() => MeshoptDecoder),
});

function triangles(root) {
  let count = 0;
  root.traverse(({ isMesh, geometry, count: copies = 1 }) => {
    if (isMesh) count += (copies * (geometry.index ?? geometry.attributes.position).count) / 3;
  });
  return count;
}

describe.skipIf(!hasSamples)('the public samples', () => {
  test.each(files)('%s plays as three.js plays it, in and out', async (name) => {
    const scene = await open(join(FOLDER, name));
    const { bytes } = await exportScene(scene, 'out.glb');
    expect(scene.diagnostics()).toEqual([]);
    await expectValid(bytes);

    const source = await unpacker.read(join(FOLDER, name));
    for (const extension of source.getRoot().listExtensionsUsed())
      if (/compression/.test(extension.extensionName)) extension.dispose();
    const buffers = source.getRoot().listBuffers();
    for (const accessor of source.getRoot().listAccessors()) accessor.setBuffer(buffers[0]);
    for (const buffer of buffers.slice(1)) buffer.dispose();
    const [original, exported] = [await play(await io.writeBinary(source)), await play(bytes)];
    const items = [...scene.store.items.values()].filter(({ type }) =>
      /^(locator|joint|mesh|camera)|Light$/.test(type),
    );
    const ofNodes = items.filter(({ id }) => !id.includes(' instance'));
    expect(ofNodes).toHaveLength(original.nodes.length);

    for (const time of timesIn(scene.range)) {
      original.seek(time);
      exported.seek(time);
      for (const item of items) {
        const matrix = valueAt(scene, `${item.id}:worldMatrix`, time);
        const size = Math.max(1, ...matrix.map(Math.abs));
        const given = original.nodes[ofNodes.indexOf(item)];
        if (given)
          expectClose(matrix, given.matrixWorld.elements, 1e-4 * size, `${item.id} at ${time}`);
        const gaps = exported
          .named(item.name)
          .map(({ matrixWorld }) =>
            Math.max(...matrix.map((x, i) => Math.abs(x - matrixWorld.elements[i]))),
          );
        expect(Math.min(...gaps), `${item.id} at ${time}`).toBeLessThan(5e-4 * size);
      }
    }

    const shown = showScene(scene, new Scene()).object;
    expect([triangles(exported.scene), triangles(shown)]).toEqual(
      Array(2).fill(triangles(original.scene)),
    );
    const bends =
      original.json.skins || original.json.meshes.some(({ primitives }) => primitives[0].targets);
    for (const time of bends ? timesIn(scene.range, 3) : [0]) {
      scene.setTime(time);
      const [wanted, ...found] = [original, exported, { scene: shown }].map((model) => {
        model.seek?.(time);
        return measure(model.scene);
      });
      const size = Math.max(1, ...wanted.bounds.map(Math.abs));
      for (const { area, bounds } of found) {
        expectClose(area, wanted.area, 2e-4, `the area at ${time}`);
        expectClose(
          bounds.map((x) => x / size),
          wanted.bounds.map((x) => x / size),
          3e-4,
          `the bounds at ${time}`,
        );
      }
    }
  });

  test.each(['Box_Draco.glb', 'BoxMeshopt.glb'])(
    '%s, with its data damaged, says so',
    async (name) => {
      const bytes = readFileSync(join(FOLDER, name));
      const start = 28 + bytes.readUint32LE(12);
      await expect(open(bytes.fill(255, start))).rejects.toThrow(/_compression data is damaged/);
    },
  );
});
