// One material in one use, kept up to date. A new value only sets uniforms. A new plan is traced again,
// and builds a shader only if the expressions have changed.

import { instanceIndex, int } from 'three/tsl';
import type { NodeMaterial } from 'three/webgpu';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { Material, MaterialInput } from '../kit/material.ts';
import { flatColorOf, reads } from '../shade/points.ts';
import { isOfParticle } from '../fields/samples.ts';
import { Shader } from '../shade/shader.ts';
import { times, TINT, tintedEffects } from '../shade/tint.ts';
import { DOT_INDEX, DotMaterial } from './dot-material.ts';
import { Program, signatureOf, type Outputs } from './program.ts';
import { SurfaceMaterial, type Traits } from './surface-material.ts';
import type { Surroundings } from './surroundings.ts';

/** Lines and a mesh's own points are `strokes`, and have no light. Particles are `dots`. */
export type Use = 'solid' | 'strokes' | 'copies' | 'dots' | 'fading dots';

export class Look {
  material!: NodeMaterial;
  program!: Program;
  shadows = { castShadow: true, receiveShadow: true };
  private shader?: Shader;
  private variant = '';
  private signature = '';
  private isTimed = false;
  /** A lobe that has been on stays in the shader, so that dragging it through 0 builds nothing. */
  private readonly lobes = new Set<MaterialInput>();

  constructor(
    private readonly source: Material,
    private readonly use: Use,
    private readonly surroundings: Surroundings,
  ) {}

  /** `isEdited` is off if only the time has changed. */
  update(evaluator: Evaluator, isEdited: boolean): void {
    if (this.shader && !isEdited && !this.isTimed) return;
    const isCurrent = this.shader?.fields.evaluator === evaluator;
    let shader = isCurrent ? (this.shader as Shader) : new Shader(evaluator, this.source);
    const traits = this.traitsOf(shader);
    const variant = JSON.stringify([traits, this.surroundings.key]);
    if (!isCurrent || variant !== this.variant) {
      if (isCurrent) shader = new Shader(evaluator, this.source);
      this.rebuild(shader, traits, variant);
    }
    this.shadows = {
      castShadow: shader.setting('castShadows'),
      receiveShadow: shader.setting('receiveShadows'),
    };
    this.program.updateValues();
  }

  dispose(): void {
    this.material?.dispose();
    this.program?.dispose();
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
      unlit: this.use === 'strokes' || shader.setting('unlit'),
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
    const isDots = this.use.endsWith('dots');
    const outputs = isDots
      ? dotOutputs(shader)
      : surfaceOutputs(shader, traits, this.use === 'copies');
    const signature = variant + signatureOf(fields, outputs);
    this.isTimed =
      placed?.layout.channels.some((port) => fields.evaluator.isTimed(placed, port)) ?? false;
    Object.assign(this, { shader, variant });
    if (signature === this.signature) return void (this.program.fields = fields);

    this.dispose();
    this.signature = signature;
    this.program = new Program(
      fields,
      outputs,
      (name) => isDots || (this.use === 'copies' && isOfParticle(name)),
      isDots ? DOT_INDEX : int(instanceIndex),
    );
    this.material = isDots
      ? new DotMaterial(
          this.program,
          this.use === 'fading dots' || traits.alphaMode === 'blend',
          this.surroundings,
        )
      : new SurfaceMaterial(this.program, traits, this.surroundings);
  }
}

function dotOutputs(shader: Shader): Outputs {
  const { fields } = shader;
  const tint = TINT.map((name, part) =>
    part < 3 && reads(shader, 'color') ? 1 : fields.sample(name),
  );
  return {
    place: [...fields.vector('pos'), fields.sample('size')],
    color: shader.placed ? times(flatColorOf(shader), tint) : tint,
  };
}

function surfaceOutputs(shader: Shader, { hasComponents }: Traits, isCopy: boolean): Outputs {
  const { fields, effects } = shader;
  const shaded = hasComponents
    ? shader.shade(shader.litComponents(), fields.vector('lit:baseColor', 'RGB'))
    : [];
  return { ...effects, ...tintedEffects(shader, isCopy), shaded };
}
