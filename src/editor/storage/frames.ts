// Simulated frames in the browser, by key. They have a database of their own, which all tabs share and
// which can be lost without harm (S6).

import { Dexie, type Table } from 'dexie';

const DEFAULT_BUDGET = 2e9;

interface Entry {
  readonly key: string;
  readonly size: number;
  readonly usedAt: number;
}

export interface Usage {
  /** In bytes. */
  readonly size: number;
  readonly budget: number;
}

export function isStorageFull(error: unknown): boolean {
  const { name, inner } = error as { name?: string; inner?: { name?: string } };
  return [name, inner?.name].includes('QuotaExceededError');
}

export class FrameStore {
  private readonly database: Dexie;
  private readonly entries: Table<Entry, string>;
  private readonly blobs: Table<Blob, string>;
  private readonly totals: Table<number, keyof Usage>;
  private lastUse = 0;

  constructor(name = 'rigwire-frames') {
    this.database = new Dexie(name, { chromeTransactionDurability: 'relaxed' });
    this.database.version(1).stores({ entries: 'key, usedAt', blobs: '', totals: '' });
    this.entries = this.database.table('entries');
    this.blobs = this.database.table('blobs');
    this.totals = this.database.table('totals');
  }

  keys(): Promise<string[]> {
    return this.entries.toCollection().primaryKeys();
  }

  async usage(): Promise<Usage> {
    const [size = 0, budget = DEFAULT_BUDGET] = await this.totals.bulkGet(['size', 'budget']);
    return { size, budget };
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    const blob = await this.blobs.get(key);
    if (!blob) return undefined;
    this.entries.update(key, { usedAt: this.now() }).catch(() => undefined);
    return new Uint8Array(await blob.arrayBuffer());
  }

  /** Makes room by dropping the frames that were used longest ago, and gives their keys. */
  put(key: string, bytes: Uint8Array): Promise<string[]> {
    const blob = new Blob([bytes as BlobPart]);
    const entry = { key, size: bytes.length, usedAt: this.now() };
    return this.transaction(async () => {
      const { size, budget } = await this.usage();
      if (entry.size > budget) return [key];
      if (await this.entries.get(key)) return [];
      await Promise.all([this.entries.put(entry), this.blobs.put(blob, key)]);
      return this.shrink(size + entry.size, budget);
    });
  }

  remove(key: string): Promise<void> {
    return this.transaction(async () => {
      const [{ size }, entry] = await Promise.all([this.usage(), this.entries.get(key)]);
      await this.drop([key], size - (entry?.size ?? 0));
    });
  }

  setBudget(budget: number): Promise<void> {
    return this.transaction(async () => {
      await this.totals.put(budget, 'budget');
      await this.shrink((await this.usage()).size, budget);
    });
  }

  clear(): Promise<void> {
    return this.transaction(async () => {
      await Promise.all([this.entries.clear(), this.blobs.clear(), this.totals.delete('size')]);
    });
  }

  private async shrink(size: number, budget: number): Promise<string[]> {
    const keys: string[] = [];
    await this.entries
      .orderBy('usedAt')
      .until(() => size <= budget)
      .each((entry) => {
        keys.push(entry.key);
        size -= entry.size;
      });
    await this.drop(keys, size);
    return keys;
  }

  private async drop(keys: string[], sizeLeft: number): Promise<void> {
    await Promise.all([
      this.entries.bulkDelete(keys),
      this.blobs.bulkDelete(keys),
      this.totals.put(sizeLeft, 'size'),
    ]);
  }

  /** It rises even within a millisecond. */
  private now(): number {
    return (this.lastUse = Math.max(Date.now(), this.lastUse + 0.001));
  }

  private transaction<T>(work: () => Promise<T>): Promise<T> {
    return this.database.transaction('rw', this.database.tables, work);
  }
}
