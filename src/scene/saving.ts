// Writes a scene to the disk, in Node.

import { containedPath, type Written } from '../commands/source.ts';
import { InputError, type Warn } from '../document/errors.ts';
import { fileError, leadsOutside, node } from './locations.ts';
import type { OpenScene } from './scene.ts';
import { exportScene } from './writers.ts';

export async function saveScene(scene: OpenScene, file: string): Promise<void> {
  await saveFiles(await exportScene(scene, file), file, scene.warn);
}

/** The file itself is written last, so a failure leaves the one that was there as it was. */
export async function saveFiles(
  { bytes, assets = new Map(), borrowed }: Written,
  file: string,
  warn: Warn,
): Promise<void> {
  if (!node) throw new InputError('a page cannot write files');
  const { existsSync } = node('node:fs');
  const { mkdir, readFile, rename, rm, writeFile } = node('node:fs').promises;
  const { dirname, join } = node('node:path');
  const replace = async (path: string, bytes: Uint8Array): Promise<void> => {
    const temporary = `${path}.${process.pid}.part`;
    try {
      await mkdir(dirname(path), { recursive: true });
      await writeFile(temporary, bytes);
      await rename(temporary, path);
    } catch (error) {
      await rm(temporary, { force: true }).catch(() => undefined);
      throw fileError(path, error);
    }
  };

  const beside = [...assets].map(([path, asset]) => ({
    path,
    asset,
    place: join(dirname(file), containedPath(path)),
  }));
  const clash = beside.find(({ place }) => place === join(file));
  if (clash)
    throw new InputError(`${file}: the scene refers to this file, so it cannot take its place`);
  const folder = dirname(file);
  for (const { place } of existsSync(folder) ? beside : []) {
    let above = dirname(place);
    while (!existsSync(above)) above = dirname(above);
    if (leadsOutside(node, folder, above))
      throw new InputError(`${place}: it leads outside the scene's folder, so nothing is written`);
  }
  for (const { path, asset, place } of beside) {
    const present = borrowed?.has(path) && (await readFile(place).catch(() => undefined));
    if (!present) await replace(place, asset);
    else if (!present.equals(asset))
      warn(`${place} differs from the file that was referenced; it is kept, and will be read`);
  }
  await replace(file, bytes);
}
