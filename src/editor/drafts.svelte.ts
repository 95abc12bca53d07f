// Text that is being typed into a field, and is not yet in the scene. Whatever saves or leaves the scene commits it first.

import type { Attachment } from 'svelte/attachments';
import { Deferred } from './deferred.ts';

/** In milliseconds: how long a text of many lines waits before it is committed while it is typed. */
const PAUSE = 300;

class Draft {
  private committer = $state.raw<() => void>();

  get isPending(): boolean {
    return this.committer !== undefined;
  }

  /** A field says that it has been typed into, and how that is committed. */
  begin(committer: () => void): void {
    this.committer = committer;
  }

  /** Says whether that field had a draft. */
  end(committer: () => void): boolean {
    if (this.committer !== committer) return false;
    this.committer = undefined;
    return true;
  }

  commit(): void {
    this.committer?.();
  }
}

/** Only one field has the keyboard, so there is one draft. */
export const draft = new Draft();

/**
 * Makes an input or a text area show a text of the scene, and edit it. Enter or leaving the field commits a line, and
 * Escape takes it back. A text area commits as it is typed, and the commits of one visit share a gesture.
 */
export function editsText(
  read: () => string,
  write: (text: string, gesture?: object) => unknown,
): Attachment<HTMLInputElement | HTMLTextAreaElement> {
  return (field) => {
    const isLive = field instanceof HTMLTextAreaElement;
    const listening = new AbortController();
    let isTyped = false;
    let isFirstPress = false;
    let gesture = {};
    const committing = new Deferred(commit, PAUSE);

    function show(): void {
      if (listening.signal.aborted) return;
      const text = read();
      const isInUse = isTyped || (isLive && document.activeElement === field);
      if (!isInUse && field.value !== text) field.value = text;
    }

    function settle(): boolean {
      committing.cancel();
      isTyped = false;
      return draft.end(commit);
    }

    /** Afterwards the field shows what the scene has, which is the old text if the new one was refused. */
    function commit(): void {
      if (!settle() || field.value === read()) return;
      void Promise.resolve(write(field.value, isLive ? gesture : undefined)).then(show);
    }

    const listeners: Record<string, (event: Event) => void> = {
      input() {
        isTyped = true;
        draft.begin(commit);
        if (isLive) committing.postpone();
      },
      keydown(event) {
        const { key, isComposing } = event as KeyboardEvent;
        if (isLive || isComposing) return;
        if (key === 'Enter') commit();
        if (key === 'Escape' && settle()) show();
      },
      focus: () => (gesture = {}),
      // The first click on a line selects all of it, to be typed over, unless it has dragged over a part.
      pointerdown: () => (isFirstPress = document.activeElement !== field),
      click() {
        if (isFirstPress && !isLive && field.selectionStart === field.selectionEnd) field.select();
      },
      blur: commit,
    };
    for (const [type, listener] of Object.entries(listeners))
      field.addEventListener(type, listener, { signal: listening.signal });
    $effect(show);
    return () => {
      listening.abort();
      queueMicrotask(settle);
    };
  };
}
