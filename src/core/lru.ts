// The one cache with a budget: beyond it, the least recently used entries are dropped.

export interface LruOptions<Key, Value> {
  /** What an entry counts towards the budget. Left out, each counts as one. */
  readonly sizeOf?: (value: Value) => number;
  /** So many entries stay, however large they are. */
  readonly atLeast?: number;
  /** Hears of each value that leaves the cache, for whatever reason. */
  readonly onDrop?: (value: Value, key: Key) => void;
}

export class Lru<Key, Value> {
  /** A Map keeps its order, so the entry that was used last comes last. */
  private readonly entries = new Map<Key, { value: Value; size: number }>();
  private used = 0;

  constructor(
    readonly budget: number,
    private readonly options: LruOptions<Key, Value> = {},
  ) {}

  /** It does not count as a use. */
  has(key: Key): boolean {
    return this.entries.has(key);
  }

  get(key: Key): Value | undefined {
    const entry = this.entries.get(key);
    if (!entry) return undefined;
    this.entries.delete(key);
    this.entries.set(key, entry);
    return entry.value;
  }

  /** Setting a value again measures it again. */
  set(key: Key, value: Value): Value {
    const { sizeOf, atLeast = 1, onDrop } = this.options;
    const old = this.entries.get(key);
    const size = sizeOf?.(value) ?? 1;
    this.entries.delete(key);
    this.entries.set(key, { value, size });
    this.used += size - (old?.size ?? 0);
    if (old && old.value !== value) onDrop?.(old.value, key);
    for (const oldest of this.entries.keys()) {
      if (this.used <= this.budget || this.entries.size <= atLeast) break;
      this.delete(oldest);
    }
    return value;
  }

  getOrCreate(key: Key, create: () => Value): Value {
    return this.get(key) ?? this.set(key, create());
  }

  delete(key: Key): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    this.entries.delete(key);
    this.used -= entry.size;
    this.options.onDrop?.(entry.value, key);
  }

  clear(): void {
    for (const key of this.entries.keys()) this.delete(key);
  }
}
