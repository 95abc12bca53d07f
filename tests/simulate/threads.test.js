import { setTimeout } from 'node:timers/promises';
import { runInThisContext } from 'node:vm';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { Thread } from '../../src/core/worker-pool.ts';
import { stopHelpers } from '../../src/fields/helpers.ts';
import { Runner } from '../../src/fields/runner.ts';
import { taskSources } from '../../src/fields/task.ts';
import { createScene } from '../../src/index.ts';
import { filter, hashAt, item, key, particlesAt, WEIGHTLESS } from '../support/particles.js';

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});
afterAll(stopHelpers);

async function sceneOf(commands, threads = 1) {
  const scene = createScene({ threads });
  await scene.run(commands.flat(2).join('\n'));
  return scene;
}

const sim = (values, id = 'sim') => item('particleSim', id, values);
/** A mesh that is mirrored, and turns. */
const mesh = (type) => [
  item(type, 'shape'),
  item('mesh', 'mesh', { geometry: 'shape:geometry', scl: '1 -2 1' }),
  key('mesh:rot.Y', 0, 0),
  key('mesh:rot.Y', 1, 200),
];
const surface = 'mesh:surface';
const bouncing = (burst, values) => [
  sim({}, 'parents'),
  mesh('cube'),
  filter('radialEmitter', 'emitter', { burst, speed: 60, speedSpread: 0.9 }, 'parents'),
  filter('meshCollider', 'walls', { surface, ...values }, 'parents'),
];

const SCENES = {
  'a flock': [
    sim(),
    filter('volumeEmitter', 'emitter', { burst: 5000, radius: 3, speed: 1 }),
    filter('flock', 'birds', { speed: 2 }),
  ],
  'a radial emitter with a keyed rate': [
    sim(),
    filter('radialEmitter', 'emitter'),
    key('emitter:rate', 0, 1.1e6),
    key('emitter:rate', 1, 2e6),
  ],
  'a shape that is filled': [sim(), filter('volumeEmitter', 'e', { burst: 9000, shape: 'sphere' })],
  'a mesh that is filled': [
    sim(),
    mesh('torus'),
    filter('volumeEmitter', 'e', { burst: 900, surface }),
  ],
  'a surface emitter': [
    sim(),
    mesh('torus'),
    filter('surfaceEmitter', 'e', { burst: 5000, surface }),
  ],
  'a curve emitter': [
    sim(),
    mesh('helix'),
    filter('curveEmitter', 'e', { burst: 2000, curve: surface }),
  ],
  'a mesh collider, and the splashes from its events': [
    sim(),
    bouncing(2500),
    filter('sourceEmitter', 'e', { source: 'parents:particles', when: 'collision', count: 8 }),
  ],
  trails: [
    sim(),
    sim({}, 'parents'),
    filter('radialEmitter', 'emitter', { burst: 17_000, rate: 9000 }, 'parents'),
    filter('sourceEmitter', 'e', { source: 'parents:particles', rate: 40 }),
  ],
};

describe.each(Object.keys(SCENES))('S1: %s gives the same bits', (name) => {
  async function hashWith(threads) {
    const scene = await sceneOf(SCENES[name], threads);
    const hash = hashAt(scene, 2 / 60);
    expect([scene.diagnostics(), scene.channel('sim:count').get() > 800]).toEqual([[], true]);
    return hash;
  }
  let alone;
  const expected = () => (alone ??= hashWith(1));

  test('on three threads', async () => {
    const hash = await expected();
    const post = vi.spyOn(Thread.prototype, 'post');
    const isShared = ([{ work }]) => work && (name === 'a flock' ? work.loops : work.data);
    // A helper is offered jobs only once it has started, and new shared memories replace the helpers.
    const scene = await sceneOf(SCENES[name], 3);
    for (let seed = 1; !post.mock.calls.some(isShared); seed++) {
      await setTimeout(20);
      await scene.run(`channel.value ${seed} channel:{sim:ageMax}`);
      hashAt(scene, 1 / 60);
    }
    await scene.run('channel.value 0 channel:{sim:ageMax}');
    expect(hashAt(scene, 2 / 60)).toBe(hash);
  });

  test('when each task is made from its text, and gets a copy of its data, as in a helper', async () => {
    const hash = await expected();
    vi.spyOn(Runner.prototype, 'runTask').mockImplementation((task, data, first, end) =>
      Boolean(runInThisContext(taskSources[task.id])(structuredClone(data), first, end)),
    );
    expect(await hashWith(2)).toBe(hash);
  });

  test('without shared memory', async () => {
    const hash = await expected();
    vi.stubGlobal('SharedArrayBuffer', undefined);
    expect(await hashWith(3)).toBe(hash);
  });
});

test('a mesh collider raises the event of every particle, in their order, over several batches', async () => {
  const scene = await sceneOf(
    [
      sim(WEIGHTLESS),
      sim(WEIGHTLESS, 'parents'),
      item('cube', 'cube'),
      item('mesh', 'mesh', { geometry: 'cube:geometry' }),
      filter('radialEmitter', 'emitter', { rate: 0, burst: 70_000, speed: 90 }, 'parents'),
      filter('meshCollider', 'walls', { surface, kill: true }, 'parents'),
      filter('sourceEmitter', 'e', {
        source: 'parents:particles',
        when: 'death',
        count: 1,
        speed: 0,
      }),
    ],
    2,
  );
  const parents = particlesAt(scene, 0, 'parents');
  const children = particlesAt(scene, 1 / 60);
  expect([children.length, scene.channel('parents:count').get()]).toEqual([70_000, 0]);
  const isAtWall = ({ vel }, at) => {
    const time = 0.5 / Math.max(...vel.map(Math.abs));
    return vel.every((speed, axis) => Math.abs(speed * time - children[at].pos[axis]) < 1e-3);
  };
  expect(parents.every(isAtWall)).toBe(true);
});

test('a trail of any rate stops at the limit at once', async () => {
  const scene = await sceneOf([
    sim({ limit: 1000 }),
    sim({}, 'parents'),
    filter('radialEmitter', 'emitter', { burst: 1000, rate: 1000 }, 'parents'),
    filter('sourceEmitter', 'e', { source: 'parents:particles', rate: 1e18 }),
  ]);
  expect(particlesAt(scene, 1 / 60).length).toBe(1000);
  expect(scene.diagnostics()[0].message).toContain('limit of 1000 particles');
});
