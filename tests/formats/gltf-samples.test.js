import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Box3, Scene } from 'three';
import { describe, expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { showScene } from '../../src/three.ts';
import { io } from '../support/cart.js';
import { expectValid, play, timesIn } from '../support/gltf.js';
import { expectClose, hasSamples, open, SAMPLES, valueAt } from '../support/scenes.js';

const FOLDER = join(SAMPLES, 'gltf');
const COMPRESSED = ['Box_Draco.glb', 'BoxMeshopt.glb'];
const files = hasSamples
  ? readdirSync(FOLDER, { recursive: true }).filter((name) => /\.gl(b|tf)$/.test(name))
  : [];

function triangles(root) {
  let count = 0;
  root.traverse(({ isMesh, geometry, count: copies = 1 }) => {
    if (isMesh) count += (copies * (geometry.index ?? geometry.attributes.position).count) / 3;
  });
  return count;
}

describe.skipIf(!hasSamples)('the public samples', () => {
  test.each(files.filter((name) => !COMPRESSED.includes(name)))(
    '%s plays as three.js plays it, in and out',
    async (name) => {
      const scene = await open(join(FOLDER, name));
      const { bytes } = await exportScene(scene, 'out.glb');
      expect(scene.diagnostics()).toEqual([]);
      await expectValid(bytes);

      const source = await io.read(join(FOLDER, name));
      const buffers = source.getRoot().listBuffers();
      for (const accessor of source.getRoot().listAccessors()) accessor.setBuffer(buffers[0]);
      for (const buffer of buffers.slice(1)) buffer.dispose();
      const [original, exported] = [await play(await io.writeBinary(source)), await play(bytes)];
      const items = [...scene.store.items.values()].filter(({ type }) =>
        /^(locator|mesh|camera)|Light$/.test(type),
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
      const hasSkin = Boolean(original.json.skins);
      const hasMorph = original.json.meshes.some(({ primitives }) => primitives[0].targets);
      expect([/skin/.test(scene.warnings), /morph/.test(scene.warnings)]).toEqual([
        hasSkin,
        hasMorph,
      ]);
      if (hasSkin || hasMorph || name.includes('instancing')) return;
      const [a, b] = [exported, original].map((model) =>
        new Box3().setFromObject(model.scene, true),
      );
      expectClose([...a.min, ...a.max], [...b.min, ...b.max], 1e-3);
    },
  );

  test.each(COMPRESSED)('%s is refused, with the extension named', async (name) => {
    await expect(open(join(FOLDER, name))).rejects.toThrow(new RegExp(`${name}.*_compression`));
  });
});
