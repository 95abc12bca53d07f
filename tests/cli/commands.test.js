import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join, resolve } from 'node:path';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { serve } from '../browser/driver.js';
import { createCart, io } from '../support/cart.js';
import { expectValid } from '../support/gltf.js';
import { busy } from '../support/particles.js';
import { temporaryFolder } from '../support/scenes.js';

const RIG = `#LXMacro#
item.create locator a
item.create mesh b
item.parent b a
channel.key 0 0 {a:pos.X} linear
channel.key 2 5 {a:pos.X}
channel.link add {a:pos.X} {b:pos.Y}`;

let folder;
const write = (name, content) => writeFileSync(join(folder, name), content);
const read = (name) => readFileSync(join(folder, name));
const rigwire = (line) =>
  spawnSync(process.execPath, [resolve('dist/cli.js'), ...line.split(' ')], {
    cwd: folder,
    encoding: 'utf8',
  });
const lines = ({ stdout }) => stdout.trim().split(/\r?\n/);

beforeEach(() => {
  folder = temporaryFolder();
  write('rig.lxm', RIG);
});

test('run takes arguments and a scene, prints each answer, and saves', () => {
  write(
    'edit.lxm',
    'channel.value %1 channel:{a:rot.Y}\nchannel.value ? channel:{a:rot.Y}\nitem.parent b ?',
  );
  expect(lines(rigwire('run edit.lxm 90 --scene rig.lxm -o out.rigwire.json'))).toEqual([
    '90',
    '"a"',
  ]);
  expect(JSON.parse(rigwire('eval out.rigwire.json --channel a:rot.Y').stdout).values).toEqual({
    'a:rot.Y': Math.PI / 2,
  });
});

test('eval prints a line for each time, in the order given', () => {
  expect(lines(rigwire('eval rig.lxm --channel a:pos.X --channel b:pos --time 0.5,0'))).toEqual([
    '{"time":0.5,"values":{"a:pos.X":1.25,"b:pos":[0,1.25,0]}}',
    '{"time":0,"values":{"a:pos.X":0,"b:pos":[0,0,0]}}',
  ]);
});

test('eval prints frames as CSV, where text is never a formula', () => {
  write(
    'rig.lxm',
    `${RIG}\nchannel.create note string item:a\nchannel.value {=1+1} channel:{a:note}`,
  );
  expect(
    lines(rigwire('eval rig.lxm --channel b:pos --channel a:note --frames 24:24 --csv')),
  ).toEqual(['time,b:pos.X,b:pos.Y,b:pos.Z,a:note', `1,0,2.5,0,"'=1+1"`]);
});

test('info and plan describe the scene', () => {
  expect(JSON.parse(rigwire('info rig.lxm --json').stdout)).toMatchObject({
    items: [
      { id: 'a', name: 'a', type: 'locator', parent: null },
      { id: 'b', parent: 'a' },
    ],
    links: [{ from: 'a:pos.X', to: 'b:pos.Y' }],
    diagnostics: [],
  });
  expect(rigwire('plan rig.lxm').stdout).toMatch(/keys[^]*a:worldMatrix[^]*b:worldMatrix/);
});

test('export writes assets beside a scene, and a valid GLB from them', async () => {
  write('cart.glb', await io.writeBinary(createCart().gltf));
  expect(rigwire('export cart.glb -o kept/cart.rigwire.json')).toMatchObject({
    status: 0,
    stdout: '',
    stderr: '',
  });
  expect(rigwire('export kept/cart.rigwire.json -o out.glb')).toMatchObject({
    status: 0,
    stderr: '',
  });
  await expectValid(read('out.glb'));
  expect((await io.readBinary(read('out.glb'))).getRoot().listMeshes()).toHaveLength(2);
});

test('a failed job names the file, the place and the cause, and leaves its output alone', () => {
  write('bad.lxm', `${RIG}\nitem.create teapot`);
  write('out.glb', 'precious');
  const { status, stderr } = rigwire('export bad.lxm -o out.glb');
  expect([status, String(read('out.glb')), readdirSync(folder).length]).toEqual([1, 'precious', 3]);
  expect(stderr).toMatch(/^rigwire: bad\.lxm, line 8: .*"teapot"[^\n]*\n$/);
});

test.each([
  ['info absent.glb', 1],
  ['eval rig.lxm --channel a:nope', 1],
  ['eval rig.lxm', 2],
  ['eval rig.lxm --channel a:pos --time soon', 2],
  ['export rig.lxm', 2],
  ['frobnicate', 2],
])('%s exits with %d', (line, status) => {
  expect(rigwire(line)).toMatchObject({
    status,
    stdout: '',
    stderr: expect.not.stringMatching(/\n\s+at /),
  });
});

test('open listens on loopback, and answers to no other name', async () => {
  const { url, close } = await serve();
  onTestFinished(close);
  const statusFor = (headers) =>
    new Promise((done) => get(url, { headers }, (response) => done(response.resume().statusCode)));
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect([await statusFor({}), await statusFor({ host: 'example.invalid' })]).toEqual([200, 403]);
});

const SPRAY = `${busy()}\nscene.range start:0 end:2`;
const PROBE = '--channel sim:particles --frames 46:48';

test('bake fills a folder, goes on after an interruption, and eval and export use it', () => {
  write('spray.lxm', SPRAY);
  const bake = (options = '') => JSON.parse(rigwire(`bake spray.lxm -o frames${options}`).stdout);
  const expected = rigwire(`eval spray.lxm ${PROBE}`).stdout;
  // Of every five steps, one falls on a frame and two lie either side of the next.
  expect(bake(' --frames 0:24 --threads 2')).toMatchObject({ steps: 61, written: 37, reused: 0 });
  expect(bake()).toMatchObject({ steps: 60, written: 36, reused: 37 });
  expect(bake()).toMatchObject({ steps: 0, written: 0 });
  expect(rigwire(`eval spray.lxm ${PROBE} --cache frames`)).toMatchObject({
    stdout: expected,
    stderr: '',
  });

  for (const name of readdirSync(join(folder, 'frames')))
    write(`frames/${name}`, read(`frames/${name}`).subarray(0, 200));
  expect(rigwire(`eval spray.lxm ${PROBE} --cache frames`)).toMatchObject({
    stdout: expected,
    stderr: expect.stringMatching(/\.frame is damaged/),
  });
  expect(bake()).toMatchObject({ steps: 121, written: 73 });

  expect(rigwire('export spray.lxm -o last.csv --frame 48 --cache frames').status).toBe(0);
  const { count } = JSON.parse(expected.trim().split('\n')[2]).values['sim:particles'];
  expect(String(read('last.csv')).trim().split('\n')).toHaveLength(count + 1);
});

test.each([
  ['bake rig.lxm -o frames', 1, /rig.lxm: it has no simulation/],
  ['bake spray.lxm -o rig.lxm', 1, /rig.lxm: a file is in the way/],
  ['bake spray.lxm -o frames --frames 0:9000000', 1, /spray.lxm: sim: .*the limit is/],
  ['bake spray.lxm -o frames --threads 0', 2, /from 1 to/],
  [`eval spray.lxm ${PROBE} --cache nowhere`, 1, /nowhere: there is no such/],
])('%s is refused', (line, status, message) => {
  write('spray.lxm', SPRAY);
  expect(rigwire(line)).toMatchObject({ status, stderr: expect.stringMatching(message) });
});
