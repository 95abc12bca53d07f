// What can be wrong with an image file, in the user's words.

import { InputError } from '../../core/errors.ts';

const CURE = 'use file.relink to put a whole copy in its place';

export const cutShort = (): InputError => new InputError(`the image is cut short; ${CURE}`);

/** Any failure of a decoder that it has no better words for. */
export function damaged(cause: unknown): InputError {
  if (cause instanceof InputError) return cause;
  return new InputError(`the image is damaged; ${CURE}`, { cause });
}

/** A whole file, of a kind that no decoder here reads. */
export const unsupported = (kind: string, instead: string): InputError =>
  new InputError(`${kind} is not read; save it ${instead}, and use file.relink to choose that`);
