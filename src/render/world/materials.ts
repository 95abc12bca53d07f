// Materials for the tracer: each at one time, with all that is known folded into its expressions.

import type { Fields } from '../../fields/channel-fields.ts';
import { isNamedSample } from '../../fields/binding.ts';
import type { Elements, Strided } from '../../fields/elements.ts';
import { isSrgb } from '../../fields/inputs.ts';
import { defaultSample } from '../../fields/samples.ts';
import type { GeometryPart } from '../../geometry/part.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { input, type Scalar } from '../../kernel/expression.ts';
import { expressionsOf, fold } from '../../kernel/graph.ts';
import { UNIFORM } from '../../kernel/hoist.ts';
import { mul } from '../../kernel/scalar.ts';
import { addVectors, type Vector } from '../../kernel/vector.ts';
import { SEEN, type Material } from '../../kit/material.ts';
import {
  stridedColumn,
  TINT,
  vertexColumns,
  withoutElementTint,
  withoutTint,
} from '../../shade/attributes.ts';
import { reliefNormal } from '../../shade/relief.ts';
import { samplesReadBy, Shader } from '../../shade/shader.ts';
import { tintedEffects } from '../../shade/tint.ts';
import { COMPONENT_NAMES } from '../outputs.ts';
import { imageOf } from './sharing.ts';
import { RAY, ROW, ROW_SIZE, type Group, type ShaderCode, type WorldMaterial } from './world.ts';

/** What a material's code depends on, besides the material. Groups that are alike in it share that code. */
interface Use {
  readonly isCopy: boolean;
  readonly isStroke: boolean;
  readonly hasColors: boolean;
  readonly hasTangents: boolean;
  /** The named samples that are the same all over the group. */
  readonly constants: readonly (readonly [sample: string, value: number])[];
}

export class WorldMaterials {
  readonly list: WorldMaterial[] = [];
  private readonly indexes = new Map<string, number>();

  /** A group's material, and the attributes that it reads. `copies` are the group's instances, in order. */
  of(
    part: GeometryPart,
    material: Material,
    evaluator: Evaluator,
    copies?: Elements,
  ): Pick<Group, 'material' | 'vertexColumns' | 'instanceColumns'> {
    const samples = samplesReadBy(evaluator, material);
    const ofMesh = vertexColumns(part, samples);
    const instances =
      copies &&
      withoutElementTint(
        copies,
        samples.filter((sample) => !ofMesh.has(sample)),
      );
    const byVertex = new Map<string, Strided>();
    const byInstance = new Map<string, Strided>();
    const constants: [string, number][] = [];
    for (const sample of [...samples.filter(isNamedSample), ...(copies ? TINT : [])]) {
      const column = ofMesh.get(sample) ?? (instances && stridedColumn(instances, sample));
      if (typeof column !== 'object') constants.push([sample, column ?? defaultSample(sample)]);
      else (ofMesh.has(sample) ? byVertex : byInstance).set(sample, column);
    }
    const isStroke = part.topology !== 'triangles';
    if (isStroke && !ofMesh.size && !byInstance.size)
      return { material: this.ofStrokes(new Shader(evaluator, material)) };

    const { color, tangent } = withoutTint(part, samples).features;
    const use = {
      isCopy: !!copies,
      isStroke,
      hasColors: !!color,
      hasTangents: !!tangent,
      constants,
    };
    const key = JSON.stringify([material.item, use]);
    // Tinting adds samples to a shader, and so each use has its own.
    const index =
      this.indexes.get(key) ??
      this.list.push(compileMaterial(new Shader(evaluator, material), use)) - 1;
    this.indexes.set(key, index);
    return { material: index, vertexColumns: byVertex, instanceColumns: byInstance };
  }

  /** For lines and dots whose shape holds their colours. */
  ofStrokes(shader: Shader): number {
    const row = new Float32Array(ROW_SIZE);
    return this.list.push({ row, takesShapeColors: true, ...strokeSettingsOf(shader) }) - 1;
  }
}

function raysOf(shader: Shader): number {
  return Object.entries(SEEN).reduce(
    (rays, [kind, path]) =>
      rays | (shader.setting<boolean>(path) ? RAY[kind as keyof typeof SEEN] : 0),
    0,
  );
}

/** Lines and dots take no light, and cast no shadows. */
function strokeSettingsOf(shader: Shader): Omit<WorldMaterial, 'row' | 'takesShapeColors'> {
  return {
    rays: raysOf(shader),
    isSolid: false,
    isDoubleSided: true,
    isUnlit: true,
    receivesShadows: false,
    emission: 0,
  };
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

function compileMaterial(shader: Shader, use: Use): WorldMaterial {
  const { fields, effects, alphaMode } = shader;
  const constants = new Map(use.constants);
  const constantOf = (sample: string): number | undefined =>
    sample.startsWith('vertex') && !isNamedSample(sample) && !use.hasColors
      ? defaultSample(sample)
      : constants.get(sample);
  const settled = (roots: Vector): Scalar[] =>
    fold(roots, (index, part) =>
      index === UNIFORM
        ? fields.uniforms[part].read()
        : (constantOf(fields.samples[part]) ?? input(index, part)),
    );
  const { baseColor, opacity, kept } = tintedEffects(shader, use.isCopy);
  const relief = { ...effects, height: effects.height[0] };
  const hasRelief = !use.isStroke && (relief.height !== 0 || shader.maps.has('normalMap'));
  const all: Record<keyof typeof ROW, Vector> = {
    ...effects,
    baseColor: use.isStroke ? addVectors(baseColor, effects.emissive) : baseColor,
    opacity: [mul(kept[0], alphaMode === 'blend' ? opacity[0] : 1)],
    normal: hasRelief ? reliefNormal(fields, relief, use.hasTangents) : [0, 0, 0],
  };
  const values = settled(Object.keys(ROW).flatMap((name) => all[name as keyof typeof ROW]));
  const places = values.flatMap((value, at) => (typeof value === 'number' ? [] : at));
  const shaded =
    !use.isStroke &&
    shader.componentShaders.length > 0 &&
    shader.componentsAfter(shader.litComponents(), baseColor);
  const roots = places.map((at) => values[at]);
  const parameters = {
    row: new Float32Array(ROW_SIZE).map((_, at) => Number(values[at]) || 0),
    takesShapeColors: false,
    varying: places.length ? { code: codeOf(fields, roots), places } : undefined,
    components: shaded
      ? codeOf(fields, settled(COMPONENT_NAMES.flatMap((name) => shaded[name])))
      : undefined,
  };
  if (use.isStroke) return { ...parameters, ...strokeSettingsOf(shader) };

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
    ...parameters,
    rays: rays | (shader.setting<boolean>('castShadows') ? RAY.shadow : 0),
    isSolid,
    isDoubleSided: shader.setting('doubleSided'),
    isUnlit,
    receivesShadows: shader.setting('receiveShadows'),
    emission: isLight ? (emissive as number[]).reduce((sum, part) => sum + part) / 3 : 0,
  };
}
