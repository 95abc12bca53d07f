// Turns stored pixels upright, as their file's header says.

import type { Pixels } from './decoder.ts';
import { headerOf } from './size.ts';

export const isTurned = (bytes: Uint8Array): boolean => (headerOf(bytes)[2] ?? 1) > 1;

export function upright(stored: Pixels, bytes: Uint8Array): Pixels {
  const [, , orientation = 1] = headerOf(bytes);
  if (orientation === 1) return stored;
  const isTransposed = orientation > 4;
  const startsRight = [2, 3, 6, 7].includes(orientation);
  const startsBelow = [3, 4, 7, 8].includes(orientation);
  const width = isTransposed ? stored.height : stored.width;
  const height = isTransposed ? stored.width : stored.height;
  const data = stored.data.slice();
  for (let y = 0, to = 0; y < height; y++) {
    const down = startsBelow ? height - 1 - y : y;
    for (let x = 0; x < width; x++) {
      const across = startsRight ? width - 1 - x : x;
      const from = 4 * (isTransposed ? across * height + down : down * width + across);
      for (let part = 0; part < 4; part++) data[to++] = stored.data[from + part];
    }
  }
  return { width, height, data };
}
