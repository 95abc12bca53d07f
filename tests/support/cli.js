import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { temporaryFolder } from './scenes.js';

export const COMMAND = resolve('dist/cli.js');

/** A folder outside the repository, with these files in it, and the command to run there. */
export function workplace(files = {}) {
  const folder = temporaryFolder();
  const write = (name, content) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const rigwire = (line, options) =>
    spawnSync(process.execPath, [COMMAND, ...line.split(' ')], {
      cwd: folder,
      encoding: 'utf8',
      ...options,
    });
  return { folder, write, rigwire, path: (name) => join(folder, name) };
}
