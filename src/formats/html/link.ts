// A scene's bundle in the fragment of an address, which a browser sends to no server.

import { sourceAmong, type Source } from '../../scene/files/source.ts';
import { byteCountOf, keyFilesOf } from '../../scene/files/stored-scene.ts';
import { InputError, quote } from '../../core/errors.ts';
import { fromBase64, toBase64 } from '../../core/text.ts';
import type { SceneDocument } from '../../document/types.ts';
import { writeBundle, writeBundleOfText } from '../rigwire/bundle.ts';

const MAX_LINK_LENGTH = 64_000;
/** Files of keys that are larger than this would not fit a link as text either. */
const MAX_KEY_BYTES = 1e6;

function checkLength({ length }: string): void {
  if (length > MAX_LINK_LENGTH)
    throw new InputError(
      `the link has ${length} characters, and the limit is ${MAX_LINK_LENGTH}; share a .rigwire.zip file`,
    );
}

/** Keys with few digits can zip smaller as text than as arrays. */
function smallestBundle(document: SceneDocument): Uint8Array {
  const bundle = writeBundle(document);
  const keyBytes = byteCountOf(keyFilesOf(document));
  if (!keyBytes || keyBytes > MAX_KEY_BYTES) return bundle;
  const other = writeBundleOfText(document);
  return other.length < bundle.length ? other : bundle;
}

export function linkTo(document: SceneDocument, editor: string, name?: string): string {
  if (!/^https?:/i.test(editor) || !URL.canParse(editor))
    throw new InputError(`${quote(editor)} is not an address that starts with http`);
  const scene = toBase64(smallestBundle(document)).replace(/[+/=]/g, (sign) =>
    sign === '+' ? '-' : sign === '/' ? '_' : '',
  );
  const link = Object.assign(new URL(editor), {
    hash: String(new URLSearchParams(name ? { name, scene } : { scene })),
  });
  checkLength(link.hash);
  return link.href;
}

export function readLink(fragment: string): { source: Source; name?: string } {
  checkLength(fragment);
  const fields = new URLSearchParams(fragment.slice(1));
  const file = 'the link';
  // A truncated link still decodes as base 64. The zip reader then reports that it is cut short.
  const scene = (fields.get('scene') ?? '')
    .replaceAll('-', '+')
    .replaceAll('_', '/')
    .replace(/[^\w+/]/g, '');
  const bytes = fromBase64(scene.length % 4 === 1 ? scene.slice(0, -1) : scene);
  return {
    source: sourceAmong(file, new Map([[file, bytes]])),
    name: fields.get('name') ?? undefined,
  };
}
