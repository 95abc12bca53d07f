// Binds one material, in one use, to three.js, and keeps it up to date. A new value only sets uniforms.
// A new plan is traced again, and builds a shader only if the expressions have changed.

import { instanceIndex, int } from 'three/tsl';
import type { NodeMaterial } from 'three/webgpu';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { Material, MaterialInput } from '../kit/material.ts';
import type { GeometryPart } from '../geometry/part.ts';
import { isAttributeSample, withoutElementTint } from '../shade/attributes.ts';
import { isNamedSample } from '../fields/binding.ts';
import type { Elements } from '../fields/elements.ts';
import { samplesReadBy, Shader } from '../shade/shader.ts';
import { tintedEffects } from '../shade/tint.ts';
import type { DeformationShader } from './card-deformation.ts';
import type { Images } from './images.ts';
import { NodeShader, signatureOf, type Outputs } from './node-shader.ts';
import { SurfaceMaterial, type Traits } from './surface-material.ts';
import type { EnvironmentNodes } from './environment-nodes.ts';
import {
  attributeNodes,
  AttributePacker,
  type Layout,
  type PackedPart,
} from './vertex-attributes.ts';

/** For what is no surface. Its view brings this, so that a player without such a view does not load the code. */
export interface OwnUse {
  /** It tells the uses apart. */
  readonly name: string;
  outputsOf(shader: Shader): Outputs;
  createMaterial(shader: NodeShader, traits: Traits, surroundings: EnvironmentNodes): NodeMaterial;
}

/** Lines and a mesh's own points are `strokes`, and have no light. */
export type Use = 'solid' | 'strokes' | 'copies' | 'copied strokes' | OwnUse;

export class MaterialBinding {
  private nodeShader!: NodeShader;
  shadows = { castShadow: true, receiveShadow: true };
  /** It rises whenever those who use it must bind again, for another material or other shadows. */
  version = 0;
  isTimed = false;
  private shader?: Shader;
  /** By what deforms a part on the card, and then by the layout of the attributes that the part gives. */
  private readonly materials = new Map<DeformationShader | undefined, Map<string, NodeMaterial>>();
  private createMaterial!: (layout: Layout, deformation?: DeformationShader) => NodeMaterial;
  private packer?: AttributePacker;
  /** That of the part which was bound last. Instances have a binding for each part. */
  private layout: Layout = [];
  private variant = '';
  /** The key that the surroundings had when the traits were last worked out. */
  private surroundingsKey = '';
  private signature = '';
  /** A lobe that has been on stays in the shader, so that dragging it through 0 builds nothing. */
  private readonly lobes = new Set<MaterialInput>();

  constructor(
    private readonly source: Material,
    private readonly use: Use,
    private readonly surroundings: EnvironmentNodes,
  ) {}

  /** `isEdited` is off if only the time has changed. */
  update(evaluator: Evaluator, isEdited: boolean): void {
    if (this.shader && !isEdited && !this.isTimed) return;
    const isCurrent = this.shader?.fields.evaluator === evaluator;
    const { key } = this.surroundings;
    if (isCurrent && !this.shader?.haveSettingsChanged() && key === this.surroundingsKey)
      return this.nodeShader.updateValues();
    this.surroundingsKey = key;
    let shader = isCurrent ? (this.shader as Shader) : new Shader(evaluator, this.source);
    const traits = this.traitsOf(shader);
    const variant = JSON.stringify([traits, key]);
    if (!isCurrent || variant !== this.variant) {
      if (isCurrent) shader = new Shader(evaluator, this.source);
      // A shader watches only the settings that it has been asked for, so a new one is asked again.
      this.rebuild(shader, this.traitsOf(shader), variant);
    }
    const castShadow: boolean = shader.setting('castShadows');
    const receiveShadow: boolean = shader.setting('receiveShadows');
    if (castShadow !== this.shadows.castShadow || receiveShadow !== this.shadows.receiveShadow) {
      this.shadows = { castShadow, receiveShadow };
      this.version++;
    }
    this.nodeShader.updateValues();
  }

  /** The material for what has no vertices of its own, such as dots. */
  get material(): NodeMaterial {
    return this.materialFor([]);
  }

  /** The part with the attributes that the material reads of it, and the material that draws that. */
  bind(
    source: GeometryPart,
    deformation?: DeformationShader,
  ): { part: PackedPart; material: NodeMaterial } {
    const { part = source, layout = [] } = this.packer?.pack(source) ?? {};
    this.layout = layout;
    return { part, material: this.materialFor(layout, deformation) };
  }

  updateImages(images: Images): void {
    this.nodeShader.updateImages(images);
  }

  /** Gives it the instances that it is drawn for, in their order. */
  writeElements(elements: Elements): void {
    const { samples, elements: texture } = this.nodeShader;
    const lacking = samples.filter((sample) => !this.layout.some(([own]) => own === sample));
    texture.write(withoutElementTint(elements, lacking));
  }

  dispose(): void {
    for (const deformation of this.materials.keys()) this.drop(deformation);
    this.nodeShader?.dispose();
  }

  private materialFor(layout: Layout, deformation?: DeformationShader): NodeMaterial {
    let byLayout = this.materials.get(deformation);
    if (!byLayout) {
      for (const other of this.materials.keys()) if (other?.isDisposed) this.drop(other);
      byLayout = new Map();
      this.materials.set(deformation, byLayout);
    }
    const key = layout.length ? JSON.stringify(layout) : '';
    const material = byLayout.get(key) ?? this.createMaterial(layout, deformation);
    byLayout.set(key, material);
    return material;
  }

  private drop(deformation?: DeformationShader): void {
    for (const material of this.materials.get(deformation)?.values() ?? []) material.dispose();
    this.materials.delete(deformation);
  }

  private traitsOf(shader: Shader): Traits {
    const has = (input: MaterialInput): boolean =>
      this.lobes.has(input) || (shader.isUsed(input) && Boolean(this.lobes.add(input)));
    const { alphaMode } = shader;
    const isLifted = shader.isUsed('displacement');
    return {
      alphaMode,
      isCut: alphaMode === 'mask' || has('stencil'),
      doubleSided: shader.setting('doubleSided'),
      unlit: this.use === 'strokes' || this.use === 'copied strokes' || shader.setting('unlit'),
      clearcoat: has('clearcoat'),
      sheen: has('sheen'),
      transmission: has('transmission'),
      hasComponents: shader.componentShaders.length > 0 || has('subsurface'),
      hasRelief: shader.effects.height[0] !== 0 || shader.maps.has('normalMap'),
      isLifted,
    };
  }

  private rebuild(shader: Shader, traits: Traits, variant: string): void {
    const { fields, placed } = shader;
    const own = typeof this.use === 'object' ? this.use : undefined;
    const isCopy = this.use === 'copies' || this.use === 'copied strokes';
    const outputs = own?.outputsOf(shader) ?? surfaceOutputs(shader, traits, isCopy);
    const signature = variant + signatureOf(fields, outputs);
    this.isTimed =
      placed?.layout.channels.some((port) => fields.evaluator.isTimed(placed, port)) ?? false;
    this.shader = shader;
    this.variant = variant;
    if (signature === this.signature) {
      this.nodeShader.fields = fields;
      return;
    }

    this.dispose();
    this.signature = signature;
    this.version++;
    this.nodeShader = new NodeShader(
      fields,
      outputs,
      (name) => isCopy && isNamedSample(name),
      int(instanceIndex),
    );
    this.packer = this.nodeShader.samples.some(isAttributeSample)
      ? new AttributePacker(samplesReadBy(fields.evaluator, this.source))
      : undefined;
    this.createMaterial = (layout, deformation) =>
      own?.createMaterial(this.nodeShader, traits, this.surroundings) ??
      new SurfaceMaterial(
        this.nodeShader,
        traits,
        this.surroundings,
        attributeNodes(layout),
        deformation,
      );
  }
}

function surfaceOutputs(shader: Shader, { hasComponents }: Traits, isCopy: boolean): Outputs {
  const { fields, effects } = shader;
  const shaded = hasComponents
    ? shader.shade(shader.litComponents(), fields.vector('lit:baseColor', 'RGB'))
    : [];
  return { ...effects, ...tintedEffects(shader, isCopy), shaded };
}
