import { assetsInUse } from '../../scene/files/assets.ts';
import { filesToStore } from '../../scene/files/stored-scene.ts';
import type { ReadResult } from '../../scene/files/readers.ts';
import { baseName, isContained } from '../../scene/files/source.ts';
import { readZip } from '../../scene/files/zip.ts';
import { InputError, located } from '../../core/errors.ts';
import { parseJson } from '../../core/json.ts';
import { decodeText, encodeText } from '../../core/text.ts';
import type { SceneDocument } from '../../document/types.ts';
import { writeDocument } from '../../document/write.ts';
import { imageType } from '../../media/images/texture.ts';
import { writeText } from './write-text.ts';
import { packsWell, writeZip } from './write-zip.ts';

const MAIN = 'scene.rigwire.json';

const isMain = (name: string): boolean => name.replace(/^_+/, '') === MAIN;

export function writeBundle(document: SceneDocument): Uint8Array {
  return zipOf(writeText(document), filesToStore(document));
}

/** With every key in the text, however long its curve. */
export function writeBundleOfText(document: SceneDocument): Uint8Array {
  return zipOf(encodeText(writeDocument(document)), assetsInUse(document));
}

function zipOf(text: Uint8Array, assets: ReadonlyMap<string, Uint8Array>): Uint8Array {
  // Among files that could be the scene, the one with the longest name is opened.
  const rivals = [...assets.keys()].filter(isMain);
  const name = MAIN.padStart(Math.max(0, ...rivals.map(({ length }) => length + 1)), '_');
  return writeZip(
    new Map([[name, text], ...assets]),
    (bytes, path) => !!imageType(bytes) || (path.endsWith('.keys') && !packsWell(bytes)),
  );
}

/** The scene may lie in a folder, as it does when a system's own tool has zipped one. */
export async function readBundle(bytes: Uint8Array): Promise<ReadResult> {
  const files = readZip(bytes);
  const all = files.filter(([path]) => /^[^.].*\.rigwire\.json$/i.test(baseName(path)));
  // The others are scenes that it refers to.
  const depthOf = (path: string): number => path.split('/').length;
  const main = all
    .filter(([path]) => isMain(baseName(path)))
    .sort(([a], [b]) => depthOf(a) - depthOf(b) || b.length - a.length);
  const scenes = main.length ? main.slice(0, 1) : all;
  if (scenes.length !== 1) {
    throw new InputError(`expected one .rigwire.json file in the zip, found ${scenes.length}`);
  }
  const [[name, text]] = scenes;
  const folder = name.slice(0, -baseName(name).length);
  const beside = files.filter(
    ([path]) => path.startsWith(folder) && isContained(path.slice(folder.length)),
  );
  const assets = new Map(beside.map(([path, content]) => [path.slice(folder.length), content]));
  try {
    return { scene: await parseJson(decodeText(text)), assets };
  } catch (error) {
    throw located(name, error);
  }
}
