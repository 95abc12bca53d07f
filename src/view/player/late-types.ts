// Loads the nodes that a scene has, and no others. `npm run reference` writes the table of their files.

import type { Item } from '../../document/types.ts';
import { locator } from '../../kit/locator.ts';
import { typeOf } from '../../kit/registry.ts';
import table from './node-files.json';

const FOLDER = '../../../nodes/';
const files = import.meta.glob('../../../nodes/*/*.ts');

const listed = new Set([
  locator.type,
  ...Object.values<string>(table).flatMap((names) => names.split(' ')),
]);

export const isBuiltIn = ({ type }: Item): boolean => listed.has(type);

/** A type that the table does not have may be in any file. */
export function fetchTypes(items: Iterable<Item>): Promise<unknown> {
  const wanted = new Set(
    [...items].flatMap((item) => [...(typeOf(item) ? [] : [item.type]), ...(item.packages ?? [])]),
  );
  const needed = Object.entries<string>(table).filter(
    ([, names]) => names.split(' ').filter((name) => wanted.delete(name)).length,
  );
  const paths = wanted.size ? Object.keys(files) : needed.map(([file]) => `${FOLDER}${file}.ts`);
  return Promise.all(paths.map((path) => files[path]()));
}
