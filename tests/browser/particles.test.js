import { expect, test } from 'vitest';
import { expectValid } from '../support/gltf.js';
import { burst, busy, filter, hashAt, item } from '../support/particles.js';
import { open } from '../support/scenes.js';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const eventually = (read) => expect.poll(read, { timeout: 60_000 });

/** The particles that the worker has delivered for the playhead, as opposed to any computed on request. */
async function delivered({ page }, id) {
  const handle = await page.waitForFunction((id) => {
    const { scene } = globalThis.rigwire;
    return (
      scene.simulator.remote.delivered(id, scene.time, scene.composed) &&
      scene.channel(`${id}:particles`).get()
    );
  }, id);
  expect(await page.evaluate('rigwire.scene.simulator.host.steps')).toBe(0);
  return handle.jsonValue();
}

async function cachePanel(user) {
  await user.click('Cache');
  return user.page.getByRole('group', { name: 'Cached frames' });
}

const goTo = (user, frame) =>
  user.type(user.page.getByLabel('Frame', { exact: true }), String(frame));

test('a simulation is wired, baked and reloaded, scrubs with no step computed, and has the hash of Node', async () => {
  const user = await arrive('scene.range start:0 end:2');
  const { page, schematic } = user;
  const addAt = async (across, name) => {
    const { x, y } = await pointOf(schematic, across, 0.16);
    await page.mouse.dblclick(x, y);
    await user.choose(name);
  };
  await addAt(0.77, 'particle simulation');
  for (const [across, name, id] of [
    [0.02, 'radial emitter', 'radialEmitter'],
    [0.27, 'turbulence', 'turbulenceForce'],
    [0.52, 'plane collider', 'planeCollider'],
  ]) {
    await addAt(across, name);
    await user.drag(user.socket(id, 'output filter'), user.socket('particleSim', 'input filters'));
  }
  await user.type(user.card('radialEmitter').getByLabel('Speed', { exact: true }), '4');
  await user.click('Bake');
  await page.getByTitle('Cached: frames 0 to 48').waitFor();
  const inNode = await open((await user.download(() => user.click('Save'))).bytes);
  expect(inNode.store.find('particleSim').links.get('filters')).toHaveLength(3);

  await user.reload();
  const ruler = page.getByRole('slider', { name: 'Playhead' });
  for (const across of [0.99, 0.52, 0.1]) {
    await user.drag(await pointOf(ruler, 0.7), await pointOf(ruler, across));
    const time = await user.time();
    expect(await delivered(user, 'particleSim')).toMatchObject({
      count: Math.floor(100 * time + 1e-6),
      hash: hashAt(inNode, time, 'particleSim'),
    });
  }
  const panel = await cachePanel(user);
  await panel.getByText('49 of 49 frames').waitFor();
  await page.waitForTimeout(1000);
  expect(await panel.getByLabel('Steps computed').textContent()).toBe('0');

  await user.click('Clear the cache');
  await panel.getByText('0 of 49 frames').waitFor();
  await user.run('item.delete item:radialEmitter');
  await eventually(() =>
    user.card('particleSim').locator('.output', { hasText: 'Count' }).textContent(),
  ).toMatch(/Count\s+0\s*$/);
});

test.each([true, false])(
  'S1: with cross-origin isolation %s, the bits are those of Node',
  async (isIsolated) => {
    const user = await arrive('');
    if (!isIsolated) {
      await user.page.route('**/', async (route) =>
        route.fulfill({ body: await (await route.fetch()).body(), contentType: 'text/html' }),
      );
      await user.reload();
    }
    expect(await user.page.evaluate('crossOriginIsolated')).toBe(isIsolated);
    await user.run(busy(60_000));
    await goTo(user, 25);
    const inNode = await open((await user.download(() => user.click('Save'))).bytes);
    expect((await delivered(user, 'sim')).hash).toBe(hashAt(inNode, 25 / 24));
  },
);

test('S1: a flock, a mesh collider and emitters give the bits of Node on the threads of the built editor', async () => {
  const surface = 'mesh:surface';
  const user = await arrive(
    [
      item('particleSim', 'sim'),
      item('torus', 'torus'),
      item('mesh', 'mesh', { geometry: 'torus:geometry' }),
      filter('volumeEmitter', 'inside', { surface, rate: 40_000, speed: 2 }),
      filter('surfaceEmitter', 'outside', { surface, burst: 5000 }),
      filter('curveEmitter', 'edges', { curve: surface, burst: 2000 }),
      filter('flock', 'birds', { radius: 0.05 }),
      filter('meshCollider', 'walls', { surface }),
    ].join('\n'),
  );
  await goTo(user, 6);
  const inNode = await open((await user.download(() => user.click('Save'))).bytes);
  expect((await delivered(user, 'sim')).hash).toBe(hashAt(inNode, 6 / 24));
});

test('S7: the editor takes edits while a million particles bake, and the bake can be cancelled', async () => {
  const user = await arrive(
    [item('particleSim', 'sim'), burst(1_000_000), 'scene.range start:0 end:600'].join('\n'),
  );
  await user.click('Bake');
  await user.type(user.page.getByLabel('Scene name'), ' of a million');
  await user.run('item.create locator marker');
  await user.card('marker').waitFor();
  await user.click('Cancel: Baking');
  await user.page.getByRole('progressbar', { name: 'Baking' }).waitFor({ state: 'detached' });
  expect((await delivered(user, 'sim')).count).toBe(1_000_000);
});

test('S6: a full store gives a message, and simulation and the scene go on', async () => {
  const user = await arrive('');
  const session = await user.page.context().newCDPSession(user.page);
  const { origin } = new URL(user.page.url());
  // The browser remembers how much room a database had, until that is deleted.
  await session.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 1e6 });
  await session.send('Storage.clearDataForOrigin', { origin, storageTypes: 'indexeddb' });
  await user.page.reload();
  await user.ready();
  await user.click('New');
  await user.page.getByText('The scene is empty.').waitFor();
  await user.run(busy(2000));
  await user.click('Bake');
  await user.page.getByText('its storage is full').waitFor();
  await user.run('channel.value 1 channel:{sim:ageMax}');
  await goTo(user, 48);
  expect((await delivered(user, 'sim')).count).toBe(2000);
  await user.reload();
  expect(await user.read('sim:ageMax')).toBe(1);
});

test('a point cache is frozen from the inspector, and replicas are exported, both in workers', async () => {
  const copies = [
    item('cube', 'shape'),
    item('mesh', 'brick', { geometry: 'shape:geometry' }),
    item('pointCache', 'cache', { source: 'sim:particles' }),
    item('replicator', 'copies', { particles: 'cache:particles', prototypes: 'brick:item' }),
  ];
  const user = await arrive([busy(10), ...copies, 'scene.range start:0 end:1'].join('\n'));
  await expectValid((await user.download(() => user.press('Control+e'))).bytes);
  await user.page.getByRole('treeitem', { name: 'cache' }).click();
  await user.click('Freeze');
  await user.inspector.getByText('cache.points').waitFor();
  await user.run('item.delete item:sim');
  await user.reload();
  await goTo(user, 24);
  expect([
    await user.read('cache:count'),
    await user.page.evaluate('rigwire.scene.simulator.host.steps'),
  ]).toEqual([20, 0]);
});
