import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { expectValid, play, timesIn } from '../support/gltf.js';
import { build, expectClose, valueAt } from '../support/scenes.js';

async function exported(commands) {
  const scene = await build(
    `scene.range 0 2\nitem.create locator a\nitem.create locator tip\nitem.parent tip a\nchannel.value {0 0.6 0.8} channel:{tip:pos}\n${commands}`,
  );
  const { bytes } = await exportScene(scene, 'out.glb');
  await expectValid(bytes);
  const player = await play(bytes);
  for (const time of [...timesIn(scene.range, 300), 1]) {
    player.seek(time);
    expectClose(
      player.named('tip')[0].matrixWorld.elements,
      valueAt(scene, 'tip:worldMatrix', time),
      5e-4,
      `at ${time}`,
    );
  }
  const { animations, accessors } = player.json;
  const samplers = animations?.[0].samplers ?? [];
  return { scene, player, samplers, keys: samplers.map(({ input }) => accessors[input].count) };
}

const spin = (axis, turnsPerSecond) => `
  item.create time clock${axis}
  item.create math gear${axis}
  channel.value mul channel:{gear${axis}:operation}
  channel.value [${turnsPerSecond} turn] channel:{gear${axis}:input2}
  channel.link add {clock${axis}:time} {gear${axis}:input1}
  channel.link add {gear${axis}:output} {a:rot.${axis}}`;

test.each(['XYZ', 'XZY', 'YXZ', 'YZX', 'ZXY', 'ZYX'])(
  'fast turns about three axes survive in the order %s',
  async (order) => {
    const { keys } = await exported(
      `channel.value ${order} channel:{a:rotOrder}${spin('X', 7)}${spin('Y', -3.3)}${spin('Z', 1.2)}`,
    );
    expect(keys).toHaveLength(1);
  },
);

test.each([24, 48, 96])(
  '%d turns a second survive, though every frame looks alike',
  async (speed) => {
    const { keys } = await exported(spin('X', speed));
    // Blending in a straight line lags by 0.004 θ³, so keys are at most 0.46 apart: 14 a turn, for two seconds.
    expect(keys[0]).toSatisfy((count) => count > 2 * 13 * speed && count < 2 * 40 * speed);
  },
);

test('straight motion is reduced to its corners, and what stands still has no track', async () => {
  const { keys } = await exported(
    'channel.key 0 0 {a:pos.X} linear\nchannel.key 0.77 3 {a:pos.X} linear\nchannel.key 2 1 {a:pos.X}',
  );
  expect(keys).toEqual([3]);
});

test('steps stay steps', async () => {
  const { samplers } = await exported(
    'channel.key 0 0 {a:pos.X} stepped\nchannel.key 1 3 {a:pos.X}',
  );
  expect(samplers).toMatchObject([{ interpolation: 'STEP' }]);
});

test.each([
  ['a moving pivot', 'channel.key 0 {0 0 0} {a:pivot}\nchannel.key 2 {1 2 0} {a:pivot}'],
  ['shear', 'channel.value {0.5 -0.2 0.9} channel:{a:shear}'],
  ['changing shear', 'channel.key 0 {0 0 0} {a:shear}\nchannel.key 2 {1 -0.5 0.3} {a:shear}'],
  ['a scale that passes through zero', 'channel.key 0 1 {a:scl.Y}\nchannel.key 2 -1 {a:scl.Y}'],
  [
    'noise',
    'item.create noise n\nchannel.value 4 channel:{n:octaves}\nchannel.link add {n:output} {a:pos.Y}',
  ],
  [
    'a sawtooth',
    'item.create oscillator o\nchannel.value sawtooth channel:{o:waveform}\nchannel.link add {o:output} {a:pos.Y}',
  ],
])('%s plays the same in three.js', async (_, commands) => {
  const { scene } = await exported(commands + spin('Z', 0.4));
  expect(scene.warnings).toEqual([]);
});

test('what glTF cannot hold is reported, and so is a fault within the range', async () => {
  const scene = await build(`
    item.create environment sky
    item.create pointLight lamp
    item.create math root
    channel.value pow channel:{root:operation}
    channel.value 0.5 channel:{root:input2}
    channel.key 0 1 {root:input1}
    channel.key 2 -1 {root:input1}
    channel.link add {root:output} {lamp:pos.X}`);
  await expectValid((await exportScene(scene, 'out.glb')).bytes);
  for (const name of ['sky', 'root']) expect(scene.warnings.join('\n')).toContain(name);
});

test.each([
  '',
  'item.create mesh',
  'item.create math',
  'item.create camera\nitem.create spotLight',
])('a scene of %j is valid', async (commands) => {
  await expectValid((await exportScene(await build(commands), 'out.glb')).bytes);
});
