// The attributes of instances in a texture, which a shader reads by the element's index. Each is a plane of its own,
// which is copied whole. Unlike vertex attributes, it can grow with no new shader.

import * as TSL from 'three/tsl';
import type { Node, UniformNode } from 'three/webgpu';
import { readColumn, type Elements } from '../fields/elements.ts';
import { defaultSample } from '../fields/samples.ts';
import { ColumnBuffer, ROW_WORDS } from '../geometry/column-buffer.ts';
import type { Float } from '../kernel/tsl.ts';
import {
  ColumnTexture,
  floatOf,
  intUniform,
  OwnTextureNode,
  wordAt,
  type Int,
} from './column-texture.ts';
import { LANES } from './vertex-attributes.ts';

/** So many numbers of an element are read for each vertex. The rest would use up the varyings, and are read for each fragment. */
const READ_AT_VERTEX = 8;

/** Interpolation would spoil an id. */
const flat = <Type>(node: Node<Type>): Node<Type> => TSL.varying(node).setInterpolation('flat');

/** By name: the numbers of the element at `index`, for either stage of a shader. */
export function elementNodes(
  names: readonly string[],
  index: Int,
  valueOf: (name: string, element: Int) => Float,
  readAtVertex = READ_AT_VERTEX,
): Map<string, Float> {
  const nodes = new Map<string, Float>();
  const flatIndex = flat(index);
  for (let first = 0; first < names.length; first += 4) {
    const group = names.slice(first, first + 4);
    const isAtVertex = first < readAtVertex;
    const values = group.map((name) => valueOf(name, isAtVertex ? index : flatIndex));
    const [x, y = x, z = x, w = x] = values;
    const packed = flat(TSL.vec4(x, y, z, w));
    group.forEach((name, lane) => nodes.set(name, isAtVertex ? packed[LANES[lane]] : values[lane]));
  }
  return nodes;
}

export class ElementTexture {
  private readonly buffer = new ColumnBuffer(ROW_WORDS);
  private readonly columns = new ColumnTexture();
  private readonly node = new OwnTextureNode(this.columns.texture);
  /** By name: the index of the first element's number, and the step to the next element's. */
  private readonly places: Record<'first' | 'stride', UniformNode<'int', number>>[];
  private readonly nodes: Map<string, Float>;
  /** While it writes: where each interleaved array has been put. */
  private readonly copied = new Map<object, number>();

  constructor(
    readonly names: readonly string[],
    index: Int,
  ) {
    this.places = names.map(() => ({ first: intUniform(), stride: intUniform() }));
    this.nodes = elementNodes(names, index, (name, element) => {
      const place = this.places[names.indexOf(name)];
      return floatOf(wordAt(this.node, element.mul(place.stride).add(place.first)));
    });
  }

  read(name: string): Float | undefined {
    return this.nodes.get(name);
  }

  /** Each column is copied before the next is asked for. The components of one array share its one copy. */
  write(elements: Elements): void {
    const { buffer, names, places, copied } = this;
    const { count } = elements;
    buffer.reset();
    for (let at = 0; at < names.length; at++) {
      const column = elements.column(names[at]) ?? defaultSample(names[at]);
      if (typeof column === 'object' && 'stride' in column) {
        const { values, offset, stride } = column;
        const first = copied.get(values) ?? buffer.take(values.length);
        if (!copied.has(values)) buffer.floats.set(values, first);
        copied.set(values, first);
        places[at].first.value = first + offset;
        places[at].stride.value = stride;
      } else {
        const stride = typeof column === 'number' ? 0 : 1;
        const length = stride ? count : 1;
        const first = buffer.take(length);
        readColumn(column, buffer.floats.subarray(first, first + length), 0);
        places[at].first.value = first;
        places[at].stride.value = stride;
      }
    }
    copied.clear();
    this.columns.show(buffer);
    this.node.value = this.columns.texture;
  }

  dispose(): void {
    this.columns.dispose();
  }
}
