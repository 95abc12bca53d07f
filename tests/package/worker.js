// The player's worker in a Vite project of its own: the built-in one, one with a plug-in, and none under a strict policy.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, preview } from 'vite';
import { launch } from '../browser/driver.js';

const PLAIN = `item.create particleSim sim
item.create radialEmitter emitter
channel.value 0 channel:{emitter:rate}
channel.value 7 channel:{emitter:burst}
channel.link add {emitter:filter} {sim:filters}
item.create locator follower`;
const LIFTED = `${PLAIN}
item.create lift lift
channel.link add {lift:height} {follower:pos.Y}`;

/** The plain scene needs nothing of the plug-in. */
function writeScenes(folder, root) {
  mkdirSync(join(root, 'public'), { recursive: true });
  for (const [name, macro] of Object.entries({ plain: PLAIN, lifted: LIFTED })) {
    writeFileSync(join(root, `${name}.lxm`), macro);
    const line = `export ${name}.lxm -o public/${name}.rigwire.zip --plugin plug-in.js`;
    const command = join(folder, 'node_modules/rigwire/dist/cli.js');
    execFileSync(process.execPath, [command, ...line.split(' ')], { cwd: root });
  }
}

export async function checkWorker(folder) {
  const root = join(folder, 'worker');
  const options = { root, configFile: false, logLevel: 'error' };
  writeScenes(folder, root);
  await build(options);
  const listen = (policy) => {
    const headers = { 'Content-Security-Policy': `script-src 'self' 'wasm-unsafe-eval'${policy}` };
    return preview({ ...options, preview: { host: '127.0.0.1', port: 0, headers } });
  };
  const [open, strict, browser] = await Promise.all([
    listen(''),
    listen("; worker-src 'none'"),
    launch(),
  ]);
  async function play(server, name, isOwn) {
    const page = await browser.newPage();
    await page.goto(server.resolvedUrls.local[0]);
    await page.waitForFunction(() => globalThis.play);
    const facts = await page.evaluate(`play('${name}.rigwire.zip', ${isOwn})`);
    await page.close();
    assert.equal(facts.count, 7);
    assert(Math.abs(facts.height - (name === 'lifted' ? 2 : 0)) < 1e-6, `it is at ${facts.height}`);
    return facts;
  }
  try {
    assert.deepEqual((await play(open, 'plain', false)).warnings, []);
    const { warnings, stepsHere } = await play(open, 'lifted', true);
    assert.deepEqual([warnings, stepsHere], [[], 0]);
    assert.match(
      String((await play(open, 'lifted', false)).warnings),
      /plug-in that defines "lift"/,
    );
    assert.match(
      String((await play(strict, 'lifted', true)).warnings),
      /the worker cannot simulate/,
    );
    console.log('The player simulates in its own worker and in one with a plug-in.');
  } finally {
    await Promise.all([browser.close(), open.close(), strict.close()]);
  }
}
