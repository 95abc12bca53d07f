// Cameras, lights and environments, from their channels.

import type { DrawsLight } from '../../kit/draws.ts';
import type { CameraDrawable, EnvironmentDrawable, LightDrawable } from './drawable.ts';
import type { DrawnItem } from './drawn-item.ts';

export function cameraOf(item: DrawnItem): CameraDrawable {
  const orthographic = item.read<string>('projection') === 'orthographic';
  const focalLength = item.read('focalLength');
  const angle = 2 * Math.atan2(item.read('filmHeight') / 2, focalLength);
  const near = Math.max(item.read('near'), orthographic ? 0 : 1e-6);
  const far = item.read('far');
  const fStop = item.read('fStop');
  return {
    kind: 'camera',
    item,
    orthographic,
    height: orthographic ? item.read('viewHeight') : angle,
    aspect: item.read('aspect'),
    near,
    far: far > near ? far : Infinity,
    aperture: fStop && focalLength / fStop / 2,
    focusDistance: item.read('focusDistance'),
  };
}

export function lightOf(item: DrawnItem, { shape }: DrawsLight): LightDrawable {
  const outerAngle = shape === 'spot' ? item.read('outerAngle') : 0;
  return {
    kind: 'light',
    item,
    shape,
    color: item.read('color'),
    intensity: item.read('intensity'),
    range: shape === 'directional' ? 0 : item.read('range'),
    radius: shape === 'directional' ? item.read('spread') / 2 : item.read('radius'),
    innerAngle: shape === 'spot' ? Math.min(item.read('innerAngle'), outerAngle * 0.9999) : 0,
    outerAngle,
    shadows: item.read('shadows'),
  };
}

export function environmentOf(item: DrawnItem): EnvironmentDrawable {
  const kind = item.read<string>('kind');
  const color = item.read<number[]>('color');
  const nadir = kind === 'gradient' ? item.read<number[]>('nadir') : color;
  const zenith = kind === 'gradient' ? item.read<number[]>('zenith') : color;
  return {
    kind: 'environment',
    item,
    gradient: kind === 'studio' ? undefined : [nadir, color, zenith],
    images: item.read('images'),
    intensity: item.read('intensity'),
    rotation: item.read('rotation'),
    background: item.read('background'),
    fogDensity: item.read('fogDensity'),
    fogColor: item.read('fogColor'),
    toneMapping: item.read('toneMapping'),
    exposure: item.read('exposure'),
  };
}
