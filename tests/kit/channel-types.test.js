// A plug-in's own type of channel, crossed with assemblies, user channels, saving and the plug-in's absence.

import { expect, onTestFinished, test } from 'vitest';
import { OpenScene } from '../../src/commands/scene/scene.ts';
import { install, uninstall } from '../../src/core/plugins.ts';
import { channel, defineChannelType, defineNode } from '../../src/kit.ts';
import { build, bytesOf, open, textOf, valueAt } from '../support/scenes.js';

const described = (type) => ({ type, label: type, category: 'Math', help: '' });

async function plugIn(register) {
  onTestFinished(() => uninstall('tunes'));
  await install('tunes', '', async () => register());
}

function tunes(describe) {
  const tune = defineChannelType({ name: 'tune', color: '#ff8800', describe });
  defineNode({
    ...described('octave'),
    inputs: { pitch: channel.float('', { default: 110 }) },
    outputs: { tune: tune('') },
    evaluate: ({ pitch }) => ({ tune: { notes: Float32Array.of(pitch, 2 * pitch) } }),
  });
  defineNode({
    ...described('highest'),
    inputs: { lead: tune(''), others: channel.ordered(tune('')) },
    outputs: { pitch: channel.float('') },
    evaluate: ({ lead, others }) => ({
      pitch: Math.max(0, ...[lead ?? [], others].flat().flatMap(({ notes }) => [...notes])),
    }),
  });
}

const SCENE = `item.create octave low
item.create octave high
item.create highest top
channel.value 440 {high:pitch}
channel.link add {low:tune} {top:lead}`;

test('its values travel on wires, alone and in lists, and are read as JSON', async () => {
  await plugIn(tunes);
  const scene = await build(SCENE);
  expect([valueAt(scene, 'top:pitch'), valueAt(scene, 'low:tune')]).toEqual([
    220,
    { notes: [110, 220] },
  ]);
  await scene.run('channel.link add {high:tune} {top:others}');
  expect(valueAt(scene, 'top:pitch')).toBe(880);
});

test('it takes no value, no key and no wire of another type', async () => {
  await plugIn(tunes);
  const scene = await build(`${SCENE}\nitem.create cube cube`);
  await expect(scene.run('channel.link add {cube:geometry} {top:others}')).rejects.toThrow(
    'no conversion from geometry to tune',
  );
  await expect(scene.run('channel.link add {low:tune} {high:pitch}')).rejects.toThrow(
    'no conversion from tune to float',
  );
  await expect(scene.run('channel.value 3 {top:lead}')).rejects.toThrow('holds no value');
});

test('it passes through an assembly and a user channel, and is kept while its plug-in is away', async () => {
  await plugIn(tunes);
  const scene = await build(`${SCENE}
item.create locator relay
channel.create song Tune item:{relay}
channel.link add {high:tune} {relay:song}
channel.link add {relay:song} {top:others}
select.item top
assembly.create name:box`);
  expect(valueAt(scene, 'top:pitch')).toBe(880);
  const text = await textOf(scene);

  uninstall('tunes');
  const without = await open(bytesOf(text));
  expect(
    without
      .diagnostics()
      .map(({ message }) => message)
      .join(),
  ).toMatch(/user channel of type "tune"/);
  expect(await textOf(without)).toBe(text);

  await plugIn(tunes);
  expect(valueAt(await open(bytesOf(text)), 'top:pitch')).toBe(880);
});

test('the same items gain and lose a user channel as its plug-in comes and goes', async () => {
  await plugIn(tunes);
  const text = await textOf(
    await build(`${SCENE}
item.create locator relay
channel.create song tune item:{relay}
channel.link add {high:tune} {relay:song}
channel.link add {relay:song} {top:others}`),
  );
  uninstall('tunes');
  const without = await open(bytesOf(text));
  const complaintsOf = (scene) => scene.diagnostics().filter(({ item }) => item === 'relay');
  const complaints = complaintsOf(without);
  expect(complaints).not.toEqual([]);
  // As the editor opens a scene again, with the items that it has.
  const reopen = () => new OpenScene(without.store.snapshot(), {});

  await plugIn(tunes);
  expect(valueAt(reopen(), 'top:pitch')).toBe(880);
  uninstall('tunes');
  expect(complaintsOf(reopen())).toEqual(complaints);
});

test('`describe` says what a program reads, and a failure in it names the plug-in', async () => {
  await plugIn(() => tunes(({ notes }) => (notes[0] > 200 ? notes.no.such : notes.length)));
  const scene = await build(SCENE);
  expect(valueAt(scene, 'low:tune')).toBe(2);
  expect(() => valueAt(scene, 'high:tune')).toThrow('the plug-in tunes');
});

test.each([
  [{ name: 'Geometry' }, 'already defined'],
  [{ name: 'two words' }, 'use letters and digits'],
  [{}, 'use letters and digits'],
  [{ name: 'tune', color: 'url(x)' }, '#rrggbb'],
])('the declaration %j is refused', async (declaration, message) => {
  await expect(plugIn(() => defineChannelType(declaration))).rejects.toThrow(message);
});
