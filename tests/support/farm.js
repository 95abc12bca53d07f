// A Redis of the test's own on loopback, and the command as a process that can be watched and killed.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';

const COMMAND = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
export const PASSWORD = 'open-sesame';
export const hasRedis = !spawnSync('redis-server', ['--version']).error;

function watch(child) {
  const watched = {
    child,
    stdout: '',
    stderr: '',
    ended: once(child, 'close').then(([status]) => Object.assign(watched, { status })),
  };
  for (const stream of ['stdout', 'stderr'])
    child[stream].on('data', (text) => (watched[stream] += text));
  watched.says = async (pattern) => {
    while (!pattern.test(watched.stdout + watched.stderr)) {
      if ('status' in watched)
        throw new Error(`it ended without saying ${pattern}: ${watched.stdout}${watched.stderr}`);
      await new Promise((done) => setTimeout(done, 10));
    }
    return watched;
  };
  watched.kill = (signal = 'SIGKILL') => (child.kill(signal), watched.ended);
  return watched;
}

export const start = (line, cwd, env) =>
  watch(
    spawn(process.execPath, [COMMAND, ...line.split(' ')], {
      cwd,
      env: { ...process.env, ...env },
    }),
  );

export async function startRedis() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const flags = [
    '--bind',
    '127.0.0.1',
    '--port',
    port,
    '--requirepass',
    PASSWORD,
    '--save',
    '',
    '--dir',
    tmpdir(),
  ];
  const { kill } = await watch(spawn('redis-server', flags)).says(/Ready to accept/i);
  return {
    url: `redis://:${PASSWORD}@127.0.0.1:${port}`,
    name: `redis://127.0.0.1:${port}`,
    stop: kill,
  };
}
