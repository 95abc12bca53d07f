// A page that closes cannot wait for its database. So it leaves a scene that is not stored yet in local storage,
// which is written at once, and the next page to start puts it into the library.

import type { LastEdits } from './library.ts';

const PREFIX = 'rigwire.lastEdits.';

/** Says whether there was room for them. */
export function leaveLastEdits(edits: LastEdits): boolean {
  try {
    localStorage.setItem(PREFIX + edits.entry.id, JSON.stringify(edits));
    return true;
  } catch {
    return false;
  }
}

export function listLastEdits(): LastEdits[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.map((key) => JSON.parse(localStorage.getItem(key) ?? ''));
  } catch {
    return [];
  }
}

export function dropLastEdits(id: string): void {
  try {
    localStorage.removeItem(PREFIX + id);
  } catch {
    // Where local storage is blocked, none were left.
  }
}
