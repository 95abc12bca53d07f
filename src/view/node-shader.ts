// Named expressions on the TSL back end, with the samples and images that three.js supplies to them.

import * as TSL from 'three/tsl';
import { DataTexture, Vector3, type Node, type TextureNode, type UniformNode } from 'three/webgpu';
import { placementOf } from '../media/images/texture.ts';
import { textOf } from '../kernel/graph.ts';
import { ShaderProgram, type Float } from '../kernel/tsl.ts';
import type { Vector } from '../kernel/vector.ts';
import { bindSample, type AttributeSource } from '../fields/binding.ts';
import type { Fields } from '../fields/channel-fields.ts';
import { isSrgb, type ImageUse } from '../fields/inputs.ts';
import { defaultSample } from '../fields/samples.ts';
import { OwnTextureNode } from './column-texture.ts';
import { ElementTexture } from './element-texture.ts';
import type { Images } from './images.ts';

export type Outputs = Readonly<Record<string, Vector>>;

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

export class NodeShader {
  /** The samples that its outputs depend on. */
  readonly samples: readonly string[];
  /** Those of them that come from an instance or a particle. */
  readonly elements: ElementTexture;
  private readonly program: ShaderProgram;
  private readonly slots: ReturnType<typeof createSlot>[];
  private readonly uniformOf = (part: number): number => this.fields.uniforms[part].read();

  /** `fields` may be replaced by others with the same signature. */
  constructor(
    public fields: Fields,
    private readonly outputs: Outputs,
    isOfElement: (name: string) => boolean,
    element: Node<'int'>,
  ) {
    const roots = Object.values(outputs).flat();
    this.program = new ShaderProgram(roots);
    this.samples = fields.needsOf(roots).samples;
    this.elements = new ElementTexture(this.samples.filter(isOfElement), element);
    this.slots = fields.images.map(createSlot);
  }

  updateValues(): void {
    this.program.update(this.uniformOf);
  }

  updateImages(images: Images): void {
    this.fields.images.forEach((use, index) => {
      const { node, standIn, rows } = this.slots[index];
      const texture = use.read();
      node.value = (texture && images.map(texture, isSrgb(use, texture))) ?? standIn;
      if (texture) rows.forEach((row, at) => row.value.fromArray(placementOf(texture), 3 * at));
    });
  }

  /** Within a TSL function: computes these outputs, and gives the numbers of each. `attributes` are the mesh's. */
  build(
    names: readonly string[],
    source?: AttributeSource<Float>,
    attributes?: ReadonlyMap<string, Float>,
  ): Record<string, Float[]> {
    const { outputs, fields, elements, slots } = this;
    const column = (part: number): Float => {
      const name = fields.samples[part];
      return (
        attributes?.get(name) ??
        elements.read(name) ??
        (source && bindSample(name, source)) ??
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
    this.elements.dispose();
  }
}
