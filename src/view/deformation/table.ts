// Numbers that a vertex shader looks up, four to a texel. Each object has tables of its own, so many
// meshes can share one shader.

import * as TSL from 'three/tsl';
import { DataTexture, FloatType, RGBAFormat, type Node } from 'three/webgpu';
import { OwnTextureNode } from '../element-texture.ts';

const ROW_BITS = 12;
const WIDTH = 2 ** ROW_BITS;
/** Every card takes a texture of this size, and f32 can count its texels. */
export const MOST_TEXELS = WIDTH * WIDTH;

export type ReadTexel = (texel: Node<'int'>) => Node<'vec4'>;

/** Room for so many texels, in whole rows. It throws a RangeError past the limit. */
export function createTexels(count: number): Float32Array {
  if (count > MOST_TEXELS) throw new RangeError('the table is too large for the graphics card');
  return new Float32Array(4 * (count > WIDTH ? WIDTH * Math.ceil(count / WIDTH) : count || 1));
}

export function textureOf(texels: Float32Array): DataTexture {
  const count = texels.length / 4;
  let data = texels;
  if (count > WIDTH ? count % WIDTH : !count) {
    data = createTexels(count);
    data.set(texels);
  }
  const width = Math.min(data.length / 4, WIDTH);
  const texture = new DataTexture(data, width, data.length / 4 / width, RGBAFormat, FloatType);
  texture.needsUpdate = true;
  return texture;
}

const shared = new Map<Float32Array, { readonly texture: DataTexture; users: number }>();

/** The textures of tables that never change. Meshes of the same shape share them, and the last one frees them. */
export class SharedTables {
  private readonly held: Float32Array[] = [];

  textureOf(texels: Float32Array): DataTexture {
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

/** A shader's side of the tables, by their names. */
export class TableNodes {
  private readonly nodes: { name: string; node: OwnTextureNode }[] = [];

  reader(name: string): ReadTexel {
    let node = this.nodes.find((entry) => entry.name === name)?.node;
    if (!node) this.nodes.push({ name, node: (node = new OwnTextureNode(NOTHING)) });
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
