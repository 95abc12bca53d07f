import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { workplace } from './support/cli.js';
import { open, valueAt } from './support/scenes.js';
import { runsIn } from './support/tutorial.js';

const read = (file) => readFileSync(file, 'utf8');

test('the first tutorial does what it says', async () => {
  const page = read('docs/tutorial.md');
  const { rigwire, path } = workplace({
    'roll.lxm': [...page.matchAll(/```lxm\n([^`]*)/g)].map(([, commands]) => commands).join(''),
  });
  expect(runsIn(page)).toHaveLength(3);
  for (const { line, output } of runsIn(page)) {
    const { status, stdout, stderr } = rigwire(line);
    expect([status, stderr + stdout], line).toEqual([0, output]);
  }
  const scene = await open(path('roll.rigwire.json'));
  expect(scene.diagnostics()).toEqual([]);
  // 100 a second, which live for one.
  expect(Math.abs(valueAt(scene, 'sparks:count', 3) - 100)).toBeLessThanOrEqual(1);
});

test("each of the manual's links leads to a page, and to a heading on it", () => {
  const pages = [
    'README.md',
    ...readdirSync('docs', { recursive: true }).map((name) => join('docs', name)),
  ].filter((file) => file.endsWith('.md'));
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g)].flatMap(
      ([link, name, anchor]) => {
        const file = name ? join(dirname(page), name) : page;
        return existsSync(file) && (!anchor || anchorsOf(file).includes(anchor))
          ? []
          : `${page}: ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});
