// Where frames wait to be used again, by key. Any of them may be gone at any time (S6).

import { copyCloud, type Frame } from '../geometry/cloud.ts';
import { decodeFrames } from '../geometry/frame-file.ts';
import type { Checkpoint } from './stepper.ts';
import type { Timeline } from './timeline.ts';

export interface FrameCache {
  has(key: string): boolean;
  get(key: string): Checkpoint | undefined;
  /** Hears of each step that is computed. It must copy what it keeps. */
  offer(frame: Checkpoint, step: number, timeline: Timeline): void;
  /** Takes a frame that is being baked. */
  keep(frame: Checkpoint): void;
  clear(): void;
}

export function sizeOf({ count, columns, events }: Frame): number {
  return 4 * count * (columns.size + 1) + events.byteLength + 1024;
}

/** Nothing, if the bytes are damaged or belong to another key. */
export function readCheckpoint(bytes: Uint8Array, key: string): Checkpoint | undefined {
  try {
    return (decodeFrames(bytes) as Checkpoint[]).find((frame) => frame.key === key);
  } catch {
    return undefined;
  }
}

/** Drops the least recently used frames beyond its budget, but keeps two to blend between. */
export class MemoryCache implements FrameCache {
  private readonly frames = new Map<string, Checkpoint>();
  private size = 0;

  constructor(private readonly budget = 32e6) {}

  has(key: string): boolean {
    return this.frames.has(key);
  }

  get(key: string): Checkpoint | undefined {
    const frame = this.frames.get(key);
    if (frame && this.frames.delete(key)) this.frames.set(key, frame);
    return frame;
  }

  /** On its own it keeps a small frame now and then, so that going back does not mean starting again. */
  offer(frame: Checkpoint, step: number): void {
    if (step % 30 === 0 && sizeOf(frame) < this.budget / 16) this.put(copyCloud(frame));
  }

  keep(frame: Checkpoint): void {
    if (!this.frames.has(frame.key)) this.put(copyCloud(frame));
  }

  put(frame: Checkpoint): void {
    if (this.frames.has(frame.key)) return;
    this.frames.set(frame.key, frame);
    this.size += sizeOf(frame);
    for (const [key, oldest] of this.frames) {
      if (this.size <= this.budget || this.frames.size <= 2) return;
      this.frames.delete(key);
      this.size -= sizeOf(oldest);
    }
  }

  clear(): void {
    this.frames.clear();
    this.size = 0;
  }
}
