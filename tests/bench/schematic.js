// The schematic under a real mouse in Chromium, beside stock Rete with the same graph.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { build } from 'vite';
import { launch, pointOf, serve, User } from '../browser/driver.js';
import { figure, median, report, verdict } from './measure.js';

const [CHAIN, FRAMES, ROUNDS] = [50, 40, 1000];
const WINDOW = { width: 1440, height: 900 };
const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** Chains of arithmetic, one in each row. */
export function graphOf(count) {
  const items = Array.from({ length: count }, (_, at) => ({
    id: `n${at}`,
    type: 'math',
    position: [40 + 280 * (at % CHAIN), 60 + 260 * Math.floor(at / CHAIN)],
    links: at % CHAIN ? { input1: [`n${at - 1}:output`] } : undefined,
  }));
  return { format: 'rigwire', version: 1, items };
}

async function serveStock() {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'silent',
    plugins: [svelte({ configFile: path('../../svelte.config.js'), emitCss: false })],
    css: { preprocessorOptions: { scss: { logger: { warn() {} } } } },
    define: { 'process.env.NODE_ENV': '"production"' },
    build: { write: false, lib: { entry: path('stock-rete.js'), formats: ['es'] } },
  });
  const server = createServer(({ url }, response) => {
    response.setHeader('Content-Type', url === '/' ? 'text/html' : 'text/javascript');
    response.end(
      url === '/'
        ? '<body style="margin:0"><script type="module" src="page.js"></script>'
        : output[0].code,
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close() };
}

async function metricsOf(page) {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable');
  return async (collects = false) => {
    if (collects) await session.send('HeapProfiler.collectGarbage');
    const { metrics } = await session.send('Performance.getMetrics');
    return Object.fromEntries(metrics.map(({ name, value }) => [name, value]));
  };
}

/** The main thread's milliseconds for each frame of a drag: all its tasks, layout and painting included. */
export async function frameCost(page, { x, y }, button = 'left') {
  const [metrics, costs] = [await metricsOf(page), []];
  await page.mouse.move(x, y);
  await page.mouse.down({ button });
  for (let round = 0; round < 4; round++) {
    const before = await metrics();
    for (let frame = 0; frame < FRAMES; frame++) {
      await page.mouse.move(x - 6 - 6 * Math.min(frame, FRAMES - frame), y + (frame % 2));
      await page.evaluate('new Promise(requestAnimationFrame)');
    }
    if (round) costs.push((1000 * ((await metrics()).TaskDuration - before.TaskDuration)) / FRAMES);
  }
  await page.mouse.up({ button });
  return median(costs);
}

/** From the drop of the file until a frame has shown its nodes. */
export function openIn({ page }, graph) {
  return page.evaluate(async (text) => {
    const { DataTransfer, DragEvent, document, rigwire } = globalThis;
    const [dataTransfer, before, start] = [new DataTransfer(), rigwire.scene, performance.now()];
    dataTransfer.items.add(new File([text], 'chains.rigwire.json'));
    globalThis.dispatchEvent(new DragEvent('drop', { dataTransfer }));
    while (rigwire.scene === before || !document.querySelector('[data-item=n1]'))
      await new Promise(requestAnimationFrame);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
  }, JSON.stringify(graph));
}

/** From letting go of a wire until a frame has shown the value that it brings. */
export async function connectTime(user) {
  const { page } = user;
  const times = [];
  for (let round = 1; round <= 7; round++) {
    await user.run(`channel.value ${round} channel:{n0:input1}`);
    await page.waitForTimeout(800);
    await page.evaluate(() => {
      globalThis.timing = new Promise((done) => {
        const listen = async ({ timeStamp }) => {
          do await new Promise(requestAnimationFrame);
          while (!globalThis.document.querySelector('[data-item=n1] .row:nth-of-type(3) .linked'));
          // This runs after that frame has been painted.
          setTimeout(() => done(performance.now() - timeStamp));
        };
        globalThis.addEventListener('pointerup', listen, { once: true, capture: true });
      });
    });
    await user.drag(user.socket('n0', 'output output'), user.socket('n1', 'input input2'));
    times.push(await page.evaluate('timing'));
    if ((await user.read('n1:output')) !== 2 * round) throw new Error('the wire has no effect');
    await user.run('app.undo');
  }
  return median(times);
}

async function measure(browser, url, count) {
  const user = await User.arrive(browser, url, WINDOW);
  const { page } = user;
  await page.waitForTimeout(1000);
  const open = await openIn(user, graphOf(count));
  await page.waitForTimeout(1500);
  const drag = await frameCost(page, await pointOf(user.card('n2').locator('header')));
  const edit = await frameCost(page, await pointOf(user.card('n1').getByRole('textbox')));
  const connect = await connectTime(user);
  const pan = await frameCost(page, await pointOf(user.schematic, 0.7, 0.5), 'right');
  await user.leave();
  return { open, drag, edit, pan, connect };
}

async function measureStock(browser, url, count) {
  const page = await browser.newPage({ viewport: WINDOW });
  page.setDefaultTimeout(0);
  await page.goto(url);
  const open = await page.evaluate(async (graph) => {
    const start = performance.now();
    await globalThis.openGraph(graph);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
  }, graphOf(count));
  await page.waitForTimeout(1500);
  const drag = await frameCost(page, await pointOf(page.getByTestId('title').nth(2)));
  await page.close();
  return { open, drag };
}

async function measureRest(browser, url) {
  const user = await User.arrive(browser, url, WINDOW);
  const { page } = user;
  const metrics = await metricsOf(page);
  await openIn(user, graphOf(200));
  const churn = async (rounds) => {
    await page.evaluate(async (rounds) => {
      const { scene } = globalThis.rigwire;
      const frames = () =>
        new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
      for (let round = 0; round < rounds; round++) {
        await scene.block('Add', () =>
          scene.run(
            `item.create math new${round}\nschematic.move new${round} 320 220\nchannel.link add {n0:output} {new${round}:input1}`,
          ),
        );
        await frames();
        await scene.run('app.undo');
        await frames();
      }
    }, rounds);
    await page.waitForTimeout(1000);
    return metrics(true);
  };
  const [before, after] = [await churn(300), await churn(ROUNDS)];
  const growth = after.JSHeapUsedSize / before.JSHeapUsedSize;
  console.log(`\n${ROUNDS} rounds of adding a node and undoing that`);
  console.log(
    `  The heap goes from ${figure(before.JSHeapUsedSize / 1e6)} MB to ${figure(after.JSHeapUsedSize / 1e6)} MB, ${verdict(growth < 1.05, '5%')}`,
  );
  console.log(
    `  DOM nodes from ${before.Nodes} to ${after.Nodes}, listeners from ${before.JSEventListeners} to ${after.JSEventListeners}`,
  );
  const frames = await user.framesWithin(3000);
  console.log(
    `  Then at rest, ${frames} animation frames in 3 s, ${verdict(frames === 0, 'none')}`,
  );
  await user.leave();
}

export async function schematic() {
  const [server, stock, browser] = await Promise.all([
    serve('tests/browser/Untitled.lxm'),
    serveStock(),
    launch(),
  ]);
  try {
    const [ours, theirs] = [
      await measure(browser, server.url, 3000),
      await measureStock(browser, stock.url, 3000),
    ];
    report(
      'Opening 3,000 nodes',
      { Rigwire: ours.open, 'Stock Rete': theirs.open },
      { 'Stock Rete': 30 },
    );
    report(
      'A frame of dragging one of them',
      { Rigwire: ours.drag, 'Stock Rete': theirs.drag },
      { 'Stock Rete': 5 },
    );

    const [few, many] = [
      await measure(browser, server.url, 1000),
      await measure(browser, server.url, 10_000),
    ];
    console.log('\nFrom 1,000 nodes to 10,000');
    for (const [task, title] of Object.entries({
      pan: 'A frame of panning',
      drag: 'A frame of dragging',
      edit: 'A value edit',
      connect: 'Connecting a wire',
    })) {
      const growth = many[task] / few[task];
      const goal =
        task === 'connect' ? verdict(many[task] < 100, '100 ms') : verdict(growth <= 2, '2×');
      console.log(
        `  ${title.padEnd(24)}${figure(few[task])} ms, then ${figure(many[task])} ms: ${figure(growth)}×, ${goal}`,
      );
    }
    await measureRest(browser, server.url);
  } finally {
    await Promise.all([server.close(), stock.close(), browser.close()]);
  }
}
