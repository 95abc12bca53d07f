import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { completeCommand } from '../../src/commands/completion.ts';
import { commands } from '../../src/commands/define-command.ts';
import { formatCommand, invoke, parseCommand } from '../../src/commands/syntax/parse.ts';
import { missingIn, resolve } from '../../src/commands/run/resolve.ts';
import { argument, defineCommand, defineContainer } from '../../src/kit.ts';
import { build, expectClose, textOf, valueAt } from '../support/scenes.js';

const THREE = 'item.create locator a\nitem.create camera b\nitem.create math m';
const builtIn = commands();
const ids = (scene) => scene.items().map(({ id }) => id);
const define = (name, more) => defineCommand({ name, help: '', example: name, args: {}, ...more });

test("each command's example names that command, and lacks nothing", () => {
  for (const command of builtIn) {
    const call = resolve(parseCommand(command.example));
    expect([call.command.name, missingIn(call)]).toEqual([command.name, []]);
    expect([command.label, command.category]).not.toContain('Other');
  }
});

test('any text survives being written as a command and read in a macro', () => {
  const awkward = fc
    .array(fc.constantFrom(...'a {}[]"\\\n\r%1?:$#@\ud800é'), { maxLength: 8 })
    .map((letters) => letters.join(''));
  fc.assert(
    fc.property(awkward, (name) => {
      const line = formatCommand(invoke('item.name', { name }));
      const { text, wrapped } = resolve(parseCommand(line), undefined, ['x']).given.get('name');
      expect([text, wrapped || text !== '?', /[\r\n]/.test(line)]).toEqual([name, true, false]);
    }),
    { seed: 7, numRuns: 2000 },
  );
});

describe('the selection', () => {
  test('stands for an item that is left out, in one step', async () => {
    const scene = await build(`${THREE}\nselect.all\nitem.channel pos.Y 2`);
    expect(await scene.run('item.channel pos.Y ?')).toEqual([2, 2]);
    expect(await scene.run('channel.value ? focalLength')).toBe(valueAt(scene, 'b:focalLength'));
    expect(await scene.run('item.channel camera$pos.X 3\nitem.channel pos.X ?')).toEqual([0, 3]);
    expect(await scene.run('app.undo\napp.undo\nitem.channel pos.Y ?')).toEqual([0, 0]);
    expect(await scene.run('item.tag side left\nitem.tag side ?')).toEqual([
      'left',
      'left',
      'left',
    ]);
    await expect(scene.run('item.channel pos.Q 1')).rejects.toThrow('no channel "pos.Q"');
    await expect(scene.run('select.drop\nitem.name x')).rejects.toThrow('nothing is selected');
  });

  test('is deleted once, though it holds a child and its parent', async () => {
    const scene = await build(`${THREE}\nitem.parent b a\nselect.itemType locator\nitem.delete`);
    expect(ids(scene)).toEqual(['m']);
  });

  test('decides what the container deletes', async () => {
    const scene = await build(
      'item.create cube c\nitem.create mesh box\nchannel.link add c:geometry box:geometry',
    );
    await expect(scene.run('delete')).rejects.toThrow('delete: nothing is selected');
    await expect(scene.run('select.item box\nselect.type polygon\ndelete')).rejects.toThrow(
      'no polygons are selected',
    );
    await scene.run('select.element {0 1} type:polygon item:box\ndelete');
    expect(valueAt(scene, 'box:shape').polygons).toBe(4);
    await scene.run('app.undo\nselect.type item\nselect.item box\ndelete');
    expect(ids(scene)).toEqual(['c']);
  });
});

test.each([
  ['a:pos.X', 3, '?+4', 7],
  ['a:pos.X', 3, '?-4', -1],
  ['a:pos.X', 3, '?*2', 6],
  ['a:pos.X', 3, '?/2', 1.5],
  ['a:pos.X', 3, '?+[25 cm]', 3.25],
  ['a:pos.X', 3, '?+', 4],
  ['a:rot.X', 30, '?+[0.25 turn]', 120],
  ['a:pos', '{1 2 3}', '?*2', [2, 4, 6]],
  ['a:pos', '{1 2 3}', '?+{1 0 -1}', [2, 2, 2]],
  ['p:metallic', 0.5, '?max', 1],
  ['p:metallic', 0.5, '?min', 0],
  ['p:metallic', 0.5, '?+4', 1],
  ['a:visible', 'on', '?+', false],
  ['a:rotOrder', 'ZYX', '?+', 'XYZ'],
  ['a:rotOrder', 'XYZ', '?-', 'ZYX'],
  ['a:rotOrder', 'XYZ', '?(zxy|xyz)', 'ZXY'],
  ['a:pos.X', 2, '?(1 | 2 | 5)', 5],
  ['s:seed', 25, '?/2', 13],
])('%s at %s, with %s, is %s', async (channel, start, operator, expected) => {
  const scene = await build(
    'item.create locator a\nitem.create material p\nitem.create particleSim s',
  );
  const value = await scene.run(
    [start, operator, '?'].map((text) => `channel.value ${text} {${channel}}`).join('\n'),
  );
  expect(value).toEqual(expected);
});

test('an operator acts on each item, and says what it cannot do', async () => {
  const scene = await build(`${THREE}\nchannel.value 5 b:pos.X\nselect.all`);
  expect(await scene.run('item.channel pos.X ?+1\nitem.channel pos.X ?')).toEqual([1, 6]);
  expectClose(await scene.run('select.time ?+[12 f]\nselect.time ?'), 0.5);
  await expect(scene.run('channel.value ?/0 b:pos.X')).rejects.toThrow('no finite number');
  await expect(scene.run('channel.value ?max b:pos.X')).rejects.toThrow('has no maximum');
  await expect(scene.run('item.name ?*2 a')).rejects.toThrow('needs a number');
  await expect(scene.run('item.create ?+1')).rejects.toThrow('type cannot be queried');
  expect(await scene.run('item.name {?+1} a\nitem.name ? a')).toBe('?+1');
});

describe('blocks', () => {
  test('nest, and are one step each', async () => {
    const scene = await build(`item.create locator a
#Command Block Begin:  Outer
  item.create locator b
  # Command Block Begin:
    item.create locator c
    item.create locator d
  # Command Block End:
  app.undo
  item.create locator e
#Command Block End:  Outer`);
    expect([ids(scene), scene.history.state.past.step.label]).toEqual([['a', 'b', 'e'], 'Outer']);
    await scene.run('app.undo');
    expect(ids(scene)).toEqual(['a']);
    await expect(scene.run('# Command Block Begin:\nitem.create math')).rejects.toThrow(
      'line 1: this command block never ends',
    );
    await expect(scene.run('\n# Command Block End:')).rejects.toThrow(
      'line 2: a command block ends here',
    );
  });

  test('are taken back when they fail, and leave those around them alone', async () => {
    const scene = await build();
    await scene.block('Outer', async () => {
      await scene.run('item.create locator kept\nselect.item kept');
      const inner = scene.block('Inner', async () => {
        await scene.run('item.delete kept\nitem.create math lost\nselect.time 2\nselect.item lost');
        throw new Error('no');
      });
      await expect(inner).rejects.toThrow('no');
      void scene.run('item.create locator unawaited');
    });
    expect([ids(scene), scene.time, scene.selected().map(String)]).toEqual([
      ['kept', 'unawaited'],
      0,
      ['kept'],
    ]);
    await scene.run('app.undo');
    expect(ids(scene)).toEqual([]);
    await scene.run('app.redo');
    expect(ids(scene)).toEqual(['kept', 'unawaited']);
  });

  test("do not take in the editor's own edits", async () => {
    const scene = await build();
    let edit;
    const failing = scene.block('Slow', async () => {
      edit = scene.perform([invoke('item.create', { type: 'math' })]);
      await new Promise((done) => setTimeout(done, 5));
      throw new Error('no');
    });
    await Promise.allSettled([failing, edit]);
    expect(ids(scene)).toEqual(['math']);
  });
});

test('a refired gesture is its last run, and one that ends where it began is no step', async () => {
  const scene = await build(THREE);
  const drag = async (values, refires) => {
    const gesture = {};
    for (const value of values)
      await scene.perform(`channel.value ${value} a:pos.X`, { step: 'Drag', gesture, refires });
  };
  await drag(['?+1', '?+2', '?+3'], true);
  expect(valueAt(scene, 'a:pos.X')).toBe(3);
  await drag([4, 5, 3]);
  expect(await scene.run('app.undo\nchannel.value ? a:pos.X')).toBe(0);
});

test('an alias presets arguments, may replace its command, and can be removed', async () => {
  const scene = await build(
    `${THREE}\nselect.item a\ncommand.alias lift {item.channel pos.Y}\nlift 2\nlift ?*3`,
  );
  expect([await scene.run('lift ?'), await scene.run('lift name:pos.X ?')]).toEqual([6, 0]);
  await expect(scene.run('lif 1')).rejects.toThrow('did you mean lift');
  await scene.run('command.alias item.create {item.create name:thing}\nitem.create math');
  await scene.run('command.alias item.create {}\nitem.create math');
  expect(ids(scene).slice(3)).toEqual(['thing', 'math']);
  expect(await scene.run('command.alias lift ?')).toBe('item.channel name:pos.Y');
});

test('a toggle goes on, over to another value, and off', async () => {
  const scene = await build();
  const after = (type) => scene.run(`command.toggle {select.type ${type}}\nselect.type ?`);
  expect([await after('edge'), await after('point'), await after('point')]).toEqual([
    'edge',
    'point',
    'item',
  ]);
  expect(
    await scene.run('command.toggle {action.setup 1}\ncommand.toggle {action.setup 1} ?'),
  ).toBe(true);
  await expect(scene.run('command.toggle app.undo')).rejects.toThrow('is no toggle');
});

test('a disabled command says why, and a container takes the member that applies', async () => {
  const ran = [];
  defineContainer({ name: 'poke', help: '' });
  const member = (name, rank, type, enable) =>
    define(name, {
      enable,
      run: () => ran.push(name),
      container: {
        name: 'poke',
        rank,
        applies: ({ scene }) => scene.selected().some((item) => item.type === type),
      },
    });
  member('poke.locator', 0, 'locator');
  member(
    'poke.camera',
    1,
    'camera',
    (_, { scene }) => scene.time > 0 && 'cameras are poked at time 0',
  );
  const scene = await build(`${THREE}\nselect.item a\npoke\nselect.all\npoke\nselect.time 1`);
  expect(ran).toEqual(['poke.locator', 'poke.camera']);
  await expect(scene.run('poke')).rejects.toThrow('poke: cameras are poked at time 0');
  expect(await scene.run('query commandservice command.disableMessage ? poke')).toBe(
    'cameras are poked at time 0',
  );
});

test('a sandbox allows its classes and its objects, and no command gets out of it', async () => {
  define('tally.add', {
    sandbox: 'tally',
    args: { count: argument.number('') },
    run: ({ count }, { object }) => object.push(count),
  });
  define('sneak.out', {
    run: (_, { scene }) => scene.run('log.clear', { sandbox: { allow: ['sideEffect'] } }),
  });
  define('look.edit', { class: 'ui', run: (_, { run }) => run('item.create math') });
  const [scene, tally] = [await build(THREE), []];
  const before = await textOf(scene);
  const sandbox = { objects: { tally }, allow: ['ui'] };
  expect(await scene.run('tally.add 2\nselect.item a\nitem.name ?', { sandbox })).toBe('a');
  expect(tally).toEqual([2]);
  await expect(scene.run('tally.add 1')).rejects.toThrow('only in a sandbox that holds tally');
  for (const line of ['item.delete a', 'delete', 'app.undo', 'scene.saveAs x.glb'])
    await expect(scene.run(line, { sandbox }), line).rejects.toThrow('this sandbox does not allow');
  await expect(scene.run('sneak.out', { sandbox: { allow: ['undoable'] } })).rejects.toThrow(
    'has side effects',
  );
  await expect(scene.run('look.edit')).rejects.toThrow('the UI command look.edit cannot run it');
  expect(await textOf(scene)).toBe(before);
});

describe('prefixes', () => {
  define('nest.create', { run: (_, { run, warn }) => (warn('outer'), run('nest.inner')) });
  define('nest.inner', { run: (_, { warn }) => warn('inner') });
  define('nest.ask', { run: (_, { run }) => run('item.create') });

  test.each([
    ['', ['outer', 'inner']],
    ['!', ['inner']],
    ['!!', []],
  ])('"%s" leaves the warnings %j, and logs all', async (prefix, heard) => {
    const scene = await build(`${prefix}nest.create`);
    expect(scene.warnings).toEqual(heard);
    expect(await scene.run('query logservice subsystem.messages ? commands')).toEqual([
      'outer',
      'inner',
    ]);
  });

  test.each([
    ['item.create', true, 'asked'],
    ['item.create', false, 'failed'],
    ['!item.create', true, 'failed'],
    ['+item.create', false, 'asked'],
    ['+item.create math', false, 'ran'],
    ['?item.create math', false, 'asked'],
    ['+nest.ask', true, 'failed'],
    ['++nest.ask', false, 'asked'],
  ])('%s, typed: %s, has %s', async (line, isInteractive, outcome) => {
    const scene = await build();
    const ask = async () => resolve(parseCommand('item.create math asked'));
    const result = await scene.perform(line, { ask, isInteractive }).then(
      () => ids(scene)[0],
      () => 'failed',
    );
    expect(result === 'math' ? 'ran' : result).toBe(outcome);
  });
});

test.each([
  ['item.crea', 'item.create '],
  ['!item.create part', '!item.create particle '],
  ['item.create math ass', 'item.create math assembly:'],
  ['channel.value 1 {left', 'channel.value 1 {left foot:'],
  ['channel.value 1 channel:{left foot:rotO', 'channel.value 1 channel:{left foot:rotOrder} '],
  ['channel.value channel:m:operation m', 'channel.value channel:m:operation mul '],
  ['item.duplicate {m le', 'item.duplicate {m {left foot}'],
  ['query layerservice vert.wp', 'query layerservice vert.wpos '],
])('%s is completed to %s', async (typed, whole) => {
  const scene = await build('item.create math m\nitem.create locator {left foot}');
  const { start, offers } = completeCommand(typed, scene.runner.context);
  expect(typed.slice(0, start) + offers[0].text).toBe(whole);
});
