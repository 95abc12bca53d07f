// A recorded macro. It belongs to the session, and a `Recorder` adds to it.

import type { History, Step } from '../history.ts';
import { linesIn, macroOf, withoutUndone, type Entry, type ReplayState } from './recorded-lines.ts';

/** A scene, known by its undo history. */
interface Recorded {
  readonly history: History;
}

export class Recording {
  readonly entries: Entry[] = [];
  /** The entries of the blocks that have not yet ended, the innermost last. */
  readonly pending: Entry[][] = [];
  /** All that its commands have opened, by the paths from the macro. */
  readonly opened = new Map<string, Uint8Array>();
  /** The ids of the items that its commands have made. */
  readonly made = new Set<string>();
  /** What a replay has so far. At first nothing is known of that. */
  expected: ReplayState = {};
  private readonly earlier: ReadonlySet<Step>;
  /** Of the scene that is being recorded. */
  private history?: History;

  constructor({ history }: Recorded) {
    this.history = history;
    this.earlier = history.steps();
  }

  get isOn(): boolean {
    return this.history !== undefined;
  }

  get text(): string {
    return macroOf(this.entries);
  }

  /** The files that the text needs, by their paths from the macro. */
  get files(): Map<string, Uint8Array> {
    const needed = new Set(linesIn(withoutUndone(this.entries)).flatMap(({ paths = [] }) => paths));
    return new Map([...this.opened].filter(([path]) => needed.has(path)));
  }

  follows({ history }: Recorded): boolean {
    return history === this.history;
  }

  /** Goes on in a scene that has taken over this one's document and undo steps. */
  moveTo({ history }: Recorded): void {
    if (this.isOn) this.history = history;
  }

  /** Whether it has a command of this name. */
  has(name: string): boolean {
    const entries = [...this.entries, ...this.pending.flat()];
    return linesIn(entries).some(({ invocation }) => invocation.name === name);
  }

  /** Why a step cannot be undone or redone: a replay would not have it. */
  refusal(step: Step | undefined): string | undefined {
    if (!this.isOn || !step || !this.earlier.has(step)) return undefined;
    return 'that step is older than the macro that is being recorded; stop recording first';
  }

  stop(): void {
    this.history = undefined;
  }
}
