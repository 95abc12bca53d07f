// An item that a recorded macro makes gets another id where the recorded one is taken. So a comment
// after the command says which id it had, and a replay sends the later lines to the item of this time.

import type { Store } from '../../document/store.ts';

/** The id that a command's item had when it was recorded. `number` counts the command's items from 1. */
export interface MadeItem {
  readonly number: number;
  readonly id: string;
}

const COMMENT =
  /^\s*# Made item ([1-9]\d*): ("(?:[^"\\\p{Cc}]|\\["\\/bfnrt]|\\u[\da-f]{4})*")\s*$/u;

export function formatMadeItem({ number, id }: MadeItem): string {
  const text = JSON.stringify(id).replace(
    /\p{Cc}/gu,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return `# Made item ${number}: ${text}`;
}

/** Gives nothing for any other line. */
export function parseMadeItem(line: string): MadeItem | undefined {
  const [, number, id] = COMMENT.exec(line) ?? [];
  return id ? { number: Number(number), id: JSON.parse(id) as string } : undefined;
}

/** Returns the function that stops watching, and gives the ids of the items added, in order. */
export function watchAdditions(store: Store): () => string[] {
  const added = new Set<string>();
  const stop = store.observe(({ kind, key, before, after }) => {
    if (kind !== 'item') return;
    if (!after) added.delete(key);
    else if (!before) added.add(key);
  });
  return () => {
    stop();
    return [...added];
  };
}

/** Items whose ids have one stem compete for them: `cube`, `cube_2` and so on. */
export const stemOfId = (id: string): string => id.replace(/_\d+/g, '');
