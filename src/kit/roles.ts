// The kinds of item that the scene shows, in the viewport, a render or an export.

import type { Item } from '../document/types.ts';
import { isA, typeOf } from './registry.ts';

const ROLES = [
  'mesh',
  'replicator',
  'camera',
  'spotLight',
  'pointLight',
  'directionalLight',
  'environment',
  'locator',
] as const;

export type Role = (typeof ROLES)[number] | 'points';

export function roleOf(item: Item): Role | undefined {
  return typeOf(item)?.isSource ? 'points' : ROLES.find((role) => isA(item, role));
}
