// `npm run test:package`: installs the package outside the checkout, from `npm pack` and from a git URL,
// and uses it there. It needs the registry, and a build in dist/.

import assert from 'node:assert/strict';
import { exec, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { decode } from 'fast-png';
import { validateBytes } from 'gltf-validator';
import { checkPlayer } from './player.js';
import { checkWorker } from './worker.js';

const SCENE = 'node_modules/rigwire/graphs/orrery.rigwire.json';
const temporary = mkdtempSync(join(tmpdir(), 'rigwire-'));
const { devDependencies } = JSON.parse(readFileSync('package.json'));

const run = (line, cwd) =>
  promisify(exec)(line, { cwd }).then(
    ({ stdout }) => stdout,
    ({ stdout, stderr }) => assert.fail(`${line}\n${stdout}${stderr}`),
  );

async function tarball() {
  const [{ filename }] = JSON.parse(
    await run(`npm pack --ignore-scripts --json --pack-destination "${temporary}"`),
  );
  return join(temporary, filename);
}

/** Of the files as they are now, committed or not. */
async function repository() {
  const folder = join(temporary, 'repository');
  cpSync('.', folder, {
    recursive: true,
    filter: (path) => !/^(\.git|node_modules|dist)$/.test(path),
  });
  await run(
    'git init -q && git add -A && git -c user.name=Rigwire -c user.email=rigwire@localhost commit -qm Check',
    folder,
  );
  return `git+${pathToFileURL(folder)}`;
}

async function checkEditor(folder) {
  const server = spawn(
    process.execPath,
    ['node_modules/rigwire/dist/cli.js', 'open', SCENE, '--port', '0', '--no-browser'],
    { cwd: folder },
  );
  try {
    const url = String(await once(server.stdout, 'data')).trim();
    const [, script] = /src="\.\/(assets\/[^"]+)"/.exec(await (await fetch(url)).text());
    for (const file of [script, 'offer.rigwire.zip']) assert((await fetch(url + file)).ok, file);
  } finally {
    server.kill();
  }
}

async function check(name, source) {
  const folder = join(temporary, name);
  cpSync('tests/package/app', folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  await run(
    `npm install --no-audit --no-fund --prefer-offline "${await source()}" "@types/three@${devDependencies['@types/three']}"`,
    folder,
  );
  const rigwire = (line) => run(`npx --no rigwire ${line}`, folder);

  const { values } = JSON.parse(await rigwire(`eval ${SCENE} --channel earthArm:rot.Y --time 20`));
  assert(Math.abs(values['earthArm:rot.Y'] - 6 * Math.PI) < 1e-9);
  await rigwire(`export ${SCENE} -o out.glb`);
  assert.equal((await validateBytes(readFileSync(join(folder, 'out.glb')))).issues.numErrors, 0);
  await rigwire(`render ${SCENE} -o out.png --size 32x18 --samples 1 --threads 2`);
  assert(decode(readFileSync(join(folder, 'out.png'))).data.some(Boolean));
  await checkEditor(folder);

  await run(
    `"${process.execPath}" "${resolve('node_modules/typescript/lib/tsc.js')}" types.ts --strict --module nodenext --target es2023`,
    folder,
  );
  assert.equal((await run(`"${process.execPath}" types.js`, folder)).trim(), '42');
  console.log(`Installed from ${name}, the command and the three entry points work.`);
  return folder;
}

try {
  const results = await Promise.allSettled([
    check('tarball', tarball).then(checkPlayer),
    check('git', repository).then(checkWorker),
  ]);
  for (const { reason } of results) if (reason) throw reason;
} finally {
  rmSync(temporary, { recursive: true, force: true });
}
