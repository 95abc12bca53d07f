// The user's own code: scripts and plug-ins. Only main.ts imports this, so that it is built into the file beside the hooks.

import { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Source } from '../scene/files/source.ts';
import { openSource } from '../scene/files/locations.ts';

let isRegistered = false;

/** The hooks take a thread, so they start only when they are needed. */
function registerHooks(): void {
  if (!isRegistered) register('./hooks.js', import.meta.url);
  isRegistered = true;
}

export async function importScript(source: Source): Promise<Record<string, unknown>> {
  registerHooks();
  return (await import('../commands/script/node-modules.ts')).importFile(source);
}

export async function loadPlugin(file: string): Promise<void> {
  registerHooks();
  await (await import('../commands/script/node-modules.ts')).installFile(await openSource(file));
}

/** A path is from the working folder. */
export function importNamed(name: string): Promise<unknown> {
  registerHooks();
  return import(/* @vite-ignore */ /^[./]/.test(name) ? pathToFileURL(name).href : name);
}
