// What real presets do that the format's description does not mention.

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BOX, int, modoFile, openModo } from '../support/modo.js';
import { expectClose, hasSamples, open, SAMPLES } from '../support/scenes.js';

test('an item that is there twice is one, and two items of one number are refused', async () => {
  const items = {
    top: { type: 'locator' },
    box: {
      type: 'mesh',
      mesh: { points: BOX.points, polygons: { FACE: BOX.faces } },
      links: [['parent', 'top']],
    },
  };
  const whole = Buffer.from(modoFile({ items }));
  const last = [...whole.subarray(whole.lastIndexOf('ITEM'))];
  const scene = await open(modoFile({ items, more: last }));
  expect(scene.items()).toEqual((await open(whole)).items());
  const other = last.with(Buffer.from(last).indexOf('box'), 'f'.charCodeAt(0));
  await expect(open(modoFile({ items, more: other }))).rejects.toThrow(
    /another item has the number 1/,
  );
});

const control = (values) => ({
  type: 'locator',
  values: { drawShape: 'custom', isShape: 'circle', wireOptions: 'user', ...values },
});

test.each([
  ['rsacInContext', true, /a plug-in shows the controls by the channel rsacInContext.*: foot/],
  ['acmeShow', false, /a plug-in shows and hides items by these channels.*: foot:acmeShow/],
])("a control behind a plug-in's %s is reported", async (name, isShown, report) => {
  const values = {
    operation: 'equal',
    input2: 1,
    optionTrue: 'outputTrue',
    valueTrue: 1,
    optionFalse: 'outputFalse',
    valueFalse: 2,
  };
  const scene = await openModo({
    items: { foot: control({ [name]: int(0) }), test: { type: 'cmLogic', values } },
    wires: [`foot:${name} > test:input1`, 'test:output > foot:visible'],
  });
  expect(scene.get('foot:worldVisible')).toBe(isShown);
  expect(scene.warnings.join()).toMatch(report);
  scene.channel(`foot:${name}`).set(Number(!isShown));
  expect(scene.get('foot:worldVisible')).toBe(!isShown);
});

test("of such a rig's locators, only the controls are shown", async () => {
  const part = (values) => ({ ...control(values), links: [['parent', 'rig']] });
  const scene = await openModo({
    items: {
      rig: { type: 'rs.root' },
      guide: part({ rsName: 'Guide' }),
      foot: { ...part({ rsName: 'Foot', rsacInContext: int(0) }), links: [['parent', 'guide']] },
      own: part(),
    },
  });
  const shown = ['guide', 'foot', 'own'].map((id) => scene.get(`${id}:worldVisible`));
  expect(shown).toEqual([false, true, true]);
  expect(scene.warnings.join()).toMatch(/guides, plugs and joints are hidden.*: rig/);
});

test('no control is black', async () => {
  const black = Object.fromEntries([...'RGB'].map((part) => [`wireColor.${part}`, 0]));
  const wiresOf = (id, name) =>
    [...'RGB'].map((part) => `${id}:${name}.${part} > ${id}:wireColor.${part}`);
  const scene = await openModo({
    items: { known: control(), unknown: control(), black: control(black) },
    wires: [...wiresOf('known', 'rsikIKColor'), ...wiresOf('unknown', 'acmeColor')],
  });
  expectClose(scene.get('known:controlColor'), [1, 0.13, 0.2]);
  for (const id of ['unknown', 'black'])
    expect(Math.min(...scene.get(`${id}:controlColor`))).toBeGreaterThan(0.3);
});

test.skipIf(!hasSamples)("the colour card opens, and the dog's legs can be posed", async () => {
  const card = await open(join(SAMPLES, 'faults/util_color_card.lxl'));
  expect(card.items().filter(({ type }) => type === 'mesh')).toHaveLength(1);

  const dog = await open(join(SAMPLES, 'modo/Dog.lxp'));
  for (const leg of ['Left.Front', 'Left.Back', 'Right.Front', 'Right.Back']) {
    const at = (address) => dog.channel(`Dog__${leg}Leg_${address}`);
    const shown = () => ['Heel', 'Upper'].map((name) => at(`${name} (Ctrl):worldVisible`).get());
    expect(shown()).toEqual([true, false]);
    const height = () => at('FootToeTip (Bind):worldMatrix').get()[13];
    const before = height();
    at('Heel (Ctrl):pos.Y').set(0.05);
    expectClose(height() - before, 0.05, 1e-3);
    at('Panel (Ctrl):IKFKBlend').set(0);
    expect(shown()).toEqual([false, true]);
  }
});
