// One key as an object, which is how commands and a file's text have it. A document holds keys packed.

export type Value = number | boolean | string | readonly number[];

export const INTERPOLATIONS = ['curve', 'linear', 'stepped'] as const;
export type Interpolation = (typeof INTERPOLATIONS)[number];

/** What a curve does before its first key, or after its last. */
export const ENDS = ['constant', 'reset', 'repeat', 'oscillate', 'offsetRepeat', 'linear'] as const;
export type End = (typeof ENDS)[number];

/** Per second, for each component of a rotation. `linear` aims at the next key on that side. */
export type Slope = number | readonly number[] | 'linear';

export interface Key {
  readonly time: number;
  readonly value: Value;
  /** How the value travels from this key to the next. Left out, it is `curve`. */
  readonly interpolation?: Interpolation;
  /** The slopes on either side of the key. Left out, they are found from the neighbours. */
  readonly in?: Slope;
  readonly out?: Slope;
  /** How far each tangent reaches, as a share of the time to the next key. Left out, it is a third. */
  readonly inWeight?: number;
  readonly outWeight?: number;
  /** Whether its two tangents are edited apart. */
  readonly broken?: boolean;
  /** The curve's ends, on its first key and on its last. Left out, the value holds. */
  readonly before?: End;
  readonly after?: End;
}
