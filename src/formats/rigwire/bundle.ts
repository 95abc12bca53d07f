import { unzipSync, zipSync, type Zippable } from 'fflate';
import { assetsInUse, freeName } from '../../commands/assets.ts';
import type { ReadResult } from '../../commands/readers.ts';
import { baseName } from '../../commands/source.ts';
import { InputError, located, messageOf } from '../../document/errors.ts';
import { decodeText, encodeText, parseJson } from '../../document/text.ts';
import type { SceneDocument } from '../../document/types.ts';
import { writeDocument } from '../../document/write.ts';
import { imageType } from '../../images/texture.ts';

const MAX_UNPACKED_BYTES = 2 ** 31;
const MAIN = 'scene.rigwire.json';
/** A fixed date, so that the same scene is the same bytes. */
const DATE = new Date(2000, 0, 1);

export function writeBundle(document: SceneDocument): Uint8Array {
  const assets = assetsInUse(document);
  const files: Zippable = { [freeName(MAIN, assets)]: encodeText(writeDocument(document)) };
  for (const [path, bytes] of assets) {
    files[path] = [bytes, { level: imageType(bytes) ? 0 : 4 }];
  }
  return zipSync(files, { mtime: DATE });
}

/** The scene may lie in a folder, as it does when a system's own tool has zipped one. */
export function readBundle(bytes: Uint8Array): ReadResult {
  const files = unpack(bytes);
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
  const beside = files.filter(([path]) => path.startsWith(folder));
  const assets = new Map(beside.map(([path, content]) => [path.slice(folder.length), content]));
  try {
    return { scene: parseJson(decodeText(text)), assets };
  } catch (error) {
    throw located(name, error);
  }
}

function unpack(bytes: Uint8Array): [string, Uint8Array][] {
  let size = 0;
  try {
    // A first pass unpacks nothing, and only adds up the sizes.
    unzipSync(bytes, { filter: ({ originalSize }) => (size += originalSize) < 0 });
    if (size <= MAX_UNPACKED_BYTES) return Object.entries(unzipSync(bytes));
  } catch (error) {
    throw new InputError(`the zip is damaged or cut short: ${messageOf(error)}`);
  }
  throw new InputError(`it unpacks to ${size} bytes, and the limit is ${MAX_UNPACKED_BYTES}`);
}
