// The scripts that the user has added to this browser, and the plug-ins that they have agreed to.

import { Dexie, type Table } from 'dexie';
import type { Bundle } from '../script/bundle.ts';

export class Shelf {
  readonly scripts: Table<{ name: string; bytes: Uint8Array }, string>;
  readonly plugins: Table<Bundle & { addedAt: number }, string>;

  constructor(name = 'rigwire-shelf') {
    const database = new Dexie(name);
    database.version(1).stores({ scripts: 'name', plugins: 'name, addedAt' });
    this.scripts = database.table('scripts');
    this.plugins = database.table('plugins');
  }
}
