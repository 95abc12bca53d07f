// A folder of frames, each in a file named by its key. Several programs can fill one at once.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Warn } from '../core/errors.ts';
import { replaceFiles } from '../scene/files/replace-files.ts';
import { MemoryCache, type Checkpoint } from '../simulate/cache.ts';
import { encodeCheckpoint, readCheckpoint } from '../simulate/checkpoint-file.ts';

export class FrameFolder extends MemoryCache {
  /** The keys of the files that were read, and of those that were written. */
  readonly found = new Set<string>();
  readonly written = new Set<string>();
  /** The size of the frames that are kept, and wait to be written. */
  pendingBytes = 0;
  private readonly pending = new Map<string, Uint8Array>();
  private readonly damaged = new Set<string>();

  /** Unless it `isWritable`, frames that are baked stay in memory. */
  constructor(
    private readonly folder: string,
    private readonly isWritable: boolean,
    private readonly warn: Warn,
  ) {
    super();
  }

  override has(key: string): boolean {
    return super.has(key) || this.hasFile(key);
  }

  override get(key: string): Checkpoint | undefined {
    if (super.has(key) || !this.hasFile(key)) return super.get(key);
    const frame = this.read(key);
    if (frame) this.put(frame);
    else this.warn(`${this.fileOf(key)} is damaged, so the frame is computed again`);
    (frame ? this.found : this.damaged).add(key);
    return frame;
  }

  /** Its file appears at the next `flush`. */
  override keep(frame: Checkpoint): void {
    const { key } = frame;
    if (!this.isWritable) return super.keep(frame);
    if (this.found.has(key) || this.written.has(key) || this.pending.has(key)) return;
    const bytes = encodeCheckpoint(frame);
    this.pending.set(key, bytes);
    this.pendingBytes += bytes.length;
  }

  async flush(): Promise<void> {
    const frames = [...this.pending];
    this.pending.clear();
    this.pendingBytes = 0;
    await replaceFiles(frames.map(([key, bytes]) => [this.fileOf(key), bytes]));
    for (const [key] of frames) {
      this.written.add(key);
      this.damaged.delete(key);
    }
  }

  private read(key: string): Checkpoint | undefined {
    try {
      return readCheckpoint(readFileSync(this.fileOf(key)), key);
    } catch {
      return undefined;
    }
  }

  private hasFile(key: string): boolean {
    return !this.damaged.has(key) && existsSync(this.fileOf(key));
  }

  private fileOf(key: string): string {
    return join(this.folder, `${key}.frame`);
  }
}
