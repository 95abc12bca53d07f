// Particles as round dots that face the camera. Each is one triangle, whose width is in metres.

import * as TSL from 'three/tsl';
import { DoubleSide, NodeMaterial, type Node, type NodeBuilder } from 'three/webgpu';
import { dotColorOf } from '../shade/points.ts';
import { elementNodes } from './element-texture.ts';
import type { OwnUse } from './material-binding.ts';
import type { NodeShader } from './node-shader.ts';
import type { EnvironmentNodes } from './environment-nodes.ts';
import { ParticleTexture } from './particle-texture.ts';

const { Fn, vec4 } = TSL;
/** A dot is at least this many pixels wide. */
const SMALLEST = 1.3;

/** An instance is this many dots, since very small instances are slow to draw. */
export const DOTS_AT_ONCE = 1024;
const DOT_INDEX = TSL.int(TSL.instanceIndex).mul(DOTS_AT_ONCE).add(TSL.int(TSL.positionGeometry.z));

/** Each triangle lies around a circle of width 1, and has its number as its Z. */
export function dotCorners(): Float32Array {
  const side = Math.sqrt(0.75);
  return Float32Array.from(
    Array.from({ length: DOTS_AT_ONCE }, (_, dot) => [
      0,
      1,
      dot,
      -side,
      -0.5,
      dot,
      side,
      -0.5,
      dot,
    ]).flat(),
  );
}

/** Blending a particle for each pixel is slow, and a dot has varyings to spare for so many of its numbers. */
const READ_AT_VERTEX = 32;
const dotNodes: typeof elementNodes = (names, index, valueOf) =>
  elementNodes(names, index, valueOf, READ_AT_VERTEX);

export class DotMaterial extends NodeMaterial {
  readonly width = TSL.uniform(1);
  readonly particles: ParticleTexture;
  private readonly centre: Node<'vec4'>;

  constructor(
    private readonly shader: NodeShader,
    blends: boolean,
    private readonly surroundings: EnvironmentNodes,
  ) {
    super();
    this.setValues({
      transparent: blends,
      depthWrite: !blends,
      side: DoubleSide,
      forceSinglePass: true,
    });
    this.particles = new ParticleTexture(shader.samples, DOT_INDEX, dotNodes);
    this.centre = Fn(() => {
      const [x, y, z, size] = shader.build(['place'], undefined, this.particles.nodes).place;
      return vec4(
        TSL.modelViewMatrix.mul(vec4(x, y, z, 1)).xyz,
        DOT_INDEX.lessThan(this.particles.count).select(size.mul(this.width), 0),
      );
    })();
    this.vertexNode = Fn(() => {
      const centre = this.centre.toVar();
      const clip = TSL.cameraProjectionMatrix.mul(vec4(centre.xyz, 1)).toVar();
      const reach = TSL.cameraProjectionMatrix.mul(vec4(centre.ww, 0, 0)).xy;
      const least = clip.w
        .mul(2 * SMALLEST)
        .div(TSL.screenSize)
        .mul(centre.w.greaterThan(0).select(1, 0));
      return clip.add(vec4(TSL.positionGeometry.xy.mul(reach.max(least)), 0, 0));
    })();
  }

  override dispose(): void {
    this.particles.dispose();
    super.dispose();
  }

  override customProgramCacheKey(): string {
    return this.uuid;
  }

  override setupDiffuseColor(): void {
    const [red, green, blue, alpha] = this.shader.build(
      ['color'],
      undefined,
      this.particles.nodes,
    ).color;
    TSL.Discard(TSL.positionGeometry.xy.length().greaterThan(0.5));
    TSL.diffuseColor.assign(vec4(red, green, blue, this.transparent ? alpha : 1));
  }

  override setupFog(_: NodeBuilder, color: Node<'vec4'>): Node<'vec4'> {
    return this.surroundings.fog(color, TSL.varying(this.centre.xyz.length()));
  }
}

const useOf = (name: string, fades: boolean): OwnUse => ({
  name,
  outputsOf: (shader) => ({
    place: [...shader.fields.vector('pos'), shader.fields.sample('size')],
    color: dotColorOf(shader),
  }),
  createMaterial: (shader, { alphaMode }, surroundings) =>
    new DotMaterial(shader, fades || alphaMode === 'blend', surroundings),
});

export const DOTS = useOf('dots', false);
/** For particles that have a `dissolve`. */
export const FADING_DOTS = useOf('fading dots', true);
