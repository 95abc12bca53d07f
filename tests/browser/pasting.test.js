// What restructuring cannot keep is shown to the user.

import { expect, test } from 'vitest';
import { User } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();

test('a paste into another tab names the wire that it leaves behind', async () => {
  const first = await arrive(`
    item.create constant Height
    item.create locator Ball
    channel.link add {Height:output} {Ball:pos.Y}
    schematic.arrange`);
  await first.page.getByText('Kept in this browser').waitFor();
  const second = await User.inTab(first.page.context(), first.page.url());
  await second.run('view.action file.new');

  await first.run('select.item Ball set');
  await first.press('Control+c');
  const pasted = async () => {
    await second.press('Control+v');
    return second.card('Ball').count();
  };
  await expect.poll(pasted, { timeout: 20_000 }).toBeGreaterThan(0);
  const notice = second.page.locator('.popup.warning', { hasText: 'left out' });
  expect(await notice.textContent()).toMatch(/Height.*Ball.*Position Y/);
  expect([await first.page.locator('.popup.warning').count(), second.trouble]).toEqual([0, []]);
});
