// A replica's pose in a vertex shader, by the same kernel as on the processor, from particles that the card blends.

import * as TSL from 'three/tsl';
import type { Node, NodeBuilder, Object3D } from 'three/webgpu';
import type { Cloud } from '../../geometry/cloud.ts';
import { matrixOfPlacement } from '../../geometry/placements.ts';
import { POSE_FEATURES, POSE_UNIFORMS, poseOf } from '../../geometry/replica-pose.ts';
import { choose, input, type Scalar } from '../../kernel/expression.ts';
import { COLUMN, UNIFORM } from '../../kernel/hoist.ts';
import { ShaderProgram, type Float } from '../../kernel/tsl.ts';
import type { Int } from '../column-texture.ts';
import { ParticleTexture } from '../particle-texture.ts';
import type { ReplicaOrder } from './replica-order.ts';

const SAMPLES = ['id', ...new Set(POSE_FEATURES.flat())];
const MATRIX = Array.from({ length: 16 }, (_, at) => at);

function compile(): ShaderProgram {
  const uniforms = Array.from({ length: POSE_UNIFORMS }, (_, at) => input(UNIFORM, at));
  const column = (name?: string): Scalar => (name ? input(COLUMN, SAMPLES.indexOf(name)) : 0);
  const longest = POSE_FEATURES[POSE_FEATURES.length - 1];
  const cases = POSE_FEATURES.map((names) => longest.map((_, at) => column(names[at])));
  const pose = poseOf([column('id'), ...choose(uniforms[0], cases)], uniforms, true);
  const { translation, rotation, scale } = pose;
  return new ShaderProgram(matrixOfPlacement(translation, rotation, [scale, scale, scale]));
}

/** One serves all the draw calls of a replicator, so that its particles go to the card once. */
export class PoseShader {
  readonly particles: ParticleTexture;
  /** For each object that is drawn with it: the `first` of its span. */
  readonly firsts = new WeakMap<Object3D, Int>();
  private readonly program = compile();
  private uniforms: readonly number[] = [];

  /** `samples` are what the materials read of a particle. */
  constructor(
    readonly samples: readonly string[],
    order: ReplicaOrder,
  ) {
    const index = TSL.Fn(({ object }: NodeBuilder) =>
      order.particleAt(this.firsts.get(object) ?? TSL.int(-1)),
    )();
    this.particles = new ParticleTexture([...new Set([...samples, ...SAMPLES])], index);
  }

  write(cloud: Cloud, uniforms: readonly number[]): void {
    this.particles.write(cloud);
    if (uniforms.every((value, at) => value === this.uniforms[at])) return;
    this.uniforms = uniforms;
    this.program.update((part) => uniforms[part]);
  }

  /** Within a TSL function: the matrix of the instance that is being drawn. */
  matrix(): Node<'mat4'> {
    // They are read before any branch, since they share their first steps.
    const columns = SAMPLES.map((name) => (this.particles.read(name) as Float).toVar());
    const sources = { column: (part: number) => columns[part], texel: () => TSL.vec4(0) };
    const numbers = this.program.build(sources, MATRIX);
    const [x, y, z, w] = [0, 4, 8, 12].map((at) =>
      TSL.vec4(numbers[at], numbers[at + 1], numbers[at + 2], numbers[at + 3]),
    );
    return TSL.mat4(x, y, z, w);
  }

  dispose(): void {
    this.particles.dispose();
  }
}
