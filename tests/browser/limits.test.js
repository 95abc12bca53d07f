import { truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workplace } from '../support/cli.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const MARKUP = '<img src=x onerror=reportError(1)>';

test('names are plain text in the panels, and a file past the limit is not read', async () => {
  const names = [MARKUP, '__proto__', '=1+1'];
  const user = await arrive(
    [
      'view.panel viewport off',
      ...names.flatMap((name) => [
        `item.create locator {${name}}`,
        `channel.create {${name}} float item:{${name}}`,
        `channel.key time:0 value:1 channel:{${name}:${name}}`,
        `item.tag {${name}} {${name}} item:{${name}}`,
        `workspace.add {${name}} items:{{${name}}}`,
        `log.out {${name}}`,
      ]),
      'select.all',
      'view.panel log on',
    ].join('\n'),
  );
  const { page } = user;
  const shows = (panel, text) =>
    page
      .getByRole('tabpanel', { name: panel })
      .getByText(text)
      .first()
      .waitFor({ state: 'attached' });
  for (const name of names) await Promise.all([shows('Items', name), shows('Log', name)]);
  await user.card(MARKUP).waitFor();
  await user.run('view.panel curves on');
  for (const name of names) await shows('Curves', name);
  await user.run(`select.item {${MARKUP}} set`);
  await shows('Inspector', MARKUP);

  const { write } = workplace();
  const big = write(`${MARKUP}.glb`, '');
  truncateSync(big, 3e9);
  await user.drop(big);
  await shows('Log', `${MARKUP}.glb: it has 3,000,000,000 bytes, and the limit is 2,000,000,000`);
  expect(await page.locator('img[onerror]').count()).toBe(0);

  await user.drop(write(`${MARKUP}.rigwire.json`, '{"format":"rigwire","version":1}'));
  await expect.poll(() => page.title(), { timeout: 20_000 }).toContain(MARKUP);
  const { name } = await user.download(() => user.press('Control+s'));
  expect(name).toMatch(/^[\w ]+\.rigwire\.json$/);
  expect(await page.locator('img[onerror]').count()).toBe(0);
});
