// An image's size, from its header alone.

import { imageType } from './texture.ts';

export const MAX_SIDE = 16384;

/** Throws if the header is damaged, or the image is past the limit. */
export function sizeOfImage(bytes: Uint8Array): [width: number, height: number] {
  let size: number[] = [];
  try {
    size = READERS[imageType(bytes) ?? 'png'](
      new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
    );
  } catch {
    // It ends within its header.
  }
  const [width, height] = size;
  if (!(width > 0 && height > 0)) throw new Error('the image is damaged');
  if (Math.max(width, height) > MAX_SIDE) {
    throw new Error(`the image is ${width} × ${height}, and the limit is ${MAX_SIDE} a side`);
  }
  return [width, height];
}

const READERS: Record<string, (view: DataView) => number[]> = {
  png: (view) => [view.getUint32(16), view.getUint32(20)],
  jpeg(view) {
    for (let at = 2; ;) {
      const marker = view.getUint8(at + 1);
      const startsFrame = marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);
      if (startsFrame) return [view.getUint16(at + 7), view.getUint16(at + 5)];
      at += marker === 0xff ? 1 : 2 + view.getUint16(at + 2);
    }
  },
  webp(view) {
    const kind = String.fromCharCode(view.getUint8(15));
    if (kind === 'X')
      return [view.getUint32(23, true) >>> 8, view.getUint32(26, true) >>> 8].map((x) => x + 1);
    if (kind === 'L')
      return [0, 14].map((shift) => ((view.getUint32(21, true) >>> shift) & 0x3fff) + 1);
    return [26, 28].map((at) => view.getUint16(at, true) & 0x3fff);
  },
  hdr({ buffer, byteOffset, byteLength }) {
    const header = new TextDecoder().decode(
      new Uint8Array(buffer, byteOffset, Math.min(byteLength, 4096)),
    );
    const [, height, width] = /^\s*-Y\s+(\d+)\s+\+X\s+(\d+)/m.exec(header) ?? [];
    return [Number(width), Number(height)];
  },
};
