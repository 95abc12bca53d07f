// Brings linear colours of other primaries, such as those of ACES or CIE XYZ, to ours: those of Rec. 709 and sRGB.

import { Matrix3, Vector3 } from 'three';

/** The chromaticities x and y of red, green, blue and white. */
export type Primaries = readonly number[];

const REC_709: Primaries = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329];
const XYZ_AXES = [1, 0, 0, 1, 0, 0];
// prettier-ignore
const BRADFORD = new Matrix3(0.8951, 0.2664, -0.1614, -0.7502, 1.7135, 0.0367, 0.0389, -0.0685, 1.0296);
/** XYZ itself, which has no white of its own to adapt. */
export const CIE_XYZ: Primaries = [...XYZ_AXES, 1 / 3, 1 / 3];

const whiteOf = ([, , , , , , x, y]: Primaries): Vector3 => new Vector3(x / y, 1, (1 - x - y) / y);
const diagonal = ({ x, y, z }: Vector3): Matrix3 => new Matrix3(x, 0, 0, 0, y, 0, 0, 0, z);
const beginsLike = (given: Primaries, known: Primaries): boolean =>
  known.every((part, at) => Math.abs(part - given[at]) < 1e-3);

function toXyz(primaries: Primaries): Matrix3 {
  const columns = new Matrix3().fromArray(
    [0, 2, 4].flatMap((at) => {
      const [x, y] = primaries.slice(at);
      return [x, y, 1 - x - y];
    }),
  );
  return columns.multiply(diagonal(whiteOf(primaries).applyMatrix3(columns.clone().invert())));
}

/** White stays white, by Bradford's adaptation. Nothing, if they are ours already or make no sense. */
export function conversionFrom(primaries: Primaries): Matrix3 | undefined {
  if (beginsLike(primaries, REC_709)) return undefined;
  const matrix = toXyz(REC_709).invert();
  if (!beginsLike(primaries, XYZ_AXES)) {
    const cones = (own: Primaries): Vector3 => whiteOf(own).applyMatrix3(BRADFORD);
    const gains = diagonal(cones(REC_709).divide(cones(primaries)));
    matrix.multiply(BRADFORD.clone().invert()).multiply(gains).multiply(BRADFORD);
  }
  matrix.multiply(toXyz(primaries));
  return Math.abs(matrix.determinant()) > 1e-6 ? matrix : undefined;
}

/** RGBA, in place. A colour outside our gamut has its negative parts cut to 0. */
export function convertColors(data: Float32Array, matrix: Matrix3): void {
  const color = new Vector3();
  for (let at = 0; at < data.length; at += 4)
    color.fromArray(data, at).applyMatrix3(matrix).clampScalar(0, 3e38).toArray(data, at);
}
