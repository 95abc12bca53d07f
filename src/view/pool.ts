/** Things that are shared by key, and freed once nothing has asked for them between two sweeps. */
export class Pool<Key, Resource extends { dispose(): void }> {
  /** How many resources all pools have made. */
  static made = 0;
  /** It is off in a frame that visits only some users and ends in no sweep. What is asked for then does not count. */
  static isCounting = true;
  private readonly entries = new Map<Key, { resource: Resource; used: boolean }>();

  use(key: Key, create: () => Resource): Resource {
    let entry = this.entries.get(key);
    if (!entry) {
      entry = { resource: create(), used: false };
      this.entries.set(key, entry);
      Pool.made++;
    }
    entry.used ||= Pool.isCounting;
    return entry.resource;
  }

  sweep(): void {
    for (const [key, entry] of this.entries) {
      if (!entry.used) {
        entry.resource.dispose();
        this.entries.delete(key);
      }
      entry.used = false;
    }
  }
}
