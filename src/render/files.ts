// The files that a rendered picture is written to, and their names.

import { encode } from 'fast-png';
import { baseName, fileNameOf, folderOf, type Written } from '../scene/files/source.ts';
import { InputError } from '../core/errors.ts';
import { writeExr } from '../media/images/exr.ts';
import type { RenderResult } from './job.ts';
import type { Shot } from './request.ts';
import { isLight, OUTPUTS, type Output } from './outputs.ts';
import { develop, developFinely, UNPROCESSED } from './process/develop.ts';

export const isMovie = (file: string): boolean => /\.(mp4|webm)$/i.test(file);
const isExr = (file: string): boolean => /\.exr$/i.test(file);

export function requireStill(file: string): void {
  if (isMovie(file))
    throw new InputError(`${file}: only the editor encodes movies; here, render .png frames`);
  if (!/\.(png|exr)$/i.test(file))
    throw new InputError(`${file}: a render is written as .png or .exr`);
}

/** `out.png` gives `out.night.left.depth.0007.png`. A run of `#` takes the frame's number in its own place and width. */
export function fileOf(
  pattern: string,
  { pass, eye, frame }: Pick<Shot, 'pass' | 'eye' | 'frame'>,
  output?: Output,
): string {
  const [, stem, extension] = /^(.*)(\.\w+)$/s.exec(baseName(pattern)) as string[];
  const numbered = ({ length }: string): string =>
    (frame !== undefined && frame < 0 ? '-' : '') +
    String(Math.abs(frame ?? 0)).padStart(length, '0');
  const isPlaced = frame !== undefined && stem.includes('#');
  const parts = [
    isPlaced ? stem.replace(/#+/g, numbered) : stem || 'render',
    pass && fileNameOf(pass, 'pass'),
    eye,
    output,
    frame !== undefined && !isPlaced && numbered('####'),
  ];
  return folderOf(pattern) + parts.filter(Boolean).join('.') + extension;
}

/** Refuses a job in which one picture would replace another. */
export function requireDistinct(pattern: string, shots: readonly Shot[]): void {
  const names = new Set<string>();
  for (const file of shots.map((shot) => fileOf(pattern, shot))) {
    if (names.has(file.toLowerCase()))
      throw new InputError(`${file}: two passes would both be written there; rename one`);
    names.add(file.toLowerCase());
  }
}

/** The outputs that get PNG files beside the main one. */
export function extrasOf(pattern: string, shot: Shot, outputs: Iterable<Output>): Output[] {
  return isExr(pattern) || shot.bake
    ? []
    : [...outputs].filter((output) => output !== 'color' && output !== 'alpha');
}

/** `stamp` is kept near the start of the main file. */
export function filesOf(pattern: string, result: RenderResult, stamp?: string): Written {
  const { film, shot } = result;
  const notes: Record<string, string> = stamp ? { rigwireStamp: stamp } : {};
  if (isExr(pattern)) return { bytes: exrOf(result, notes) };
  const extras = extrasOf(pattern, shot, film.layers.keys());
  return {
    bytes: pngOf(result, shot.bake?.output ?? 'color', notes),
    assets: new Map(
      extras.map((output) => [baseName(fileOf(pattern, shot, output)), pngOf(result, output)]),
    ),
  };
}

/** A bake is a texture, so it is not processed. */
export function pngOf(
  { film, shot, processing }: RenderResult,
  output: Output,
  text?: Record<string, string>,
): Uint8Array {
  if (isLight(output) || shot.bake || output === 'id')
    return encode({ ...develop(film, output, shot.bake ? UNPROCESSED : processing), text });
  return encode({ ...developFinely(film, output), depth: 16, text });
}

function exrOf({ film, shot }: RenderResult, notes: Record<string, string>): Uint8Array {
  const main = shot.bake?.output ?? 'color';
  const layers = [...film.layers].filter(([output]) => output !== 'color' || main === 'color');
  const channels = layers.flatMap(([output, values]) => {
    const stride = OUTPUTS[output].length;
    if (output === main)
      return [...'RGB'].map((name, at) => ({
        name,
        values,
        stride,
        offset: Math.min(at, stride - 1),
      }));
    const prefix = output === 'alpha' || output === 'depth' ? '' : `${output}.`;
    return [...OUTPUTS[output]].map((letter, offset) => ({
      name: prefix + letter,
      values,
      stride,
      offset,
    }));
  });
  return writeExr(
    film,
    channels,
    film.layers.has('id')
      ? { ...notes, rigwireIds: JSON.stringify(Object.fromEntries(film.ids)) }
      : notes,
  );
}
