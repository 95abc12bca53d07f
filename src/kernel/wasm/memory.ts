// The WebAssembly memories that loops run on.

/** The most pages that an i32 without its sign can address. */
export const MAX_PAGES = 32767;
export const PAGE_SIZE = 65536;

/** A memory that loops can run on. */
export const createMemory = (shared = false): WebAssembly.Memory =>
  new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared });

/** Grows a memory to at least so many bytes. That empties its old views, unless it is shared. */
export function reserve(memory: WebAssembly.Memory, size: number): void {
  const missing = size - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE_SIZE));
}

export const importOfMemory = (isShared: boolean): string =>
  `(import "machine" "memory" (memory 1 ${MAX_PAGES}${isShared ? ' shared' : ''}))`;
