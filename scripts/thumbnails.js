// Takes the gallery's pictures in the built editor: `npm run thumbnails [name…]`.

import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { launch, serve, User } from '../tests/browser/driver.js';

const [WIDTH, HEIGHT] = [360, 270];
/** How far into its range a scene is shown. */
const SHARE = 0.45;
const names =
  process.argv.length > 2
    ? process.argv.slice(2)
    : readdirSync('graphs').flatMap((file) => /(.*)\.rigwire\.json$/.exec(file)?.[1] ?? []);

async function shrink({ png, width, height }) {
  const { createImageBitmap, OffscreenCanvas } = globalThis;
  const picture = await createImageBitmap(new Blob([Uint8Array.from(png)]), {
    resizeWidth: width,
    resizeHeight: height,
    resizeQuality: 'high',
  });
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d').drawImage(picture, 0, 0);
  return [
    ...new Uint8Array(
      await (await canvas.convertToBlob({ type: 'image/webp', quality: 0.82 })).arrayBuffer(),
    ),
  ];
}

mkdirSync('graphs/thumbnails', { recursive: true });
const browser = await launch();
for (const name of names) {
  const server = await serve(`graphs/${name}.rigwire.json`);
  const user = await User.arrive(browser, server.url, { width: 2 * WIDTH, height: 2 * HEIGHT });
  const { page } = user;
  await page.addStyleTag({
    content:
      '.app > :not(main), .dv-tabs-and-actions-container, .tools, .work, .notices { display: none !important }',
  });
  await user.run(
    ['items', 'schematic', 'curves', 'dopeSheet', 'spreadsheet', 'inspector']
      .map((panel) => `view.panel ${panel} off`)
      .join('\n'),
  );
  const { start, end } = await page.evaluate('rigwire.scene.range');
  await user.run(`view.action viewport.guides\nselect.time ${start + SHARE * (end - start)}`);
  while (await user.framesWithin(1500));
  if (!(await page.evaluate('rigwire.scene.items("particleSim").length'))) await user.press('f');
  while (await user.framesWithin(1500));
  const png = [...(await page.screenshot())];
  writeFileSync(
    `graphs/thumbnails/${name}.webp`,
    Uint8Array.from(await page.evaluate(shrink, { png, width: WIDTH, height: HEIGHT })),
  );
  await user.leave();
  server.close();
}
await browser.close();
