// Real files. No Modo runs here, so these check what must hold, and what Modo itself left in the files.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Matrix4, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { STANDS_FOR } from '../../src/document/types.ts';
import { parseModo } from '../../src/formats/modo/parse.ts';
import { decodeMesh } from '../../src/geometry/mesh-file.ts';
import { exportScene } from '../../src/index.ts';
import { expectValid, play } from '../support/gltf.js';
import { expectClose, hasSamples, open, SAMPLES, valueAt } from '../support/scenes.js';

const FOLDER = join(SAMPLES, 'modo');
/** Items, wires and points, as another reader counts them. */
const COUNTS = {
  'fitFloat.lxp': [11, 12, 0],
  'joystickAndFixFloat.lxo': [194, 167, 84],
  'master_rigs.lxo': [473, 253, 24],
  'Car_Rigged.lxo': [1085, 541, 1193],
  'Biped Leg.lxp': [1113, 849, 0],
  'Dog.lxp': [6667, 4890, 446],
  'CrazyEngine.lxo': [19, 0, 1232],
};
const IDENTITY = new Matrix4().elements;

const opened = new Map();
/** Handles change a scene only until they are set back, so the tests share each. */
async function sample(name) {
  if (!opened.has(name)) opened.set(name, open(join(FOLDER, name)));
  const scene = await opened.get(name);
  const get = (address) => valueAt(scene, address);
  const at = (id) => new Vector3().fromArray(get(`${id}:worldMatrix`), 12);
  const posed = (values, look) => {
    const before = Object.keys(values).map((address) => [address, get(address)]);
    for (const [address, value] of Object.entries(values)) scene.channel(address).set(value);
    const seen = look();
    for (const [address, value] of before) scene.channel(address).set(value);
    return seen;
  };
  const all = (type) => scene.items().filter((item) => item.type === type);
  return { scene, get, at, posed, all };
}

describe.skipIf(!hasSamples)('Modo samples', () => {
  test.each(hasSamples ? readdirSync(FOLDER) : ['each file'])(
    '%s opens alive, saves, reopens and exports',
    async (name) => {
      const { scene, all } = await sample(name);
      // Their riggers have wired a ray's direction to intersections that take the closest point.
      const isIdleRay = ({ channel, message }) =>
        channel === 'aim' && /mode is closest/.test(message);
      expect(scene.diagnostics().filter((entry) => !isIdleRay(entry))).toEqual([]);
      const file = parseModo(readFileSync(join(FOLDER, name)));
      const isModifier = (type) => /^(c[me][A-Z]|Expression)/.test(type);
      const dead = [...scene.store.items.values()].filter(({ tags }) =>
        isModifier(tags?.get(STANDS_FOR) ?? ''),
      );
      expect(dead).toEqual([]);
      expect(scene.warnings.join()).not.toMatch(/wires are left out|not known|chunks are not read/);

      if (COUNTS[name]) {
        const lost = file.strays.filter(({ graph }) => graph === 'chanLinks').length;
        const points = all('storedGeometry').map(({ id }) => {
          const bytes = scene.store.assets.get(scene.store.find(id).values.get('file'));
          return decodeMesh(bytes).points.length / 3;
        });
        expect([
          file.items.length,
          file.wires.length + lost,
          points.reduce((a, b) => a + b, 0),
        ]).toEqual(COUNTS[name]);
      }

      const reopened = await open((await exportScene(scene, 'a.rigwire.zip')).bytes);
      const placed = [...all('locator'), ...all('mesh')];
      const matrices = (own) => placed.map(({ id }) => valueAt(own, `${id}:worldMatrix`));
      expect(matrices(reopened)).toEqual(matrices(scene));
      const { bytes } = await exportScene(reopened, 'a.glb');
      await expectValid(bytes);
      if (!/Dog|Car/.test(name)) return;
      const played = await play(bytes);
      played.seek(0);
      for (const { id, name: own } of all('mesh')) {
        const nodes = played.named(own);
        if (nodes.length === 1)
          expectClose(
            nodes[0].matrixWorld.elements,
            valueAt(scene, `${id}:worldMatrix`),
            1e-4,
            own,
          );
      }
    },
    60_000,
  );

  test('fitFloat maps 3 from 2..6 onto 10..30 as 15, and clamps on request', async () => {
    const { get, posed } = await sample('fitFloat.lxp');
    const fit = (input, clamp) => {
      const values = Object.entries({
        input,
        clamp,
        srcMin: 2,
        srcMax: 6,
        destMin: 10,
        destMax: 30,
      });
      return posed(Object.fromEntries(values.map(([name, x]) => [`fitFloat:${name}`, x])), () =>
        get('fitFloat:result'),
      );
    };
    expect([fit(3, true), fit(8, true), fit(8, false)]).toEqual([15, 30, 40]);
  });

  test('the distance rigs measure what geometry says', async () => {
    const [a, b] = [
      [1, 2, 3],
      [-2, 6, 15],
    ];
    const plain = await sample('measure_distance.lxp');
    expectClose(
      plain.posed({ 'A:pos': a, 'B:pos': b }, () => plain.get('Measure Distance:output')),
      13,
    );
    const { get, posed } = await sample('master_rigs.lxo');
    for (const [rig, distance] of Object.entries({ dist3D: 13, distX: 3, distY: 4, distZ: 12 }))
      expectClose(
        posed({ [`A_${rig}:pos`]: a, [`B_${rig}:pos`]: b }, () => get(`metermade_${rig}:output`)),
        distance,
        1e-6,
        rig,
      );
  });

  test('the angle rigs measure what geometry says', async () => {
    const { get, at, posed } = await sample('master_rigs.lxo');
    for (const rig of ['3D', 'X', 'Y', 'Z']) {
      const values = { [`A_angle${rig}:pos`]: [1, 2, 3], [`C_angle${rig}:pos`]: [-2, 1, 0.5] };
      const [angle, ...ends] = posed(values, () => [
        get(`metermade_angle${rig}:output`),
        ...[...'ABC'].map((end) => at(`${end}_angle${rig}`)),
      ]);
      const [first, second] = [ends[0], ends[2]].map((end) => end.sub(ends[1]));
      if (rig !== '3D') for (const arm of [first, second]) arm[rig.toLowerCase()] = 0;
      expectClose(angle, first.angleTo(second), 1e-6, rig);
    }
  });

  // Modo worked out each mesh's offset from its joint. Those cancel only if every joint is where Modo had it.
  test.each([
    ['Dog.lxp', 52],
    ['Car_Rigged.lxo', 7],
  ])('at rest, %s leaves its %i meshes where they were', async (name, count) => {
    const { scene, get, all } = await sample(name);
    const carried = all('mesh').filter(
      ({ id }) => scene.store.find(id).links.get('parentMatrix')?.length,
    );
    expect(carried).toHaveLength(count);
    for (const { id } of carried) expectClose(get(`${id}:parentMatrix`), IDENTITY, 1e-4, id);
  });

  test("moving a leg's goal moves its foot there, and the bones keep their lengths", async () => {
    const { get, at, posed } = await sample('Biped Leg.lxp');
    const part = (name) => at(`A__Right.Leg_${name}`);
    const joints = () => ['Thigh (Bind)', 'Shin (Bind)', 'Foot (Bind)', 'Goal'].map(part);
    const [hip, knee, foot] = joints();
    const lift = [0.1, 0.3, 0.2];
    const moved = posed({ 'A__Right.Leg_RevHeel (Ctrl):pos': lift }, joints);
    expectClose(moved[2].toArray(), moved[3].toArray(), 1e-6);
    expectClose(moved[2].clone().sub(foot).toArray(), lift, 1e-3);
    expectClose(
      [moved[0].distanceTo(moved[1]), moved[1].distanceTo(moved[2])],
      [hip.distanceTo(knee), knee.distanceTo(foot)],
      1e-6,
    );
    expect(moved[1].z).toBeGreaterThan(knee.z);

    expect(get('A__Right.Leg_Panel (Ctrl):IKStretching')).toBe(0);
    const far = posed(
      { 'A__Right.Leg_RevHeel (Ctrl):pos.Y': -0.5, 'A__Right.Leg_Panel (Ctrl):IKStretching': 1 },
      joints,
    );
    expectClose(far[2].toArray(), far[3].toArray(), 1e-6);
  });

  test("the dog's feet stay planted as its hips sink, and its spine follows its chest", async () => {
    const { at, posed } = await sample('Dog.lxp');
    const feet = () =>
      ['Left', 'Right'].flatMap((side) =>
        ['Back', 'Front'].flatMap((leg) =>
          at(`Dog__${side}.${leg}Leg_FootToeTip (Bind)`).toArray(),
        ),
      );
    expectClose(posed({ 'Dog__Root_Main (Ctrl):pos.Y': -0.1 }, feet), feet(), 1e-4);
    const sideways = () =>
      ['Vertebra2', 'Vertebra3', 'Chest'].map((name) => at(`Dog__Spine_${name} (Bind)`).x);
    const [second, third, chest] = posed({ 'Dog__Spine_Upper (Ctrl):pos.X': 0.05 }, sideways);
    expect([0, second, third, chest]).toSatisfy((all) =>
      all.every((x, at) => !at || x > all[at - 1]),
    );
    expectClose(chest, 0.05, 2e-3);
  });

  test('the car drives along its path, and its wheels roll that far', async () => {
    const { get, at, posed } = await sample('Car_Rigged.lxo');
    const state = () => [at('Body').z, get('Car__Left.FrontAxle_FrontWheel:rot.X')];
    const [before, after] = [state(), posed({ 'Car__Body_Panel (Ctrl):Offset': 0.1 }, state)];
    expectClose(after[0] - before[0], 10, 1e-4);
    expectClose((after[1] - before[1]) * at('FrontLeftWheel').y, 10, 1e-3);
  });

  test('the joystick stops at its frame, and drives the morphs', async () => {
    const { get, at, posed } = await sample('joystickAndFixFloat.lxo');
    const look = () => [...at('joystick').toArray(), get('smile:strength'), get('frown:strength')];
    const [far, farther, back] = [50, 500, -50].map((x) =>
      posed({ 'joystick:pos.X': x, 'joystick:pos.Y': x }, look),
    );
    expectClose(farther, far, 1e-9);
    expect([far.slice(3), back.slice(3)].sort()).toEqual([
      [0, 1],
      [1, 0],
    ]);
  });
});
