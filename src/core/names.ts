// Looking up the names that people type.

import { closest, distance } from 'fastest-levenshtein';

/** The entry with this name, or else the first one that differs from it only in letter case. */
export function findName<T>(entries: ReadonlyMap<string, T>, name: string): T | undefined {
  const exact = entries.get(name);
  if (exact !== undefined) return exact;
  const lower = name.toLowerCase();
  for (const [key, entry] of entries) if (key.toLowerCase() === lower) return entry;
  return undefined;
}

/** The end of an error message that offers the nearest name, or nothing if none is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  const candidates = [...known];
  if (!candidates.length || name.length > 100) return '';
  const nearest = closest(name, candidates);
  return distance(name, nearest) <= 1 + name.length / 4 ? `; did you mean ${nearest}?` : '';
}
