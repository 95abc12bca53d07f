// Values that a program has set through handles, which take the place of constants. They are not in the document.

/** It is in force once `order` is above 0, and one with a higher `order` wins. */
export interface Override {
  readonly id: string;
  readonly path: string;
  value: unknown;
  order: number;
}

export class Overrides {
  private readonly byItem = new Map<string, Map<string, Override>>();
  /** It rises with each change. */
  revision = 0;
  /** It rises only when an override begins or ends. */
  turnover = 0;

  /** The one record of a port's override, for a handle to keep and pass to `set`. */
  recordOf(id: string, path: string): Override {
    const paths = this.byItem.get(id) ?? new Map<string, Override>();
    const record = paths.get(path) ?? { id, path, value: undefined, order: 0 };
    this.byItem.set(id, paths.set(path, record));
    return record;
  }

  set(record: Override, value: unknown): void {
    if (!record.order) this.turnover++;
    record.value = value;
    record.order = ++this.revision;
  }

  end(id: string, matches: (path: string) => boolean): void {
    for (const record of this.byItem.get(id)?.values() ?? []) {
      if (!record.order || !matches(record.path)) continue;
      record.order = 0;
      this.revision++;
      this.turnover++;
    }
  }

  /** Takes over those of another copy of the scene. */
  adopt(others: readonly Override[]): void {
    for (const { id, path, value } of others) this.set(this.recordOf(id, path), value);
  }

  /** Copies of those in force, the earliest first. */
  list(): Override[] {
    const all = [...this.byItem.values()].flatMap((paths) => [...paths.values()]);
    return all
      .filter(({ order }) => order)
      .sort((a, b) => a.order - b.order)
      .map((record) => ({ ...record }));
  }
}
