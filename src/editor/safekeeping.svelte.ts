// How safe the open scene is in this browser: whether it is stored, and whether the browser has promised to keep it.

import { messageOf } from '../core/errors.ts';
import type { SaveState } from './storage/autosave.ts';
import { isStorageFull } from './storage/frames.ts';
import { t } from './locale.svelte.ts';

export class Safekeeping {
  /** It is `deleted` when something else has taken the scene out of the browser. */
  state = $state<SaveState | 'deleted'>('saved');
  /** Why the browser does not store the scene, while it does not. */
  failure = $state<string>();
  /** Whether the browser has refused persistent storage, and so may delete every scene when it needs room. */
  isEvictable = $state(false);
  private hasAsked = false;

  /** Whether this tab has the only copy in the browser. */
  get isAtRisk(): boolean {
    return this.state === 'failed' || this.state === 'deleted';
  }

  note(state: SaveState | 'deleted', error?: unknown): void {
    if (state === 'saving' && this.state === 'failed') return;
    this.state = state;
    if (state !== 'failed') this.failure = undefined;
    else this.failure = isStorageFull(error) ? t('its storage is full') : messageOf(error);
  }

  /** It asks once. Some browsers put the question to the user, so it waits until there is work to keep. */
  async askToPersist(): Promise<void> {
    if (this.hasAsked) return;
    this.hasAsked = true;
    this.isEvictable = !(await navigator.storage?.persist?.().catch(() => false));
  }
}
