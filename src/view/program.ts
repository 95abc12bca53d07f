// Named expressions on the TSL back end, with the samples and images that three.js supplies to them.

import * as TSL from 'three/tsl';
import {
  DataTexture,
  Vector3,
  type Node,
  type NodeBuilder,
  type TextureNode,
  type UniformNode,
} from 'three/webgpu';
import { placementOf } from '../media/images/texture.ts';
import { textOf } from '../kernel/graph.ts';
import { ShaderProgram, type Float } from '../kernel/tsl.ts';
import type { Vector } from '../kernel/vector.ts';
import type { Fields } from '../fields/channel-fields.ts';
import { isSrgb, type ImageUse } from '../fields/inputs.ts';
import { defaultSample } from '../fields/samples.ts';
import { Features, OwnTextureNode } from './features.ts';
import type { Images } from './images.ts';

export type Outputs = Readonly<Record<string, Vector>>;
type Whole = Node<'vec4'> | Node<'vec3'> | Node<'vec2'> | Float;
/** Gives a whole sample, such as `pos`, or nothing if there is none. */
export type Supplier = (name: string, builder: NodeBuilder) => Whole | undefined;

function createSlot({ fallback }: ImageUse): {
  node: TextureNode;
  standIn: DataTexture;
  rows: UniformNode<'vec3', Vector3>[];
} {
  const standIn = new DataTexture(
    Uint8Array.from(fallback, (x) => Math.round(255 * x)),
    1,
    1,
  );
  standIn.needsUpdate = true;
  return {
    node: new OwnTextureNode(standIn),
    standIn,
    rows: [0, 1].map(() => TSL.uniform(new Vector3())),
  };
}

/** Two with the same text can share a shader. */
export function signatureOf(fields: Fields, outputs: Outputs): string {
  return (
    JSON.stringify([
      Object.keys(outputs),
      fields.samples,
      fields.images.map(({ fallback }) => fallback),
    ]) + textOf(Object.values(outputs).flat())
  );
}

export class Program {
  /** The samples that come from a particle. */
  readonly features: Features;
  private readonly program: ShaderProgram;
  private readonly slots: ReturnType<typeof createSlot>[];

  /** `fields` may be replaced by others with the same signature. */
  constructor(
    public fields: Fields,
    private readonly outputs: Outputs,
    isFeature: (name: string) => boolean,
    particle: Node<'int'>,
  ) {
    const roots = Object.values(outputs).flat();
    this.program = new ShaderProgram(roots);
    this.features = new Features(fields.needsOf(roots).samples.filter(isFeature), particle);
    this.slots = fields.images.map(createSlot);
  }

  updateValues(): void {
    this.program.update((part) => this.fields.uniforms[part].read());
  }

  updateImages(images: Images): void {
    this.fields.images.forEach((use, index) => {
      const { node, standIn, rows } = this.slots[index];
      const texture = use.read();
      node.value = (texture && images.map(texture, isSrgb(use, texture))) ?? standIn;
      if (texture) rows.forEach((row, at) => row.value.fromArray(placementOf(texture), 3 * at));
    });
  }

  /** Within a TSL function: computes these outputs, and gives the numbers of each. */
  build(builder: NodeBuilder, supply: Supplier, ...names: string[]): Record<string, Float[]> {
    const { outputs, fields, features, slots } = this;
    const column = (part: number): Float => {
      const name = fields.samples[part];
      const [whole, letter = 'X'] = name.split('.');
      const component = 'xyzw'[Math.max('XYZW'.indexOf(letter), 'RGB'.indexOf(letter))] as 'x';
      return (
        features.read(name) ??
        (supply(whole, builder) as Node<'vec4'> | undefined)?.[component] ??
        TSL.float(defaultSample(name))
      );
    };
    const texel = (image: number, u: Float, v: Float): Node<'vec4'> => {
      const [across, down] = slots[image].rows.map((row) => TSL.dot(row, TSL.vec3(u, v, 1)));
      return slots[image].node.sample(TSL.vec2(across, down));
    };
    const owners = Object.entries(outputs).flatMap(([name, values]) => values.map(() => name));
    const wanted = owners.flatMap((name, index) => (names.includes(name) ? index : []));
    const results = this.program.build({ column, texel }, wanted);
    return Object.fromEntries(
      names.map((name) => [name, results.filter((_, at) => owners[wanted[at]] === name)]),
    );
  }

  dispose(): void {
    for (const { standIn } of this.slots) standIn.dispose();
    this.features.dispose();
  }
}
