// A scene's images on the graphics card. Each is decoded in the background, and the largest are made
// smaller until all fit a budget.

import * as THREE from 'three';
import { messageOf, type Warn } from '../core/errors.ts';
import { MAX_SIDE, sizeOfImage } from '../media/images/size.ts';
import { isFloat, type Texture } from '../media/images/texture.ts';
import type { Picture } from './pictures.ts';
import { Pool } from './pool.ts';

const WRAPPINGS: Record<string, THREE.Wrapping> = {
  repeat: THREE.RepeatWrapping,
  mirror: THREE.MirroredRepeatWrapping,
  edge: THREE.ClampToEdgeWrapping,
};
const SMALLEST_SIDE = 64;

/** Halved until no side is above `side`. */
export function reducedSize(bytes: Uint8Array, side: number): number[] {
  const size = sizeOfImage(bytes);
  const factor = 2 ** Math.max(0, Math.ceil(Math.log2(Math.max(...size) / side)));
  return size.map((length) => Math.ceil(length / factor));
}

/** In bytes, with its mipmaps. */
export function memoryOf(
  { bytes, type }: Pick<Texture, 'bytes' | 'type'>,
  side = MAX_SIDE,
): number {
  const [width, height] = reducedSize(bytes, side);
  return (width * height * (isFloat(type) ? 8 : 4) * 4) / 3;
}

/** The longest side at which they all fit. */
export function sideWithin(
  budget: number,
  images: readonly Pick<Texture, 'bytes' | 'type'>[],
): number {
  let side = MAX_SIDE;
  while (
    side > SMALLEST_SIDE &&
    images.reduce((sum, image) => sum + memoryOf(image, side), 0) > budget
  )
    side /= 2;
  return side;
}

export class Images {
  budget = Infinity;
  /** The decodings that are under way. */
  readonly loading = new Set<Promise<unknown>>();
  private side = MAX_SIDE;
  private refused?: readonly Texture[];
  private readonly used = new Map<Uint8Array, Texture>();
  private readonly pictures = new Pool<string, { picture?: Picture; dispose(): void }>();
  private readonly maps = new Pool<string, THREE.Texture>();
  /** Each starts a decoding, if its size still suits that side. */
  private wanted: ((side: number) => void)[] = [];

  constructor(
    private readonly warn: Warn,
    private readonly onLoad: () => void,
  ) {}

  /** Nothing, until it has been decoded. */
  map(texture: Texture, isSrgb: boolean): THREE.Texture | undefined {
    const { wrapU, wrapV, filter, mipmaps } = texture;
    const [key, picture] = this.pictureOf(texture);
    return (
      picture &&
      this.maps.use(`${[wrapU, wrapV, filter, mipmaps, isSrgb]} ${key}`, () => {
        const isSmooth = filter === 'smooth';
        const magFilter = isSmooth ? THREE.LinearFilter : THREE.NearestFilter;
        const mipmapped = isSmooth
          ? THREE.LinearMipmapLinearFilter
          : THREE.NearestMipmapLinearFilter;
        const filters = {
          magFilter,
          minFilter: mipmaps ? mipmapped : magFilter,
          generateMipmaps: mipmaps,
        };
        return Object.assign(textureOf(picture, isSrgb), filters, {
          wrapS: WRAPPINGS[wrapU],
          wrapT: WRAPPINGS[wrapV],
        });
      })
    );
  }

  /**
   * Of a panorama, or six faces. Of anything else it warns, and takes the first as a panorama.
   * A panorama is upside down for three.js, since not every renderer can flip a bitmap.
   */
  surround(given: readonly Texture[]): THREE.Texture | undefined {
    const shapes = new Set(
      given.flatMap(({ bytes, type }) =>
        sizeOfImage(bytes).map((side) => `${side} ${isFloat(type)}`),
      ),
    );
    const textures = given.length === 6 && shapes.size === 1 ? given : given.slice(0, 1);
    if (textures.length < given.length && given !== this.refused) {
      this.refused = given;
      this.warn(
        `an environment takes one image or six squares of one size, so it uses only ${given[0].path}`,
      );
    }
    const found = textures.map((texture) => this.pictureOf(texture));
    if (found.some(([, picture]) => !picture)) return undefined;
    const isSrgb = !isFloat(textures[0].type) && textures[0].colorSpace === 'srgb';
    return this.maps.use(JSON.stringify([isSrgb, found.map(([key]) => key)]), () => {
      const faces = found.map(([, picture]) => textureOf(picture as Picture, isSrgb));
      if (faces.length === 1)
        return Object.assign(faces[0], { mapping: THREE.EquirectangularReflectionMapping });
      const cube = new THREE.CubeTexture(
        faces.map((face) => (face instanceof THREE.DataTexture ? face : face.image)),
      );
      return Object.assign(cube, {
        type: faces[0].type,
        colorSpace: faces[0].colorSpace,
        needsUpdate: true,
      });
    });
  }

  /** What has been asked for so far does not count at the next sweep. */
  begin(): void {
    this.used.clear();
    for (const pool of [this.maps, this.pictures]) pool.begin();
  }

  /** Frees what has not been asked for since the last sweep, and starts to decode what has. */
  sweep(): void {
    const side =
      this.budget === Infinity ? MAX_SIDE : sideWithin(this.budget, [...this.used.values()]);
    const { wanted } = this;
    this.wanted = [];
    for (const pool of [this.maps, this.pictures]) pool.sweep();
    for (const start of wanted) start(side);
    if (side !== this.side) queueMicrotask(this.onLoad);
    this.side = side;
  }

  private pictureOf(texture: Texture): [key: string, Picture | undefined] {
    this.used.set(texture.bytes, texture);
    const size = reducedSize(texture.bytes, this.side);
    const key = `${size} ${texture.path}`;
    const entry = this.pictures.use(key, () => {
      const fresh: { picture?: Picture; dispose(): void } = { dispose: () => undefined };
      const finish = (picture?: Picture): void => {
        fresh.picture = picture;
        if (picture) this.onLoad();
      };
      const fail = (error: unknown): void =>
        this.warn(`${texture.path}: the image cannot be shown (${messageOf(error)})`);
      this.wanted.push((side) => {
        if (String(reducedSize(texture.bytes, side)) !== String(size)) return;
        const decoding: Promise<unknown> = import('./pictures.ts')
          .then(({ decodePicture }) => decodePicture(texture.bytes, size))
          .then(finish, fail)
          .finally(() => this.loading.delete(decoding));
        this.loading.add(decoding);
      });
      return fresh;
    });
    return [key, entry.picture];
  }
}

function textureOf(picture: Picture, isSrgb: boolean): THREE.Texture {
  const map =
    'data' in picture
      ? new THREE.DataTexture(
          picture.data,
          picture.width,
          picture.height,
          THREE.RGBAFormat,
          THREE.HalfFloatType,
        )
      : new THREE.Texture(picture);
  const filters = {
    magFilter: THREE.LinearFilter,
    minFilter: THREE.LinearFilter,
    generateMipmaps: false,
  };
  return Object.assign(map, filters, {
    flipY: false,
    needsUpdate: true,
    colorSpace: isSrgb ? THREE.SRGBColorSpace : THREE.NoColorSpace,
  });
}
