// The images that a scene names, as the library lists them.

import { fileValues } from '../../scene/files/assets.ts';
import { invoke, type Invocation } from '../../commands/syntax/parse.ts';
import { formatAddress } from '../../document/address.ts';
import type { Store } from '../../document/store.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { faceOf, imageName } from '../../media/images/cube.ts';
import { decoders } from '../../media/images/decode.ts';
import { sizeOfImage } from '../../media/images/size.ts';
import { imageType, type Texture } from '../../media/images/texture.ts';
import { drawnAs } from '../../kit/item-traits.ts';
import { layoutOf } from '../../kit/registry.ts';

export interface SceneImage {
  readonly path: string;
  /** The ids of the items that name it. */
  readonly users: string[];
  /** Nothing, if it is missing or damaged. */
  readonly file?: Pick<Texture, 'bytes' | 'type'>;
}

/** One picture, or the faces of a cube in their order. */
export interface ImageGroup {
  readonly name: string;
  readonly pictures: readonly SceneImage[];
}

function fileOf(bytes: Uint8Array = new Uint8Array()): SceneImage['file'] {
  const type = imageType(bytes);
  try {
    if (!type) return undefined;
    sizeOfImage(bytes);
    decoders[type]?.check(bytes);
    return { bytes, type };
  } catch {
    return undefined;
  }
}

export function groupsOf({ items, assets }: Store): ImageGroup[] {
  const pictures = new Map<string, SceneImage>();
  for (const item of items.values()) {
    for (const [, path] of layoutOf(item).ports.get('texture')?.role === 'output'
      ? fileValues(item)
      : []) {
      if (!pictures.has(path))
        pictures.set(path, { path, users: [], file: fileOf(assets.get(path)) });
      pictures.get(path)?.users.push(item.id);
    }
  }
  const cubes = new Map<string, SceneImage[]>();
  for (const picture of pictures.values()) {
    const found = faceOf(imageName(picture.path));
    if (found)
      cubes.set(
        found.group,
        Object.assign(cubes.get(found.group) ?? [], { [found.face]: picture }),
      );
  }
  const whole = [...cubes].filter(([, faces]) => Object.keys(faces).length === 6);
  const singles = [...pictures.values()].filter(
    (picture) => !whole.some(([, faces]) => faces.includes(picture)),
  );
  return [
    ...whole.map(([name, faces]) => ({ name: name || 'Cube', pictures: faces })),
    ...singles.map((picture) => ({ name: imageName(picture.path), pictures: [picture] })),
  ].sort((a, b) => a.name.localeCompare(b.name));
}

/** A node is computed when something reads it, so an image that is wired to nothing would have no diagnostic. */
export function checkImages(evaluator: Evaluator): void {
  for (const placed of evaluator.plan.items.values()) {
    const port = layoutOf(placed.item).ports.get('texture');
    if (port?.role === 'output') evaluator.read(placed, port);
  }
}

/** Makes the scene's environment, or a new one, take its light from the group. */
export function lightCommands(store: Store, { pictures }: ImageGroup): Invocation[] {
  const found = [...store.items.values()].find((item) => drawnAs(item) === 'environment');
  const item = found?.id ?? store.freeId('environment');
  const links = pictures.map(({ users }, index) =>
    invoke('channel.link', {
      mode: index ? 'add' : 'replace',
      from: formatAddress({ item: users[0], channel: 'texture' }),
      to: formatAddress({ item, channel: 'images' }),
    }),
  );
  const show = invoke('channel.value', {
    value: true,
    channel: formatAddress({ item, channel: 'background' }),
  });
  return found
    ? links
    : [invoke('item.create', { type: 'environment', name: item }), show, ...links];
}
