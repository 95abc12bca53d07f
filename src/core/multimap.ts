/** A set of ids for each key. Most keys have one id, which is then held without a Set. */
export class Multimap {
  private readonly entries = new Map<string, string | Set<string>>();

  get(key: string): Iterable<string> {
    const entry = this.entries.get(key) ?? [];
    return typeof entry === 'string' ? [entry] : entry;
  }

  has(key: string): boolean {
    return this.entries.has(key);
  }

  add(key: string, id: string): void {
    const entry = this.entries.get(key);
    if (entry === undefined) this.entries.set(key, id);
    else if (typeof entry !== 'string') entry.add(id);
    else if (entry !== id) this.entries.set(key, new Set([entry, id]));
  }

  delete(key: string, id: string): void {
    const entry = this.entries.get(key);
    const emptied = typeof entry === 'object' ? entry.delete(id) && !entry.size : entry === id;
    if (emptied) this.entries.delete(key);
  }
}
