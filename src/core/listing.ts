import type { Warn } from './errors.ts';

const MOST_NAMED = 12;

/** One warning about any number of things, or none about none. The log has those that do not fit. */
export function warnOfAll(warn: Warn, heading: string, things: readonly string[]): void {
  if (!things.length) return;
  const rest = things.slice(MOST_NAMED);
  const text = `${heading} ${things.slice(0, MOST_NAMED).join(', ')}`;
  if (rest.length) warn(`${text}, and ${rest.length} more`, { sections: [['The others', rest]] });
  else warn(text);
}
