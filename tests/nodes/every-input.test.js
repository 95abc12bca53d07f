// No wire is ignored in silence, and nothing is clamped in silence: for each input of each type.

import { describe, expect, test } from 'vitest';
import { expressionsOf } from '../../src/kernel/graph.ts';
import { UNIFORM } from '../../src/kernel/hoist.ts';
import { isHost } from '../../src/kit/steps.ts';
import { encode } from '../../src/kit/values.ts';
import { slotsOf } from '../../src/graph/plan/graph.ts';
import { drawnAs } from '../../src/kit/item-traits.ts';
import { Fields } from '../../src/fields/channel-fields.ts';
import { Shader } from '../../src/shade/shader.ts';
import { FilterCapture, membersOf } from '../../src/simulate/particles/filter-capture.ts';
import { sequenceOf } from '../../src/simulate/particles/sequence.ts';
import { CLOCK } from '../../src/simulate/particles/traced-particle.ts';
import {
  expressionsIn,
  inputsOf,
  node,
  outputsOf,
  sceneWith,
  TYPES,
  usualOf,
  valueFor,
} from '../support/every-type.js';
import { item } from '../support/particles.js';
import { build, openItems } from '../support/scenes.js';

const EACH_TYPE = TYPES.map((type) => [type.type, type]);
const wirable = (type) => inputsOf(type).filter(({ spec }) => !spec.fixed);
const isNumeric = ({ type, width, spec }) =>
  width === 1 || (spec.ordered && /float|integer/.test(type));
const onNode = (diagnostics) => diagnostics.filter(({ item }) => item === 'x');
const warned = (scene, pattern) =>
  onNode(scene.evaluation.evaluator.diagnostics(false)).flatMap(({ channel, message }) =>
    pattern.test(message) ? channel : [],
  );

describe('a field is used for each element, or the input says that it is not', () => {
  let heeded = 0;
  /** Each input's field is scaled by a number of its own, by which it is known downstream. */
  const markOf = (at) => 0.5 + at / 1024;

  function fieldsFor(ports) {
    const helpers = {};
    const links = {};
    ports.forEach((port, at) => {
      helpers[`f${at}`] = node(
        'math',
        { operation: 'mul', input2: markOf(at) },
        { input1: ['fade:weight'] },
      );
      if (port.type === 'matrix') {
        helpers[`m${at}`] = node(
          'matrixConstruct',
          {},
          Object.fromEntries(['m00', 'm03', 'm30'].map((path) => [path, [`f${at}:output`]])),
        );
        links[port.path] = [`m${at}:output`];
      } else for (const { path } of port.leaves) links[path] = [`f${at}:output`];
    });
    return { helpers, links };
  }

  function marksInLoops(evaluator, simulation) {
    const filters = new FilterCapture(evaluator.plan, simulation);
    const loops = sequenceOf(filters, membersOf(evaluator, simulation)).parts.filter(
      ({ changed }) => changed,
    );
    return expressionsOf(loops.flatMap(({ changed, signal }) => [...changed.values(), ...signal]))
      .filter(({ op, index, part }) => op === 'input' && index === UNIFORM && part >= CLOCK.length)
      .map(({ part }) =>
        evaluator.readSlot(filters.uniforms[Math.floor((part - CLOCK.length) / 3)].slot),
      );
  }

  /** The numbers that what is computed for each element depends on. */
  function marksInUse(scene, type) {
    const { evaluator } = scene.evaluation;
    const [placed, user] = ['x', 'user'].map((id) => evaluator.plan.items.get(id));
    const marksIn = (fields, roots) => fields.needsOf(roots).uniforms.map(({ read }) => read());
    if (type.filter) return marksInLoops(evaluator, user);
    if (type.shader || type.type === 'material') {
      const shader = new Shader(evaluator, { item: type.shader ? 'user' : 'x' });
      return marksIn(shader.fields, expressionsIn(shader));
    }
    // What the scene shows stands in one place, whatever its outputs go on to.
    if (
      drawnAs(placed.item) &&
      type.type !== 'locator' &&
      !type.layout.followers.some(({ spec }) => /^sample/.test(spec.follows))
    )
      return [];
    const fields = new Fields(evaluator);
    const fieldOf = fields.slotReader();
    const outputs = type.layout.channels.filter(
      ({ role, width, spec }) => (role === 'output' || spec.keyedBy) && width,
    );
    return marksIn(
      fields,
      outputs.flatMap((port) => slotsOf(placed, port).flatMap(fieldOf)),
    );
  }

  async function ignoredAmong(type, ports) {
    const scene = await sceneWith(type, fieldsFor(ports));
    const reported = warned(scene, /cannot vary/);
    const marks = marksInUse(scene, type);
    return ports.filter(({ path }, at) => !reported.includes(path) && !marks.includes(markOf(at)));
  }

  test.each(EACH_TYPE)('%s', async (_, type) => {
    const ports = wirable(type).filter(
      (port) => isNumeric(port) || /matrix|string/.test(port.type),
    );
    // One input can override another, so those that seem ignored are tried again on their own.
    const ignored = [];
    for (const port of await ignoredAmong(
      type,
      ports.filter(({ spec }) => !spec.isField),
    ))
      ignored.push(...(await ignoredAmong(type, [port])));
    expect(ignored.map(({ path }) => path)).toEqual([]);

    // If a plain function heeds an input at all, a field there must not act as its default sample does.
    for (const port of ports.filter(({ spec }) => spec.isField)) {
      const { helpers, links } = fieldsFor([port]);
      const scene = await sceneWith(type, { helpers, links });
      const shapeOf = () => outputsOf(scene, ({ port }) => /geometry|particles/.test(port.type));
      scene.setTime(0.5);
      const varying = JSON.stringify(shapeOf());
      const sample = scene.channel('fade:weight').get();
      await scene.run('channel.link rem {fade:weight} {f0:input1}');
      const [steady, without] = [sample, 0].map((value) => {
        scene.channel('f0:input1').set(value);
        return JSON.stringify(shapeOf());
      });
      if (steady === without) continue;
      expect(varying, port.path).not.toBe(steady);
      heeded++;
    }
  });

  test('many fields of plain functions showed', () => expect(heeded).toBeGreaterThan(15));

  test.each([
    ['a replicator', 'replicator', 'size'],
    ['a light', 'pointLight', 'pos.Y'],
    ['a mesh', 'mesh', 'visible'],
    ['a locator that nothing reads', 'locator', 'pos.X'],
    ['an emitter', 'radialEmitter', 'pos.X'],
  ])('%s warns on the input that is wired', async (_, type, path) => {
    const scene = await build(
      `item.create radialFalloff fade\n${item(type, 'x', { [path]: 'fade:weight' })}`,
    );
    expect(scene.diagnostics()).toMatchObject([{ item: 'x', channel: path.split('.')[0] }]);
  });

  test('a formula reports a wire that it does not use', async () => {
    const scene = await build(
      `item.create constant k\n${item('expression', 'x', { expression: 'A * 2', inputA: 'k:output', inputC: 'k:output' })}`,
    );
    expect(warned(scene, /does not use it/)).toEqual(['inputC']);
  });

  test('a locator may carry a field on to a filter, but not to a mesh under it', async () => {
    const scene = await build(
      [
        'item.create particle each',
        item('locator', 'place', { pos: 'each:pos' }),
        item('particleOperator', 'write', { vel: 'place:worldMatrix' }),
      ].join('\n'),
    );
    expect(scene.diagnostics()).toEqual([]);
    await scene.run('item.create mesh kid\nitem.parent kid place');
    expect(scene.diagnostics()).toMatchObject([{ item: 'kid', channel: 'parentMatrix' }]);
  });

  test.each([
    ['fresnel', 'value', 'dragForce', /facing, which a particle does not have/],
    ['particle', 'age', 'push', /age, which a mesh's point does not have/],
  ])(
    'a sample that the elements lack is reported: %s:%s into %s',
    async (source, output, type, message) => {
      const scene = await build(
        `item.create ${source} s\n${item(type, 'x', { falloff: `s:${output}` })}`,
      );
      expect(warned(scene, message)).toEqual(['falloff']);
    },
  );
});

describe('a change over time takes effect, or the input says that it does not', () => {
  const CHANGE = 0.05;
  const LATER = 0.15;
  let effective = 0;

  /** Wires each input from helpers with two keys. Gives, by input, those keys' channel and two values. */
  function driversFor(type, ports) {
    const [helpers, links] = [{}, {}];
    const drivers = ports.map((port) => {
      const [before, after] =
        port.width === 1
          ? [usualOf(type, port), valueFor(type, port, 0)].map((value) => encode(port, value))
          : [[0.5], [1.5]];
      return port.leaves.map((leaf, part) => {
        const id = `d${leaf.index}`;
        const [helper, keyed, output] =
          port.type === 'matrix'
            ? ['locator', 'pos.X', 'worldMatrix']
            : /^(curve|path|profile)$/.test(port.path) && !port.width
              ? ['circle', 'radius', 'geometry']
              : /geometry|surface/.test(port.type)
                ? ['cube', 'size', 'geometry']
                : ['constant', 'input', 'output'];
        const keys = [0, CHANGE].map((time) => ({
          time,
          value: before[part],
          interpolation: 'stepped',
        }));
        helpers[id] = node(helper, {}, {}, { [keyed]: keys });
        links[leaf.path] = [`${id}:${output}`];
        return { channel: `${id}:${keyed}`, before: before[part], after: after[part] };
      });
    });
    return { helpers, links, drivers };
  }

  async function ignoredAmong(type, ports) {
    const { drivers, ...changes } = driversFor(type, ports);
    const scene = await sceneWith(type, changes);
    const reported = warned(scene, /read only at/);
    const resultOf = async (own, first, second) => {
      for (const driver of own)
        await scene.run(
          `channel.key 0 ${driver[first]} {${driver.channel}} stepped\nchannel.key ${CHANGE} ${driver[second]} {${driver.channel}} stepped`,
        );
      scene.setTime(LATER);
      return JSON.stringify(outputsOf(scene));
    };
    const plain = await resultOf([]);
    const ignored = [];
    for (const [at, { path }] of ports.entries()) {
      if (reported.includes(path)) continue;
      if ((await resultOf(drivers[at], 'before', 'after')) !== plain) effective++;
      else if ((await resultOf(drivers[at], 'after', 'after')) !== plain) ignored.push(path);
      await scene.run(
        drivers[at]
          .flatMap(({ channel, before }) =>
            [0, CHANGE].map((time) => `channel.key ${time} ${before} {${channel}} stepped`),
          )
          .join('\n'),
      );
    }
    return ignored;
  }

  test.each(EACH_TYPE)('%s', async (_, type) => {
    const ports = wirable(type).filter(({ spec }) => spec.follows !== 'time');
    const others = ports.filter(
      (port) => port.width !== 1 && (isNumeric(port) || /matrix|geometry|surface/.test(port.type)),
    );
    expect(
      await ignoredAmong(
        type,
        ports.filter(({ width }) => width === 1),
      ),
    ).toEqual([]);
    if (others.length) expect(await ignoredAmong(type, others)).toEqual([]);
  });

  test('most of those changes showed', () => expect(effective).toBeGreaterThan(600));

  test('a replicator says which prototype has no mesh to copy', async () => {
    const scene = await build(
      `item.create pointLight lamp\n${item('replicator', 'x', { prototypes: 'lamp:item' })}`,
    );
    const message = 'only meshes are copied, and "lamp" is none and has none under it';
    expect(scene.diagnostics()).toMatchObject([{ item: 'x', channel: 'prototypes', message }]);
    await scene.run('item.create mesh shade\nitem.parent shade lamp');
    expect(scene.diagnostics()).toEqual([]);
  });

  test.each(['pointLight', 'spotLight'])('and that it leaves out a %s under one', async (type) => {
    const scene = await build(
      [
        `item.create mesh trunk\nitem.create locator fork\nitem.create ${type} top`,
        'item.parent fork trunk\nitem.parent top fork',
        item('replicator', 'x', { prototypes: 'trunk:item' }),
      ].join('\n'),
    );
    const message = 'only meshes are copied, so "top" under "trunk" is left out';
    expect(scene.diagnostics()).toMatchObject([{ item: 'x', channel: 'prototypes', message }]);
  });
});

describe('what is clamped is reported', () => {
  const spanOf = ({ spec }) => spec.range ?? spec.clampsTo;

  test.each(EACH_TYPE.filter(([, type]) => wirable(type).some(spanOf)))('%s', async (_, type) => {
    const leaves = wirable(type)
      .filter(spanOf)
      .flatMap((port) => port.leaves);
    const helpers = Object.fromEntries(leaves.map(({ index }) => [`k${index}`, node('constant')]));
    const links = Object.fromEntries(leaves.map(({ index, path }) => [path, [`k${index}:output`]]));
    const scene = await sceneWith(type, { helpers, links });
    for (const [side, beyond] of [
      [0, -1],
      [0, 0],
      [1, 0],
      [1, 1],
    ]) {
      const bounded = leaves.filter((leaf) => Number.isFinite(spanOf(leaf)[side]));
      for (const leaf of leaves) {
        const [low, high] = spanOf(leaf);
        const value = bounded.includes(leaf)
          ? [low, high][side] + beyond * (1 + Math.ceil(Math.abs([low, high][side]) / 64))
          : low;
        scene.channel(`k${leaf.index}:input`).set(value);
      }
      const expected = beyond ? bounded.map(({ path }) => path) : [];
      expect(warned(scene, /^it must be (from|at least)/).sort()).toEqual(expected.sort());
    }
  });

  test('no kernel holds an input to a bound that it has not declared', () => {
    // These nodes say that they clamp, and are used for it.
    const meant = ['linearBlend:blend', 'mathFunction:input', 'mathTrig:input'];
    const hidden = TYPES.flatMap(({ type, layout }) =>
      layout.steps.flatMap(({ routine, reads, specialize }) => {
        if (isHost(routine) || specialize) return [];
        return expressionsOf(routine.outputs.flatMap(({ values }) => values)).flatMap(
          ({ op, args }) => {
            const input =
              /^(min|max)$/.test(op) &&
              args.some((arg) => typeof arg === 'number') &&
              args.find((arg) => arg.op === 'input');
            const leaf = input && reads[input.index];
            return leaf?.role === 'input' && leaf.width === 1 && !spanOf(leaf)
              ? `${type}:${leaf.path}`
              : [];
          },
        );
      }),
    );
    expect([...new Set(hidden)].filter((address) => !meant.includes(address))).toEqual([]);
  });

  test('a file, a wire and a handle each get the value, the range and what is used', async () => {
    const scene = await openItems([
      { id: 'ball', type: 'sphere', values: { sides: 1500, rings: 2 } },
      { id: 'many', type: 'constant', values: { input: 9 } },
      { id: 'sum', type: 'mathTrig', links: { operation: ['many:output'] } },
      { id: 'jet', type: 'radialEmitter' },
    ]);
    scene.channel('many:input').set(-3);
    scene.channel('jet:spread').set(2 * Math.PI);
    expect(
      scene.diagnostics().map(({ item, channel, message }) => `${item}:${channel}: ${message}`),
    ).toEqual([
      'ball:sides: it must be from 3 to 1024, and is 1500, so 1024 is used',
      expect.stringMatching(/^sum:operation: it must be from 0 to \d+, and is -3, so sin is used/),
      'jet:spread: it must be from 0° to 180°, and is 360°, so 180° is used',
    ]);
  });

  test('a value that changes gives one message for all the times at which it is outside', async () => {
    const scene = await build(
      `item.create oscillator wave\n${item('pointLight', 'x', { intensity: 'wave:output' })}`,
    );
    const messagesAt = (time) => {
      scene.setTime(time);
      return scene.diagnostics().map(({ message }) => message);
    };
    const below = ['it must be at least 0, and is lower at times, so 0 is used'];
    expect([0.25, 0.6, 0.75].map(messagesAt)).toEqual([[], below, below]);
  });

  test.each([
    ['spotLight', { innerAngle: 60, outerAngle: 30 }, 'innerAngle'],
    ['camera', { near: 0 }, 'near'],
    ['camera', { near: 2, far: 1 }, 'far'],
    ['matrixAverage', { weights: 'k:output' }, 'weights'],
    ['cycler', { start: 2, end: 1 }, 'end'],
  ])('a bound that another channel sets: %s with %j', async (type, values, channel) => {
    const scene = await build(`item.create constant k\n${item(type, 'x', values)}`);
    expect(scene.diagnostics()).toMatchObject([{ severity: 'warning', item: 'x', channel }]);
  });
});
