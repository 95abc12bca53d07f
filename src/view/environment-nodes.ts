// The environment's light and fog, as nodes that every material shares. Colours and the studio are
// formulas whose blur has a closed form, so editing them filters no picture.

import * as TSL from 'three/tsl';
import {
  EquirectangularReflectionMapping,
  Vector3,
  type Node,
  type NodeBuilder,
  type Texture as Map2D,
} from 'three/webgpu';
import type { Float } from '../kernel/tsl.ts';
import type { EnvironmentDrawable } from '../scene/drawables/drawable.ts';
import { LAMPS, WALLS } from '../scene/studio.ts';
import type { Images } from './images.ts';

type Triple = Node<'vec3'>;
const { float, Fn, uniform, vec3, vec4 } = TSL;

/** The sharpness of the Gaussian that is closest to a cosine lobe. */
const DIFFUSE_SHARPNESS = 2.13;

export class EnvironmentNodes {
  /** The brightness of the studio that lights a scene with no environment. Without it, the application does. */
  fallback?: number;
  /** It changes when materials must be built again. */
  key = '';
  light: Triple | null = null;
  private picture?: Map2D;
  private readonly colors = {
    color: uniform(new Vector3()),
    zenith: uniform(new Vector3()),
    nadir: uniform(new Vector3()),
    fog: uniform(new Vector3()),
  };
  private readonly numbers = {
    intensity: uniform(1),
    studio: uniform(0),
    sine: uniform(0),
    cosine: uniform(1),
    fog: uniform(0),
  };

  update(environment: EnvironmentDrawable | undefined, images: Images): void {
    const { colors, numbers } = this;
    const { gradient, images: textures = [], rotation = 0 } = environment ?? {};
    this.picture = textures.length ? images.surround(textures) : undefined;
    [colors.nadir, colors.color, colors.zenith].forEach(({ value }, height) =>
      value.fromArray(gradient?.[height] ?? [WALLS, WALLS, WALLS]),
    );
    numbers.sine.value = Math.sin(rotation);
    numbers.cosine.value = Math.cos(rotation);
    numbers.studio.value = Number(!gradient);
    numbers.intensity.value = environment?.intensity ?? this.fallback ?? 0;
    numbers.fog.value = environment?.fogDensity ?? 0;
    if (environment) colors.fog.value.fromArray(environment.fogColor);

    const key = this.picture?.uuid ?? (environment || this.fallback !== undefined ? 'formula' : '');
    if (key === this.key) return;
    this.key = key;
    const seenBy = Fn((builder: NodeBuilder) => {
      const context = builder.context as { getUV(): Triple; getTextureLevel(): Float };
      return this.radiance(context.getUV(), context.getTextureLevel());
    });
    this.light = key ? seenBy() : null;
  }

  /** Within a TSL function. A roughness of 1 gives the diffuse light. */
  radiance(direction: Triple, roughness: Float): Triple {
    const { colors, numbers, picture } = this;
    const { x, y, z } = direction.toVar();
    const way = vec3(
      x.mul(numbers.cosine).sub(z.mul(numbers.sine)),
      picture?.mapping === EquirectangularReflectionMapping ? y.negate() : y,
      x.mul(numbers.sine).add(z.mul(numbers.cosine)),
    ).toVar();
    if (picture) return TSL.pmremTexture(picture, way, roughness).mul(numbers.intensity);

    const blur = roughness.mul(roughness);
    // From a sharp ramp above the horizon, to a quadratic fit of that ramp convolved with a cosine lobe.
    const ramp = (height: Float): Float =>
      TSL.mix(
        height.max(0),
        height
          .mul(0.121)
          .add(1 / 3)
          .mul(height)
          .add(0.212),
        blur,
      );
    const horizon = colors.color;
    const sum = horizon
      .add(colors.zenith.sub(horizon).mul(ramp(y)))
      .add(colors.nadir.sub(horizon).mul(ramp(y.negate())))
      .toVar();
    const spread = blur
      .mul(blur)
      .mul(2)
      .min(1 / DIFFUSE_SHARPNESS)
      .toVar();
    for (const { at, sharpness, radiance } of LAMPS) {
      const softening = spread.mul(sharpness).add(1).reciprocal();
      sum.addAssign(
        way
          .dot(vec3(at[0], at[1], at[2]))
          .sub(1)
          .mul(softening)
          .mul(sharpness)
          .exp()
          .mul(softening)
          .mul(radiance)
          .mul(numbers.studio),
      );
    }
    return sum.mul(numbers.intensity);
  }

  fog(color: Node<'vec4'>, distance: Float): Node<'vec4'> {
    const clearness = distance.mul(this.numbers.fog).negate().exp();
    return vec4(TSL.mix(this.colors.fog, color.rgb, clearness), color.a);
  }

  /** What lies behind the scene, for a triangle that fills the picture. */
  backdrop(): Triple {
    const ray = TSL.cameraProjectionMatrixInverse.mul(vec4(TSL.positionGeometry.xy, 0, 1));
    const direction = TSL.varying(TSL.cameraWorldMatrix.mul(vec4(ray.xyz.div(ray.w), 0)).xyz);
    return Fn(() => this.radiance(direction.normalize(), float(0)))();
  }
}
