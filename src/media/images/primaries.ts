// Brings linear colours of other primaries, such as those of ACES or CIE XYZ, to ours: those of Rec. 709 and sRGB.

import { mat4, vec, type Vec } from '../../core/vec.ts';

/** The chromaticities x and y of red, green, blue and white. */
export type Primaries = readonly number[];

const REC_709: Primaries = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329];
const XYZ_AXES = [1, 0, 0, 1, 0, 0];
const fromColumns = (columns: readonly Vec[]): Vec => [
  ...columns.flatMap((column) => [...column, 0]),
  0,
  0,
  0,
  1,
];
/** From XYZ to the responses of the eye's cones. */
const BRADFORD = fromColumns([
  [0.8951, -0.7502, 0.0389],
  [0.2664, 1.7135, -0.0685],
  [-0.1614, 0.0367, 1.0296],
]);
/** XYZ itself, which has no white of its own to adapt. */
export const CIE_XYZ: Primaries = [...XYZ_AXES, 1 / 3, 1 / 3];

const whiteOf = ([, , , , , , x, y]: Primaries): Vec => [x / y, 1, (1 - x - y) / y];
const diagonal = (factors: Vec): Vec => mat4.compose([0, 0, 0], [0, 0, 0, 1], factors);
const beginsLike = (given: Primaries, known: Primaries): boolean =>
  known.every((part, at) => Math.abs(part - given[at]) < 1e-3);

function toXyz(primaries: Primaries): Vec {
  const columns = fromColumns(
    [0, 2, 4].map((at) => {
      const [x, y] = primaries.slice(at);
      return [x, y, 1 - x - y];
    }),
  );
  return mat4.multiply(columns, diagonal(vec.direction(mat4.invert(columns), whiteOf(primaries))));
}

/** White stays white, by Bradford's adaptation. Nothing, if they are ours already or make no sense. */
export function conversionFrom(primaries: Primaries): Vec | undefined {
  if (beginsLike(primaries, REC_709)) return undefined;
  const [ours, theirs] = [REC_709, primaries].map((own) => vec.direction(BRADFORD, whiteOf(own)));
  const gains = diagonal(ours.map((cone, at) => cone / theirs[at]));
  const adaptation = beginsLike(primaries, XYZ_AXES)
    ? []
    : [mat4.invert(BRADFORD), gains, BRADFORD];
  const matrix = [mat4.invert(toXyz(REC_709)), ...adaptation, toXyz(primaries)].reduce(
    mat4.multiply,
  );
  return Math.abs(mat4.determinant(matrix)) > 1e-6 ? matrix : undefined;
}

/** RGBA, in place. A colour outside our gamut has its negative parts cut to 0. */
export function convertColors(data: Float32Array, matrix: Vec): void {
  for (let at = 0; at < data.length; at += 4) {
    const red = data[at];
    const green = data[at + 1];
    const blue = data[at + 2];
    for (let row = 0; row < 3; row++) {
      const value = matrix[row] * red + matrix[row + 4] * green + matrix[row + 8] * blue;
      data[at + row] = Math.max(0, Math.min(3e38, value));
    }
  }
}
