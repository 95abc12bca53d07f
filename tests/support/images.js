// Small image files, made by independent encoders.

import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import encodeWebp, { init } from '@jsquash/webp/encode.js';
import { encode as encodePng } from 'fast-png';
import { encode as encodeJpeg } from 'jpeg-js';
import { temporaryFolder } from './scenes.js';

/** `colorAt` gives red, green, blue and alpha from 0 to 255. */
export function picture(width, height, colorAt) {
  const data = Uint8Array.from(
    Array.from({ length: width * height }, (_, at) =>
      colorAt(at % width, Math.floor(at / width)),
    ).flat(),
  );
  return { width, height, data };
}

export const ENCODERS = {
  png: (image) => encodePng(image),
  jpg: (image) => encodeJpeg(image, 100).data,
  async webp(image) {
    const file = createRequire(import.meta.url).resolve(
      '@jsquash/webp/codec/enc/webp_enc_simd.wasm',
    );
    await init(new WebAssembly.Module(readFileSync(file)));
    return new Uint8Array(await encodeWebp(image, { lossless: 1 }));
  },
  /** Radiance's flat layout. A byte of 255 stands for 4. */
  hdr({ width, height, data }) {
    const header = `#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y ${height} +X ${width}\n`;
    return Buffer.concat([
      Buffer.from(header),
      data.map((byte, at) => (at % 4 === 3 ? 130 : byte)),
    ]);
  },
};

export function pngChunk(name, content = []) {
  const body = Buffer.concat([Buffer.from(name), Buffer.from(content)]);
  const chunk = Buffer.alloc(body.length + 8);
  chunk.writeUInt32BE(content.length);
  body.copy(chunk, 4);
  chunk.writeUInt32BE(crc32(body), body.length + 4);
  return chunk;
}

/** A PNG or a JPEG, with Exif's tag Orientation added. */
export function withOrientation(bytes, orientation) {
  const exif = Buffer.from(
    `4d4d002a0000000800010112000300000001000${orientation}000000000000`,
    'hex',
  );
  if (bytes[0] === 0x89)
    return Buffer.concat([bytes.subarray(0, 33), pngChunk('eXIf', exif), bytes.subarray(33)]);
  const opening = Buffer.from([0xff, 0xe1, 0, exif.length + 8, ...Buffer.from('Exif'), 0, 0]);
  return Buffer.concat([bytes.subarray(0, 2), opening, exif, bytes.subarray(2)]);
}

/** Writes it in the format that its name calls for, and gives its path. */
export async function imageFile(name, image, folder = temporaryFolder()) {
  writeFileSync(join(folder, name), await ENCODERS[name.split('.').at(-1)](image));
  return join(folder, name);
}

export const WAVES = picture(64, 64, (x, y) => [
  128 + 100 * Math.sin(x / 5.1),
  4 * y,
  128 + 100 * Math.cos((x + y) / 7),
  255,
]);

export const image = (id, file, more = '') =>
  `item.create image ${id}\nchannel.value {${file}} channel:{${id}:file}\n${more}`;
export const toLinear = (byte) =>
  byte <= 10 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4;
