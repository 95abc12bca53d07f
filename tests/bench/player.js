// A heavy effect in an exported page, with its worker and without. The particles are made ready to draw and then
// not drawn, since a browser without a graphics card would spend all its time on that.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createScene, exportScene } from '../../dist/index.js';
import { launch } from '../browser/driver.js';
import { figure, verdict } from './measure.js';

const BIRDS = 100_000;
const FLOCK = `scene.range 0 60
item.create camera camera
item.create particleSim sim
channel.value {0 0 0} channel:{sim:gravity}
item.create radialEmitter emitter
channel.value 0 channel:{emitter:rate}
channel.value ${BIRDS} channel:{emitter:burst}
channel.value 20 channel:{emitter:radius}
item.create flock flock
channel.link add {emitter:filter} {sim:filters}
channel.link add {flock:filter} {sim:filters}`;

/** Runs in the page. */
async function watch(isPlaying) {
  const { player } = globalThis.rigwire;
  player.isPlaying = isPlaying;
  player.setTime(player.time);
  const from = player.time;
  const stamps = [performance.now()];
  while (stamps.at(-1) - stamps[0] < 5000) {
    await new Promise(requestAnimationFrame);
    stamps.push(performance.now());
  }
  player.isPlaying = false;
  const gaps = stamps.slice(1).map((stamp, index) => stamp - stamps[index]);
  return {
    gap: gaps.sort((a, b) => a - b)[Math.floor(0.95 * gaps.length)],
    speed: (1000 * (player.time - from)) / (stamps.at(-1) - stamps[0]),
  };
}

/** Runs in the page, before its script. It hides the scene before the first picture. */
function hideScene() {
  Object.defineProperty(globalThis, 'rigwire', {
    configurable: true,
    set(value) {
      value.player.object.visible = false;
      value.player.isPlaying = false;
      Object.defineProperty(globalThis, 'rigwire', { value });
    },
  });
}

export async function player() {
  const folder = mkdtempSync(join(tmpdir(), 'rigwire-'));
  const file = join(folder, 'flock.html');
  const scene = createScene();
  await scene.run(FLOCK);
  writeFileSync(file, (await exportScene(scene, 'flock.html')).bytes);
  const browser = await launch();
  async function measure(query) {
    const page = await browser.newPage({ viewport: { width: 200, height: 150 } });
    await page.addInitScript(hideScene);
    await page.goto(`${pathToFileURL(file)}${query}`);
    await page.waitForFunction(() => globalThis.rigwire);
    // Without a card, showing even an empty canvas in each frame takes the core that the worker needs.
    await page.addStyleTag({ content: 'canvas, footer { display: none }' });
    const resting = await page.evaluate(watch, false);
    const playing = await page.evaluate(watch, true);
    await page.close();
    return { ...playing, resting: resting.gap };
  }
  try {
    const runs = {
      'In a worker': await measure(''),
      'On its own thread': await measure('?worker=off'),
    };
    console.log(
      `\nThe gap between frames of a page that plays ${figure(BIRDS)} birds, 95th percentile`,
    );
    for (const [name, { gap, speed }] of Object.entries(runs))
      console.log(
        `  ${name.padEnd(40)}${figure(gap).padStart(10)} ms   at ${figure(speed)}× real time`,
      );
    const { gap, resting } = runs['In a worker'];
    console.log(
      `  Paused ${figure(resting)} ms: the worker's is ${figure(gap / resting)}× as long, ${verdict(gap <= 2 * resting, '2×')}`,
    );
  } finally {
    await browser.close();
    rmSync(folder, { recursive: true });
  }
}
