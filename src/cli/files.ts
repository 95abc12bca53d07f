// Scenes from and to the disk.

import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { containedPath } from '../commands/source.ts';
import type { Diagnostic } from '../plan/graph.ts';
import { fileError, openSource } from '../scene/locations.ts';
import { sceneFrom } from '../scene/open.ts';
import type { OpenScene } from '../scene/scene.ts';
import { exportScene } from '../scene/writers.ts';

export function warn(message: string): void {
  console.error(`warning: ${message}`);
}

export function describe({ severity, item, channel, message }: Diagnostic): string {
  return `${severity}: ${item}${channel ? `:${channel}` : ''}: ${message}`;
}

export async function load(file: string): Promise<OpenScene> {
  return sceneFrom(await openSource(file), { onWarning: warn });
}

/** The scene's own file is written last, so a failure leaves the one that was there as it was. */
export async function save(scene: OpenScene, file: string): Promise<void> {
  const { bytes, assets = [] } = await exportScene(scene, file);
  for (const [path, asset] of assets)
    await replace(join(dirname(file), containedPath(path)), asset);
  await replace(file, bytes);
}

async function replace(file: string, bytes: Uint8Array): Promise<void> {
  const temporary = `${file}.${process.pid}.part`;
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(temporary, bytes);
    await rename(temporary, file);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw fileError(file, error);
  }
}
