import fc from 'fast-check';
import { expect, test } from 'vitest';
import { invoke } from '../../src/commands/syntax/parse.ts';
import { composeDocument } from '../../src/graph/compose/composition.ts';
import { listKeys, NO_KEYS } from '../../src/document/keyframes.ts';
import { curvesOf } from '../../src/document/types.ts';
import { KeyView } from '../../src/editor/curves/key-view.svelte.ts';
import * as keying from '../../src/editor/keying.ts';
import { chooseAction, layerNames, layerOf } from '../../src/editor/timeline/clips.ts';
import { overlapsIn } from '../../src/editor/timeline/overlaps.ts';
import { requirePort } from '../../src/kit/registry.ts';
import { item, key } from '../support/particles.js';
import { locator, reopened, rig } from '../support/rigs.js';

const selectedKeys = (editor) =>
  [...keying.curvesOfSelection(editor)].flatMap(([channel, keys]) =>
    listKeys(keys).map((key) => ({ channel, key })),
  );
import { textOf, valueAt } from '../support/scenes.js';

/** What keying needs of an editor, with no page around it. `done` waits for its commands. */
function editorOf(scene, selection) {
  const running = [];
  const editor = {
    scene,
    evaluation: scene.evaluation,
    selection: new Set(selection),
    autoKey: 'animated',
    view: {},
    playback: { pause() {}, seek: (time) => scene.setTime(time) },
    saveView: (change) => Object.assign(editor.view, change),
    item: (id) => scene.composed.items.get(id),
    perform(step, commands, options) {
      running.push(scene.perform(commands, { step, ...options }).then(() => true));
      return running.at(-1);
    },
    done: () => Promise.all(running),
  };
  return Object.defineProperties(editor, {
    time: { get: () => scene.time },
    range: { get: () => scene.range },
    composed: { get: () => scene.composed },
    activeActions: { get: () => scene.evaluation.activeActions },
    items: { get: () => scene.composed.items },
    isSetup: { get: () => scene.evaluation.isSetup },
    selectedItems: { get: () => selection.map(editor.item) },
  });
}

const at = (editor, id, path) => [editor.item(id), requirePort(editor.item(id), path)];
const pairs = (keys = []) => keys.map(({ time, value }) => [time, value]);
const shown = (editor, id, path = 'pos.X') =>
  pairs(listKeys(curvesOf(editor.item(id)).get(path) ?? NO_KEYS));
const without = (curve, time) => curve.filter(([own]) => own !== time);
const withKey = (curve, ...key) => [...without(curve, key[0]), key].sort((a, b) => a[0] - b[0]);

function pickIn(editor, isSheet, id, times) {
  const sheet = new KeyView(editor, isSheet);
  sheet.picks = new Map([[`${id}:pos.X`, new Set(times)]]);
  return sheet;
}

/** Each edits the X position of an item that has keys on it, and gives the curve that should be shown then. */
const EDITS = {
  async type({ editor, id, curve, time }) {
    keying.setValue(editor, ...at(editor, id, 'pos.X'), '77');
    return withKey(curve, time, 77);
  },
  async dragHandle({ editor, id, curve, time }) {
    const held = at(editor, id, 'pos.X');
    const options = { gesture: {}, refires: true };
    for (const value of ['5', '77'])
      await editor.perform('Move', keying.valueCommands(editor, ...held, value), options);
    return withKey(curve, time, 77);
  },
  async keyEdit({ editor, id, curve, time }) {
    const commands = keying.valueCommands(
      Object.assign(editor, { autoKey: 'off' }),
      ...at(editor, id, 'pos.X'),
      '77',
    );
    await editor.perform('Key edits', [...commands, invoke('edit.apply', { shown: true })]);
    return withKey(curve, time, 77);
  },
  async placeInWorld({ editor, id, curve, time }) {
    const [, y, z] = valueAt(editor.scene, `${id}:pos`);
    await editor.perform('Move', [
      invoke('item.worldPosition', { position: [77, y, z], item: id }),
    ]);
    return withKey(curve, time, 77);
  },
  async keyButton({ editor, id, curve, time, value }) {
    keying.toggleKey(editor, ...at(editor, id, 'pos.X'));
    const rest = without(curve, time);
    return rest.length < curve.length ? rest : withKey(curve, time, value);
  },
  async pressK({ editor, curve, time, value }) {
    keying.keySelection(editor);
    return withKey(curve, time, value);
  },
  async insert({ editor, id, curve, time, value }) {
    await editor.perform('Set key', [invoke('key.insert', { time, channel: `${id}:pos.X` })]);
    return withKey(curve, time, value);
  },
  async interpolate({ editor, curve }) {
    keying.interpolateKeys(editor, selectedKeys(editor).slice(0, 1), 'stepped');
    return curve;
  },
  async moveInCurves({ editor, id, curve }) {
    const [[time, value]] = curve;
    await pickIn(editor, false, id, [time]).move({ offset: 0.5, rise: 2 });
    return withKey(without(curve, time), time + 0.5, value + 2);
  },
  async deleteInSheet({ editor, id, curve }) {
    const [[time]] = curve;
    await editor.perform('Delete', pickIn(editor, true, id, [time]).deletion());
    return without(curve, time);
  },
};

const LAYERS = ['', 'walk', 'run'];
const curveOf = fc.uniqueArray(fc.tuple(fc.integer({ min: 0, max: 4 }), fc.nat(9)), {
  selector: ([time]) => time,
  minLength: 2,
  maxLength: 3,
});
/** Each choice of the layers that have keys, of the actions that play, and of the one that records. */
const ARRANGEMENTS = [[''], ['walk'], ['', 'walk'], ['', 'run'], ['walk', 'run']].flatMap((keyed) =>
  [['walk'], ['walk', 'run']].flatMap((active) =>
    [[], active.slice(-1)].map((recording) => ({ keyed, active, recording })),
  ),
);
const details = fc.record({
  shapes: fc.tuple(...LAYERS.map(() => curveOf)),
  id: fc.constantFrom('a', 'twin'),
  time: fc.integer({ min: 0, max: 4 }),
});

test.each(Object.keys(EDITS))(
  'an edit by %s changes the shown curve by just that, in the layer that is named, and no other',
  async (way) => {
    const check = async ({ keyed, active, recording }, { shapes, id, time }) => {
      const curves = LAYERS.map((layer, index) => (keyed.includes(layer) ? shapes[index] : []));
      const scene = await rig(
        locator('a'),
        locator('bystander'),
        'item.instance a name:twin\naction.create walk\naction.create run\naction.activate',
        LAYERS.map((layer, index) =>
          curves[index].flatMap(([when, value]) =>
            ['a', 'bystander'].map(
              (own) =>
                `channel.key ${when} ${value} {${own}:pos.X} linear ${layer && `action:${layer}`}`,
            ),
          ),
        ),
        active.map((action) => `channel.value 1 {${action}:active}`),
        recording.map((action) => `channel.value 1 {${action}:record}`),
        `select.time ${time}`,
      );
      const editor = editorOf(scene, [id]);
      const curve = shown(editor, id);
      const owner = active.findLast((action) => curves[LAYERS.indexOf(action)].length);
      expect(layerOf(editor, ...at(editor, id, 'pos.X'))).toBe(owner);

      const stored = () =>
        ['a', 'twin', 'bystander'].flatMap((own) => {
          const { keys, actions, values } = scene.store.find(own);
          const others = LAYERS.filter((layer) => own !== id || layer !== (owner ?? ''));
          return [values, ...others.map((layer) => (layer ? actions?.get(layer) : keys))];
        });
      const before = { text: await textOf(scene), stored: stored() };
      const value = expect.closeTo(valueAt(scene, `${id}:pos.X`), 12);
      const expected = await EDITS[way]({ editor, id, curve, time, value });
      await editor.done();

      expect(shown(editor, id)).toEqual(expected);
      expect(stored()).toEqual(before.stored);
      expect(shown(editorOf(await reopened(scene), []), id)).toEqual(expected);
      if ((await textOf(scene)) !== before.text) await scene.run('app.undo');
      expect(await textOf(scene)).toBe(before.text);
    };
    for (const [seed, arrangement] of ARRANGEMENTS.entries()) {
      const property = fc.asyncProperty(details, (own) => check(arrangement, own));
      await fc.assert(property, { seed, numRuns: 2 });
    }
  },
);

const covered = (...more) =>
  rig(locator('a'), key('a:pos.X', 0, 0), key('a:pos.X', 2, 8), 'action.create walk', more);

test("in a macro, an action that records starts a curve of its own over the scene's", async () => {
  for (const commands of [
    'channel.key 1 5 {a:pos.X}',
    'select.time 1\nedit.value 5 {a:pos.X}\nedit.apply',
  ]) {
    const scene = await covered(commands);
    expect(shown(editorOf(scene, []), 'a')).toEqual([[1, 5]]);
    await scene.run('action.activate');
    expect(valueAt(scene, 'a:pos.X', 2)).toBe(8);
  }
});

test('a curve that is copied into an action is changed there alone', async () => {
  const scene = await covered('curve.ends {a:pos.X} after:linear', 'select.time 2');
  const editor = editorOf(scene, ['a']);
  keying.copyCurves(editor, ['a:pos.X'], 'walk');
  keying.setValue(editor, ...at(editor, 'a', 'pos.X'), '4');
  await editor.done();
  expect([0, 2].map((time) => valueAt(scene, 'a:pos.X', time))).toEqual([0, 4]);
  expect(await scene.run('curve.ends {a:pos.X} after:?')).toBe('linear');
  await scene.run('curve.delete {a:pos}');
  expect(valueAt(scene, 'a:pos.X', 2)).toBe(8);
});

test('a key on a straight span leaves it straight, and one that is inserted ignores an edit', async () => {
  const scene = await rig(
    locator('a'),
    'channel.key 0 0 {a:pos.X} linear\nchannel.key 4 8 {a:pos.X} linear\nselect.time 1',
  );
  const editor = editorOf(scene, ['a']);
  keying.keySelection(editor);
  await scene.run('edit.value 50 {a:pos.X}\nkey.insert 3 {a:pos.X}');
  keying.interpolateKeys(editor, selectedKeys(editor), 'linear');
  await editor.done();
  expect(valueAt(scene, 'a:pos.X')).toBe(50);
  await scene.run('edit.discard');
  expect([1, 1.5, 3, 3.5].map((time) => valueAt(scene, 'a:pos.X', time))).toEqual([2, 3, 6, 7]);
});

test('keys are inserted on switches, choices and rotations', async () => {
  const scene = await rig(
    locator('a'),
    'channel.key 0 0 {a:visible}\nchannel.key 2 1 {a:visible}',
    'channel.key 0 YXZ {a:rotOrder}\nchannel.key 2 XYZ {a:rotOrder}',
    'channel.key 0 {0 0 0 1} {a:orient} linear\nchannel.key 2 {0 1 0 0} {a:orient} linear',
    ['visible', 'rotOrder', 'orient'].map((path) => `key.insert 1 {a:${path}}`),
  );
  const middle = (path) => listKeys(scene.store.find('a').keys.get(path))[1].value;
  expect([middle('visible'), middle('rotOrder')]).toEqual([false, 'YXZ']);
  expect(middle('orient')).toEqual(
    [0, Math.SQRT1_2, 0, Math.SQRT1_2].map((part) => expect.closeTo(part, 12)),
  );
});

test('a channel that other actions move gets keys in the one that records, and no constant', async () => {
  const scene = await rig(
    locator('a', { pos: [3, 0, 0] }),
    'action.create walk',
    key('a:pos.X', 0, 1),
    'action.create wave\nselect.time 1',
  );
  const editor = editorOf(scene, ['a']);
  expect(keying.channelsToKey(editor).map(([, { path }]) => path)).toEqual(['pos.X']);
  keying.setValue(editor, ...at(editor, 'a', 'pos.X'), '9');
  await editor.done();
  expect(shown(editor, 'a')).toEqual([
    [0, 3],
    [1, 9],
  ]);
  expect(composeDocument(scene.store, { actions: [] }).find('a').keys.size).toBe(0);
  expect(scene.store.find('a').values.get('pos')).toEqual([3, 0, 0]);
});

test.each(['', 'action.create walk fromScene:1'])(
  'an instance whose keys are all deleted stays still, and then takes a new key (%s)',
  async (commands) => {
    const scene = await rig(
      locator('a'),
      key('a:pos.X', 0, 1),
      key('a:pos.X', 2, 8),
      commands,
      'item.instance a name:twin\naction.create other\naction.activate',
      commands && 'channel.value 1 {walk:active}',
    );
    const editor = editorOf(scene, ['twin']);
    keying.deleteKeys(editor, selectedKeys(editor));
    await editor.done();
    expect([shown(editor, 'twin'), shown(editor, 'a').length]).toEqual([[], 2]);
    keying.toggleKey(editor, ...at(editor, 'twin', 'pos.X'));
    await editor.done();
    expect(shown(editor, 'twin')).toEqual([[0, 0]]);
  },
);

test("a value on one component of an instance leaves the others following their source's motion", async () => {
  const scene = await rig(
    item('time', 'clock'),
    locator('a', { 'pos.Y': 'clock:time' }),
    key('a:pos.X', 0, 0),
    key('a:pos.X', 2, 8),
    'item.instance a name:twin',
  );
  const editor = editorOf(scene, ['twin']);
  keying.setValue(editor, ...at(editor, 'twin', 'pos.Z'), '5');
  await editor.done();
  expect([0, 2].flatMap((time) => valueAt(scene, 'twin:pos', time))).toEqual([0, 0, 5, 8, 2, 5]);
});

test('choosing no action gives the scene its own range back', async () => {
  const scene = await covered(key('a:pos.Y', 0, 0), key('a:pos.Y', 1, 1), 'action.activate');
  const editor = editorOf(scene, []);
  await scene.run('scene.range 0 9');
  await chooseAction(editor, 'walk');
  expect(scene.range.end).toBe(1);
  await chooseAction(editor, undefined);
  expect(scene.range.end).toBe(9);
});

test('no two layers are shown by one name', async () => {
  const scene = await rig(
    'action.create a\naction.create b\naction.create Scene',
    'item.name Walk item:a\nitem.name Walk item:b',
  );
  expect([...layerNames(editorOf(scene, [])).values()]).toEqual([
    'Scene',
    'Walk (1)',
    'Walk (2)',
    'Scene (1)',
  ]);
});

test('an action that adds to a wired rotation is reported for as long as it does', async () => {
  const scene = await rig(
    locator('wheel'),
    item('time', 'clock'),
    'action.create Roll\nchannel.key 0 {0 1 0 0} {wheel:orient}',
  );
  const found = () => overlapsIn(scene.evaluation).map(({ item, channel }) => [item, channel]);
  expect(found()).toEqual([]);
  await scene.run('channel.link add {clock:time} {wheel:rot.Z}');
  expect(found()).toEqual([['wheel', 'rot']]);
  for (const cure of ['action.activate', 'curve.delete {wheel:orient}']) {
    await scene.run(cure);
    expect(found()).toEqual([]);
    await scene.run('app.undo');
  }
});
