// A scene's lights and surroundings, or the studio where it has none.

import { vec } from '../../core/vec.ts';
import type { EnvironmentDrawable, LightDrawable } from '../../scene/drawables/drawable.ts';
import { DIMMED, KEY_LIGHT, WALLS } from '../../scene/studio.ts';
import { imageOf } from './sharing.ts';
import type { Environment, Light } from './world.ts';

function lightOf(light: LightDrawable): Light {
  const { item, shape, color, intensity, range, radius, shadows } = light;
  const matrix = item.worldMatrix();
  return {
    color: color.map((part) => part * intensity),
    position: shape === 'directional' ? undefined : matrix.slice(12, 15),
    axis: vec.unit(vec.scale(matrix.slice(8, 11), -1)),
    size: radius,
    range,
    cone: shape === 'spot' ? [light.innerAngle, light.outerAngle].map(Math.cos) : undefined,
    shadows,
  };
}

export function lightingOf(
  lights: readonly LightDrawable[],
  environment?: EnvironmentDrawable,
): { lights: Light[]; environment: Environment } {
  const lamps = lights.map(lightOf);
  const images = environment?.images ?? [];
  const sky: Environment = {
    colors: environment?.gradient ?? new Array(3).fill([WALLS, WALLS, WALLS]),
    isStudio: !environment?.gradient,
    images: (images.length === 6 ? images : images.slice(0, 1)).map((texture) =>
      imageOf(texture, texture.colorSpace === 'srgb'),
    ),
    intensity: environment?.intensity ?? (lamps.length ? DIMMED : 1),
    rotation: environment?.rotation ?? 0,
    isShown: environment?.background ?? false,
    fog: { density: environment?.fogDensity ?? 0, color: environment?.fogColor ?? [0, 0, 0] },
  };
  if (!environment && !lamps.length) {
    const { at, intensity } = KEY_LIGHT;
    lamps.push({
      color: [intensity, intensity, intensity],
      axis: vec.unit(vec.scale(at, -1)),
      size: 0.03,
      range: 0,
      shadows: true,
    });
  }
  return { lights: lamps.filter(({ color }) => color.some(Boolean)), environment: sky };
}
