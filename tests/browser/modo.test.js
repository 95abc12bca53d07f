// A preset from Modo is dropped on the editor, and wired by Modo's names.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { modoFile } from '../support/modo.js';
import { temporaryFolder } from '../support/scenes.js';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();

test('a dropped preset is a live assembly with a report, and search knows Modo’s names', async () => {
  const file = join(temporaryFolder(), 'Twice.LXP');
  const user = ['in', 'out'].map((name) => ({ name, type: 'float' }));
  const items = {
    twice: { type: 'group', tags: { GTYP: 'assembly' }, user },
    mul: { type: 'cmMathBasic', values: { operation: 'mul', input2: 2 } },
    odd: { type: 'vendor.filter' },
  };
  const wires = ['twice:in > mul:input1', 'mul:output > twice:out'];
  writeFileSync(file, modoFile({ kind: 'LXPR', items, wires }));

  const visitor = await arrive('');
  await visitor.drop(file);
  await visitor.page.getByText('2 came over exactly, 0 approximately and 1 not').waitFor();
  await visitor.page.getByText('Details').click();
  await visitor.page.getByText('vendor.filter is a placeholder: odd').waitFor();
  await visitor.click('Dismiss');
  await visitor.card('twice').locator('header').click();
  await visitor.type(visitor.inspector.getByRole('textbox', { name: 'In', exact: true }), '21');
  expect(await visitor.read('twice:out')).toBe(42);

  const spot = await pointOf(visitor.schematic, 0.15, 0.8);
  await visitor.page.mouse.dblclick(spot.x, spot.y);
  await visitor.choose('cmDirectionConstraint');
  expect(await visitor.run('item.type ?')).toBe('aimConstraint');
});

test('a control is drawn in its colour and off its origin, and is picked by its lines', async () => {
  const file = join(temporaryFolder(), 'control.lxo');
  const values = {
    ...{ drawShape: 'custom', isShape: 'circle', isAxis: 'y', isRadius: 0.05, 'isOffset.X': 0.4 },
    ...{ wireOptions: 'user', 'wireColor.R': 1, 'wireColor.G': 0, 'wireColor.B': 1 },
  };
  const ends = { a: { type: 'locator', pos: [-1, 0, 0] }, b: { type: 'locator', pos: [1, 0, 0] } };
  writeFileSync(file, modoFile({ items: { knob: { type: 'locator', values }, ...ends } }));

  const visitor = await arrive('');
  await visitor.drop(file);
  await visitor.card('knob').waitFor();
  await visitor.run('select.drop');
  const canvas = visitor.page.getByRole('tabpanel', { name: 'Viewport' }).locator('canvas');
  const { width, data, channels } = decode(await canvas.screenshot());
  const magenta = [];
  for (let at = 0; at < data.length; at += channels)
    if (Math.min(data[at], data[at + 2]) > data[at + 1] + 100) magenta.push(at / channels);
  expect(magenta.length).toBeGreaterThan(10);
  const [x, y] = [magenta[0] % width, Math.floor(magenta[0] / width)];
  expect(Math.min(...magenta.map((at) => at % width))).toBeGreaterThan(width / 2 + 15);

  const corner = await pointOf(canvas, 0, 0);
  await visitor.page.mouse.click(corner.x + x, corner.y + y);
  expect(await visitor.inspector.getByLabel('Name', { exact: true }).inputValue()).toBe('knob');
});
