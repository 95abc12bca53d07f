// The arrays of a task, where every thread can reach them. They serve one run after another, since a helper
// holds each buffer that it has seen. A buffer doubles when it grows, so all those before it take less room than it does.

type Numbers = Uint8Array | Uint16Array | Uint32Array | Float32Array | Float64Array;

interface Kind<T> {
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

export class Workspace {
  private readonly arrays = new Map<string, Numbers>();
  private readonly originals = new Map<string, Numbers>();

  constructor(private readonly isShared: boolean) {}

  /** It may hold numbers from an earlier run. */
  array<T extends Numbers>(name: string, Kind: Kind<T>, length: number): T {
    const known = this.arrays.get(name);
    if (known?.length === length && known instanceof Kind) return known;
    const size = length * Kind.BYTES_PER_ELEMENT;
    let buffer = known?.buffer;
    if (!buffer || buffer.byteLength < size) {
      const Buffer = this.isShared ? SharedArrayBuffer : ArrayBuffer;
      buffer = new Buffer(Math.max(size, 2 * (buffer?.byteLength ?? 0)));
    }
    const array = new Kind(buffer, 0, length);
    this.arrays.set(name, array);
    return array;
  }

  /** The same numbers, for a task to read. */
  copy<T extends Numbers>(name: string, original: T): T {
    if (!this.isShared) return original;
    const copy = this.array(name, original.constructor as Kind<T>, original.length);
    copy.set(original);
    return copy;
  }

  /** As `copy`, for arrays that never change. One that was given last time too is not copied again. */
  keep<T extends { [Name in keyof T]: Numbers }>(originals: T): T {
    if (!this.isShared) return originals;
    const copies = Object.entries<Numbers>(originals).map(([name, original]) => {
      if (this.originals.get(name) !== original) this.copy(name, original);
      this.originals.set(name, original);
      return [name, this.arrays.get(name)];
    });
    return Object.fromEntries(copies) as T;
  }
}
