// What a render can hold for each pixel.

import { COMPONENTS } from '../kit/component-shader.ts';

export type Component = keyof typeof COMPONENTS;
export const COMPONENT_NAMES = Object.keys(COMPONENTS) as Component[];

/** Each output, with the letters of its components. */
export const OUTPUTS = {
  color: 'RGB',
  alpha: 'A',
  depth: 'Z',
  normal: 'XYZ',
  position: 'XYZ',
  uv: 'UV',
  id: 'Y',
  albedo: 'RGB',
  metallic: 'Y',
  roughness: 'Y',
  normalMap: 'XYZ',
  motion: 'XY',
  occlusion: 'Y',
  ...(Object.fromEntries(COMPONENT_NAMES.map((name) => [name, 'RGB'])) as Record<
    Component,
    string
  >),
};
export type Output = keyof typeof OUTPUTS;
export const OUTPUT_NAMES = Object.keys(OUTPUTS) as Output[];

/** Outputs that are sampled once, at the middle of the pixel, since a blend of two surfaces would mean nothing in them. */
export const UNFILTERED: readonly Output[] = ['depth', 'position', 'uv', 'id', 'motion'];

/** The outputs that can be baked, which are those that need no camera. */
export const BAKEABLE = OUTPUT_NAMES.filter((name) => !['alpha', 'depth', 'motion'].includes(name));

/** The depth where nothing is seen. */
export const NO_DEPTH = 1e10;

export const isLight = (output: Output): boolean =>
  output === 'color' || Object.hasOwn(COMPONENTS, output);

export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface Statistics {
  readonly seconds: number;
  /** Samples for each pixel. */
  readonly samples: number;
  readonly rays: number;
  readonly triangles: number;
  readonly instances: number;
  readonly threads: number;
}

/** A picture before processing. Its rectangle is the part of the whole frame that was rendered. */
export interface Film extends Rectangle {
  readonly whole: readonly [width: number, height: number];
  /** From the top left. Light is linear, and multiplied by alpha. */
  readonly layers: ReadonlyMap<Output, Float32Array>;
  /** The items that the numbers of the `id` output stand for. */
  readonly ids: ReadonlyMap<number, string>;
  readonly statistics: Statistics;
}
