// The scenes in graphs/. The first one greets a new user.

import { baseName, sourceAmong, stemOf, type Source } from '../commands/source.ts';
import { encodeText } from '../document/text.ts';

export interface Example {
  readonly name: string;
  load(): Promise<Source>;
}

const FIRST = 'Orrery';
const texts = import.meta.glob<string>('../../graphs/*.rigwire.json', {
  query: '?raw',
  import: 'default',
});

export const EXAMPLES: Example[] = Object.entries(texts)
  .map(([path, text]) => ({
    name: stemOf(path)
      .replaceAll('-', ' ')
      .replace(/^./, (letter) => letter.toUpperCase()),
    load: async () =>
      sourceAmong(baseName(path), new Map([[baseName(path), encodeText(await text())]])),
  }))
  .sort((a, b) => Number(b.name === FIRST) - Number(a.name === FIRST));
