import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { workplace } from '../support/cli.js';
import { item } from '../support/particles.js';
import { floor, thing } from '../support/rendering.js';

const SCENE = [
  item('fractalNoise', 'noise'),
  floor({ baseColor: 'noise:color', ior: 1.5 }, { scl: '0.02 1 0.02' }),
  thing('ball', ['sphere', {}], { transmission: 1, ior: 1.5, thickness: 1 }),
  'channel.key 0 0.5 {ball:pos.Y}\nchannel.key 1 2 {ball:pos.Y}',
].join('\n');
const reportsOf = ({ stdout }) => stdout.trim().split('\n').map(JSON.parse);

test('the files do not depend on the number of threads', () => {
  const { rigwire, path } = workplace({ 'a.lxm': SCENE });
  const [one, three] = [1, 3].map((threads) => {
    const [report] = reportsOf(
      rigwire(
        `render a.lxm -o ${threads}.exr --size 70x40 --samples 21 --outputs all --threads ${threads}`,
      ),
    );
    expect(report).toMatchObject({ file: `${threads}.exr`, samples: 21, threads });
    return readFileSync(path(report.file));
  });
  expect(one.equals(three)).toBe(true);
});

test('a resumed job skips the frames that are finished, and no others', () => {
  const { rigwire, path, write, folder } = workplace({ 'a.lxm': SCENE });
  const skipped = (frames, more = '') =>
    reportsOf(
      rigwire(
        `render a.lxm -o out/f_##.png --size 16x8 --samples 1 --outputs uv --threads 1 --frames ${frames}${more}`,
      ),
    ).flatMap(({ skipped, frame }) => (skipped ? frame : []));
  expect(skipped('0:3')).toEqual([]);
  expect(decode(readFileSync(path('out/f_03.png')))).toMatchObject({ width: 16, height: 8 });
  rmSync(path('out/f_01.uv.png'));
  write('out/f_02.png', readFileSync(path('out/f_02.png')).subarray(0, -30));
  expect(skipped('0:4')).toEqual([0, 3]);
  expect(readdirSync(`${folder}/out`)).toHaveLength(10);
  expect(skipped('0:1', ' --force')).toEqual([]);
  write('a.lxm', `${SCENE}\nchannel.value 1 channel:{ball:pos.X}`);
  expect(skipped('0:1')).toEqual([]);
});

test("a picture is rendered again when the code of its scene's plug-in has changed", () => {
  const plugin = (height) =>
    `import { channel, defineNode } from 'rigwire/kit';
    defineNode({ type: 'lift', label: 'Lift', category: 'Maths', help: 'A height.', inputs: {},
      outputs: { output: channel.float(0, 'It.') }, compute: () => ({ output: ${height} }) });`;
  const { rigwire, write } = workplace({ 'a.lxm': `${SCENE}\nitem.create lift` });
  const isSkipped = (height) => {
    write('lift.mjs', plugin(height));
    const flags = '--size 8 --samples 1 --threads 1 --plugin lift.mjs';
    return reportsOf(rigwire(`render a.lxm -o a.png ${flags}`))[0].skipped ?? false;
  };
  expect([1, 1, 2].map(isSkipped)).toEqual([false, true, false]);
});

test.each([
  ['-o a.png --size 0x9', 2, /"0x9" is not a size such as 640x360/],
  ['-o a.png --outputs dept', 2, /there is no output "dept"; there are color/],
  ['-o a.mp4', 1, /a.mp4: only the editor encodes movies/],
  ['-o a.png --camera ball', 1, /a.lxm: "ball" is a mesh, and not a camera/],
  ['-o a.png --size 16384 --outputs all', 1, /the limit is 536870912/],
  ['-o a.png --redis secret@nowhere', 1, /--redis takes an address such as/],
])('render %s is refused, and leaves the file', (flags, status, message) => {
  const { rigwire, path } = workplace({ 'a.lxm': SCENE, 'a.png': 'old' });
  const result = rigwire(`render a.lxm ${flags}`);
  expect([result.status, result.stderr, readFileSync(path('a.png'), 'utf8')]).toEqual([
    status,
    expect.stringMatching(message),
    'old',
  ]);
});
