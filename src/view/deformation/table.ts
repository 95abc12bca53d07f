// Numbers that a vertex shader looks up, four to a texel. Each object has tables of its own, so many
// meshes can share one shader.

import * as TSL from 'three/tsl';
import { DataTexture, FloatType, RGBAFormat, UnsignedByteType, type Node } from 'three/webgpu';
import { OwnTextureNode } from '../column-texture.ts';

const ROW_BITS = 12;
const WIDTH = 2 ** ROW_BITS;
/** Every card takes a texture of this size, and f32 can count its texels. */
export const MOST_TEXELS = WIDTH * WIDTH;

/** Bytes are read as numbers from 0 to 1. */
export type Texels = Float32Array | Uint8Array;

export type ReadTexel = (texel: Node<'int'>) => Node<'vec4'>;

function lengthFor(count: number): number {
  if (count > MOST_TEXELS) throw new RangeError('the table is too large for the graphics card');
  return 4 * (count > WIDTH ? WIDTH * Math.ceil(count / WIDTH) : count || 1);
}

/** Room for so many texels, in whole rows. It throws a RangeError past the limit. */
export const createTexels = (count: number): Float32Array => new Float32Array(lengthFor(count));

export function textureOf(texels: Texels): DataTexture {
  const isBytes = texels instanceof Uint8Array;
  const count = texels.length / 4;
  let data = texels;
  if (count > WIDTH ? count % WIDTH : !count) {
    data = isBytes ? new Uint8Array(lengthFor(count)) : createTexels(count);
    data.set(texels);
  }
  const width = Math.min(data.length / 4, WIDTH);
  const type = isBytes ? UnsignedByteType : FloatType;
  const texture = new DataTexture(data, width, data.length / 4 / width, RGBAFormat, type);
  texture.needsUpdate = true;
  return texture;
}

const shared = new Map<Texels, { readonly texture: DataTexture; users: number }>();

/** The textures of tables that never change. Meshes of the same shape share them, and the last one frees them. */
export class SharedTables {
  private readonly held: Texels[] = [];

  textureOf(texels: Texels): DataTexture {
    const entry = shared.get(texels) ?? { texture: textureOf(texels), users: 0 };
    shared.set(texels, entry);
    entry.users++;
    this.held.push(texels);
    return entry.texture;
  }

  dispose(): void {
    for (const texels of this.held.splice(0)) {
      const entry = shared.get(texels);
      if (!entry || --entry.users) continue;
      entry.texture.dispose();
      shared.delete(texels);
    }
  }
}

export type Tables = Readonly<Record<string, DataTexture | undefined>>;

const NOTHING = textureOf(createTexels(1));

/** On WebGL, three.js would ask at each load whether the texture is flipped, and a table never is. */
class TableNode extends OwnTextureNode {
  setupUV(_builder: unknown, place: Node): Node {
    return place;
  }
}

/** A shader's side of the tables, by their names. */
export class TableNodes {
  private readonly nodes: { name: string; node: OwnTextureNode }[] = [];

  reader(name: string): ReadTexel {
    let node = this.nodes.find((entry) => entry.name === name)?.node;
    if (!node) this.nodes.push({ name, node: (node = new TableNode(NOTHING)) });
    return (texel) => {
      const at = TSL.int(texel).toVar();
      const place = TSL.ivec2(at.bitAnd(TSL.int(WIDTH - 1)), at.shiftRight(TSL.int(ROW_BITS)));
      return node.load(place).toVar();
    };
  }

  /** Points the nodes at the tables of the object that is drawn next. */
  bind(tables: Tables): void {
    const { nodes } = this;
    for (let at = 0; at < nodes.length; at++)
      nodes[at].node.value = tables[nodes[at].name] ?? NOTHING;
  }
}
