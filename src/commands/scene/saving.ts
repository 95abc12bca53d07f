// Writes a scene to the disk, in Node.

import { containedPath, type Written } from '../../scene/files/source.ts';
import { InputError, type Warn } from '../../core/errors.ts';
import { fileError, node } from '../../scene/files/locations.ts';
import { destinationOf, replaceFiles } from '../../scene/files/replace-files.ts';
import type { LiveScene } from '../../scene/live-scene.ts';
import type { Scene } from '../../scene/public.ts';
import { exportScene } from './writers.ts';

export async function saveScene(scene: Scene & LiveScene, file: string): Promise<void> {
  await saveFiles(await exportScene(scene, file), file, scene.warn);
}

/** A failure leaves the files that were there as they were. */
export async function saveFiles(
  { bytes, assets = new Map(), borrowed }: Written,
  file: string,
  warn: Warn,
): Promise<void> {
  if (!node) throw new InputError('a page cannot write files');
  const { dirname, join } = node('node:path');
  const changed: [string, Uint8Array][] = [];
  for (const [path, asset] of assets) {
    const place = join(dirname(file), containedPath(path));
    checkPlace(place, file);
    const isSame = await holds(place, asset);
    if (isSame === false && borrowed?.has(path))
      warn(`${place} differs from the file that was referenced; it is kept, and will be read`);
    else if (!isSame) changed.push([place, asset]);
  }
  await replaceFiles([...changed, [file, bytes]]);
}

/** Refuses a place for an asset that its scene's file could not read it from. */
function checkPlace(place: string, file: string): void {
  const { dirname, join, sep } = process.getBuiltinModule('node:path');
  const [folder, own, other] = [dirname(file), file, place].map((path) => {
    try {
      return destinationOf(path);
    } catch (error) {
      throw fileError(path, error);
    }
  });
  if (other === own)
    throw new InputError(`${file}: the scene refers to this file, so it cannot take its place`);
  if (!other.startsWith(join(folder, sep)))
    throw new InputError(`${place}: it leads outside the scene's folder, so nothing is written`);
}

/** Whether a file has these very bytes. It gives nothing if there is none to read. */
async function holds(file: string, bytes: Uint8Array): Promise<boolean | undefined> {
  const { readFile, stat } = process.getBuiltinModule('node:fs').promises;
  try {
    const status = await stat(file);
    if (!status.isFile()) return undefined;
    return status.size === bytes.length && (await readFile(file)).equals(bytes);
  } catch {
    return undefined;
  }
}
