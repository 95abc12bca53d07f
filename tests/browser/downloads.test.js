import { ALL_FORMATS, BufferSource, Input } from 'mediabunny';
import { expect, test } from 'vitest';
import { item } from '../support/particles.js';
import { expectClose, open } from '../support/scenes.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();

/** Runs in a page. Gives the colour in the middle of a movie's first frame, as the browser plays it. */
async function colourOf(bytes) {
  const video = document.createElement('video');
  video.src = URL.createObjectURL(new Blob([Uint8Array.from(bytes)]));
  video.currentTime = 0.01;
  await new Promise((onseeked, fail) => {
    Object.assign(video, { onseeked, onerror: () => fail(new Error(video.error.message)) });
  });
  const context = new OffscreenCanvas(3, 3).getContext('2d');
  context.drawImage(video, 0, 0, 3, 3);
  return [...context.getImageData(1, 1, 1, 1).data.subarray(0, 3)];
}

test('what a program saves through window.rigwire.scene is a download, and a movie keeps its colours', async () => {
  const colour = [200, 40, 90];
  const linear = colour.map((byte) => ((byte / 255 + 0.055) / 1.055) ** 2.4);
  const user = await arrive(
    [
      item('environment', 'sky', { color: linear.join(' '), background: true }),
      item('render', 'settings', { width: 64, height: 48, samples: 1, toneMapping: 'none' }),
    ].join('\n'),
  );
  const { page } = user;
  const saved = (line) =>
    user.download(() => page.evaluate((own) => globalThis.rigwire.scene.run(own), line));

  const { name, bytes } = await saved('scene.saveAs {some/folder/a.rigwire.json}');
  expect(name).toBe('a.rigwire.json');
  expect((await open(bytes)).items().map(({ id }) => id)).toEqual(['sky', 'settings']);

  for (const file of ['a.mp4', 'a.webm']) {
    const movie = (await saved(`render.range ${file} 0 1`)).bytes;
    const input = new Input({ source: new BufferSource(movie), formats: ALL_FORMATS });
    const track = await input.getPrimaryVideoTrack();
    expect(await track.getColorSpace()).toMatchObject({ matrix: 'bt709', fullRange: false });
    // The wrong matrix is out by 20 levels.
    const blank = await page.context().newPage();
    const found = await blank.evaluate(colourOf, [...movie]).finally(() => blank.close());
    expectClose(
      found.map((level, at) => level - colour[at]),
      [0, 0, 0],
      4,
      file,
    );
  }
});
