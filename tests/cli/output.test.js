import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { COMMAND, workplace } from '../support/cli.js';

const FILES = {
  'asks.lxm': 'item.create locator a\nchannel.value ? channel:{a:pos.X}',
  'warns.mjs': "export default (scene) => { process.stderr.write('a'); console.log('b'); };",
};

/** Runs the command with nobody at the other end of these streams. */
async function unheard(line, cwd, streams) {
  const child = spawn(process.execPath, [COMMAND, ...line.split(' ')], { cwd });
  for (const stream of streams) child[stream].destroy();
  child.stdin.end('1 + 1\n');
  const [status] = await once(child, 'exit');
  return status;
}

test('a command that writes files finishes though nobody reads what it prints', async () => {
  const { folder, path } = workplace(FILES);
  const lines = [
    'render asks.lxm -o frames/f.png --frames 0:4 --size 4x4 --samples 1 --threads 1',
    'run asks.lxm -o run.rigwire.json',
    'run warns.mjs -o script.rigwire.json',
    'repl -o repl.rigwire.json',
  ];
  const statuses = await Promise.all(
    lines.map((line) => unheard(line, folder, ['stdout', 'stderr'])),
  );
  expect(statuses).toEqual([0, 0, 0, 0]);
  expect(readdirSync(path('frames'))).toHaveLength(5);
  expect(readdirSync(folder).filter((name) => name.endsWith('.json'))).toHaveLength(3);
});

test('one that only prints stops when its reader has seen enough, and a failure keeps its status', async () => {
  const { folder } = workplace(FILES);
  const statuses = await Promise.all([
    unheard('eval asks.lxm --channel a:pos.X --frames 0:9000000', folder, ['stdout']),
    unheard('info absent.lxm', folder, ['stdout', 'stderr']),
  ]);
  expect(statuses).toEqual([0, 1]);
});

describe.skipIf(!existsSync('/dev/full'))('results that are lost', () => {
  const shell = (script, cwd) =>
    spawnSync('sh', ['-c', script, process.execPath, COMMAND], { cwd, encoding: 'utf8' });

  test.each(['eval asks.lxm --channel a:pos.X', 'run asks.lxm -o out.rigwire.json', '--version'])(
    'fail %s',
    (line) => {
      const { folder } = workplace(FILES);
      const { status, stderr } = shell(`"$0" "$1" ${line} > /dev/full`, folder);
      expect([status, stderr]).toEqual([1, 'rigwire: standard output: the disk is full\n']);
      expect(readdirSync(folder)).toEqual(Object.keys(FILES));
    },
  );

  test('fail a command whose last line fits only in part', () => {
    const { folder } = workplace({ 'long.lxm': `item.create locator ${'a'.repeat(3000)}` });
    const { status, stderr } = shell('ulimit -f 1; "$0" "$1" info long.lxm > out.txt', folder);
    expect([status, stderr]).toEqual([1, expect.stringContaining('standard output')]);
  });
});
