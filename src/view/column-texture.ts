// A buffer of columns as a texture, in which a shader reads any number by its index.

import * as TSL from 'three/tsl';
import {
  ConvertNode,
  DataTexture,
  TextureNode,
  type ArrayNode,
  type Node,
  type UniformNode,
} from 'three/webgpu';
import { RGBAIntegerFormat, UnsignedIntType } from 'three/webgpu';
import { ROW_WORDS, type ColumnBuffer } from '../geometry/column-buffer.ts';
import type { Float } from '../kernel/tsl.ts';

export type Int = Node<'int'>;

const WIDTH = ROW_WORDS / 4;

/** three.js gives one sampler to all the nodes that hold the same texture when a shader is built. */
export class OwnTextureNode extends TextureNode {
  override getUniformHash(): string {
    return (this.referenceNode ?? this).uuid;
  }
}

/** It holds bits and not floats, since a card may turn the smallest floats to zero, and ids look like those. */
const textureOf = (words: Uint32Array): DataTexture =>
  Object.assign(
    new DataTexture(words, WIDTH, words.length / ROW_WORDS, RGBAIntegerFormat, UnsignedIntType),
    { needsUpdate: true },
  );

const EMPTY = new Uint32Array(ROW_WORDS);

export class ColumnTexture {
  texture = textureOf(EMPTY);
  private buffer?: ColumnBuffer;

  /** The card reads the buffer only when it next draws, so this counts among its readers until it shows another. */
  show(buffer: ColumnBuffer): void {
    this.release();
    this.buffer = buffer;
    buffer.readers++;
    // Buffers of slightly different lengths may take turns, and the texture need not reach to the end of any.
    const room = this.texture.height * ROW_WORDS;
    if (room < buffer.used || room > buffer.words.length) {
      this.texture.dispose();
      this.texture = textureOf(buffer.words);
    }
    this.texture.image.data = buffer.words;
    this.texture.needsUpdate = true;
  }

  release(): void {
    if (this.buffer) this.buffer.readers--;
    this.buffer = undefined;
  }

  dispose(): void {
    this.release();
    this.texture.dispose();
  }
}

/** The word at an index of the `ColumnTexture` that a node holds. An index outside it does no harm. */
export function wordAt(node: TextureNode, index: Int): Node<'uint'> {
  const texel = index.shiftRight(2);
  const words = node.load(TSL.ivec2(texel.bitAnd(WIDTH - 1), texel.shiftRight(Math.log2(WIDTH))));
  // three.js's types know of indexing only for arrays.
  return TSL.element(words as Node as ArrayNode<'uint'>, index.bitAnd(3));
}

/** WebGLRenderer sends a vector of integers as floats, so each is a uniform of its own. */
export const intUniform = (): UniformNode<'int', number> => TSL.uniform(0, 'int');

export const floatOf = (word: Node<'uint'>): Float =>
  new ConvertNode<'float'>(TSL.uintBitsToFloat(word), 'float');
