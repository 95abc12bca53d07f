// The player in a Vite project of its own, which has the package installed.

import assert from 'node:assert/strict';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build, preview } from 'vite';
import { launch } from '../browser/driver.js';

/** For the player alone. The rest is fetched on demand, and its size is reported. */
const LIMIT = 120_000;
/** A rig, particles and a shader, each with a channel that shows. */
const STEERED = { orrery: 'earth:scl.Y', fountain: 'water:pointSize', 'hot-plate': 'ball:scl.X' };
/** Words of the commands, the editor, the importers and the path tracer. */
const FOREIGN = /item\.create|svelte|KHR_|mtllib|LXO|rigwireStamp|a thread of the renderer/;

/** The hash in a file's name may spell one of them by chance. */
const isForeign = (code) => FOREIGN.test(code.replace(/-[\w-]{8,17}\.js/g, ''));

/** Runs in the page. */
async function watch([file, address]) {
  const { app } = globalThis;
  const differs = (a, b) => a.some((byte, at) => byte !== b[at]);
  const empty = app.draw();
  const memory = () => ['geometries', 'textures'].map((kind) => app.renderer.info.memory[kind]);
  const before = memory();
  const player = await app.play(file);
  const first = app.draw();
  await new Promise((done) => setTimeout(done, 50));
  app.draw();
  const plays = player.time > player.range.start;
  player.isPlaying = false;
  player.setTime(1.3);
  const later = app.draw();
  const handle = player.channel(address);
  handle.set(handle.get() * 2 + 1);
  const facts = {
    plays,
    shows: differs(later, empty),
    moves: differs(later, first),
    obeys: differs(app.draw(), later),
    diagnostics: player.diagnostics(),
  };
  player.dispose();
  return {
    ...facts,
    leaves: differs(app.draw(), empty),
    children: app.world.children.length,
    geometries: memory()[0] - before[0],
  };
}

export async function checkPlayer(root) {
  const graphs = join(root, 'node_modules/rigwire/graphs');
  cpSync(graphs, join(root, 'public'), { recursive: true });
  const output = {
    codeSplitting: { groups: [{ name: 'peer', test: /node_modules[\\/]three[\\/]/ }] },
  };
  const options = { root, configFile: false, logLevel: 'error' };
  const chunks = (
    await build({ ...options, build: { rolldownOptions: { output } } })
  ).output.filter(({ code, name }) => code && name !== 'peer');
  assert.deepEqual(
    chunks.filter(({ code }) => isForeign(code)).map(({ fileName }) => fileName),
    [],
  );
  const sizes = new Map(
    chunks.map(({ fileName, code }) => [`/${fileName}`, gzipSync(code).length]),
  );

  const [server, browser] = await Promise.all([
    preview({ ...options, preview: { host: '127.0.0.1', port: 0 } }),
    launch(),
  ]);
  const visit = async (work) => {
    const [page, loaded] = [await browser.newPage(), new Set()];
    page.on('request', (request) => loaded.add(new URL(request.url()).pathname));
    await page.goto(server.resolvedUrls.local[0]);
    await page.waitForFunction(() => globalThis.app);
    await work(page).finally(() => page.close());
    return [...loaded].reduce((sum, path) => sum + (sizes.get(path) ?? 0), 0);
  };
  try {
    const [entry, totals] = [await visit(async () => {}), []];
    for (const file of readdirSync(graphs).filter((name) => name.endsWith('.json'))) {
      const address = STEERED[file.split('.')[0]];
      totals.push(
        await visit(async (page) => {
          if (!address)
            return page.evaluate(async (name) => (await globalThis.app.play(name)).dispose(), file);
          const facts = await page.evaluate(watch, [file, address]);
          assert.deepEqual(
            facts,
            {
              plays: true,
              shows: true,
              moves: true,
              obeys: true,
              diagnostics: [],
              leaves: false,
              children: 1,
              geometries: 0,
            },
            `${file}: ${JSON.stringify(facts)}`,
          );
        }),
      );
    }
    const all = [...sizes.values()].reduce((sum, size) => sum + size);
    console.log(
      `Gzipped bytes without three.js: the player ${entry}; with an example's nodes ${Math.min(...totals)} to ${Math.max(...totals)}; every part ${all}.`,
    );
    assert(entry < LIMIT, `the player alone needs ${entry} bytes`);
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}
