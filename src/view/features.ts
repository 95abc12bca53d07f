// Particles' features in a texture, which a shader reads by the particle's index. Unlike attributes,
// it can grow with no new shader, and serves many dots in one instance.

import * as TSL from 'three/tsl';
import { DataTexture, FloatType, RGBAFormat, TextureNode, type Node } from 'three/webgpu';
import { colorsOf, type Cloud } from '../geometry/cloud.ts';
import type { Float } from '../kernel/tsl.ts';
import { defaultSample, featureOf } from '../fields/samples.ts';
import { TINT } from '../shade/tint.ts';

const WIDTH = 2048;

/** three.js gives one sampler to all the nodes that hold the same texture when a shader is built. */
export class OwnTextureNode extends TextureNode {
  override getUniformHash(): string {
    return (this.referenceNode ?? this).uuid;
  }
}

function textureOf(rows: number): DataTexture {
  const texture = new DataTexture(
    new Float32Array(4 * WIDTH * rows),
    WIDTH,
    rows,
    RGBAFormat,
    FloatType,
  );
  return Object.assign(texture, { needsUpdate: true });
}

export class Features {
  private texture = textureOf(1);
  private readonly node = new OwnTextureNode(this.texture);
  private readonly texels: Node<'vec4'>[];

  constructor(
    readonly names: readonly string[],
    index: Node<'int'>,
  ) {
    const length = Math.ceil(names.length / 4);
    this.texels = Array.from({ length }, (_, part) => {
      const at = index.mul(length).add(part);
      // Interpolation would spoil an id.
      return TSL.varying(this.node.load(TSL.ivec2(at.mod(WIDTH), at.div(WIDTH)))).setInterpolation(
        'flat',
      );
    });
  }

  read(name: string): Float | undefined {
    const at = this.names.indexOf(name);
    return at < 0 ? undefined : this.texels[at >> 2]['xyzw'[at % 4] as 'x'];
  }

  /** Of the particles at `indexes`, or else of all. */
  write(cloud: Cloud, indexes?: readonly number[]): void {
    const { names } = this;
    const [count, size] = [indexes?.length ?? cloud.count, 4 * this.texels.length];
    const rows = Math.ceil((count * size) / 4 / WIDTH) || 1;
    if (rows > this.texture.height || 3 * rows < this.texture.height) {
      this.texture.dispose();
      this.node.value = this.texture = textureOf(Math.ceil(1.3 * rows));
    }
    const array = this.texture.image.data as Float32Array;
    const colors = TINT.some((name) => names.includes(name)) ? colorsOf(cloud) : undefined;
    names.forEach((name, place) => {
      const part = TINT.indexOf(name);
      const [source, first, stride, usual] =
        part < 0 ? [featureOf(cloud, name), 0, 1, defaultSample(name)] : [colors, part, 4, 1];
      for (let at = 0; at < count; at++)
        array[size * at + place] = source
          ? source[first + stride * (indexes ? indexes[at] : at)]
          : usual;
    });
    this.texture.needsUpdate = true;
  }

  dispose(): void {
    this.texture.dispose();
  }
}
