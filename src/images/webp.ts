// Reads WebP, with libwebp as WebAssembly.

import start from '@jsquash/webp/codec/dec/webp_dec.js';
import type { Decoder } from './decode.ts';
import { cutShort, unsupported } from './faults.ts';
import { viewOf } from './size.ts';

const ANIMATED = 2;

export async function startWebp(): Promise<Decoder> {
  const node = globalThis.process?.getBuiltinModule;
  const file = node?.('node:module')
    .createRequire(import.meta.url)
    .resolve('@jsquash/webp/codec/dec/webp_dec.wasm');
  const options: object = { wasmBinary: file && node('node:fs').readFileSync(file) };
  const webp = await start(options);
  return {
    check(bytes) {
      // The last byte may be only padding.
      if (viewOf(bytes).getUint32(4, true) + 7 > bytes.length) throw cutShort();
      if (String.fromCharCode(bytes[15]) === 'X' && bytes[20] & ANIMATED)
        throw unsupported('an animated WebP', 'as a still');
    },
    decode(bytes) {
      const pixels = webp.decode(bytes as BufferSource);
      if (!pixels) throw new Error('libwebp refused it');
      return pixels;
    },
  };
}
