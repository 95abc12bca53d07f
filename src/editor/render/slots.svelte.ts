// The finished renders, and which of them the window shows.

import { messageOf } from '../../core/errors.ts';
import type { Picture } from '../../kit/define-monitor.ts';
import type { RenderResult } from '../../render/job.ts';
import type { Film } from '../../render/outputs.ts';
import { develop } from '../../render/process/develop.ts';
import type { Processing } from '../../render/settings.ts';
import { randomId } from '../storage/autosave.ts';
import { RenderStore, type Slot } from '../storage/renders.ts';
import { t } from '../locale.svelte.ts';
import type { Notices } from '../notices.svelte.ts';

const THUMBNAIL = { width: 192, height: 108 };
const STORE_DELAY = 300;

export type LoadedSlot = Slot & RenderResult;

/** Scaled down with a box filter. */
function thumbnailOf({ film, shot, processing }: RenderResult): Picture<Uint8ClampedArray> {
  const {
    data,
    width: across,
    height: down,
  } = develop(film, shot.bake?.output ?? 'color', processing);
  const step = Math.ceil(Math.max(across / THUMBNAIL.width, down / THUMBNAIL.height));
  const width = Math.ceil(across / step);
  const height = Math.ceil(down / step);
  const sums = new Float32Array(4 * width * height);
  const counts = new Uint32Array(width * height);
  for (let at = 0; at < across * down; at++) {
    const place = Math.floor((at % across) / step) + width * Math.floor(at / across / step);
    for (let part = 0; part < 4; part++) sums[4 * place + part] += data[4 * at + part];
    counts[place]++;
  }
  return { width, height, data: Uint8ClampedArray.from(sums, (sum, at) => sum / counts[at >> 2]) };
}

export class Slots {
  list = $state.raw<readonly Slot[]>([]);
  /** The one that is shown, and the one that it is compared with. */
  first = $state.raw<LoadedSlot>();
  second = $state.raw<LoadedSlot>();
  private readonly store = new RenderStore();
  /** The pixels of those that the browser could not store. */
  private readonly unstored = new Map<string, Film['layers']>();
  private readonly timers = new Map<string, ReturnType<typeof setTimeout>>();

  constructor(private readonly notices: Notices) {}

  async refresh(): Promise<void> {
    const stored = await this.store.list().catch(() => []);
    const own = this.list.filter(({ id }) => this.unstored.has(id) || this.timers.has(id));
    this.list = [...own, ...stored.filter(({ id }) => !own.some((slot) => slot.id === id))].sort(
      (a, b) => b.createdAt - a.createdAt,
    );
    if (!this.first && this.list.length) await this.show(this.list[0]);
  }

  /** `name` and `fps` are the scene's. */
  async add(result: RenderResult, name: string, fps: number): Promise<void> {
    const { layers, ...film } = result.film;
    const createdAt = Math.max(Date.now(), (this.list[0]?.createdAt ?? 0) + 1);
    const slot: Slot = {
      ...result,
      film,
      id: randomId(),
      name,
      frame: result.shot.frame ?? result.shot.time * fps,
      createdAt,
      outputs: [...layers.keys()],
      thumbnail: thumbnailOf(result),
    };
    this.list = [slot, ...this.list];
    this.first = { ...slot, ...result };
    await this.store.add(slot, layers).catch((error) => {
      this.unstored.set(slot.id, layers);
      this.notices.show(
        'warning',
        t(
          'This browser cannot store the render (%1). It lasts only as long as this tab.',
          messageOf(error),
        ),
      );
    });
    await this.refresh();
  }

  async show(slot: Slot): Promise<void> {
    this.first = (await this.load(slot)) ?? this.first;
    if (this.second?.id === slot.id) this.second = undefined;
  }

  /** A second call ends the comparison. */
  async compare(slot: Slot): Promise<void> {
    this.second = this.second?.id === slot.id ? undefined : await this.load(slot);
  }

  process(changes: Partial<Processing>): void {
    const { first } = this;
    if (!first) return;
    const processed = { ...first, processing: { ...first.processing, ...changes } };
    const { id, processing } = processed;
    const store = (): void => {
      this.timers.delete(id);
      this.change(id, { thumbnail: thumbnailOf(processed) });
    };
    this.first = processed;
    this.list = this.list.map((slot) => (slot.id === id ? { ...slot, processing } : slot));
    clearTimeout(this.timers.get(id));
    this.timers.set(id, setTimeout(store, STORE_DELAY));
  }

  change(id: string, changes: Partial<Slot>): void {
    this.list = this.list.map((slot) => (slot.id === id ? { ...slot, ...changes } : slot));
    const slot = this.list.find((own) => own.id === id);
    if (slot && !this.unstored.has(id)) void this.notices.attempt(() => this.store.update(slot));
  }

  async remove({ id }: Slot): Promise<void> {
    if (!this.unstored.delete(id)) await this.store.remove(id);
    this.list = this.list.filter((slot) => slot.id !== id);
    if (this.second?.id === id) this.second = undefined;
    if (this.first?.id === id) this.first = undefined;
    await this.refresh();
  }

  private async load(slot: Slot): Promise<LoadedSlot | undefined> {
    const layers = this.unstored.get(slot.id) ?? (await this.store.layersOf(slot.id));
    if (!layers) this.list = this.list.filter(({ id }) => id !== slot.id);
    return layers && { ...slot, film: { ...slot.film, layers } };
  }
}
