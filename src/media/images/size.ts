// An image's size and orientation, from its header alone.

import { imageType } from './texture.ts';

export const MAX_SIDE = 16384;

export const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, length);

/** As it is stored. The orientation is Exif's, from 1 to 8: from 5 on, rows are columns. */
type Header = [width?: number, height?: number, orientation?: number];

export function headerOf(bytes: Uint8Array): Header {
  try {
    return READERS[imageType(bytes) ?? 'png'](viewOf(bytes), bytes);
  } catch {
    // It ends within its header.
    return [];
  }
}

/** Of the upright picture. Throws if the header is damaged, or the image is past the limit. */
export function sizeOfImage(bytes: Uint8Array): [width: number, height: number] {
  const [width = 0, height = 0, orientation = 1] = headerOf(bytes);
  if (!(width > 0 && height > 0))
    throw new Error(
      'the image is damaged or cut short; use file.relink to put a whole copy in its place',
    );
  if (Math.max(width, height) > MAX_SIDE) {
    throw new Error(`the image is ${width} × ${height}, and the limit is ${MAX_SIDE} a side`);
  }
  return orientation > 4 ? [height, width] : [width, height];
}

/** The tag Orientation of the Exif data that starts there. */
function exifOrientation(view: DataView, start: number): number | undefined {
  try {
    const isLittle = view.getUint8(start) === 0x49;
    let at = start + view.getUint32(start + 4, isLittle) + 2;
    for (let left = view.getUint16(at - 2, isLittle); left--; at += 12) {
      const value = view.getUint16(at + 8, isLittle);
      if (view.getUint16(at, isLittle) === 0x112 && value && value < 9) return value;
    }
  } catch {
    // Damaged Exif data does not harm the picture.
  }
  return undefined;
}

/** A Radiance file's line of resolution, such as `-Y 512 +X 1024`. */
export const RESOLUTION = /^[ \t]*([-+][XY]) +(\d+) +([-+][XY]) +(\d+)[ \t\r]*\n/m;
/** One character for each byte. */
export const openingOf = (bytes: Uint8Array): string =>
  new TextDecoder('latin1').decode(bytes.subarray(0, 65_536));

const READERS: Record<string, (view: DataView, bytes: Uint8Array) => Header> = {
  png(view, bytes) {
    const size: Header = [view.getUint32(16), view.getUint32(20)];
    for (let at = 8; at + 8 < bytes.length; at += 12 + view.getUint32(at)) {
      const name = String.fromCharCode(...bytes.subarray(at + 4, at + 8));
      if (name === 'IDAT') break;
      if (name === 'eXIf') size[2] = exifOrientation(view, at + 8);
    }
    return size;
  },
  jpeg(view) {
    for (let at = 2, orientation; ;) {
      const marker = view.getUint8(at + 1);
      const startsFrame = marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);
      const isExif = marker === 0xe1 && view.getUint32(at + 4) === 0x45786966;
      if (view.getUint8(at) !== 0xff || marker === 0xff) at++;
      else if (startsFrame) return [view.getUint16(at + 7), view.getUint16(at + 5), orientation];
      else {
        if (isExif) orientation ??= exifOrientation(view, at + 10);
        at += 2 + view.getUint16(at + 2);
      }
    }
  },
  webp(view) {
    const kind = String.fromCharCode(view.getUint8(15));
    if (kind === 'X') return [23, 26].map((at) => (view.getUint32(at, true) >>> 8) + 1) as Header;
    if (kind === 'L')
      return [0, 14].map((shift) => ((view.getUint32(21, true) >>> shift) & 0x3fff) + 1) as Header;
    return [26, 28].map((at) => view.getUint16(at, true) & 0x3fff) as Header;
  },
  hdr(_, bytes) {
    const [, down, height, across, width] = RESOLUTION.exec(openingOf(bytes)) ?? [];
    const orders = ['-Y+X', '-Y-X', '+Y-X', '+Y+X', '+X-Y', '-X-Y', '-X+Y', '+X+Y'];
    const orientation = orders.indexOf(down + across) + 1;
    return orientation ? [Number(width), Number(height), orientation] : [];
  },
  exr(view, bytes) {
    // Each attribute is a name, a type, a length and a value.
    for (let at = 8; bytes[at];) {
      const name = openingOf(bytes.subarray(at, at + 14));
      const value = bytes.indexOf(0, bytes.indexOf(0, at) + 1) + 5;
      const side = (first: number): number =>
        view.getInt32(first + 8, true) - view.getInt32(first, true) + 1;
      if (value < at) break;
      if (name === 'displayWindow\0') return [side(value), side(value + 4)];
      at = value + view.getUint32(value - 4, true);
    }
    return [];
  },
};
