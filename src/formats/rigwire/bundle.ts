import { zipSync, type Zippable } from 'fflate';
import { assetsInUse, freeName } from '../../commands/assets.ts';
import type { ReadResult } from '../../commands/readers.ts';
import { baseName, isContained } from '../../commands/source.ts';
import { InputError, located } from '../../document/errors.ts';
import { parseJson } from '../../document/json.ts';
import { decodeText, encodeText } from '../../document/text.ts';
import type { SceneDocument } from '../../document/types.ts';
import { writeDocument } from '../../document/write.ts';
import { imageType } from '../../images/texture.ts';
import { readZip } from './zip.ts';

const MAIN = 'scene.rigwire.json';
/** A fixed date, so that the same scene is the same bytes. */
const DATE = new Date(2000, 0, 1);

export function writeBundle(document: SceneDocument): Uint8Array {
  const assets = assetsInUse(document);
  // A path is the user's text, so the record must inherit no names.
  const files: Zippable = Object.create(null);
  files[freeName(MAIN, assets)] = encodeText(writeDocument(document));
  for (const [path, bytes] of assets) {
    files[path] = [bytes, { level: imageType(bytes) ? 0 : 4 }];
  }
  return zipSync(files, { mtime: DATE });
}

/** The scene may lie in a folder, as it does when a system's own tool has zipped one. */
export async function readBundle(bytes: Uint8Array): Promise<ReadResult> {
  const files = readZip(bytes);
  const all = files.filter(([path]) => /^[^.].*\.rigwire\.json$/i.test(baseName(path)));
  // The others are scenes that it refers to.
  const depthOf = (path: string): number => path.split('/').length;
  const main = all
    .filter(([path]) => baseName(path).replace(/^_+/, '') === MAIN)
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
