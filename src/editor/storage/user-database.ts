// The scripts that the user has added to this browser, the plug-ins that they have agreed to, and their clipboard.

import { Dexie, type Table } from 'dexie';
import type { Losses } from '../../commands/clipboard.ts';
import type { Bundle } from '../../commands/script/bundle.ts';

export class UserDatabase {
  readonly scripts: Table<{ name: string; bytes: Uint8Array }, string>;
  readonly plugins: Table<Bundle & { addedAt: number }, string>;
  /** One entry: a zipped scene of what was copied last, in any tab. */
  readonly clipboard: Table<
    { bytes: Uint8Array; ids: readonly string[]; losses?: Losses; stamp: string },
    number
  >;

  constructor(name = 'rigwire-shelf') {
    const database = new Dexie(name);
    database.version(1).stores({ scripts: 'name', plugins: 'name, addedAt', clipboard: '' });
    this.clipboard = database.table('clipboard');
    this.scripts = database.table('scripts');
    this.plugins = database.table('plugins');
  }
}
