// An image that a vertex shader reads as the processor does: from the same pixels, at full size, filtered in f32.
// A material's images would give another shape, since they arrive late, shrink to a budget and are filtered coarsely.

import * as TSL from 'three/tsl';
import type { Node } from 'three/webgpu';
import { cached } from '../../core/arrays.ts';
import type { Float } from '../../kernel/tsl.ts';
import type { SampledImage } from '../../kernel/wasm/loop.ts';
import type { ReadTexel, Texels } from './table.ts';

type Pair = Node<'vec2'>;
const { int, mix, vec2, vec3, vec4 } = TSL;
const WRAPPINGS = ['repeat', 'mirror', 'edge'];

/** How many texels say how an image is read. */
export const SETTINGS_LENGTH = 3;

/** A texel for each pixel, from 0 to 1 unless they were floats. */
export const texelsOfPixels = cached((data: SampledImage['data']): Texels => {
  if (data instanceof Float32Array) return data;
  if (data instanceof Uint16Array) return new Float32Array(data).map((x) => x / 0xffff);
  return new Uint8Array(data.buffer, data.byteOffset, data.length);
});

/** Each row of its placement with its size along that axis, and then its filter, colour space and wrappings. */
export function writeSettings(image: SampledImage, into: Float32Array, texel: number): void {
  const at = 4 * texel;
  for (let part = 0; part < 3; part++) {
    into[at + part] = image.placement[part];
    into[at + 4 + part] = image.placement[3 + part];
  }
  into[at + 3] = image.width;
  into[at + 7] = image.height;
  const isSrgb = image.levels[0] !== image.levels[1];
  into[at + 8] = Number(image.isSmooth);
  into[at + 9] = Number(isSrgb);
  into[at + 10] = WRAPPINGS.indexOf(image.wrapU);
  into[at + 11] = WRAPPINGS.indexOf(image.wrapV);
}

/** Brings a column and a row within an image. `wrapping` is a place in `WRAPPINGS` for each. */
function wrapped(pixel: Pair, size: Pair, wrapping: Pair): Pair {
  const last = size.sub(1);
  // The half keeps a quotient that should be whole from being rounded down.
  const within = (period: Pair): Pair => pixel.sub(period.mul(pixel.add(0.5).div(period).floor()));
  const there = within(size.mul(2)).toVar();
  const mirrored = there.min(size.add(last).sub(there));
  const periodic = mix(within(size), mirrored, wrapping.min(1));
  const held = pixel.clamp(vec2(0), last);
  return mix(periodic, held, wrapping.sub(1).max(0)).clamp(vec2(0), last).toVar();
}

/** Within a TSL function. `settings` are the texels that `writeSettings` filled. */
export function sampleImage(
  pixels: ReadTexel,
  [across, down, manner]: readonly Node<'vec4'>[],
  u: Float,
  v: Float,
): Node<'vec4'> {
  const size = vec2(across.w, down.w).toVar();
  const isSmooth = manner.x;
  const isSrgb = manner.y;
  const pixelAt = (column: Float, row: Float): Node<'vec4'> => {
    const stored = pixels(int(row).mul(int(size.x)).add(int(column)));
    const decoded = TSL.sRGBTransferEOTF(stored.rgb.clamp(0, 1)) as Node<'vec3'>;
    return vec4(mix(stored.rgb, decoded, isSrgb), stored.a);
  };
  const uv = vec3(u, v, 1);
  const place = vec2(across.xyz.dot(uv), down.xyz.dot(uv)).mul(size).sub(isSmooth.mul(0.5)).toVar();
  const corner = place.floor().toVar();
  const share = place.sub(corner).mul(isSmooth).toVar();
  const from = wrapped(corner, size, manner.zw);
  const to = wrapped(corner.add(1), size, manner.zw);
  const [upper, lower] = [from.y, to.y].map((row) =>
    mix(pixelAt(from.x, row), pixelAt(to.x, row), share.x),
  );
  return mix(upper, lower, share.y);
}
