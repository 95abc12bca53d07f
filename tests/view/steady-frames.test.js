import { Box3, DoubleSide, FrontSide, Group, Matrix4, Object3D, Scene, Vector3 } from 'three';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { showScene } from '../../src/three.ts';
import { ItemView } from '../../src/view/item-view.ts';
import { Lighting } from '../../src/view/lighting.ts';
import { MaterialBinding } from '../../src/view/material-binding.ts';
import { build, expectClose } from '../support/scenes.js';

/** `slider` is at X = time, and carries `rider` 1 above it. */
const YARD = `
  item.create time clock
  item.create cube box
  item.create material paint
  item.create locator slider
  channel.link add {clock:time} {slider:pos.X}
  item.create mesh rider
  channel.value {0 1 0} {rider:pos}
  item.parent rider slider
  item.create mesh rock
  channel.value {0 0 -5} {rock:pos}
  item.create pointLight lamp
  channel.link add {box:geometry} {rider:geometry}
  channel.link add {box:geometry} {rock:geometry}
  channel.link add {paint:material} {rock:material}`;

/** `late:result` is true after one second. */
const LATE = `
  item.create logic late
  channel.value greaterThan {late:operation}
  channel.value 1 {late:input2}
  channel.link add {clock:time} {late:input1}`;

async function stage(more = '') {
  const scene = await build(`${YARD}\n${more}`);
  const world = new Scene();
  const view = showScene(scene, world);
  const show = (time = scene.time) => {
    scene.setTime(time);
    world.updateMatrixWorld();
  };
  show(0);
  return { scene, world, view, show };
}

/** The names of the items for which a method of their views is called while `act` runs. */
function visitsOf(method, act) {
  const spy = vi.spyOn(ItemView.prototype, method);
  act();
  const names = spy.mock.contexts.map(({ item }) => item.name);
  spy.mockRestore();
  return names;
}

const placeOf = ({ matrixWorld }) => new Vector3().setFromMatrixPosition(matrixWorld).toArray();
const sizeOf = (object) => new Box3().setFromObject(object).getSize(new Vector3()).toArray();

function watchDisposal(resource) {
  const onDispose = vi.fn();
  resource.addEventListener('dispose', onDispose);
  return onDispose;
}

afterEach(() => vi.restoreAllMocks());

describe('a change of time', () => {
  test('moves what is animated, and visits nothing else', async () => {
    const { view, show } = await stage();
    const [rider, rock] = view.object.children;
    const products = vi.spyOn(Matrix4.prototype, 'multiplyMatrices');
    const materials = vi.spyOn(MaterialBinding.prototype, 'update');
    expect(visitsOf('move', () => show(1))).toEqual(['rider']);
    expect(visitsOf('draw', () => show(2))).toEqual([]);
    expect(products.mock.contexts.filter((matrix) => matrix !== view.object.matrixWorld)).toEqual(
      [],
    );
    expect(materials).not.toHaveBeenCalled();
    expect([rider, rider.children[0], rock].map(placeOf)).toEqual([
      [2, 1, 0],
      [2, 1, 0],
      [0, 0, -5],
    ]);
  });

  test('updates an animated material once, without its users', async () => {
    const { show } = await stage(`
      channel.link add {paint:material} {rider:material}
      channel.link add {clock:time} {paint:roughness}`);
    const materials = vi.spyOn(MaterialBinding.prototype, 'update');
    expect(visitsOf('draw', () => show(0.5))).toEqual([]);
    expect(materials).toHaveBeenCalledOnce();
  });

  test("gives a still mesh its material's new shadows and new shader", async () => {
    const { view, show } = await stage(`${LATE}
      channel.link add {late:result} {paint:castShadows}
      channel.key time:2 value:false channel:{paint:unlit}
      channel.key time:3 value:true channel:{paint:unlit}`);
    const [part] = view.objectOf('rock').children;
    const { material } = part;
    for (const time of [0.5, 1.5, 0.7]) {
      show(time);
      expect(part.castShadow).toBe(time > 1);
    }
    expect(part.material).toBe(material);
    const onDispose = watchDisposal(material);
    show(4);
    expect(part.material).not.toBe(material);
    expect(onDispose).toHaveBeenCalledOnce();
  });

  test('reaches lights, lenses and the environment', async () => {
    const { view, show } = await stage(`
      item.create camera eye
      item.create environment sky
      channel.link add {clock:time} {lamp:intensity}
      channel.link add {clock:time} {eye:near}
      channel.link add {clock:time} {sky:exposure}`);
    const [lamp, eye] = ['lamp', 'eye'].map((name) => view.objectOf(name));
    for (const time of [0.25, 0.5]) {
      show(time);
      expect([lamp.intensity, eye.near, view.environment.exposure]).toEqual([time, time, time]);
    }
  });

  test('draws a mesh that was hidden as it is now, and builds none meanwhile (E5)', async () => {
    const { scene, view, show } = await stage(`${LATE}
      item.create cube grown
      item.create mesh ghost
      channel.link add {clock:time} {grown:size}
      channel.link add {grown:geometry} {ghost:geometry}
      channel.link add {late:result} {ghost:visible}`);
    const ghost = view.objectOf('ghost');
    show(0.5);
    expect([ghost.visible, scene.evaluation.evaluator.memo.has('grown:geometry')]).toEqual([
      false,
      false,
    ]);
    for (const time of [2, 3, 0.5, 4]) {
      show(time);
      expect(ghost.visible).toBe(time > 1);
      if (ghost.visible) expectClose(sizeOf(ghost), [time, time, time]);
    }
  });

  test("reaches a still replicator through its prototype's child", async () => {
    const { view, show } = await stage(`
      item.create locator top
      item.parent slider top
      item.create pointGrid grid
      item.create replicator copies
      channel.link add {grid:particles} {copies:particles}
      channel.link add {top:item} {copies:prototypes}`);
    const copies = view.objectOf('copies');
    const leftOf = () => new Box3().setFromObject(copies).min.x;
    const start = leftOf();
    show(3);
    expectClose(leftOf(), start + 3, 1e-6);
  });

  test('keeps what still items use, and an edit then frees just what is no longer used', async () => {
    const { scene, view, show } = await stage(`
      item.create cube grown
      item.create mesh growing
      channel.link add {clock:time} {grown:size}
      channel.link add {grown:geometry} {growing:geometry}`);
    show(1);
    const [still, changing] = ['rock', 'growing'].map((name) =>
      watchDisposal(view.objectOf(name).children[0].geometry),
    );
    for (const time of [2, 3, 4]) show(time);
    await scene.run('item.delete item:growing');
    show();
    expect([still.mock.calls.length, changing.mock.calls.length]).toEqual([0, 1]);
    view.dispose();
    expect(still).toHaveBeenCalledOnce();
  });
});

describe('a handle', () => {
  test("gives a mesh another shader each time that it switches a material's setting", async () => {
    const { scene, view, show } = await stage();
    const [part] = view.objectOf('rock').children;
    for (const isOn of [true, false, true]) {
      scene.channel('paint:doubleSided').set(isOn);
      show();
      expect(part.material.side).toBe(isOn ? DoubleSide : FrontSide);
    }
  });

  test('that is set again visits only what it and the time reach', async () => {
    const { scene, view, show } = await stage('item.create mesh other');
    const height = scene.channel('rock:pos.Y');
    height.set(1);
    show();
    height.set(2);
    expect(visitsOf('move', show)).toEqual(['rider', 'rock']);
    expect(placeOf(view.objectOf('rock'))).toEqual([0, 2, -5]);
    expect(visitsOf('move', () => show(1))).toEqual(['rider']);
  });

  test('makes no new drawables for what only the time changes', async () => {
    const { scene, view, show } = await stage(`
      item.create camera eye
      item.create camera steered
      item.create joint bone
      skin.bind {rock bone}
      channel.link add {clock:time} {bone:pos.X}`);
    const near = scene.channel('steered:near');
    const frame = (time) => {
      near.set(time);
      show(time);
    };
    for (const time of [1, 2, 3]) frame(time);
    expect(visitsOf('updateViews', () => frame(4))).toEqual(['steered']);
    expect(view.objectOf('steered').near).toBe(4);
    expectClose(new Box3().setFromObject(view.objectOf('rock')).min.x, 3.5, 1e-6);
  });

  test('reaches geometry, materials and visibility each time, until an edit ends it', async () => {
    const { scene, view, show } = await stage();
    const rock = view.objectOf('rock');
    for (const [size, isOn] of [
      [2, false],
      [3, true],
      [4, false],
    ]) {
      scene.channel('box:size').set(size);
      scene.channel('paint:castShadows').set(isOn);
      scene.channel('slider:visible').set(isOn);
      show();
      const rider = view.objectOf('rider');
      expect([sizeOf(rock)[0], rock.children[0].castShadow, rider.visible]).toEqual([
        size,
        isOn,
        isOn,
      ]);
    }
    await scene.run('channel.value 7 {box:size}');
    show();
    expect(sizeOf(rock)).toEqual([7, 7, 7]);
  });
});

describe('a locator', () => {
  test('has no object until one is asked for, which then follows it through edits', async () => {
    const { scene, view, show } = await stage();
    expect(view.object.children.map(({ name }) => name)).toEqual(['rider', 'rock', 'lamp']);
    show(1);
    const slider = view.objectOf('slider');
    expect(placeOf(slider)).toEqual([1, 0, 0]);
    show(2);
    expect(placeOf(slider)).toEqual([2, 0, 0]);
    await scene.run('item.create locator');
    show(3);
    expect(placeOf(slider)).toEqual([3, 0, 0]);
    await scene.run('item.delete item:slider');
    show();
    expect(view.object.children).not.toContain(slider);
  });

  test.for([
    ['getObjectByName', (world) => world.getObjectByName('slider')],
    ['getObjectsByProperty', (world) => world.getObjectsByProperty('name', 'slider')[0]],
    ...['traverse', 'traverseVisible'].map((walk) => [
      walk,
      (world) => {
        const objects = [];
        world[walk]((object) => objects.push(object));
        return objects.find(({ name }) => name === 'slider');
      },
    ]),
  ])('is found by %s', async ([, find]) => {
    const { world, show } = await stage();
    const slider = find(world);
    show(2);
    expect(placeOf(slider)).toEqual([2, 0, 0]);
  });
});

describe("an application's own", () => {
  test('objects follow what they are attached to, and move by themselves too', async () => {
    const { view, show } = await stage();
    const rock = view.objectOf('rock');
    const parents = [
      view.object,
      view.objectOf('slider'),
      view.objectOf('rider'),
      rock,
      rock.children[0],
    ];
    const guests = parents.map((parent) => parent.add(new Object3D()).children.at(-1));
    for (const time of [1, 2]) {
      for (const guest of guests) guest.position.y = 10 * time;
      show(time);
    }
    expect(guests.map(placeOf)).toEqual([
      [0, 20, 0],
      [2, 20, 0],
      [2, 21, 0],
      [0, 20, -5],
      [0, 20, -5],
    ]);
  });

  test('transform carries still and moving items, mirrored or not, and may be taken away', async () => {
    const { world, view, show } = await stage();
    const stand = new Group().add(view.object);
    const parts = ['rider', 'rock'].map((name) => view.objectOf(name).children[0]);
    world.add(stand);
    stand.scale.set(-2, 2, 2);
    for (const time of [1, 2]) {
      show(time);
      expectClose(parts.flatMap(placeOf), [-2 * time, 2, 0, 0, 0, -10]);
    }
    world.add(view.object);
    show();
    expectClose(parts.flatMap(placeOf), [2, 1, 0, 0, 0, -5]);
  });

  test('transform counts in a box at once, before any picture', async () => {
    const view = showScene(await build(YARD), new Scene());
    for (const scale of [2, 3]) {
      view.object.scale.setScalar(scale);
      expectClose(sizeOf(view.object), [scale, 2 * scale, 6 * scale]);
    }
  });

  test('clone has every item, and goes where it is put', async () => {
    const { world, view, show } = await stage();
    const copy = view.object.clone().translateY(10);
    world.add(copy);
    show();
    expect(placeOf(copy.getObjectByName('rock').children[0])).toEqual([0, 10, -5]);
    expect(placeOf(copy.getObjectByName('slider'))).toEqual([0, 10, 0]);
  });

  test("placing of an item's object holds, whether the item moves or not", async () => {
    const { view, show } = await stage();
    const objects = ['rider', 'rock'].map((name) => view.objectOf(name));
    for (const object of objects) object.matrixAutoUpdate = true;
    for (const time of [0, 1]) {
      for (const object of objects) object.position.set(7, time, 0);
      show(time);
      for (const { children } of objects) expect(placeOf(children[0])).toEqual([7, time, 0]);
    }
  });

  test('removing, hiding and taking over of an object outlast an edit', async () => {
    const { scene, world, view, show } = await stage();
    const [rider, rock, lamp] = view.object.children;
    rock.removeFromParent();
    lamp.visible = false;
    const stand = new Group().translateZ(3).add(rider);
    world.add(stand, view.object);
    await scene.run('item.create locator');
    for (const time of [1, 2]) show(time);
    expect([rock.parent, lamp.visible, placeOf(rider)]).toEqual([null, false, [2, 1, 3]]);
  });

  test("parent for a mesh's part moves only that part", async () => {
    const { world, view, show } = await stage();
    const rider = view.object.children[0];
    const [part] = rider.children;
    world.add(new Group().translateZ(3).add(part));
    show(1);
    expect([rider, part].map(placeOf)).toEqual([
      [1, 1, 0],
      [0, 0, 3],
    ]);
  });

  test('hiding leaves no old shape behind', async () => {
    const { view, show } = await stage('channel.link add {clock:time} {box:size}');
    const rock = view.objectOf('rock');
    rock.visible = false;
    show(2);
    rock.visible = true;
    show();
    expectClose(sizeOf(rock), [2, 2, 2]);
  });

  test('second scene, attached to a moving item, keeps what it uses when it is edited', async () => {
    const { view, show } = await stage('item.parent lamp slider');
    const prop = await build(YARD);
    const [part] = showScene(prop, view.objectOf('lamp')).objectOf('rock').children;
    const onDispose = watchDisposal(part.geometry);
    await prop.run('channel.value 1 {rock:pos.Y}');
    view.object.position.z = 1;
    show(1);
    await prop.run('channel.value 2 {rock:pos.Y}');
    show(2);
    expect([placeOf(part), onDispose.mock.calls.length]).toEqual([[2, 2, -4], 0]);
  });

  test('aspect is taken by a camera, which stays orthographic and follows its parent', async () => {
    const { view, show } = await stage(`
      item.create camera eye
      item.parent eye slider
      channel.value orthographic {eye:projection}
      channel.value 0 {eye:aspect}
      channel.value 4 {eye:viewHeight}`);
    const eye = view.objectOf('eye');
    const scales = () => [0, 5, 15].map((at) => eye.projectionMatrix.elements[at]);
    eye.aspect = 2;
    eye.updateProjectionMatrix();
    expect(scales()).toEqual([1 / 4, 1 / 2, 1]);
    eye.aspect = 4;
    show(3);
    expect(scales()).toEqual([1 / 8, 1 / 2, 1]);
    expect(eye.matrixWorldInverse.elements[12]).toBe(-3);
  });
});

test('shadows are fitted round moving and still meshes, and the still ones are measured once', async () => {
  const { scene, world, view, show } = await stage('item.delete item:lamp');
  const lighting = new Lighting(world, view);
  const { target } = world.children.find(({ isLight }) => isLight);
  const middleAt = (time) => {
    show(time);
    lighting.update({});
    return target.position.toArray();
  };
  for (const time of [0, 2]) expectClose(middleAt(time), [time / 2, 0.5, -2.5]);
  const measuring = vi.spyOn(Box3.prototype, 'expandByObject');
  expectClose(middleAt(4), [2, 0.5, -2.5]);
  expect(measuring.mock.calls.map(([part]) => part.parent.name)).toEqual(['rider']);
  for (const z of [-7, -9]) {
    scene.channel('rock:pos.Z').set(z);
    expectClose(middleAt(4), [2, 0.5, z / 2]);
  }
  expect(view.entries.get('slider').isMade).toBe(false);
});
