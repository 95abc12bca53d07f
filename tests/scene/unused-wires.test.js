import { expect, test } from 'vitest';
import { inputsOf, outputsOf, sceneWith, TYPES, valueFor } from '../support/every-type.js';
import { item } from '../support/particles.js';
import { build } from '../support/scenes.js';

const unusedIn = (scene) =>
  scene.diagnostics().flatMap(({ item, channel, message }) => {
    const [, reason] = /^it is not used while (.*), so its link has no effect$/.exec(message) ?? [];
    return reason ? `${item}:${channel}: ${reason}` : [];
  });

const wired = (type, path, values, ...more) =>
  build(
    [
      'item.create constant k\nitem.create circle ring',
      item(type, 'x', { ...values, [path]: 'k:output' }),
      ...more,
    ].join('\n'),
  );

test.each([
  ['mathTrig', 'inputX', { operation: 'sin' }, 'operation is sin', { operation: 'atan2' }],
  ['vector', 'length', { operation: 'norm' }, 'operation is norm', { operation: 'setLen' }],
  ['logic', 'valueTrue', { optionTrue: 'input1' }, 'optionTrue is input1', { optionTrue: 'value' }],
  ['gradient', 'color3.G', { stops: 2 }, 'stops is 2', { stops: 3 }],
  ['selectByRule', 'share', { rule: 'facing' }, 'rule is facing', { rule: 'random' }],
  ['sourceEmitter', 'rate', { when: 'death' }, 'when is death', { when: 'always' }],
  ['sourceEmitter', 'count', { when: 'always' }, 'when is always', { when: 'trigger' }],
  ['camera', 'viewHeight', {}, 'projection is perspective', { projection: 'orthographic' }],
  [
    'camera',
    'focalLength',
    { projection: 'orthographic' },
    'projection is orthographic',
    { projection: 'orthographic', fStop: 2 },
  ],
  ['material', 'roughness', { unlit: true }, 'unlit is on', { unlit: false }],
  ['sweep', 'radius', { profile: 'ring:geometry' }, 'profile is linked', {}],
])('%s says when its %s is not used', async (type, path, idle, reason, busy) => {
  expect(unusedIn(await wired(type, path, idle))).toEqual([`x:${path}: ${reason}`]);
  expect(unusedIn(await wired(type, path, busy))).toEqual([]);
});

test('the wires to a second environment are not used', async () => {
  const second = item('environment', 'y', { intensity: 'k:output' });
  const scene = await wired('environment', 'intensity', {}, second);
  expect(unusedIn(scene)).toEqual([`y:intensity: "x" is the scene's first environment`]);
  await scene.run('item.delete x');
  expect(unusedIn(scene)).toEqual([]);
});

test('the warning follows edits of the switch, and their undoing', async () => {
  const scene = await wired('mathTrig', 'inputX', {});
  await scene.run('channel.value atan2 x:operation');
  expect(unusedIn(scene)).toEqual([]);
  await scene.run('app.undo');
  expect(unusedIn(scene)).toHaveLength(1);
});

test.each([
  ['its switch is keyed', 'channel.key 0 sin x:operation'],
  ['its switch is wired', 'channel.link add k:output x:operation'],
  ['another wire starts there', 'item.create locator y\nchannel.link add x:inputX y:pos.X'],
  ['its node is bypassed', 'item.bypass true x'],
])('a wire is not ignored if %s', async (_, command) => {
  expect(unusedIn(await wired('mathTrig', 'inputX', {}, command))).toEqual([]);
});

const declared = TYPES.flatMap((type) =>
  inputsOf(type).flatMap((port) =>
    Object.entries(port.spec.usedIf ?? {}).map(([path, values]) => [type, port, path, values]),
  ),
);

test('an input that is declared unused in a mode changes nothing there', async () => {
  expect(declared.length).toBeGreaterThan(20);
  for (const [type, port, path, values] of declared) {
    const all = type.layout.ports.get(path).spec.options ?? [false, true];
    expect(all).toEqual(expect.arrayContaining([...values]));
    // The renderers, and not the nodes' outputs, show what these do.
    if (port.width !== 1 || /material|camera|environment/.test(type.type)) continue;
    for (const mode of all.filter((value) => !values.includes(value))) {
      const resultWith = async (own) => {
        const scene = await sceneWith(type, { values: { [path]: mode, ...own } });
        scene.setTime(0.15);
        return outputsOf(scene);
      };
      const changed = { [port.path]: valueFor(type, port, 0) };
      expect(await resultWith(changed), `${type.type}:${port.path}`).toEqual(await resultWith({}));
    }
  }
});
