// The samples through which a field reads an attribute by name: `attribute:height.X`.
//
// The prefix keeps a user's `normal` or `speed` apart from the built-in samples. Dots in the name are
// escaped, so the only dot in a sample is the one before its part.

const PREFIX = 'attribute:';

/** One of an attribute's numbers, or `found`: 1 where the attribute exists, and 0 elsewhere. */
export type AttributePart = 'X' | 'Y' | 'Z' | 'W' | 'found';

export interface AttributeSample {
  readonly name: string;
  readonly part: AttributePart;
}

export function attributeSample(name: string, part: string): string {
  const escaped = name.replaceAll('%', '%25').replaceAll('.', '%2E');
  return `${PREFIX}${escaped}.${part}`;
}

/** Gives nothing for any other sample. */
export function parseAttributeSample(sample: string): AttributeSample | undefined {
  if (!sample.startsWith(PREFIX)) return undefined;
  const [escaped, part] = sample.slice(PREFIX.length).split('.');
  return {
    name: escaped.replaceAll('%2E', '.').replaceAll('%25', '%'),
    part: part as AttributePart,
  };
}

/** What a part reads where the attribute is missing: black, and opaque. */
export const missingPart = (part: AttributePart): number => (part === 'W' ? 1 : 0);

/**
 * Where a part comes from in an attribute with `size` numbers for each element: one of those, or a constant.
 * A single number fills X, Y and Z, so that it reads as a grey.
 */
export function sourceOfPart(
  part: AttributePart,
  size: number,
): { readonly component: number } | { readonly constant: number } {
  if (part === 'found') return { constant: 1 };
  const component = size === 1 && part !== 'W' ? 0 : 'XYZW'.indexOf(part);
  return component < size ? { component } : { constant: missingPart(part) };
}
