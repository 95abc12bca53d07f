// What the elementary functions need to know of a floating-point format.

export interface Precision {
  /** Constants as sums whose leading terms end in zero bits, so that small multiples are exact. */
  readonly halfPi: readonly number[];
  readonly ln2: readonly number[];
  /** Beyond this, an angle is first brought within one turn, inexactly. */
  readonly largeAngle: number;
  /** How many terms each series takes. */
  readonly terms: Readonly<Record<'sine' | 'cosine' | 'arcTangent' | 'exp' | 'log', number>>;
  /** The powers of e that give 0 and infinity. */
  readonly powers: readonly [number, number];
  /** A number with room left to square its digits, and a binary shift that makes more room. */
  readonly huge: number;
  readonly shift: number;
  /** Splits a number into two halves whose products are exact. Without it, `mod` rounds. */
  readonly splitter?: number;
}

export const DOUBLE: Precision = {
  halfPi: [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21],
  ln2: [0.6931471803691238, 1.9082149292705877e-10],
  largeAngle: 1e9,
  terms: { sine: 7, cosine: 9, arcTangent: 21, exp: 14, log: 11 },
  powers: [-746, 710],
  huge: 1e290,
  shift: 100,
  splitter: 2 ** 27 + 1,
};

export const SINGLE: Precision = {
  halfPi: [1.5703125, 4.837512969970703e-4, 7.549789954891882e-8],
  ln2: [0.693359375, -2.1219444005469057e-4],
  largeAngle: 1e5,
  terms: { sine: 4, cosine: 5, arcTangent: 8, exp: 8, log: 5 },
  powers: [-104, 89],
  huge: 1e30,
  shift: 40,
};
