import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { emptyDocument, emptyItem } from '../../src/document/types.ts';
import { writeCsv } from '../../src/formats/particles/csv.ts';
import { writeBundle } from '../../src/formats/rigwire/bundle.ts';
import { writeZip } from '../../src/formats/rigwire/write-zip.ts';
import { exportScene } from '../../src/index.ts';
import { replaceFiles } from '../../src/scene/files/replace-files.ts';
import { COMMAND, workplace } from '../support/cli.js';
import { item } from '../support/particles.js';
import { build, bytesOf, open } from '../support/scenes.js';

const NEW = bytesOf('new');
const read = (file) => fs.readFileSync(file, 'utf8');
const partsIn = (folder) => fs.readdirSync(folder).filter((name) => name.endsWith('.part'));

describe.skipIf(process.platform === 'win32')('writing a file', () => {
  test('follows links, even to a file that is not there yet, and keeps the mode', async () => {
    const { path, write } = workplace({ 'deep/er/other': '' });
    fs.chmodSync(write('store/old', 'old'), 0o640);
    fs.symlinkSync('store/old', path('second'));
    fs.symlinkSync('second', path('first'));
    fs.symlinkSync('deep/er', path('door'));
    fs.symlinkSync('door/../fresh', path('dangling'));
    await replaceFiles(['first', 'dangling', 'n'.repeat(255)].map((name) => [path(name), NEW]));
    expect([read(path('store/old')), read(path('deep/fresh'))]).toEqual(['new', 'new']);
    expect(fs.readlinkSync(path('first'))).toBe('second');
    expect(fs.statSync(path('store/old')).mode & 0o777).toBe(0o640);
    expect(process.listenerCount('SIGHUP')).toBe(0);
  });

  test('changes none of several if one is read-only, a folder or a circle of links', async () => {
    const { folder, path, write } = workplace({ free: 'old', 'folder/a': '' });
    fs.chmodSync(write('locked', 'old'), 0o444);
    fs.symlinkSync('circle', path('circle'));
    const causes = {
      locked: 'it is read-only',
      folder: 'it is a folder',
      circle: 'its links lead',
    };
    for (const [name, cause] of Object.entries(causes)) {
      const writing = replaceFiles(['free', name].map((own) => [path(own), NEW]));
      await expect(writing).rejects.toThrow(`${path(name)}: ${cause}`);
    }
    expect([read(path('free')), read(path('locked')), partsIn(folder)]).toEqual(['old', 'old', []]);
  });

  test('leaves an asset alone that is there already, and writes none through a link that leads out', async () => {
    const { path, write } = workplace();
    const scene = await build();
    await scene.command('scene.import', {
      file: write('a.obj', 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3'),
    });
    const save = () => scene.command('scene.saveAs', { file: path('in/a.rigwire.json') });
    await save();
    const asset = path(`in/assets/${fs.readdirSync(path('in/assets'))[0]}`);
    fs.chmodSync(asset, 0o444);
    await save();
    fs.rmSync(asset);
    fs.symlinkSync(write('secret', 'old'), asset);
    await expect(save()).rejects.toThrow('it leads outside');
    expect(read(path('secret'))).toBe('old');
  });

  /** A plug-in that signals its own process when the first bytes are about to be written. */
  const saboteur = (signal) => `import fs from 'node:fs';
    const { writeFile } = fs;
    fs.writeFile = (...given) => {
      fs.writeFile = writeFile;
      process.kill(process.pid, '${signal}');
      writeFile(...given);
    };`;
  const SIMULATION = [
    item('radialEmitter', 'jet'),
    item('particleSim', 'sim', { filters: 'jet:filter' }),
  ].join('\n');
  const run = (line, cwd) => spawnSync(process.execPath, [COMMAND, ...line.split(' ')], { cwd });

  test.each([
    ['SIGTERM', 'bake sim.lxm -o out --frames 0:3'],
    ['SIGHUP', 'render sim.lxm -o out/f.png --size 4x4 --samples 1 --threads 1'],
    ['SIGINT', 'run sim.lxm -o out/a.rigwire.zip'],
  ])('leaves no part after %s in %s', (signal, line) => {
    const { folder, path } = workplace({ 'sim.lxm': SIMULATION, 'p.mjs': saboteur(signal) });
    expect(run(`${line} --plugin p.mjs`, folder).signal).toBe(signal);
    expect(partsIn(path('out'))).toEqual([]);
  });

  test("removes what a hard kill has left, and nobody else's files", () => {
    const { folder, path, write } = workplace({
      'sim.lxm': SIMULATION,
      'p.mjs': saboteur('SIGKILL'),
    });
    run('bake sim.lxm -o out --frames 0:3 --plugin p.mjs', folder);
    const [left] = partsIn(path('out'));
    const living = left.replace(/-\d+(-\w+\.part)$/, `-${process.pid}$1`);
    const [distant, forgotten] = ['0', '1'].map((digit) =>
      left.replace(/^rigwire-\w+/, `rigwire-${digit.repeat(8)}`),
    );
    const kept = [living, distant, 'film.7.part'];
    for (const name of kept) write(`out/${name}`, '');
    fs.utimesSync(write(`out/${forgotten}`, ''), 0, 0);
    expect(run('bake sim.lxm -o out --frames 0:3', folder).status).toBe(0);
    expect(partsIn(path('out')).sort()).toEqual(kept.sort());
  });
});

describe('what is saved opens again', () => {
  const OWN = ['a.rigwire.json', 'a.rigwire.zip', 'a.rigwire.glb', 'a.html'];

  test('or is refused: too much text', async () => {
    const scene = await build('item.create locator a');
    const long = 'x'.repeat(1e6);
    const tags = new Map(Array.from({ length: 512 }, (_, at) => [`tag${at}`, long]));
    scene.store.replace({ ...scene.store.find('a'), tags });
    await expect(exportScene(scene, OWN[0])).rejects.toThrow(
      /^a.rigwire.json: the scene could not be opened again: it has 512,.* the limit is 500,000,000$/,
    );
  });

  test.each(OWN)('or is refused: a value that opening would not take, in %s', async (name) => {
    const scene = await build('item.create locator a');
    scene.store.edit('a', (draft) => void (draft.position = [NaN, 0]));
    await expect(exportScene(scene, name)).rejects.toThrow(
      `${name}: the scene could not be opened again: item "a", position[0]`,
    );
  });

  test('or is refused: more files than a zip can count', () => {
    const files = new Map(Array.from({ length: 2 ** 16 }, (_, at) => [String(at), NEW]));
    expect(() => writeZip(files, () => true)).toThrow('the zip would hold 65,536 files');
  });

  test('though its channels have the names that mark a glTF', async () => {
    const scene = await build('item.create locator a');
    const controls = new Map([
      ['asset', {}],
      ['accessors', {}],
    ]);
    scene.store.replace({ ...scene.store.find('a'), controls });
    expect((await open((await exportScene(scene, OWN[0])).bytes)).items()).toHaveLength(1);
  });

  test('though it carries a file that is named like the scene in a zip', async () => {
    const other = (await exportScene(await build('item.create locator other'), OWN[0])).bytes;
    const own = { ...emptyItem('own', 'locator', 'own', 0), files: ['_scene.rigwire.json'] };
    const zip = writeBundle({
      ...emptyDocument(),
      items: new Map([['own', own]]),
      assets: new Map([['_scene.rigwire.json', other]]),
    });
    expect((await open(zip)).items().map(({ id }) => id)).toEqual(['own']);
  });
});

test('a table that is too large to open again is written, with a warning', async () => {
  const tableOf = (features) => {
    const names = ['pos.X', 'pos.Y', ...Array.from({ length: features }, (_, at) => `f${at}`)];
    const columns = new Map(names.map((name) => [name, Float32Array.of(1)]));
    const warnings = [];
    const table = {
      sources: [{ name: 'a', count: 1 }],
      ids: Uint32Array.of(0),
      columns,
      attributes: new Map(),
    };
    return { bytes: writeCsv(table, (text) => warnings.push(text)), warnings };
  };
  expect(tableOf(9996).warnings).toEqual([]);
  const { bytes, warnings } = tableOf(9997);
  const cause = 'it has 10,001 columns, and the limit is 10,000';
  expect(warnings).toEqual([`Rigwire could not open it again: ${cause}`]);
  await expect(open(workplace().write('a.csv', bytes))).rejects.toThrow(cause);
});
