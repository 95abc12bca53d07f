// Nested replicators and the instances in a geometry, pixel by pixel.

import { expect, test } from 'vitest';
import { createGeometry, createInstances } from '../../src/kit.ts';
import { defineDrawing, row } from '../support/instances.js';
import { item, key } from '../support/particles.js';
import { above, filmOf } from '../support/rendering.js';
import { expectClose } from '../support/scenes.js';

const drawing = defineDrawing();
/** It faces up, and covers one pixel of an 8 by 8 picture of 8 by 8 metres. */
const TILE = createGeometry({
  points: Float32Array.of(0, 0, 0, 0, 0, 1, 1, 0, 1, 1, 0, 0),
  corners: Uint32Array.of(0, 1, 2, 3),
  starts: 4,
});

/** The places, as "x z", of the tiles whose middles are seen. */
function tilesIn(film) {
  const pixels = Array.from({ length: 64 }, (_, at) => [at % 8, at >> 3]);
  return pixels.filter(([x, y]) => film.at(x, y, 'id')[0]).map(([x, y]) => `${x - 4} ${y - 4}`);
}

test('a mirrored replicator within a replicator shows at every place', async () => {
  const film = await filmOf(
    [
      above(8),
      drawing('tile', () => TILE, { visible: false }),
      row('inner', 'tile', 2, 'X', 4, { visible: false, scl: '-1 1 1', pos: '9 9 9' }),
      row('outer', 'inner', 3, 'Z', 3),
    ],
    { outputs: 'id', samples: 1 },
  );
  expect(tilesIn(film)).toEqual([-3, 0, 3].flatMap((z) => [`-3 ${z}`, `1 ${z}`]));
});

test("a material reads an instance's attribute through a replicator around it", async () => {
  const tiles = () =>
    createInstances(TILE, { translations: [0, 0, 0, 2, 0, 0], attributes: { heat: [0.25, 0.75] } });
  const film = await filmOf(
    [
      above(8),
      item('attribute', 'read', { name: 'heat' }),
      item('material', 'paint', { baseColor: 'read:color' }),
      drawing('tiles', tiles, { visible: false, material: 'paint:material' }),
      row('outer', 'tiles', 2, 'Z', 4),
    ],
    { outputs: 'albedo', samples: 16 },
  );
  // The pixel filter reaches past a tile, so its colour is weighed by its cover.
  const albedoAt = (x, y) => film.at(x, y, 'albedo')[0] / film.at(x, y, 'alpha')[0];
  expectClose(
    [2, 6].flatMap((y) => [albedoAt(4, y), albedoAt(6, y)]),
    [0.25, 0.75, 0.25, 0.75],
    1e-3,
  );
});

test('instances move by their ids, though their order and their count change', async () => {
  const tiles = (t) =>
    t
      ? createInstances(TILE, {
          translations: [2, 0, 2 - 24 * t, 9, 9, 9, -2 + 48 * t, 0, -2],
          ids: Uint32Array.of(8, 1, 7),
        })
      : createInstances(TILE, { translations: [-2, 0, -2, 2, 0, 2], ids: Uint32Array.of(7, 8) });
  const film = await filmOf(
    [above(8), drawing('tiles', tiles), key('tiles:phase', 0, 0), key('tiles:phase', 1, 1)],
    { outputs: 'id motion', samples: 1 },
  );
  expect(tilesIn(film)).toEqual(['-2 -2', '2 2']);
  expectClose([...film.at(2, 2, 'motion'), ...film.at(6, 6, 'motion')], [2, 0, 0, -1], 1e-4);
});
