import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { COMMAND, workplace } from '../support/cli.js';
import { TUTORIAL_FILES, TUTORIAL_RUNS } from '../support/tutorial.js';

const idsIn = (path) => JSON.parse(readFileSync(path)).items.map(({ id }) => id);

test('the tutorial on plug-ins does what it says', () => {
  const { rigwire } = workplace(TUTORIAL_FILES);
  expect(TUTORIAL_RUNS).toHaveLength(5);
  for (const { line, output } of TUTORIAL_RUNS) {
    const { status, stdout, stderr } = rigwire(line);
    expect([status, stderr + stdout], line).toEqual([0, output]);
  }
});

test('a script gets the scene and its arguments, imports Rigwire, and calls macros along the path', () => {
  const code = `import { createScene } from 'rigwire';
export default async function (scene, first, second) {
  await scene.command('item.create', { type: 'locator', name: first + 'é' });
  await scene.run('@more ' + second);
  scene.log({ text: 'Done', values: { items: rigwire.scene.items().length } });
  console.log(createScene().range.fps);
}`;
  const { rigwire, path } = workplace({
    'package.json': '{"type":"commonjs"}',
    'make.js': Buffer.from(`\ufeff${code}`, 'utf16le'),
    'lib/more.lxm': 'item.create math %1',
  });
  expect(rigwire('run make.js a"{ b --path lib -o out.rigwire.json')).toMatchObject({
    status: 0,
    stdout: '24\n',
    stderr: 'Done\n  items: 2\n',
  });
  expect(idsIn(path('out.rigwire.json'))).toEqual(['a"{é', 'b']);
});

test.each([
  [
    'run bad.mjs',
    'export default (scene) => void scene.run("nonsense");',
    /^rigwire: there is no command "nonsense"\n$/,
  ],
  ['run bad.mjs', 'await new Promise(() => {});', /^rigwire: .*can never happen\n$/],
  [
    'run bad.mjs',
    'export default (scene) => {\n  scene.nothing();\n};',
    /^rigwire: bad.mjs, line 2: scene.nothing is not a function\n$/,
  ],
  ['run bad.mjs', '\nconst = 1;', /^rigwire: bad.mjs, line 2, column 7: Unexpected token\n$/],
  [
    'run empty.lxm --plugin bad.mjs',
    '\n\nthrow new Error("no");',
    /^rigwire: the plug-in bad: bad.mjs, line 3: no\n$/,
  ],
])('%s names the place of a fault, and writes nothing', (line, code, message) => {
  const { rigwire, path } = workplace({ 'bad.mjs': code, 'empty.lxm': '' });
  const { status, stderr } = rigwire(`${line} -o out.glb`);
  expect(status).toBe(1);
  // A script that takes over a second is named first, as its progress.
  expect(stderr.replace(/^bad\.mjs\n/, '')).toMatch(message);
  expect(existsSync(path('out.glb'))).toBe(false);
});

test('the REPL keeps variables, awaits, and tells commands from JavaScript', () => {
  const { rigwire, path } = workplace();
  const input = `item.create locator ball
const { id } = scene.item('ball'), times = [1, 2]
function twice(x) {
  return 2 * x;
}
for (const time of times)
  await scene.command('channel.key', { time, value: twice(time), channel: id + ':pos.X' })
scene.range 0 9
scene.range.end
import { channel } from 'rigwire/kit'
typeof channel.float
select.time 2
channel.value ? ball:pos.X
{ id, times }`;
  expect(rigwire('repl -o out.rigwire.json', { input })).toMatchObject({
    status: 0,
    stderr: '',
    stdout: '9\n"function"\n4\n{ id: "ball", times: [1, 2] }\n',
  });
  expect(
    rigwire('repl out.rigwire.json -o more.glb', { input: 'item.creat math\nscene.items()\n(' }),
  ).toMatchObject({
    status: 1,
    stdout: '[{ id: "ball", name: "ball", type: "locator" }]\n',
    stderr: expect.stringMatching(/^line 1: .*did you mean item.create\?\nline 3: /),
  });
  expect(existsSync(path('more.glb'))).toBe(false);
});

test('a long script shows its progress, and Ctrl+C cancels it', async () => {
  const { folder, path } = workplace({
    'long.mjs': `export default (scene) => scene.job('Counting', async (job) => { for (;;) { await job.progress(0.5); await scene.run('select.time 1'); } });`,
  });
  const child = spawn(process.execPath, [COMMAND, 'run', 'long.mjs', '-o', 'out.glb'], {
    cwd: folder,
  });
  let said = '';
  child.stderr.on('data', (text) => (said += text));
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  expect(await once(child, 'close')).toEqual([1, null]);
  expect(said).toMatch(/^long.mjs · Counting 50%\nrigwire: long.mjs.*it was cancelled\n$/);
  expect(existsSync(path('out.glb'))).toBe(false);
});
