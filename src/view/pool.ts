/** Things that are shared by key, and freed once nothing has asked for them between two sweeps. */
export class Pool<Key, Resource extends { dispose(): void }> {
  private readonly entries = new Map<Key, { resource: Resource; used: boolean }>();

  use(key: Key, create: () => Resource): Resource {
    let entry = this.entries.get(key);
    if (!entry) this.entries.set(key, (entry = { resource: create(), used: true }));
    entry.used = true;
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
