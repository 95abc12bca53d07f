// Each replica's matrix, and what materials read of its particle, in a texture. The card fills it once in a frame, by
// the same kernel as on the processor, from particles that it blends. A vertex then costs only a few reads.

import * as TSL from 'three/tsl';
import type { Node } from 'three/webgpu';
import type { Cloud } from '../../geometry/cloud.ts';
import { matrixOfPlacement } from '../../geometry/placements.ts';
import { POSE_FEATURES, POSE_UNIFORMS, poseOf } from '../../geometry/replica-pose.ts';
import { choose, input, type Scalar } from '../../kernel/expression.ts';
import { COLUMN, UNIFORM } from '../../kernel/hoist.ts';
import { ShaderProgram, type Float } from '../../kernel/tsl.ts';
import { intUniform, type Int } from '../column-texture.ts';
import { elementNodes } from '../element-texture.ts';
import { ParticleTexture } from '../particle-texture.ts';
import { LANES } from '../vertex-attributes.ts';
import { DataPass } from './data-pass.ts';
import type { ReplicaOrder } from './replica-order.ts';

const POSE_SAMPLES = ['id', ...new Set(POSE_FEATURES.flat())];
/** A replica's first three texels are the rows of its matrix. These are their places in a matrix that goes by columns. */
const ROWS = [0, 1, 2].flatMap((row) => [row, row + 4, row + 8, row + 12]);

function compile(): ShaderProgram {
  const uniforms = Array.from({ length: POSE_UNIFORMS }, (_, at) => input(UNIFORM, at));
  const column = (name?: string): Scalar => (name ? input(COLUMN, POSE_SAMPLES.indexOf(name)) : 0);
  const longest = POSE_FEATURES[POSE_FEATURES.length - 1];
  const cases = POSE_FEATURES.map((names) => longest.map((_, at) => column(names[at])));
  const pose = poseOf([column('id'), ...choose(uniforms[0], cases)], uniforms, true);
  const { translation, rotation, scale } = pose;
  return new ShaderProgram(matrixOfPlacement(translation, rotation, [scale, scale, scale]));
}

const inFragment: typeof elementNodes = (names, index, valueOf) =>
  new Map(names.map((name) => [name, valueOf(name, index)]));

/** One serves all the draw calls of a replicator. A copy is known by its place in the order. */
export class PoseTexture {
  readonly pass = new DataPass();
  private readonly program = compile();
  private uniforms: readonly number[] = [];
  /** They follow the matrix. The list only grows, so the shaders that read it stay right. */
  private readonly samples: string[] = [];
  /** The texels of one replica. */
  private readonly stride = intUniform();
  private particles?: ParticleTexture;

  constructor(private readonly order: ReplicaOrder) {}

  /** By sample: its value for a copy, in either stage of a shader. It is there from the next `write` on. */
  read(samples: readonly string[], place: Int): Map<string, Float> {
    for (const sample of samples.filter((each) => !this.samples.includes(each))) {
      this.samples.push(sample);
      this.dropParticles();
    }
    return elementNodes(samples, place, (sample, element) => {
      const at = ROWS.length + this.samples.indexOf(sample);
      return this.texelOf(element, at >> 2)[LANES[at & 3]];
    });
  }

  /** Within a TSL function. */
  matrixOf(place: Int): Node<'mat4'> {
    this.pass.require();
    const [x, y, z] = [0, 1, 2].map((row) => this.texelOf(place, row));
    return TSL.transpose(TSL.mat4(x, y, z, TSL.vec4(0, 0, 0, 1)));
  }

  /** After the order has been written. */
  write(cloud: Cloud, uniforms: readonly number[]): void {
    (this.particles ??= this.build()).write(cloud);
    this.pass.invalidate(this.order.count * this.stride.value);
    if (uniforms.every((value, at) => value === this.uniforms[at])) return;
    this.uniforms = uniforms;
    this.program.update((part) => uniforms[part]);
  }

  dispose(): void {
    this.dropParticles();
    this.pass.dispose();
  }

  private texelOf(place: Int, texel: number): Node<'vec4'> {
    return this.pass.texelAt(place.mul(this.stride).add(texel));
  }

  /** Gives the pass a shader for the samples so far. */
  private build(): ParticleTexture {
    const { pass, samples } = this;
    const stride = Math.ceil((ROWS.length + samples.length) / 4);
    const place = pass.index.div(stride);
    const index = this.order.particleAt(place).toVar();
    const names = [...new Set([...POSE_SAMPLES, ...samples])];
    const particles = new ParticleTexture(names, index, inFragment);
    const fragment = TSL.Fn(() => {
      // They are read before any branch, since they share their first steps.
      index.toStack();
      const values = names.map((name) => (particles.read(name) as Float).toVar());
      const sources = { column: (part: number) => values[part], texel: () => TSL.vec4(0) };
      const matrix = this.program.build(sources, ROWS);
      const numbers = [...matrix, ...samples.map((name) => values[names.indexOf(name)])];
      const texels = Array.from({ length: stride }, (_, at) => {
        const [x, y = x, z = x, w = x] = numbers.slice(4 * at, 4 * at + 4);
        return TSL.vec4(x, y, z, w);
      });
      return TSL.array(texels).element(pass.index.sub(place.mul(stride)));
    });
    pass.setShader(fragment() as Node as Node<'vec4'>);
    this.stride.value = stride;
    return particles;
  }

  private dropParticles(): void {
    this.particles?.dispose();
    this.particles = undefined;
  }
}
