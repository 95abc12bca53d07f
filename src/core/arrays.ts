// Typed arrays: joining, picking from, growing, and finding entries that are alike.

type Numbers = Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array;

export function concatenate<T extends Numbers>(
  type: new (length: number) => T,
  parts: readonly ArrayLike<number>[],
): T {
  const whole = new type(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** So many whole numbers in a row, from `first`. */
export function sequence(count: number, first = 0): Uint32Array {
  const numbers = new Uint32Array(count);
  for (let at = 0; at < count; at++) numbers[at] = first + at;
  return numbers;
}

/** The entries at these places, each `size` numbers long. A place of −1 gives zeros. */
export function gather<T extends Numbers>(values: T, size: number, places: ArrayLike<number>): T {
  const picked = new (values.constructor as new (length: number) => T)(size * places.length);
  // A loop that has seen one kind of array alone is several times as fast, and each frame needs this one.
  if (size === 3 && values instanceof Float32Array && places instanceof Uint32Array)
    gatherTriples(values, places, picked as Float32Array);
  else {
    for (let at = 0, to = 0; at < places.length; at++, to += size) {
      const from = size * places[at];
      if (from >= 0)
        for (let part = 0; part < size; part++) picked[to + part] = values[from + part];
    }
  }
  return picked;
}

function gatherTriples(values: Float32Array, places: Uint32Array, picked: Float32Array): void {
  for (let at = 0; at < places.length; at++) {
    const from = 3 * places[at];
    picked[3 * at] = values[from];
    picked[3 * at + 1] = values[from + 1];
    picked[3 * at + 2] = values[from + 2];
  }
}

/** The place of the last of these rising numbers that is not above `limit`, or else −1, by binary search. */
export function lastUpTo(numbers: ArrayLike<number>, limit: number): number {
  let low = -1;
  for (let high = numbers.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (numbers[middle] <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Columns side by side, as a graphics card and most files want them. */
export function interleave(columns: readonly Float32Array[]): Float32Array {
  const size = columns.length;
  const rows = new Float32Array(size * columns[0].length);
  columns.forEach((column, part) => {
    for (let index = 0; index < column.length; index++) rows[size * index + part] = column[index];
  });
  return rows;
}

export class Growing<T extends Numbers> {
  length = 0;
  array: T;

  constructor(private readonly type: new (length: number) => T) {
    this.array = new type(64);
  }

  push(value: number): void {
    if (this.length === this.array.length) {
      const larger = new this.type(2 * this.length);
      larger.set(this.array);
      this.array = larger;
    }
    this.array[this.length++] = value;
  }

  pushAll(values: ArrayLike<number>): void {
    for (let at = 0; at < values.length; at++) this.push(values[at]);
  }

  done(): T {
    return this.array.slice(0, this.length) as T;
  }
}

/** It repeats `push`, since a store that has seen five kinds of array is slow for all of them. */
export class GrowingDoubles extends Growing<Float64Array> {
  constructor() {
    super(Float64Array);
  }

  override push(value: number): void {
    if (this.length === this.array.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.array);
      this.array = larger;
    }
    this.array[this.length++] = value;
  }
}

/** Like entries mostly lie close together, and a table this small stays in the processor's cache. */
const RECENT = 2 ** 15;

/** Numbers the distinct entries as they first occur. Gives each entry's number, and each number's first entry. */
export function distinct(
  values: Float32Array,
  size: number,
): { numbers: Uint32Array; firsts: Uint32Array } {
  const count = values.length / size;
  const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
  const numbers = new Uint32Array(count);
  const firsts = new Growing(Uint32Array);
  const hashes = new Growing(Int32Array);
  // Both hold an entry's place, from 1. The table grows with what is distinct, which may be far less than all.
  const recent = new Int32Array(count > RECENT ? RECENT : 1);
  let table = new Int32Array(64);
  for (let entry = 0; entry < count; entry++) {
    let hash = 0;
    for (let at = size * entry; at < size * (entry + 1); at++) {
      // Both zeros are one number.
      hash = Math.imul(hash ^ (values[at] === 0 ? 0 : bits[at]), 0x9e3779b1);
      hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
      hash ^= hash >>> 13;
    }
    let other = recent[hash & (recent.length - 1)] - 1;
    recent[hash & (recent.length - 1)] = entry + 1;
    let slot = (hash & (table.length - 1)) - 1;
    while (other < 0 || !areAlike(values, size, entry, other)) {
      slot = (slot + 1) & (table.length - 1);
      other = table[slot] - 1;
      if (other < 0) break;
    }
    numbers[entry] = other < 0 ? firsts.length : numbers[other];
    if (other >= 0) continue;
    table[slot] = entry + 1;
    firsts.push(entry);
    hashes.push(hash);
    if (2 * firsts.length > table.length) table = tableOf(firsts, hashes.array, 4 * table.length);
  }
  return { numbers, firsts: firsts.done() };
}

function tableOf(
  { array, length }: Growing<Uint32Array>,
  hashes: Int32Array,
  size: number,
): Int32Array<ArrayBuffer> {
  const table = new Int32Array(size);
  for (let number = 0; number < length; number++) {
    let slot = hashes[number] & (size - 1);
    while (table[slot]) slot = (slot + 1) & (size - 1);
    table[slot] = array[number] + 1;
  }
  return table;
}

export function areAlike(values: Numbers, size: number, a: number, b: number): boolean {
  for (let part = 0; part < size; part++)
    if (values[size * a + part] !== values[size * b + part]) return false;
  return true;
}

/** Calls `make` once for each object, for as long as that lives. */
export function cached<Key extends object, Result>(
  make: (key: Key) => Result,
): (key: Key) => Result {
  const made = new WeakMap<Key, Result>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as Result;
  };
}

/** Sets of numbers that can be joined. */
export class DisjointSets {
  private readonly parents: Uint32Array;

  constructor(count: number) {
    this.parents = sequence(count);
  }

  /** The lowest number in its set. */
  find(number: number): number {
    const { parents } = this;
    while (parents[number] !== number) number = parents[number] = parents[parents[number]];
    return number;
  }

  join(a: number, b: number): void {
    const first = this.find(a);
    const second = this.find(b);
    this.parents[Math.max(first, second)] = Math.min(first, second);
  }
}
