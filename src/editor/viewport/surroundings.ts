// A photographer's studio for surfaces to reflect. Its lamps are spherical Gaussians, whose blur has
// a closed form, so every level of roughness is written directly. Filtering a picture with
// PMREMGenerator instead delays the first frame by seconds on a machine without a GPU.

import { CubeTexture, DataTexture, DataUtils, HalfFloatType, Vector3 } from 'three';
import { LinearMipmapLinearFilter, RGBAFormat } from 'three';

const SIZE = 64;
/** The level that three.js reads for a roughness of 1, and for diffuse light. */
const ROUGHEST_LEVEL = 3;
/** The sharpness of the Gaussian that is closest to a cosine lobe. */
const DIFFUSE_SHARPNESS = 2.13;

const LAMPS = [
  { at: new Vector3(0.5, 0.9, 0.6).normalize(), sharpness: 28, radiance: 16 },
  { at: new Vector3(-1, 0.35, 0.4).normalize(), sharpness: 16, radiance: 6 },
  { at: new Vector3(0.3, 0.4, -1).normalize(), sharpness: 36, radiance: 11 },
  { at: new Vector3(0, 1, 0), sharpness: 1.5, radiance: 0.7 },
];
const WALLS = 0.3;

/** The direction of a point on each face, in OpenGL's order. */
const FACES: ((u: number, v: number) => [number, number, number])[] = [
  (u, v) => [1, -v, -u],
  (u, v) => [-1, -v, u],
  (u, v) => [u, 1, v],
  (u, v) => [u, -1, -v],
  (u, v) => [u, -v, 1],
  (u, v) => [-u, -v, -1],
];

export function createSurroundings(): CubeTexture {
  const texture = cubeAt(0);
  texture.mipmaps = Array.from({ length: ROUGHEST_LEVEL + 1 }, (_, level) =>
    cubeAt(level + 1),
  ) as never;
  return Object.assign(texture, {
    type: HalfFloatType,
    minFilter: LinearMipmapLinearFilter,
    generateMipmaps: false,
    isPMREMTexture: true,
    needsUpdate: true,
  });
}

function cubeAt(level: number): CubeTexture {
  const size = SIZE >> level;
  const roughness = 1 - Math.sqrt(Math.max(0, 1 - level / ROUGHEST_LEVEL));
  const spread = Math.min(2 * roughness ** 4, 1 / DIFFUSE_SHARPNESS);
  const direction = new Vector3();
  const faces = FACES.map((face) => {
    const texels = new Uint16Array(4 * size * size);
    for (let texel = 0; texel < size * size; texel++) {
      const [u, v] = [texel % size, Math.floor(texel / size)].map((i) => (2 * i + 1) / size - 1);
      direction.set(...face(u, v)).normalize();
      let sum = WALLS;
      for (const { at, sharpness, radiance } of LAMPS) {
        const softening = 1 / (1 + sharpness * spread);
        sum += radiance * softening * Math.exp(sharpness * softening * (direction.dot(at) - 1));
      }
      texels.fill(DataUtils.toHalfFloat(sum), 4 * texel, 4 * texel + 4);
    }
    return new DataTexture(texels, size, size, RGBAFormat, HalfFloatType);
  });
  return new CubeTexture(faces as never);
}
