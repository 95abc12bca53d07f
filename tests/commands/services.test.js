import { expect, test } from 'vitest';
import { services } from '../../src/commands/define-service.ts';
import { build } from '../support/scenes.js';

const SCENE = `item.create locator top
item.create cube cube
item.create mesh box
item.name Box box
item.parent box top
channel.link add cube:geometry box:geometry
channel.value 2 cube:size
channel.value {10 0 0} top:pos
channel.key 1 90 top:rot.Z
select.element 3 type:polygon item:box
mesh.tag lid
log.out Hello warning rig
log.status Busy rig`;

test.each([
  ['sceneservice', ['item.N ? locator'], 2],
  ['sceneservice', ['item.name ? 2'], 'Box'],
  ['sceneservice', ['item.name ? Box', 'item.parent ?'], 'top'],
  [
    'sceneservice',
    ['item.id ? top', 'channel.name ? 1', 'item.id ? box', 'channel.name ?'],
    'pos.Y',
  ],
  ['sceneservice', ['item.id ? top', 'channel.value ? rot.Z'], 90],
  ['sceneservice', ['item.id ? top', 'channel.keyTimes ? rot'], [1]],
  ['sceneservice', ['selection ? mesh'], ['box']],
  ['layerservice', ['layers ? fg'], [1]],
  ['layerservice', ['layer.bounds ? 1'], [-1, -1, -1, 1, 1, 1]],
  ['layerservice', ['layer.area ? main'], 24],
  ['layerservice', ['polys ? selected'], [3]],
  ['layerservice', ['poly.N ? unselected'], 5],
  ['layerservice', ['poly.numVerts ? 3', 'poly.material ?'], 'lid'],
  ['layerservice', ['edge.length ? last'], 2],
  [
    'commandservice',
    ['command.username ? item.create', 'command.argNames ?'],
    ['type', 'name', 'assembly'],
  ],
  ['commandservice', ['command.class ? select.time'], 'ui'],
  ['commandservice', ['command.isEnabled ? {constraint.add aim}'], false],
  ['commandservice', ['category.commands ? Log'], ['log.clear', 'log.out', 'log.status']],
  ['hostservice', ['server.name ? loader/STL', 'server.infoTag ? extensions'], ['.stl']],
  ['hostservice', ['class.name ? node', 'server.username ? linearBlend'], 'Linear blend'],
  ['messageservice', ['msgcompose ? {{@editor@%1 points@} 1}'], '1 point'],
  ['logservice', ['subsystem.name ? rig', 'entry.level ? last'], 'warning'],
  ['logservice', ['subsystem.rolling ? master'], 'Busy'],
  ['platformservice', ['isheadless ?'], true],
  ['platformservice', ['path.path ? cwd'], process.cwd()],
])('%s answers %j', async (service, queries, expected) => {
  const scene = await build(SCENE);
  expect(await scene.run(queries.map((query) => `query ${service} ${query}`).join('\n'))).toEqual(
    expected,
  );
});

test('a point in the world is its place under the matrix of its mesh', async () => {
  const scene = await build(SCENE);
  const [[x, y, z], world] = [
    await scene.run('query layerservice vert.pos ? 0'),
    await scene.run('query layerservice vert.wpos ?'),
  ];
  [10 - y, x, z].forEach((part, axis) => expect(world[axis]).toBeCloseTo(part, 12));
});

test('an empty attribute lists them all, and each of them answers with JSON', async () => {
  const scene = await build(SCENE);
  const SELECTORS = {
    layer: 'main',
    command: 'delete',
    class: 'node',
    server: 'mesh',
    vmap: 'uv',
    subsystem: 'rig',
    'server.infoTag': 'label',
    msgfind: '@editor@Save@',
    msgcompose: '@editor@Save@',
  };
  for (const { name, subjects = [] } of services.list()) {
    const select = (key) =>
      SELECTORS[key] ?? (subjects.some((own) => own.name === key) ? '0' : undefined);
    const ask = (attribute, selector) =>
      scene.run(`query ${name} {${attribute}} ? ${selector ? `{${selector}}` : ''}`);
    const all = (await ask('')).filter((attribute) => !attribute.startsWith('plugin.'));
    for (const own of subjects)
      if (own.name !== 'plugin')
        await ask(`${own.name}.${Object.keys(own.attributes)[0]}`, select(own.name));
    for (const attribute of all) {
      const answer = await ask(
        attribute,
        subjects.some((own) => own.name === attribute) ? undefined : SELECTORS[attribute],
      );
      expect(JSON.stringify(answer), attribute).toBeTypeOf('string');
    }
    expect(all.length).toBeGreaterThan(5);
  }
});

test.each([
  ['query scenservice item.N ?', 'did you mean sceneservice'],
  ['query sceneservice item.nam ?', 'did you mean item.name'],
  ['query sceneservice item.name ?', 'no item has been selected'],
  ['query layerservice poly.normal ? 6', 'there are 6, numbered from 0'],
  ['query sceneservice item.N 3', 'give ? for value'],
])('%s is refused', async (line, cause) => {
  await expect((await build(SCENE)).run(line)).rejects.toThrow(cause);
});

test('a selector that fails is not remembered', async () => {
  const scene = await build(`${SCENE}\nquery sceneservice item.id ? top`);
  await expect(scene.run('query sceneservice item.id ? nothing')).rejects.toThrow(
    'no item "nothing"',
  );
  expect(await scene.run('query sceneservice item.id ?')).toBe('top');
});
