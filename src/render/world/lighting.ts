// A scene's lights and surroundings, or the studio where it has none.

import { vec } from '../../core/vec.ts';
import type { Texture } from '../../media/images/texture.ts';
import type { Actor } from '../../scene/stage.ts';
import { DIMMED, KEY_LIGHT, WALLS } from '../../scene/studio.ts';
import { imageOf } from './sharing.ts';
import type { Lamp, Sky } from './world.ts';

function lampOf(actor: Actor): Lamp {
  const { color, intensity, range, innerAngle, outerAngle } = actor.glow();
  const matrix = actor.read<number[]>('worldMatrix');
  const isFar = actor.role === 'directionalLight';
  return {
    color: color.map((part) => part * intensity),
    position: isFar ? undefined : matrix.slice(12, 15),
    axis: vec.unit(vec.scale(matrix.slice(8, 11), -1)),
    size: isFar ? actor.read('spread') / 2 : actor.read('radius'),
    range,
    cone: actor.role === 'spotLight' ? [innerAngle, outerAngle].map(Math.cos) : undefined,
    shadows: actor.read('shadows'),
  };
}

export function lightingOf(actors: readonly Actor[]): { lamps: Lamp[]; sky: Sky } {
  const lamps = actors
    .filter((actor) => actor.role.endsWith('Light') && actor.read('worldVisible'))
    .map(lampOf);
  const actor = actors.find(({ role }) => role === 'environment');
  const kind = actor?.read<string>('kind') ?? 'studio';
  const images = actor?.read<Texture[]>('images') ?? [];
  const sky: Sky = {
    colors: ['nadir', 'color', 'zenith'].map((name) =>
      actor && kind !== 'studio'
        ? actor.read(kind === 'gradient' ? name : 'color')
        : [WALLS, WALLS, WALLS],
    ),
    isStudio: kind === 'studio',
    images: (images.length === 6 ? images : images.slice(0, 1)).map((texture) =>
      imageOf(texture, texture.colorSpace === 'srgb'),
    ),
    intensity: actor?.read('intensity') ?? (lamps.length ? DIMMED : 1),
    rotation: actor?.read('rotation') ?? 0,
    isShown: actor?.read<boolean>('background') ?? false,
    fog: { density: actor?.read('fogDensity') ?? 0, color: actor?.read('fogColor') ?? [0, 0, 0] },
  };
  if (!actor && !lamps.length) {
    const { at, intensity } = KEY_LIGHT;
    lamps.push({
      color: [intensity, intensity, intensity],
      axis: vec.unit(vec.scale(at, -1)),
      size: 0.03,
      range: 0,
      shadows: true,
    });
  }
  return { lamps: lamps.filter(({ color }) => color.some(Boolean)), sky };
}
