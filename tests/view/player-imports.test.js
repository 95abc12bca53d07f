import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';

/** Each file that one leads to, with the way there. Imports of types and `import()` count. */
function reachedFrom(entry) {
  const ways = new Map([[entry.href, []]]);
  for (const [file, way] of ways) {
    const code = readFileSync(fileURLToPath(file), 'utf8');
    for (const { fileName } of ts.preProcessFile(code).importedFiles) {
      const { href } = new URL(fileName, file);
      if (/^\..*\.ts$/.test(fileName) && !ways.has(href)) ways.set(href, [...way, fileName]);
    }
  }
  return ways;
}

test('the player imports nothing from commands/, even on demand', () => {
  const source = new URL('../../src/', import.meta.url);
  const ways = reachedFrom(new URL('view/player/player.ts', source));
  expect(ways.has(`${source}scene/files/open-references.ts`)).toBe(true);
  const intoCommands = [...ways].filter(([file]) => file.startsWith(`${source}commands/`));
  expect(intoCommands.map(([, way]) => way.join(' → '))).toEqual([]);
});
