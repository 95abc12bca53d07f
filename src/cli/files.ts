// Scenes from the disk, and their diagnostics as text.

import type { Diagnostic } from '../graph/plan/graph.ts';
import { openSource } from '../scene/files/locations.ts';
import { sceneFrom } from '../commands/scene/open.ts';
import type { OpenScene } from '../commands/scene/scene.ts';
import { session } from './terminal.ts';

export const { warn } = session;

export function describe({ severity, item, channel, message }: Diagnostic): string {
  return `${severity}: ${item}${channel ? `:${channel}` : ''}: ${message}`;
}

export async function load(file: string): Promise<OpenScene> {
  return sceneFrom(await openSource(file), { session });
}
