// Reads OpenEXR: scan lines or tiles, of half floats, floats or whole numbers.

import type { Decoder, Pixels } from '../decoder.ts';
import { conversionFrom, convertColors } from '../primaries.ts';
import { unpackB44 } from './b44.ts';
import { unpackDwa } from './dwa.ts';
import { parseExr, type Block, type Channel } from './header.ts';
import { unpackPiz } from './piz.ts';
import { LARGEST_HALF, planesOfLines, sizeOfBlock, valuesOf, type Planes } from './samples.ts';
import { unpackPxr24, unpackRle, unpackZip } from './simple.ts';

/** By the number of the compression, from 1: RLE, ZIPS, ZIP, PIZ, PXR24, B44, B44A, DWAA and DWAB. */
const UNPACKERS = [
  ...[unpackRle, unpackZip, unpackZip, unpackPiz, unpackPxr24],
  ...[unpackB44, unpackB44, unpackDwa, unpackDwa],
];
/** What renderers call the layer of the finished picture. */
const BEAUTY = /(^|\.)(combined|composite|beauty|rgba?|color|image)\.$/i;

/** A block that compression would not make smaller is stored as it is. */
const planesOf = (block: Block, compression: number): Planes =>
  block.packed.length === sizeOfBlock(block)
    ? planesOfLines(block, block.packed)
    : UNPACKERS[compression - 1](block);

/** The channels of red, green, blue and alpha, or −1. A lone channel, such as a height, is grey. */
function chooseChannels(channels: readonly Channel[]): number[] {
  const prefixes = channels.map(({ name }) => name.slice(0, name.lastIndexOf('.') + 1));
  const prefix =
    ['', ...prefixes.filter((own) => BEAUTY.test(own)), ...prefixes].find((own) =>
      channels.some(
        ({ name }) => name.startsWith(own) && /^(r|red|y)$/i.test(name.slice(own.length)),
      ),
    ) ?? prefixes[0];
  const find = (...letters: string[]): number =>
    channels.findIndex(({ name }) =>
      letters.some((letter) => name.toLowerCase() === prefix.toLowerCase() + letter),
    );
  const alpha = find('a', 'alpha');
  const rgb = [find('r', 'red'), find('g', 'green'), find('b', 'blue')];
  if (rgb.filter((channel) => channel >= 0).length > 1) return [...rgb, alpha];
  const xyz = [find('x'), find('y'), find('z')];
  if (!xyz.includes(-1)) return [...xyz, alpha];
  const grey = [find('y'), ...rgb, 0].find((channel) => channel >= 0) as number;
  return [grey, grey, grey, alpha === grey ? -1 : alpha];
}

/** A sun that overflowed is as bright as a half float can be, and what is no number is black. */
const finite = (value: number): number =>
  Number.isFinite(value) ? value : Math.sign(value) * LARGEST_HALF || 0;

function read(bytes: Uint8Array): Pixels {
  const { channels, compression, displayWindow, primaries, blocks } = parseExr(bytes);
  const { width, height } = displayWindow;
  const chosen = chooseChannels(channels);
  const data = new Float32Array(4 * width * height);
  for (const block of blocks) {
    const planes = planesOf(block, compression);
    const [red, green, blue, alpha] = chosen.map((channel, part) =>
      channel < 0
        ? new Float32Array(block.width * block.height).fill(Number(part === 3))
        : valuesOf(channels[channel], planes[channel]),
    );
    const left = block.x - displayWindow.x;
    const top = block.y - displayWindow.y;
    for (let y = Math.max(top, 0); y < Math.min(top + block.height, height); y++) {
      for (let x = Math.max(left, 0); x < Math.min(left + block.width, width); x++) {
        const from = (y - top) * block.width + x - left;
        const to = 4 * (y * width + x);
        // The file's colours are multiplied by their alpha, and ours are not.
        const share = alpha[from] > 0 && alpha[from] < 1 ? alpha[from] : 1;
        data[to] = finite(red[from] / share);
        data[to + 1] = finite(green[from] / share);
        data[to + 2] = finite(blue[from] / share);
        data[to + 3] = Math.min(Math.max(alpha[from] || 0, 0), 1);
      }
    }
  }
  const conversion = primaries && conversionFrom(primaries);
  if (conversion) convertColors(data, conversion);
  return { width, height, data };
}

export const exr: Decoder = { check: parseExr, decode: read };
