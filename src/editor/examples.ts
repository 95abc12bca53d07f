// The scenes in graphs/. The first one greets a new user.

import { baseName, stemOf, type Source } from '../scene/files/source.ts';
import { encodeText } from '../core/text.ts';

export interface Example {
  readonly name: string;
  /** The address of its picture. */
  readonly thumbnail?: string;
  load(): Promise<Source>;
}

const FIRST = 'Orrery';
const texts = import.meta.glob<string>('../../graphs/*.rigwire.json', {
  query: '?raw',
  import: 'default',
});
const assets = import.meta.glob<string>('../../graphs/assets/*', {
  query: '?url',
  import: 'default',
  eager: true,
});

const thumbnails = import.meta.glob<string>('../../graphs/thumbnails/*.webp', {
  query: '?url&no-inline',
  import: 'default',
  eager: true,
});

async function beside(path: string): Promise<Uint8Array> {
  return new Uint8Array(await (await fetch(assets[`../../graphs/${path}`])).arrayBuffer());
}

export const EXAMPLES: Example[] = Object.entries(texts)
  .map(([path, text]) => ({
    name: stemOf(path)
      .replaceAll('-', ' ')
      .replace(/\bik\b/, 'IK')
      .replace(/^./, (letter) => letter.toUpperCase()),
    thumbnail: thumbnails[`../../graphs/thumbnails/${stemOf(path)}.webp`],
    load: async () => ({ name: baseName(path), bytes: encodeText(await text()), beside }),
  }))
  .sort((a, b) => Number(b.name === FIRST) - Number(a.name === FIRST));
