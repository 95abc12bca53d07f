import { test } from 'vitest';
import { item } from '../support/particles.js';
import { above, filmOf, sky, thing } from '../support/rendering.js';
import { expectClose } from '../support/scenes.js';

test('a scene at survey coordinates renders as it does at the origin, shadows included', async () => {
  const filmAt = (x, z) =>
    filmOf(
      [
        thing('ground', ['plane', { size: 0.3 }], {}, { pos: `${x} 0 ${z}` }),
        thing('ball', ['sphere', { radius: 0.04 }], {}, { pos: `${x} 0.08 ${z}` }),
        item('directionalLight', 'sun', { rot: '-45 0 0' }),
        sky(0),
        above(0.4, { pos: `${x} 10 ${z}` }),
      ],
      { width: 16, height: 16, samples: 16 },
    );
  const near = await filmAt(0, 0);
  const far = await filmAt(500000.1, 4649776.2);
  expectClose(far.mean('alpha'), (0.3 / 0.4) ** 2, 0.01);
  expectClose(far.mean() / near.mean(), 1, 0.01);
});
