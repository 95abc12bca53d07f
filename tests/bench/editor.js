// How long the page takes to answer while its worker simulates, beside the same page at rest.

import { launch, serve, User } from '../browser/driver.js';
import { figure, verdict } from './measure.js';

const MILLION = `item.create particleSim sim
item.create radialEmitter emitter
item.create turbulenceForce eddies
channel.link add {emitter:filter} {sim:filters}
channel.link add {eddies:filter} {sim:filters}
channel.value 1000000 channel:{emitter:burst}
scene.range start:0 end:600`;

/** The gaps between animation frames over five seconds, in rising order. */
async function frameGaps() {
  const stamps = [performance.now()];
  while (stamps.at(-1) - stamps[0] < 5000) {
    await new Promise(requestAnimationFrame);
    stamps.push(performance.now());
  }
  return stamps
    .slice(1)
    .map((stamp, index) => stamp - stamps[index])
    .sort((a, b) => a - b);
}

export async function editor() {
  const [server, browser] = await Promise.all([serve(), launch()]);
  try {
    const user = await User.arrive(browser, server.url);
    await user.click('New');
    await user.page.getByText('The scene is empty.').waitFor();
    await user.run(MILLION);
    await user.page.getByText('particles are not drawn').waitFor();
    const resting = await user.page.evaluate(frameGaps);
    await user.click('Bake');
    const baking = await user.page.evaluate(frameGaps);
    const [idle, busy] = [resting, baking].map((gaps) => gaps[Math.floor(0.95 * gaps.length)]);
    console.log('\nThe gap between frames of the editor, 95th percentile');
    console.log(`  At rest ${figure(idle)} ms, and baking 1,000,000 particles ${figure(busy)} ms`);
    console.log(`  ${figure(busy / idle)}× as long, ${verdict(busy <= 2 * idle, '2×')}`);
  } finally {
    await Promise.all([server.close(), browser.close()]);
  }
}
