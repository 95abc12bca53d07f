// The two monitors that plot every pixel: a place grows brighter with the pixels that land on it.

import { toSrgb } from '../../media/images/sample.ts';
import { defineMonitor, type Picture } from '../../kit/define-monitor.ts';

const GRATICULE = 56;
/** Rec. 709's weights of red and blue. */
const RED = 0.2126;
const BLUE = 0.0722;

const levelOf = (linear: number): number => toSrgb(Math.min(Math.max(linear, 0), 1)) || 0;

/** Maps a count of pixels to a brightness. `usual` gives about half of full brightness, and even one pixel shows. */
const brightnessOf = (count: number, usual: number): number =>
  count && 50 + (205 * count) / (count + usual);

defineMonitor({
  name: 'waveform',
  label: 'Waveform',
  help: "The levels of red, green and blue in each of the image's columns, from black at the bottom to white.",
  draw(image, { width, height, data: canvas }) {
    const counts = new Uint32Array(4 * width * height);
    for (let pixel = 0; pixel < image.width * image.height; pixel++) {
      if (!image.data[4 * pixel + 3]) continue;
      const column = pixel % image.width;
      const first = Math.floor((column * width) / image.width);
      const end = Math.max(first + 1, Math.floor(((column + 1) * width) / image.width));
      for (let part = 0; part < 3; part++) {
        const y = Math.round((height - 1) * (1 - levelOf(image.data[4 * pixel + part])));
        for (let x = first; x < end; x++) counts[4 * (y * width + x) + part]++;
      }
    }
    const usual = (2 * image.height * Math.max(1, image.width / width)) / height;
    const lines = [0, 1, 2, 3, 4].map((quarter) => Math.round(((height - 1) * quarter) / 4));
    counts.forEach((count, at) => {
      if (at % 4 < 3)
        canvas[at] =
          brightnessOf(count, usual) ||
          (lines.includes(Math.floor(at / 4 / width)) ? GRATICULE : 0);
    });
  },
});

/** Where a colour lies: blue's difference to the right, and red's upwards. */
function placeOf(
  red: number,
  green: number,
  blue: number,
  { width, height }: Picture<unknown>,
): number {
  const luma = RED * red + (1 - RED - BLUE) * green + BLUE * blue;
  const x = (blue - luma) / (2 * (1 - BLUE));
  const y = (red - luma) / (2 * (1 - RED));
  return (
    Math.round((height - 1) * (0.5 - 0.8 * y)) * width + Math.round((width - 1) * (0.5 + 0.8 * x))
  );
}

defineMonitor({
  name: 'vectorscope',
  label: 'Vectorscope',
  help: 'The hue of each pixel as a direction, and its saturation as the distance from the middle. Marks show the pure colours.',
  aspect: 1,
  draw({ data }, canvas) {
    const { width, height } = canvas;
    for (let at = 0; at < width * height; at++) {
      const x = (at % width) - (width - 1) / 2;
      const y = Math.floor(at / width) - (height - 1) / 2;
      const gaps = [Math.abs(x), Math.abs(y), Math.abs(Math.hypot(x, y) - 0.49 * width)];
      if (Math.min(...gaps) <= 0.5) canvas.data.fill(GRATICULE, 4 * at, 4 * at + 3);
    }
    for (let pure = 1; pure < 7; pure++) {
      const red = pure & 1;
      const green = (pure >> 1) & 1;
      const blue = pure >> 2;
      for (const step of [-2, 2, -2 * width, 2 * width]) {
        const at = placeOf(red, green, blue, canvas) + step;
        if (at >= 0 && at < width * height)
          canvas.data.set([255 * red, 255 * green, 255 * blue], 4 * at);
      }
    }
    const sums = new Float32Array(4 * width * height);
    for (let at = 0; at < data.length; at += 4) {
      if (!data[at + 3]) continue;
      const color = [levelOf(data[at]), levelOf(data[at + 1]), levelOf(data[at + 2]), 1];
      const place = 4 * placeOf(color[0], color[1], color[2], canvas);
      for (let part = 0; part < 4; part++) sums[place + part] += color[part];
    }
    for (let at = 0; at < sums.length; at += 4) {
      if (!sums[at + 3]) continue;
      const brightness = brightnessOf(sums[at + 3], data.length / sums.length);
      const peak = Math.max(sums[at], sums[at + 1], sums[at + 2]);
      for (let part = 0; part < 3; part++)
        canvas.data[at + part] = brightness * (0.3 + 0.7 * (peak ? sums[at + part] / peak : 1));
    }
  },
});
