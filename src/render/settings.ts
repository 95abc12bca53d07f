// A render node's channels, and the words for them that commands and flags take.

import { InputError, quote } from '../core/errors.ts';
import { inOrder, type Item, type SceneDocument } from '../document/types.ts';
import { drawnAs } from '../kit/item-traits.ts';
import { isA } from '../kit/registry.ts';
import { OUTPUT_NAMES, type Output, type Rectangle } from './outputs.ts';

export const RENDER = 'render';
export const MAX_SIDE = 16384;
export const MAX_SAMPLES = 1_000_000;
/** Pixels times the numbers that each holds. */
export const MAX_NUMBERS = 2 ** 29;

export const PROCESSING = [
  'exposure',
  'toneMapping',
  'blackLevel',
  'whiteLevel',
  'gamma',
  'hue',
  'saturation',
  'bloom',
  'bloomThreshold',
  'bloomRadius',
  'vignette',
] as const;

/** The post-processing settings, which can change without a new render. */
export type Processing = Record<Exclude<(typeof PROCESSING)[number], 'toneMapping'>, number> & {
  toneMapping: string;
};

type Numbers =
  | 'width'
  | 'height'
  | 'samples'
  | 'bounces'
  | 'clamp'
  | 'shutter'
  | 'seed'
  | 'eyeDistance'
  | 'convergence'
  | 'occlusionRange'
  | 'lineWidth';

export interface Settings extends Readonly<Record<Numbers, number>>, Readonly<Processing> {
  readonly camera: string | null;
  readonly regionFrom: readonly number[];
  readonly regionTo: readonly number[];
  readonly outputs: string;
  readonly passes: string;
  readonly stereo: boolean;
}

export const isCamera = (item: Item): boolean => drawnAs(item) === 'camera';
export const isMesh = (item: Item): boolean => drawnAs(item) === 'geometry';

export function firstOfType(
  { items }: Pick<SceneDocument, 'items'>,
  type: string,
): Item | undefined {
  return inOrder([...items.values()].filter((item) => isA(item, type)))[0];
}

export function parseOutputs(text: string): Output[] {
  const wanted = text
    .split(/[\s,]+/)
    .filter(Boolean)
    .flatMap((word) => {
      const found = OUTPUT_NAMES.filter((name) =>
        ['all', name.toLowerCase()].includes(word.toLowerCase()),
      );
      if (found.length) return found;
      throw new InputError(
        `there is no output ${quote(word)}; there are ${OUTPUT_NAMES.join(', ')}`,
      );
    });
  return OUTPUT_NAMES.filter(
    (name) => name === 'color' || name === 'alpha' || wanted.includes(name),
  );
}

export function parseSize(text: string): { width: number; height: number } {
  const [, width, height = width] = /^(\d+)(?:\s*[x× ]\s*(\d+))?$/i.exec(text.trim()) ?? [];
  if ([width, height].every((side) => Number(side) >= 1 && Number(side) <= MAX_SIDE))
    return { width: Number(width), height: Number(height) };
  throw new InputError(
    `${quote(text)} is not a size such as 640x360, with sides from 1 to ${MAX_SIDE}`,
  );
}

/** In whole pixels, so that regions which touch neither overlap nor leave a gap. */
export function regionOf({ width, height, regionFrom, regionTo }: Settings): Rectangle {
  const [[x, y], [right, bottom]] = [regionFrom, regionTo].map(([across, down]) => [
    Math.round(across * width),
    Math.round(down * height),
  ]);
  if (right <= x || bottom <= y)
    throw new InputError(
      'the region has no pixels: regionTo must lie below regionFrom, and to its right',
    );
  return { x, y, width: right - x, height: bottom - y };
}

export interface Asked {
  readonly size?: ReturnType<typeof parseSize>;
  readonly region?: readonly number[];
  readonly samples?: number;
  readonly outputs?: string;
  readonly passes?: string;
  readonly stereo?: boolean;
}

/** The channels that a command's arguments, or flags, replace. */
export function valuesOf({
  size,
  region,
  samples,
  outputs,
  passes,
  stereo,
}: Asked): Partial<Omit<Settings, 'camera'>> {
  return {
    ...size,
    regionFrom: region?.slice(0, 2),
    regionTo: region?.slice(2),
    samples,
    outputs,
    passes,
    stereo,
  };
}
