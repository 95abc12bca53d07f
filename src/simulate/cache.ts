// The one cache of all solvers. Frames wait in it by key, and any of them may be gone at any time (S6).

import { Lru } from '../core/lru.ts';
import { ColumnBuffer } from '../geometry/column-buffer.ts';
import { copyOf, sizeOf } from './plain-data.ts';

/** A frame as it is cached: plain data, with the key of its step (S4). */
export interface Checkpoint {
  readonly key: string;
  readonly time: number;
}

/** What a step that was only passed through is good for. */
export interface FrameUse {
  /** Its solver wants it kept, so that going back does not mean starting again. */
  readonly isWaypoint: boolean;
  /** Some frame of the scene shows it. */
  readonly isShown: boolean;
  /** If it can copy a frame into memory that it is given, waypoints make no garbage. */
  readonly solver?: { copyInto?(frame: Checkpoint, buffer: ColumnBuffer): Checkpoint };
}

interface Entry {
  readonly value: unknown;
  readonly size: number;
  /** The memory of a waypoint that nobody has asked for. Nothing else refers to it, so it can serve another. */
  buffer?: ColumnBuffer;
}

/** The cache in memory. Its subclasses add a folder, or the browser's database. */
export class MemoryCache {
  /** It keeps two frames however large they are, to blend between. */
  readonly memory: Lru<string, Entry>;
  private spare?: ColumnBuffer;

  /** Both are in bytes. A waypoint that is larger than `largestWaypoint` is not worth its copy. */
  constructor(
    budget = 64e6,
    private readonly largestWaypoint = 2e6,
  ) {
    this.memory = new Lru(budget, {
      sizeOf: ({ size }) => size,
      atLeast: 2,
      onDrop: ({ buffer }) => (this.spare ??= buffer),
    });
  }

  has(key: string): boolean {
    return this.memory.has(key);
  }

  get(key: string): Checkpoint | undefined {
    const entry = this.memory.get(key);
    if (entry) entry.buffer = undefined;
    return entry?.value as Checkpoint | undefined;
  }

  /** Hears of each step that is computed, and copies what it keeps. */
  offer(frame: Checkpoint, { isWaypoint, solver }: FrameUse): void {
    if (!isWaypoint || sizeOf(frame) >= this.largestWaypoint) return;
    if (!solver?.copyInto) return this.put(copyOf(frame));
    const buffer = this.spare ?? new ColumnBuffer(1);
    this.spare = undefined;
    const value = solver.copyInto(frame, buffer);
    const size = Math.max(sizeOf(value), buffer.words.byteLength);
    this.memory.set(frame.key, { value, size, buffer });
  }

  /** Takes a copy of a frame that is being baked. */
  keep(frame: Checkpoint): void {
    if (!this.memory.has(frame.key)) this.put(copyOf(frame));
  }

  /** The frame must never change. */
  put(frame: Checkpoint): void {
    this.memory.set(frame.key, { value: frame, size: sizeOf(frame) });
  }

  clear(): void {
    this.memory.clear();
    this.spare = undefined;
  }
}
