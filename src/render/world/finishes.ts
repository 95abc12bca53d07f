// A material at one time, with all that is known folded into its expressions.

import { input, type Scalar } from '../../kernel/expression.ts';
import { expressionsOf, fold } from '../../kernel/graph.ts';
import { UNIFORM } from '../../kernel/hoist.ts';
import { mul } from '../../kernel/scalar.ts';
import type { Vector } from '../../kernel/vector.ts';
import { SEEN } from '../../kit/material.ts';
import type { Fields } from '../../fields/channel-fields.ts';
import { isSrgb } from '../../fields/inputs.ts';
import { reliefNormal } from '../../shade/relief.ts';
import { defaultSample } from '../../fields/samples.ts';
import type { Shader } from '../../shade/shader.ts';
import { tintedEffects } from '../../shade/tint.ts';
import { COMPONENT_NAMES } from '../outputs.ts';
import { imageOf } from './sharing.ts';
import { RAY, ROW, ROW_SIZE, type WorldMaterial, type ShaderCode } from './world.ts';

export interface Use {
  readonly isCopy: boolean;
  readonly hasTangents: boolean;
  /** Whether the surface has a sample, or leaves it at its default. */
  has(sample: string): boolean;
}

function raysOf(shader: Shader): number {
  return Object.entries(SEEN).reduce(
    (rays, [kind, path]) =>
      rays | (shader.setting<boolean>(path) ? RAY[kind as keyof typeof SEEN] : 0),
    0,
  );
}

function codeOf({ samples, images }: Fields, roots: readonly Scalar[]): ShaderCode {
  return {
    expressions: expressionsOf(roots),
    roots,
    samples,
    images: images.map((use) => {
      const texture = use.read();
      return texture ? imageOf(texture, isSrgb(use, texture)) : use.fallback;
    }),
  };
}

export function worldMaterialOf(shader: Shader, use: Use): WorldMaterial {
  const { fields, effects, alphaMode } = shader;
  const settled = (roots: Vector): Scalar[] =>
    fold(roots, (index, part) =>
      index === UNIFORM
        ? fields.uniforms[part].read()
        : use.has(fields.samples[part])
          ? input(index, part)
          : defaultSample(fields.samples[part]),
    );
  const { baseColor, opacity, kept } = tintedEffects(shader, use.isCopy);
  const relief = { ...effects, height: effects.height[0] };
  const all: Record<keyof typeof ROW, Vector> = {
    ...effects,
    baseColor,
    opacity: [mul(kept[0], alphaMode === 'blend' ? opacity[0] : 1)],
    normal:
      relief.height !== 0 || shader.maps.has('normalMap')
        ? reliefNormal(fields, relief, use.hasTangents)
        : [0, 0, 0],
  };
  const values = settled(Object.keys(ROW).flatMap((name) => all[name as keyof typeof ROW]));
  const places = values.flatMap((value, at) => (typeof value === 'number' ? [] : at));
  const shaded =
    shader.componentShaders.length > 0 &&
    shader.componentsAfter(shader.litComponents(), baseColor);

  const isSolid = values[ROW.opacity] === 1 && values[ROW.transmission] === 0;
  const emissive = values.slice(ROW.emissive, ROW.emissive + 3);
  const isUnlit = shader.setting<boolean>('unlit');
  const rays = raysOf(shader);
  const isLight =
    isSolid &&
    !isUnlit &&
    rays & RAY.indirect &&
    emissive.every((part) => typeof part === 'number');
  return {
    row: new Float32Array(ROW_SIZE).map((_, at) => Number(values[at]) || 0),
    varying: places.length
      ? {
          code: codeOf(
            fields,
            places.map((at) => values[at]),
          ),
          places,
        }
      : undefined,
    components: shaded
      ? codeOf(fields, settled(COMPONENT_NAMES.flatMap((name) => shaded[name])))
      : undefined,
    rays: rays | (shader.setting<boolean>('castShadows') ? RAY.shadow : 0),
    isSolid,
    isDoubleSided: shader.setting('doubleSided'),
    isUnlit,
    receivesShadows: shader.setting('receiveShadows'),
    emission: isLight ? (emissive as number[]).reduce((sum, part) => sum + part) / 3 : 0,
  };
}

/** Lines and dots have their own colours, take no light, and cast no shadows. */
export function strokeMaterialOf(shader: Shader): WorldMaterial {
  return {
    row: new Float32Array(ROW_SIZE),
    rays: raysOf(shader),
    isSolid: false,
    isDoubleSided: true,
    isUnlit: true,
    receivesShadows: false,
    emission: 0,
  };
}

export { worldMaterialOf as finishOf, strokeMaterialOf as strokeFinishOf }; // TRANSITION
