// three.js's lighting, with its result kept apart as the components that component shaders change.

import * as TSL from 'three/tsl';
import { PhysicalLightingModel, type Node, type NodeBuilder } from 'three/webgpu';
import { COMPONENTS } from '../kit/component-shader.ts';

type Triple = Node<'vec3'>;
const { property, vec3 } = TSL;

export const LIT = Object.fromEntries(
  Object.keys(COMPONENTS).map((name) => [name, property('vec3', `rigwireLit_${name}`)]),
) as unknown as Record<keyof typeof COMPONENTS, Triple>;
export const SUBSURFACE = property('vec3', 'rigwireSubsurface') as Triple;

/** How far past the edge of the lit side light seeps, as a cosine. */
const WRAP = 0.8;
/** The share of the surroundings' light that does. */
const SEEPAGE = 0.25;

interface Context {
  reflectedLight: Record<`${'direct' | 'indirect'}${'Diffuse' | 'Specular'}`, Triple>;
  iblIrradiance: Triple;
  backdrop: Node<'vec4'> | null;
}

/** The share of the light from beneath a clear coat that gets out. */
export function beneathCoat(coat: Node<'float'>): Node<'float'> {
  const grazing = TSL.clearcoatNormalView.dot(TSL.positionViewDirection).clamp().oneMinus();
  return grazing.pow(5).mul(0.96).add(0.04).mul(coat).oneMinus();
}

export class ComponentLighting extends PhysicalLightingModel {
  override direct(...[light, builder]: Parameters<PhysicalLightingModel['direct']>): void {
    super.direct(light, builder);
    const cosine = TSL.normalView.dot(light.lightDirection as Triple);
    const share = cosine
      .add(WRAP)
      .div(1 + WRAP)
      .max(0)
      .sub(cosine.max(0));
    LIT.subsurface.addAssign(SUBSURFACE.mul(light.lightColor as Triple).mul(share.div(Math.PI)));
  }

  override finish(builder: NodeBuilder): void {
    const { reflectedLight: light, backdrop, iblIrradiance } = builder.context as Context;
    const coat = this.clearcoat ? TSL.clearcoat : TSL.float(0);
    const beneath = beneathCoat(coat);
    const clear = backdrop ? TSL.transmission : TSL.float(0);
    const layered = (base: Triple, coating: unknown, cloth: unknown): Triple =>
      base
        .mul(beneath)
        .add(vec3((coating ?? 0) as Triple).mul(coat))
        .add(vec3((cloth ?? 0) as Triple));

    LIT.diffuse.assign(
      light.directDiffuse.add(light.indirectDiffuse).mul(clear.oneMinus()).mul(beneath),
    );
    LIT.specular.assign(
      layered(light.directSpecular, this.clearcoatSpecularDirect, this.sheenSpecularDirect),
    );
    LIT.reflection.assign(
      layered(light.indirectSpecular, this.clearcoatSpecularIndirect, this.sheenSpecularIndirect),
    );
    LIT.subsurface.addAssign(SUBSURFACE.mul(iblIrradiance).mul(SEEPAGE / Math.PI));
    if (backdrop) LIT.transmission.assign(backdrop.rgb.mul(clear).mul(beneath));
  }
}
