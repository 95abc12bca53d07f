// The attributes of instances or particles in a texture, which a shader reads by the element's index.
// Unlike vertex attributes, it can grow with no new shader, and serves many dots in one instance.

import * as TSL from 'three/tsl';
import { DataTexture, FloatType, RGBAFormat, TextureNode, type Node } from 'three/webgpu';
import { readColumn, type Elements } from '../fields/elements.ts';
import type { Float } from '../kernel/tsl.ts';
import { defaultSample } from '../fields/samples.ts';
import { LANES } from './vertex-attributes.ts';

const WIDTH = 2048;
/** So many texels of an element are read for each vertex. The rest would use up the varyings, and are read for each fragment. */
const TEXELS_AT_VERTEX = 2;

const chunk = new Float32Array(4096);

/** Interpolation would spoil an id. */
const flat = <Type>(node: Node<Type>): Node<Type> => TSL.varying(node).setInterpolation('flat');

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

export class ElementTexture {
  private texture = textureOf(1);
  private readonly node = new OwnTextureNode(this.texture);
  private readonly texels: Node<'vec4'>[];

  constructor(
    readonly names: readonly string[],
    index: Node<'int'>,
  ) {
    const length = Math.ceil(names.length / 4);
    const texelOf = (element: Node<'int'>, part: number): Node<'vec4'> => {
      const at = element.mul(length).add(part);
      return this.node.load(TSL.ivec2(at.mod(WIDTH), at.div(WIDTH)));
    };
    const flatIndex = flat(index);
    this.texels = Array.from({ length }, (_, part) =>
      part < TEXELS_AT_VERTEX ? flat(texelOf(index, part)) : texelOf(flatIndex, part),
    );
  }

  read(name: string): Float | undefined {
    const at = this.names.indexOf(name);
    return at < 0 ? undefined : this.texels[at >> 2][LANES[at % 4]];
  }

  write(elements: Elements): void {
    const { count } = elements;
    const size = 4 * this.texels.length;
    const rows = Math.ceil((count * size) / 4 / WIDTH) || 1;
    if (rows > this.texture.height || 3 * rows < this.texture.height) {
      this.texture.dispose();
      this.texture = textureOf(Math.ceil(1.3 * rows));
      this.node.value = this.texture;
    }
    const array = this.texture.image.data as Float32Array;
    this.names.forEach((name, place) => {
      const column = elements.column(name) ?? defaultSample(name);
      for (let first = 0; first < count; first += chunk.length) {
        const length = Math.min(chunk.length, count - first);
        readColumn(column, chunk.subarray(0, length), first);
        for (let at = 0; at < length; at++) array[size * (first + at) + place] = chunk[at];
      }
    });
    this.texture.needsUpdate = true;
  }

  dispose(): void {
    this.texture.dispose();
  }
}
