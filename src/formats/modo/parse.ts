// The chunks of an LXO, LXP or LXL file, read into items and the graphs between them.

import { InputError, quote } from '../../core/errors.ts';
import { checkItemCount } from '../../core/limits.ts';
import { decodeText } from '../../core/text.ts';
import { Cursor } from './cursor.ts';
import { WIRES, type Link, type MeshLayer, type ModoFile, type ModoItem } from './item.ts';
import { readEnvelopes } from './parse-envelopes.ts';
import { readActions, readItem, type RawLink } from './parse-items.ts';

/** Text encodings, by the number in ENCO. The first two (the system's and ANSI) are detected from the bytes. */
const ENCODINGS = ['', '', 'utf-8', 'shift_jis', 'euc-jp', 'euc-kr', 'gbk', 'big5'];
const MESH_CHUNKS = new Set(['PNTS', 'POLS', 'PTAG', 'VMAP', 'VMAD', 'VMED']);
/** Chunks that are read elsewhere, or that only describe the file. */
const OTHER_CHUNKS =
  /ENCO|CHNM|ENVL|ACTN|VRSN|APPV|DESC|PRVW|THUM|PRNT|STAG|IASS|BBOX|VMPA|AANI|PSCR/;
const MAX_NESTING = 8;
/** The item number of a link that has no target. */
const NOWHERE = 0xffffffff;

export function parseModo(bytes: Uint8Array): ModoFile {
  const { kind, chunks } = chunksOf(bytes);
  const all = (tag: string): Cursor[] => chunks.filter((chunk) => chunk.tag === tag);
  for (const chunk of all('ENCO')) {
    const number = chunk.u32();
    const encoding = ENCODINGS[number] ?? chunk.fail(`there is no text encoding ${number}`);
    const decoder = encoding && new TextDecoder(encoding, { ignoreBOM: true });
    if (decoder) chunk.data.decode = (text) => decoder.decode(text);
  }
  checkItemCount(all('ITEM').length);

  const tables = {
    names: all('CHNM').flatMap((chunk) => {
      chunk.skip(4);
      return textsOf(chunk);
    }),
    envelopes: readEnvelopes(all('ENVL')),
    unread: new Set<string>(),
  };
  const items = new Map<number, ModoItem>();
  const links = [] as RawLink[];
  const layers = [] as MeshLayer[];
  const polygonTags = [] as string[][];
  // A mesh preset may hold one item twice.
  const itemChunks = new Map<number, Cursor>();
  for (const chunk of chunks) {
    if (chunk.tag === 'ITEM') {
      const linkCount = links.length;
      const item = readItem(chunk, tables, links);
      const first = itemChunks.get(item.reference);
      if (!first) {
        items.set(item.reference, item);
        itemChunks.set(item.reference, chunk);
      } else if (chunk.repeats(first)) links.length = linkCount;
      else chunk.fail(`another item has the number ${item.reference}`);
    } else if (chunk.tag === 'TAGS') polygonTags.push(textsOf(chunk));
    else if (chunk.tag === 'LAYR') layers.push(readLayer(chunk));
    else if (MESH_CHUNKS.has(chunk.tag))
      (layers.at(-1) ?? chunk.fail('no LAYR comes before it')).chunks.push(chunk);
    else if (!OTHER_CHUNKS.test(chunk.tag)) tables.unread.add(chunk.tag);
  }
  return {
    kind,
    items: [...items.values()],
    actions: readActions(all('ACTN'), tables, items),
    layers,
    impliedWires: [],
    polygonTags: polygonTags.flat(),
    unread: tables.unread,
    ...connect(links, items),
  };
}

/** The file's chunks, with those of a nested FORM among them. */
function chunksOf(bytes: Uint8Array): { kind: string; chunks: Cursor[] } {
  const file = Cursor.over(bytes, decodeText);
  const opening = String.fromCharCode(...bytes.subarray(0, 12));
  if (!'FORM'.startsWith(opening.slice(0, 4)))
    throw new InputError('not a Modo file: it does not start with FORM');
  const form = file.chunk(4);
  if (!form.left) form.fail('its length is 0, so it is damaged or over the limit of 4 GiB');
  const kind = form.id();
  if (!kind.startsWith('LX')) throw new InputError(`not a Modo file: its kind is ${quote(kind)}`);
  const within = (outer: Cursor, depth: number): Cursor[] =>
    [...outer.chunks(4)].flatMap((chunk) => {
      if (chunk.tag !== 'FORM') return chunk;
      if (depth === MAX_NESTING) chunk.fail(`forms go more than ${MAX_NESTING} deep`);
      chunk.skip(4);
      return within(chunk, depth + 1);
    });
  return { kind, chunks: within(form, 1) };
}

function textsOf(chunk: Cursor): string[] {
  const texts: string[] = [];
  while (chunk.left) texts.push(chunk.text());
  return texts;
}

function readLayer(chunk: Cursor): MeshLayer {
  chunk.skip(16);
  const name = chunk.text();
  chunk.skip(2);
  const levels = chunk.f32();
  chunk.skip(40);
  return { name, levels, reference: chunk.u32(), chunks: [] };
}

function connect(
  links: RawLink[],
  items: ReadonlyMap<number, ModoItem>,
): Pick<ModoFile, 'wires' | 'strays'> {
  const found = [] as Link[];
  const strays = [] as ModoFile['strays'];
  for (const raw of links) {
    const { graph, from, fromChannel, toChannel, rank, target } = raw;
    const to = items.get(target);
    if (to) found.push({ graph, from, fromChannel, to, toChannel, rank });
    else if (target !== NOWHERE) strays.push(raw);
  }
  for (const link of found) link.from.outgoing.push(link);
  found.sort((a, b) => a.rank - b.rank);
  for (const link of found) link.to.incoming.push(link);
  return { wires: found.filter(({ graph }) => graph === WIRES), strays };
}
