// The browser's store as a cache for the simulator, which cannot wait for it. Frames are loaded into
// memory before a step needs them, and written behind it.

import { messageOf } from '../../core/errors.ts';
import { MemoryCache, type Checkpoint, type FrameUse } from '../../simulate/cache.ts';
import { encodeCheckpoint, readCheckpoint } from '../../simulate/checkpoint-file.ts';
import { sizeOf } from '../../simulate/plain-data.ts';
import { isStorageFull, type FrameStore } from './frames.ts';

const IN_MEMORY = 300e6;
/** With more bytes than this waiting to be written, frames that were only passed through are let go. */
const MAX_BACKLOG = 100e6;
/** Such a frame takes longer to store than to compute, so on the way only one now and then is kept. */
const LARGE = 8e6;
const LARGE_INTERVAL = 2000;

export class StoredCache extends MemoryCache {
  /** Why the store takes no frames, if it does not. */
  failure?: string;
  private stored = new Set<string>();
  private readonly waiting = new Map<string, Uint8Array>();
  private backlog = 0;
  private nextLarge = 0;
  private writing: Promise<void> = Promise.resolve();

  constructor(readonly store: FrameStore) {
    super(IN_MEMORY, IN_MEMORY / 16);
  }

  isStored(key: string): boolean {
    return this.stored.has(key) || this.waiting.has(key);
  }

  /** Learns what other tabs have added and removed. */
  async refresh(): Promise<void> {
    this.stored = new Set(await this.store.keys().catch(() => []));
  }

  /** Says whether the frame is in memory now. One that is damaged is removed from the store. */
  async load(key: string): Promise<boolean> {
    if (this.get(key)) return true;
    if (!this.isStored(key)) return false;
    const bytes = this.waiting.get(key) ?? (await this.store.get(key).catch(() => undefined));
    const frame = bytes && readCheckpoint(bytes, key);
    if (frame) this.put(frame);
    else if (this.stored.delete(key)) await this.store.remove(key).catch(() => undefined);
    return frame !== undefined;
  }

  override offer(frame: Checkpoint, use: FrameUse): void {
    super.offer(frame, use);
    if (this.isBehind || !use.isShown) return;
    if (sizeOf(frame) > LARGE) {
      if (performance.now() < this.nextLarge) return;
      this.nextLarge = performance.now() + LARGE_INTERVAL;
    }
    this.keep(frame);
  }

  get isBehind(): boolean {
    return this.backlog > MAX_BACKLOG;
  }

  override keep(frame: Checkpoint): void {
    const { key } = frame;
    if (this.failure !== undefined || this.isStored(key)) return;
    const bytes = encodeCheckpoint(frame);
    this.waiting.set(key, bytes);
    this.backlog += bytes.length;
    this.writing = this.writing.then(async () => {
      if (this.waiting.has(key) && this.failure === undefined) await this.write(key, bytes);
      this.waiting.delete(key);
      this.backlog -= bytes.length;
    });
  }

  /** Settles when all that was kept has been written, or has failed to be. */
  flush(): Promise<void> {
    return this.writing;
  }

  override clear(): void {
    super.clear();
    this.waiting.clear();
    this.stored.clear();
    this.writing = this.writing.then(async () => {
      this.failure = await this.store.clear().then(() => undefined, causeOf);
      this.stored.clear();
    });
  }

  private async write(key: string, bytes: Uint8Array): Promise<void> {
    try {
      const dropped = await this.store.put(key, bytes);
      this.stored.add(key);
      for (const other of dropped) this.stored.delete(other);
    } catch (error) {
      this.failure = causeOf(error);
    }
  }
}

function causeOf(error: unknown): string {
  return isStorageFull(error) ? 'its storage is full' : messageOf(error);
}
