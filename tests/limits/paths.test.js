// Nothing outside a scene's folder is read, written or served.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { pathToFileURL } from 'node:url';
import { unzipSync, zipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { serve } from '../browser/driver.js';
import { picture } from '../support/cart.js';
import { workplace } from '../support/cli.js';
import { bytesOf, open } from '../support/scenes.js';
import { gltfText, runCapped, sceneText } from './capped.js';

const MARK = 'kept outside';
const showing = (file, type = 'image') => sceneText([{ id: 'a', type, values: { file } }]);
const bundled = async (scene) => unzipSync((await exportScene(scene, 'a.rigwire.zip')).bytes);
const holdsMark = (files) =>
  Object.values(files).some((bytes) => Buffer.from(bytes).includes(MARK));

const MARKED = {
  png: Buffer.concat([picture(), bytesOf(MARK)]),
  json: sceneText([{ id: MARK, type: 'time' }]),
  mtl: 'newmtl m\nmap_Kd near.png\n',
};

/** The same files lie in `in`, where the scenes are, and in `out`, to which two links lead. */
function folders() {
  const place = workplace();
  for (const [extension, content] of Object.entries(MARKED)) {
    place.write(`in/near.${extension}`, content);
    symlinkSync(place.write(`out/far.${extension}`, content), place.path(`in/link.${extension}`));
  }
  symlinkSync(place.path('out'), place.path('in/door'));
  return place;
}

const OBJ = 'usemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n';
const textured = (uri) =>
  gltfText({
    images: [{ uri }],
    textures: [{ source: 0 }],
    materials: [{ emissiveTexture: { index: 0 } }],
    accessors: [{ count: 3, type: 'VEC3', componentType: 5126 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, material: 0 }] }],
    nodes: [{ mesh: 0 }],
  });

test.each([
  ['a scene', 'png', (path) => ({ 'a.json': showing(path) })],
  ['a reference', 'json', (path) => ({ 'a.json': showing(path, 'reference') })],
  [
    'a referenced scene',
    'png',
    (path) => ({ 'a.json': showing('b.json', 'reference'), 'b.json': showing(path) }),
  ],
  ['a zip', 'png', (path) => ({ 'a.zip': zipSync({ 'a.rigwire.json': bytesOf(showing(path)) }) })],
  ['a glTF', 'png', (path) => ({ 'a.gltf': textured(path) })],
  [
    'an escaped glTF',
    'png',
    (path) => ({ 'a.gltf': textured(encodeURIComponent(path).replaceAll('.', '%2e')) }),
  ],
  ['an OBJ', 'mtl', (path) => ({ 'a.obj': `mtllib ${path}\n${OBJ}` })],
  [
    'an MTL',
    'png',
    (path) => ({ 'a.obj': `mtllib a.mtl\n${OBJ}`, 'a.mtl': `newmtl m\nmap_Kd ${path}` }),
  ],
  [
    'a PLY',
    'png',
    (path) => ({
      'a.ply': `ply\nformat ascii 1.0\ncomment texturefile ${path}\nelement vertex 1\nproperty float x\nproperty float y\nend_header\n0 0\n`,
    }),
  ],
])('%s reads a file in its folder, and none outside', async (_, extension, filesFor) => {
  const { write, path } = folders();
  const opened = (stem) => {
    const files = Object.entries(filesFor(`${stem}.${extension}`));
    return open(files.map(([name, content]) => write(`in/${name}`, content))[0]);
  };
  expect(holdsMark(await bundled(await opened('near')))).toBe(true);
  const ways = ['../out/far', '..\\out\\far', 'a/../../out/far', 'link', 'LINK', 'door/far'];
  for (const way of [...ways, path('out/far'), pathToFileURL(path('out/far')).href]) {
    const scene = await opened(way);
    expect(holdsMark(await bundled(scene)), way).toBe(false);
    expect(scene.warnings.join(), way).toContain("outside the scene's folder");
  }
});

test("a glTF's buffer outside its folder is refused", async () => {
  const file = folders().write(
    'in/a.gltf',
    gltfText({ buffers: [{ uri: '../out/far.png', byteLength: 1 }] }),
  );
  await expect(open(file)).rejects.toThrow(/buffers\[0\]: .* is outside the scene's folder/);
});

test('an entry of a zip that leads outside is neither used nor passed on', async () => {
  for (const path of ['../far.png', '/far.png', 'C:\\far.png', 'a/../../far.png']) {
    const scene = await open(
      zipSync({ 'a.rigwire.json': bytesOf(showing(path)), [path]: MARKED.png }),
    );
    expect(scene.warnings.join()).toContain("outside the scene's folder");
    expect(Object.keys(await bundled(scene))).toEqual(['scene.rigwire.json']);
  }
});

test('saving does not follow a link out of the folder', async () => {
  const { path } = folders();
  const files = {
    'a.rigwire.json': bytesOf(showing('door/new/a.png')),
    'door/new/a.png': MARKED.png,
  };
  const scene = await open(zipSync(files));
  const save = (file) => scene.command('scene.saveAs', { file: path(file) });
  await expect(save('in/a.rigwire.json')).rejects.toThrow(/a\.png: it leads outside/);
  expect([existsSync(path('out/new')), existsSync(path('in/a.rigwire.json'))]).toEqual([
    false,
    false,
  ]);
  mkdirSync(path('plain'));
  await save('plain/a.rigwire.json');
  expect(readdirSync(path('plain/door/new'))).toEqual(['a.png']);
});

test.skipIf(process.platform === 'win32')('a scene that names a pipe does not wait for it', () => {
  const place = workplace({ 'a.json': showing('pipe.png') });
  execFileSync('mkfifo', [place.path('pipe.png')]);
  const [{ warnings }] = runCapped(place, [{ open: 'a.json' }]);
  expect(warnings).toEqual(['a.json: item "a": pipe.png: it is not an ordinary file']);
});

test('rigwire open serves the editor and the scene, to loopback names alone', async () => {
  const { write, path } = folders();
  const server = await serve(write('in/a.json', showing('link.png')));
  onTestFinished(server.close);
  const { hostname, port } = new URL(server.url);
  // `fetch` would take the dots out of a path before sending it.
  const ask = (path, headers) =>
    new Promise((resolve, reject) =>
      get({ hostname, port, path, headers }, async (response) =>
        resolve({ status: response.statusCode, body: Buffer.concat(await response.toArray()) }),
      ).on('error', reject),
    );

  const up = ['..', '%2e%2e', '.%2E', '%252e%252e'].flatMap((dots) =>
    ['/', '%2f', '\\', '%5c'].map((slash) => `/${dots}${slash}cli.js`),
  );
  const others = [
    '/a.json',
    '/near.png',
    path('in/near.png'),
    `/${path('out/far.png')}`,
    '/../../package.json',
  ];
  for (const way of [...up, ...others, '/assets/../../cli.js', '/%', '/%00', '/__proto__', '*'])
    expect((await ask(way)).status, way).toBe(404);
  for (const host of ['rigwire.example', `localhost.example:${port}`, '127.0.0.1.example'])
    expect((await ask('/offer.rigwire.zip', { host })).status, host).toBe(403);

  expect(hostname).toBe('127.0.0.1');
  expect(String((await ask('/', { host: `localhost:${port}` })).body)).toMatch(/<!doctype html>/i);
  expect(Object.keys(unzipSync((await ask('/offer.rigwire.zip')).body))).toEqual([
    'scene.rigwire.json',
  ]);
});
