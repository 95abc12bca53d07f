// The render window's slots, in a database of their own. All scenes and tabs share it.

import { Dexie, type Table } from 'dexie';
import type { Picture } from '../../kit/define-monitor.ts';
import type { RenderResult } from '../../render/job.ts';
import type { Film, Output } from '../../render/outputs.ts';

/** Beyond so many, the oldest go. Those that are pinned do not count. */
const MAX_SLOTS = 24;

/** A finished render without its pixels. */
export interface Slot extends Omit<RenderResult, 'film'> {
  readonly id: string;
  /** The scene's. */
  readonly name: string;
  /** The scene's frame that it shows. Slots that were stored without one have none. */
  readonly frame?: number;
  readonly createdAt: number;
  readonly isPinned?: boolean;
  readonly film: Omit<Film, 'layers'>;
  readonly outputs: readonly Output[];
  readonly thumbnail: Picture<Uint8ClampedArray>;
}

export class RenderStore {
  private readonly database: Dexie;
  private readonly slots: Table<Slot, string>;
  private readonly layers: Table<[Output, Blob][], string>;

  constructor(name = 'rigwire-renders') {
    this.database = new Dexie(name);
    this.database.version(1).stores({ slots: 'id, createdAt', layers: '' });
    this.slots = this.database.table('slots');
    this.layers = this.database.table('layers');
  }

  /** The newest first. */
  list(): Promise<Slot[]> {
    return this.slots.orderBy('createdAt').reverse().toArray();
  }

  add(slot: Slot, layers: Film['layers']): Promise<void> {
    const blobs = [...layers].map(([output, values]): [Output, Blob] => [
      output,
      new Blob([values as BlobPart]),
    ]);
    return this.database.transaction('rw', this.slots, this.layers, async () => {
      await Promise.all([this.slots.put(slot), this.layers.put(blobs, slot.id)]);
      const loose = (await this.list()).filter(({ isPinned }) => !isPinned);
      for (const { id } of loose.slice(MAX_SLOTS)) await this.remove(id);
    });
  }

  async update(slot: Slot): Promise<void> {
    await this.slots.update(slot.id, { ...slot });
  }

  /** Nothing, if it has been removed. */
  async layersOf(id: string): Promise<Film['layers'] | undefined> {
    const blobs = await this.layers.get(id);
    return (
      blobs &&
      new Map(
        await Promise.all(
          blobs.map(
            async ([output, blob]) => [output, new Float32Array(await blob.arrayBuffer())] as const,
          ),
        ),
      )
    );
  }

  remove(id: string): Promise<void> {
    return this.database.transaction('rw', this.slots, this.layers, async () => {
      await Promise.all([this.slots.delete(id), this.layers.delete(id)]);
    });
  }
}
