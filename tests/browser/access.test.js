// The editor without a mouse, and as a screen reader finds it.

import { AxeBuilder } from '@axe-core/playwright';
import { expect, test } from 'vitest';
import { useEditor } from './fixture.js';

const arrive = useEditor();

test('a rig is built and wired by keys alone, with a shortcut of the user’s own', async () => {
  const user = await arrive('view.panel viewport off');
  const { keyboard } = user.page;
  await user.press('?');
  await keyboard.type('nodes.add');
  await user.press('Tab', 'Enter', 'n', 'Escape');
  await user.reload();

  await user.press('n');
  await user.choose('locator');
  await user.press('n');
  await user.choose('time');
  await user.press('c');
  for (const answer of ['time', 'locator', 'position y']) await user.choose(answer);
  await user.press(...Array(12).fill('ArrowRight'));
  expect(await user.read('locator:pos')).toEqual([0, 0.5, 0]);

  await user.press('x');
  for (const answer of ['pos.Y', 'insert', 'math']) await user.choose(answer);
  await user.card('math').waitFor();
  await user.press('F2', 'Tab');
  for (
    let tabs = 0;
    tabs < 12 && (await user.page.evaluate('document.activeElement.ariaLabel')) !== 'Input 2';
    tabs++
  )
    await user.press('Tab');
  await keyboard.type('1 + 2');
  await user.press('Enter');
  expect(await user.read('locator:pos.Y')).toBe(3.5);
  await user.press('Control+k');
  await user.choose('bypass');
  expect(await user.read('locator:pos.Y')).toBe(0.5);
});

test('axe finds nothing serious in either theme, in any panel or dialog', async () => {
  const user = await arrive(`
    view.panel viewport off
    item.create cube box
    item.create expression broken
    item.create material paint
    item.create mesh crate
    channel.link add {box:geometry} {crate:geometry}
    channel.link add {paint:material} {crate:material}
    channel.link add {broken:output} {crate:pos.X}
    channel.value {1 +} channel:{broken:expression}
    channel.key 0 1 {crate:pos.Y}
    select.item crate set`);
  const found = [];
  async function look(commands) {
    await user.run(commands.join('\n'));
    await user.page.waitForTimeout(300);
    const { violations } = await new AxeBuilder({ page: user.page })
      .setLegacyMode()
      .options({ resultTypes: ['violations'] })
      .analyze();
    for (const { id, impact, nodes } of violations)
      if (impact === 'serious' || impact === 'critical')
        found.push(
          ...nodes.map(
            ({ html, any }) =>
              `${commands.at(-1)}: ${id} ${html.slice(0, 150)} ${any[0]?.message ?? ''}`,
          ),
        );
  }
  await look([
    'view.dock spreadsheet right items',
    'view.dock diagnostics bottom inspector',
    'view.dock log right spreadsheet',
    'view.panel schematic',
    'view.action theme.light',
  ]);
  await look(['view.action theme.dark']);
  await look([
    'view.panel curves',
    'view.dock plan center log',
    'view.dock commands center diagnostics',
    'view.dock viewport center spreadsheet',
  ]);
  await look([
    'view.panel viewport off',
    'view.panel dopeSheet',
    'view.dock console center log',
    'view.action help.palette',
  ]);
  await user.press('Escape');
  for (const dialog of ['help.shortcuts', 'file.gallery', 'file.versions', 'help.tour']) {
    await look([`view.action ${dialog}`]);
    await user.press('Escape');
  }
  expect(found).toEqual([]);
});
