// Adds the decoders of PNG, JPEG and Radiance HDR.

import { convertIndexedToRgb, decode as decodePng } from 'fast-png';
import decodeJpeg from 'jpeg-js/lib/decoder.js';
import { FloatType } from 'three';
import { HDRLoader } from 'three/addons/loaders/HDRLoader.js';
import { decoders, type Pixels } from './decode.ts';
import { essentialPng } from './png-chunks.ts';

decoders.png = readPng;
decoders.jpeg = readJpeg;
decoders.hdr = (bytes) =>
  new HDRLoader().setDataType(FloatType).parse(bytes.slice().buffer) as Pixels;

/** The decoder makes room for all that a header states, before it reads any of it. */
function readJpeg(bytes: Uint8Array): Pixels {
  // A block of 8 × 8 pixels takes a bit at least.
  const maxResolutionInMP = Math.min(300, (bytes.length * 8 * 64) / 1e6);
  return decodeJpeg(bytes, { useTArray: true, maxResolutionInMP, maxMemoryUsageInMB: 4096 });
}

function readPng(bytes: Uint8Array): Pixels {
  const png = decodePng(essentialPng(bytes));
  const { width, height, palette, transparency } = png;
  const [source, channels, depth] =
    palette && png.channels === 1
      ? [convertIndexedToRgb(png), palette[0].length, 8]
      : [png.data, png.channels, png.depth];
  if (channels === 4) return { width, height, data: source };

  const data =
    depth === 16 ? new Uint16Array(4 * width * height) : new Uint8Array(4 * width * height);
  const [full, stride] = [depth === 16 ? 65535 : 255, Math.ceil((width * depth) / 8)];
  const packed = (pixel: number): number => {
    const bit = (pixel % width) * depth;
    return (
      (source[Math.floor(pixel / width) * stride + (bit >> 3)] >> (8 - depth - (bit & 7))) &
      (2 ** depth - 1)
    );
  };
  const gain = full / (2 ** depth - 1);
  for (let pixel = 0; pixel < width * height; pixel++) {
    let isKeyedOut = transparency !== undefined;
    for (let part = 0; part < 3; part++) {
      const own = channels < 3 ? 0 : part;
      const value = depth < 8 ? packed(pixel) : source[channels * pixel + own];
      isKeyedOut &&= value === transparency?.[own];
      data[4 * pixel + part] = value * gain;
    }
    data[4 * pixel + 3] = channels === 2 ? source[2 * pixel + 1] : isKeyedOut ? 0 : full;
  }
  return { width, height, data };
}
