// An image that a vertex shader reads as the processor does: from the same pixels, at full size, filtered in f32.
// A material's images would give another shape, since they arrive late, shrink to a budget and are filtered coarsely.

import * as TSL from 'three/tsl';
import { DataTexture, FloatType, RGBAFormat, Vector3, Vector4, type Node } from 'three/webgpu';
import type { Float } from '../../kernel/tsl.ts';
import type { SampledImage } from '../../kernel/wasm/loop.ts';
import { OwnTextureNode } from '../element-texture.ts';

type Pair = Node<'vec2'>;
const { float, vec2, vec3, vec4 } = TSL;
const WRAPPINGS = ['repeat', 'mirror', 'edge'];

/** By pixels: their texture, which all deformers share. */
const textures = new Map<SampledImage['data'], { texture: DataTexture; users: number }>();

/** Each texel is four bytes, or four floats. */
function createTexture({ width, height, data }: SampledImage): DataTexture {
  const texture =
    data.BYTES_PER_ELEMENT === 1
      ? new DataTexture(new Uint8Array(data.buffer, data.byteOffset, data.length), width, height)
      : new DataTexture(
          data instanceof Float32Array ? data : Float32Array.from(data, (x) => x / 0xffff),
          width,
          height,
          RGBAFormat,
          FloatType,
        );
  texture.needsUpdate = true;
  return texture;
}

function acquire(image: SampledImage): DataTexture {
  const entry = textures.get(image.data) ?? { texture: createTexture(image), users: 0 };
  textures.set(image.data, entry);
  entry.users++;
  return entry.texture;
}

function release({ data }: SampledImage): void {
  const entry = textures.get(data);
  if (!entry || --entry.users) return;
  entry.texture.dispose();
  textures.delete(data);
}

/** A shader that was built for one of two images can show the other. */
export const formatOf = ({ data }: SampledImage): string =>
  data.BYTES_PER_ELEMENT === 1 ? 'bytes' : 'floats';

export class ExactImage {
  private readonly node: OwnTextureNode;
  private readonly rows = [0, 1].map(() => TSL.uniform(new Vector3()));
  /** Its width and height, whether it is smooth, and whether it is sRGB. */
  private readonly shape = TSL.uniform(new Vector4());
  /** For U and V: a place in `WRAPPINGS`. */
  private readonly wrapping = TSL.uniform(new Vector3());

  constructor(private image: SampledImage) {
    this.node = new OwnTextureNode(acquire(image));
    this.describe();
  }

  update(image: SampledImage): void {
    if (image === this.image) return;
    this.node.value = acquire(image);
    release(this.image);
    this.image = image;
    this.describe();
  }

  /** Within a TSL function. */
  sample(u: Float, v: Float): Node<'vec4'> {
    const [across, down] = this.rows.map((row) => row.dot(vec3(u, v, 1)));
    const isSmooth = this.shape.z;
    const place = vec2(across, down).mul(this.shape.xy).sub(isSmooth.mul(0.5)).toVar();
    const corner = place.floor().toVar();
    const share = place.sub(corner).mul(isSmooth).toVar();
    const from = this.wrapped(corner);
    const to = this.wrapped(corner.add(1));
    const [upper, lower] = [from.y, to.y].map((row) =>
      TSL.mix(this.pixel(from.x, row), this.pixel(to.x, row), share.x),
    );
    return TSL.mix(upper, lower, share.y);
  }

  dispose(): void {
    release(this.image);
  }

  private describe(): void {
    const { width, height, isSmooth, levels, placement, wrapU, wrapV } = this.image;
    const isSrgb = levels[0] !== levels[1];
    this.rows.forEach((row, at) => row.value.fromArray(placement, 3 * at));
    this.shape.value.set(width, height, Number(isSmooth), Number(isSrgb));
    this.wrapping.value.set(WRAPPINGS.indexOf(wrapU), WRAPPINGS.indexOf(wrapV), 0);
  }

  private wrapped(pixel: Pair): Pair {
    const size = this.shape.xy;
    const last = size.sub(1);
    // The half keeps a quotient that should be whole from being rounded down.
    const within = (period: Pair): Pair =>
      pixel.sub(period.mul(pixel.add(0.5).div(period).floor()));
    const there = within(size.mul(2)).toVar();
    const mirrored = there.min(size.add(last).sub(there));
    const kind = this.wrapping.xy;
    const periodic = TSL.mix(within(size), mirrored, kind.min(1));
    return TSL.mix(periodic, pixel.clamp(vec2(0), last), kind.sub(1).max(0))
      .clamp(vec2(0), last)
      .toVar();
  }

  private pixel(column: Float, row: Float): Node<'vec4'> {
    const stored = this.node.load(TSL.ivec2(TSL.int(column), TSL.int(row))).toVar();
    const color = vec3(stored.rgb).toVar();
    TSL.If(this.shape.w.greaterThan(float(0)), () => {
      color.assign(TSL.sRGBTransferEOTF(stored.rgb) as Node<'vec3'>);
    });
    return vec4(color, stored.a);
  }
}
