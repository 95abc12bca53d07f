// Brings a file of any earlier format version up to the current one, a version at a time.

import { InputError } from '../core/errors.ts';
import { FORMAT_VERSION } from './schema.ts';

type Json = Record<string, unknown>;

export interface Migration {
  /** Says what changes, and names the migration's test. */
  readonly name: string;
  /** The version that it reads. It gives the next one. */
  readonly from: number;
  upgrade(file: Json): Json;
}

/** A change to the format raises FORMAT_VERSION and adds its step here. */
export const MIGRATIONS: readonly Migration[] = [
  // Version 2 only adds: files of keys, and fields that a stored mesh or a frozen cache may have. So nothing is
  // rewritten, and the number is what makes a release that lacks them refuse the scene.
  { name: 'long curves and further attributes lie in assets', from: 1, upgrade: (file) => file },
];

export function migrate(json: unknown, migrations = MIGRATIONS, current = FORMAT_VERSION): Json {
  let file = (json ?? {}) as Json;
  if (file.format !== 'rigwire') {
    throw new InputError('not a Rigwire scene: it lacks "format": "rigwire"');
  }
  const { version } = file;
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) {
    throw new InputError('version: expected a whole number from 1 up');
  }
  if (version > current) {
    throw new InputError(
      `the scene has format version ${version}, and this Rigwire reads up to version ${current}; ` +
        'open it in a newer Rigwire',
    );
  }
  for (let from = version; from < current; from++) {
    const migration = migrations.find((candidate) => candidate.from === from);
    if (!migration) throw new Error(`no migration reads format version ${from}`);
    file = { ...migration.upgrade(file), version: from + 1 };
  }
  return file;
}
