// A shader as a three.js node material. Its inputs are computed together, at the start of a fragment.

import * as TSL from 'three/tsl';
import {
  DoubleSide,
  FrontSide,
  InstancedMesh,
  MeshPhysicalNodeMaterial,
  type Node,
  type NodeBuilder,
} from 'three/webgpu';
import type { AttributeSource } from '../fields/binding.ts';
import type { Float } from '../kernel/tsl.ts';
import type { DeformationShader, Vertex } from './card-deformation.ts';
import { beneathCoat, ComponentLighting, LIT, SUBSURFACE } from './components.ts';
import {
  DEFORMED_VERTEX,
  STORED_VERTEX,
  VERTEX_VARIABLES,
  ofFragment,
  ofVertex,
  reliefNormal,
} from './geometry-nodes.ts';
import type { NodeShader } from './node-shader.ts';
import type { EnvironmentNodes } from './environment-nodes.ts';

type Triple = Node<'vec3'>;
const { Fn, vec3, vec4 } = TSL;

/** What calls for another shader, as opposed to other uniforms. */
export interface Traits {
  readonly alphaMode: string;
  readonly isCut: boolean;
  readonly doubleSided: boolean;
  readonly unlit: boolean;
  readonly clearcoat: boolean;
  readonly sheen: boolean;
  readonly transmission: boolean;
  readonly hasComponents: boolean;
  readonly hasRelief: boolean;
  readonly isLifted: boolean;
}

const scalar = (name: string): Float => TSL.property('float', `rigwire_${name}_`);
const triple = (name: string): Triple => TSL.property('vec3', `rigwire_${name}_`);

/** The shader's variables for the inputs, which three.js's lighting reads later. */
const VARIABLES = {
  metallic: scalar('metallic'),
  roughness: scalar('roughness'),
  occlusion: scalar('occlusion'),
  height: scalar('height'),
  ior: scalar('ior'),
  clearcoat: scalar('clearcoat'),
  clearcoatRoughness: scalar('clearcoatRoughness'),
  sheenRoughness: scalar('sheenRoughness'),
  transmission: scalar('transmission'),
  thickness: scalar('thickness'),
  normalUv: TSL.property('vec2', 'rigwire_normalUv_'),
  emissive: triple('emissive'),
  sheen: triple('sheen'),
  tangentNormal: triple('tangentNormal'),
};

/** A number that is not finite would spread through the picture (E7). */
const finite = (value: Float): Float => value.abs().lessThan(1e30).select(value, 0) as Float;
const join = (parts: Float[]): Triple =>
  (parts.length > 1
    ? TSL[`vec${parts.length}` as 'vec3'](...(parts.map(finite) as []))
    : finite(parts[0])) as Triple;

export class SurfaceMaterial extends MeshPhysicalNodeMaterial {
  /** What its inputs read: the vertex after its deformers, and before any displacement. */
  private readonly vertex: Vertex;

  constructor(
    readonly shader: NodeShader,
    private readonly traits: Traits,
    private readonly surroundings: EnvironmentNodes,
    /** By sample: what the mesh's attributes give. More may be added before it is first drawn. */
    readonly attributes: Map<string, Float>,
    private readonly deformation?: DeformationShader,
  ) {
    super();
    this.vertex = deformation ? DEFORMED_VERTEX : STORED_VERTEX;
    const blends = traits.alphaMode === 'blend';
    Object.assign(this, {
      side: traits.doubleSided ? DoubleSide : FrontSide,
      transparent: blends,
      depthWrite: !blends,
      lights: !traits.unlit,
      envNode: surroundings.light,
      metalnessNode: VARIABLES.metallic,
      roughnessNode: VARIABLES.roughness,
      aoNode: VARIABLES.occlusion,
      iorNode: VARIABLES.ior,
      // In glTF, a clear coat dims what glows beneath it.
      emissiveNode: traits.unlit
        ? vec3(0)
        : VARIABLES.emissive.mul(traits.clearcoat ? beneathCoat(VARIABLES.clearcoat) : 1),
    });
    for (const lobe of ['clearcoat', 'sheen', 'transmission'] as const) {
      const second = lobe === 'transmission' ? 'thickness' : (`${lobe}Roughness` as const);
      if (traits[lobe])
        Object.assign(this, {
          [`${lobe}Node`]: VARIABLES[lobe],
          [`${second}Node`]: VARIABLES[second],
        });
    }
    if (traits.hasRelief) {
      this.normalNode = Fn((builder: NodeBuilder) =>
        reliefNormal(
          builder,
          this.vertex,
          VARIABLES.height,
          VARIABLES.tangentNormal,
          VARIABLES.normalUv,
        ),
      )();
    }
    if (traits.isCut) {
      this.maskShadowNode = Fn((builder: NodeBuilder) =>
        this.compute(ofFragment(builder, this.vertex), 'kept').kept[0].greaterThan(0.5),
      )();
    }
    if (deformation || traits.isLifted)
      this.castShadowPositionNode = Fn((builder: NodeBuilder) => {
        // three.js has placed an instance by now, so that is done again from the start.
        TSL.positionLocal.assign(TSL.positionGeometry);
        this.moveVertex(builder, traits.isLifted || traits.isCut);
        const { object } = builder;
        if (object instanceof InstancedMesh && object.instanceMatrix.isInstancedBufferAttribute)
          TSL.instancedMesh(object);
        return TSL.positionLocal;
      })();
  }

  override customProgramCacheKey(): string {
    return this.uuid;
  }

  override setupPosition(builder: NodeBuilder): Node {
    this.moveVertex(builder, true);
    return super.setupPosition(builder);
  }

  override setupDiffuseColor(builder: NodeBuilder): void {
    const { baseColor, opacity, kept, subsurface, ...rest } = this.compute(
      ofFragment(builder, this.vertex),
      'baseColor',
      'opacity',
      'kept',
      'subsurface',
      ...Object.keys(VARIABLES),
    );
    TSL.diffuseColor.assign(vec4(join(baseColor), this.transparent ? finite(opacity[0]) : 1));
    SUBSURFACE.assign(join(subsurface));
    for (const [name, variable] of Object.entries(VARIABLES)) variable.assign(join(rest[name]));
    if (this.traits.isCut) TSL.Discard(kept[0].lessThan(0.5));
  }

  override setupLightingModel(): ReturnType<MeshPhysicalNodeMaterial['setupLightingModel']> {
    const { hasComponents, clearcoat, sheen, transmission } = this.traits;
    return hasComponents
      ? new ComponentLighting(clearcoat, sheen, false, false, transmission)
      : super.setupLightingModel();
  }

  override setupLighting(builder: NodeBuilder): Node {
    if (!this.traits.hasComponents) return super.setupLighting(builder);
    for (const component of Object.values(LIT)) component.assign(vec3(0));
    // The sum counts for nothing, but building it is what fills in the components.
    if (this.traits.unlit) LIT.diffuse.assign(TSL.diffuseColor.rgb);
    else
      LIT.luminous.assign(
        vec3(super.setupLighting(builder) as Triple)
          .mul(0)
          .add(this.emissiveNode as Triple),
      );
    return join(this.compute(ofFragment(builder, this.vertex), 'shaded').shaded);
  }

  override setupFog(builder: NodeBuilder, color: Node<'vec4'>): Node {
    return super.setupFog(builder, this.surroundings.fog(color, TSL.positionView.length()));
  }

  private compute(source: AttributeSource<Float>, ...names: string[]): Record<string, Float[]> {
    return this.shader.build(names, source, this.attributes);
  }

  /** The one place where a vertex leaves its stored position: by deformers, and then by displacement. */
  private moveVertex(builder: NodeBuilder, needsNormal: boolean): void {
    const { deformation } = this;
    if (deformation) {
      const hasNormal = needsNormal && builder.geometry.hasAttribute('normal');
      const moved = hasNormal ? deformation.vertex() : undefined;
      TSL.positionLocal.assign(moved?.position ?? deformation.position());
      VERTEX_VARIABLES.position.assign(TSL.positionLocal);
      if (moved) {
        TSL.normalLocal.assign(moved.normal);
        VERTEX_VARIABLES.normal.assign(TSL.normalLocal);
      }
    }
    if (this.traits.isLifted) TSL.positionLocal.addAssign(this.lift(builder));
  }

  private lift(builder: NodeBuilder): Triple {
    if (!builder.geometry.hasAttribute('normal')) return vec3(0);
    return this.vertex.normal
      .normalize()
      .mul(finite(this.compute(ofVertex(builder, this.vertex), 'lift').lift[0]));
  }
}
