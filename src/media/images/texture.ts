// What travels on a texture channel: the bytes of an image file, and how it lies on a surface.

export interface Texture {
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly type: ImageType;
  readonly wrapU: string;
  readonly wrapV: string;
  readonly filter: string;
  readonly mipmaps: boolean;
  /** `srgb` or `linear`. A material's maps know which they need, and ignore it. */
  readonly colorSpace: string;
  readonly uvSet: number;
  readonly offset: readonly number[];
  readonly rotation: number;
  readonly scale: readonly number[];
}

export type ImageType = 'png' | 'jpeg' | 'webp' | 'hdr' | 'exr';

/** Whether it holds linear floats, which may exceed 1. */
export const isFloat = (type?: ImageType): boolean => type === 'hdr' || type === 'exr';

/** Tells an image's type from its first bytes, whatever its file is called. */
export function imageType(bytes: Uint8Array): ImageType | undefined {
  const opening = String.fromCharCode(...bytes.subarray(0, 12));
  if (opening.startsWith('\x89PNG')) return 'png';
  if (opening.startsWith('\xff\xd8\xff')) return 'jpeg';
  if (/^#\?(RADIANCE|RGBE)/.test(opening)) return 'hdr';
  if (opening.startsWith('v/1\x01')) return 'exr';
  return opening.startsWith('RIFF') && opening.endsWith('WEBP') ? 'webp' : undefined;
}

/** The two rows of the matrix that takes UVs to the image. glTF scales, then turns, then shifts. */
export function placementOf({ offset, rotation, scale }: Texture): number[] {
  const [cosine, sine] = rotation ? [Math.cos(rotation), Math.sin(rotation)] : [1, 0];
  return [
    scale[0] * cosine,
    scale[1] * sine,
    offset[0],
    -scale[0] * sine,
    scale[1] * cosine,
    offset[1],
  ];
}
