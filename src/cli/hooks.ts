// Node's module hooks, which let a script or plug-in anywhere on the disk import this very Rigwire.

import type { LoadHook, ResolveHook } from 'node:module';
import { decodeText } from '../core/text.ts';

const ENTRIES = new Map([
  ['rigwire', 'index.js'],
  ['rigwire/kit', 'kit.js'],
  ['rigwire/three', 'three.js'],
]);

export const resolve: ResolveHook = (name, context, next) => {
  const entry = ENTRIES.get(name);
  return next(entry ? new URL(entry, import.meta.url).href : name, context);
};

/** A script is a module whatever its folder's package.json says, and may have any encoding that a macro may. */
export const load: LoadHook = async (url, context, next) => {
  if (!/^file:.*\?run=\d+$/.test(url)) return next(url, context);
  const { source } = await next(url, { ...context, format: 'module' });
  return { format: 'module', source: decodeText(source as Uint8Array) };
};
