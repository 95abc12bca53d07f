/** Things that are shared by key, and freed once nothing has asked for them between two sweeps. */
export class Pool<Key, Resource extends { dispose(): void }> {
  /** How many resources all pools have made. */
  static made = 0;
  private readonly entries = new Map<Key, { resource: Resource; used: boolean }>();

  use(key: Key, create: () => Resource): Resource {
    let entry = this.entries.get(key);
    if (!entry) {
      entry = { resource: create(), used: false };
      this.entries.set(key, entry);
      Pool.made++;
    }
    entry.used = true;
    return entry.resource;
  }

  /** What has been asked for so far does not count at the next sweep. */
  begin(): void {
    for (const entry of this.entries.values()) entry.used = false;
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
