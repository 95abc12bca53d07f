// The limits that several parts share, and the one form of a refusal. docs/limits.md lists them all.

import { InputError } from './errors.ts';

export const MAX_FILE_BYTES = 2e9;
/** In one zip, or one drop on the editor. */
export const MAX_FILES = 100_000;
/** What a zip, or the arrays of a glTF file, may unpack to. */
export const MAX_UNPACKED_BYTES = 2 ** 31;
export const MAX_ITEMS = 500_000;
export const MAX_FRAMES = 10_000_000;
const MAX_STEPS = 500_000;

/** `claim` says what there is too much of, with a % where the count goes. Call it before doing the work. */
export function checkLimit(count: number, limit: number, claim: string): void {
  if (!(count > limit)) return;
  const [found, most] = [count, limit].map((x) => (x < 1e21 ? x.toLocaleString('en') : String(x)));
  throw new InputError(`${claim.replace('%', found)}, and the limit is ${most}`);
}

export function checkFileSize(bytes: number): void {
  checkLimit(bytes, MAX_FILE_BYTES, 'it has % bytes');
}

export function checkItemCount(count: number): void {
  checkLimit(count, MAX_ITEMS, 'the scene would have % items');
}

/** Of a simulation, or of a modifier that has a state. */
export function checkStepCount(count: number): void {
  checkLimit(count, MAX_STEPS, 'it would take % steps');
}
