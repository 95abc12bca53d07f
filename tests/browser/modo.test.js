// A preset from Modo is dropped on the editor, and wired by Modo's names.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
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
  await visitor.card('twice').locator('header').click();
  await visitor.type(visitor.inspector.getByRole('textbox', { name: 'In', exact: true }), '21');
  expect(await visitor.read('twice:out')).toBe(42);

  const spot = await pointOf(visitor.schematic, 0.15, 0.8);
  await visitor.page.mouse.dblclick(spot.x, spot.y);
  await visitor.choose('cmDirectionConstraint');
  expect(await visitor.run('item.type ?')).toBe('aimConstraint');
});
