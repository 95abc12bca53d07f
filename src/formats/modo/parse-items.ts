// The ITEM and ACTN chunks: what an item is, and the values of its channels in each layer.

import type { Key } from '../../document/types.ts';
import { shortest } from '../common/model.ts';
import type { Cursor } from './cursor.ts';
import { ModoItem } from './item.ts';
import type { Action, DeclaredChannel, Layer, Link, Plain, Setting } from './item.ts';

export interface Tables {
  /** The table of channel names. */
  readonly names: readonly string[];
  readonly envelopes: ReadonlyMap<number, readonly Key[]>;
  readonly unread: Set<string>;
}

export type RawLink = Omit<Link, 'to'> & { readonly target: number };

/** The bits of a channel's type, beside its kind. */
const KIND = 15;
const HAS_ENVELOPE = 16;
const UNSET = 32;
const INTEGER = 1;
const FLOAT = 2;
const TEXT = 3;
const PARTS = ['', 'XY', 'XYZ', 'RGB', 'RGBA'];
const INTERPOLATIONS = [undefined, 'linear', 'stepped'] as const;
/** The tags in which Modo keeps where a preset came from, and how it shows an item. */
const OWN_TAGS = new Set(
  'PPRT PRST COLR LOCK DUPE MCMM VXPD IDSD IDSS IDPD IDPS PRNT OGRF'.split(' '),
);
/** Chunks that Modo keeps for its own display, or can compute again. */
const INCIDENTAL = /PAKG|UIDX|LAYR|BBOX|PRVW/;

export function readItem(chunk: Cursor, tables: Tables, links: RawLink[]): ModoItem {
  const item = new ModoItem(chunk.text(), chunk.text(), chunk.u32());
  if (!item.type) chunk.fail('the item has no type');
  const { setup } = item;
  for (const part of chunk.chunks(2)) {
    const { tag } = part;
    if (tag === 'CHAN') setup.set(nameAt(part, tables), settingOf(part, part.u16()));
    else if (tag === 'CHNL') setup.set(part.text(), settingOf(part, part.u16()));
    else if (tag === 'CHNS') setup.set(part.text(), { value: part.text() });
    else if (tag === 'CHNV') {
      const name = part.text();
      const type = part.u16();
      for (let count = part.u16(); count--;)
        setup.set(`${name}.${part.text()}`, settingOf(part, type));
    } else if (tag === 'GRAD') setup.set(part.text(), gradientOf(part, tables));
    else if (tag === 'LINK' || tag === 'CLNK') links.push(readLink(part, item));
    else if (tag === 'UCHN') item.declared.push(readDeclaration(part));
    else if (tag === 'ITAG') {
      const name = part.id().trim();
      if (!OWN_TAGS.has(name)) item.tags.set(name, part.text());
    } else if (tag === 'UNIQ') item.ident = part.text();
    else if (tag === 'VNAM') item.shownName = part.text();
    else if (tag === 'XREF') {
      part.skip(4);
      item.referenced = part.text();
    } else if (!INCIDENTAL.test(tag)) tables.unread.add(`ITEM.${tag}`);
  }
  return item;
}

const nameAt = (part: Cursor, { names }: Tables): string =>
  names[part.indexOf(names.length, 'channel')];

/** A kind that is not known has no value. */
function valueOf(part: Cursor, type: number): Plain | undefined {
  const kind = type & KIND;
  if (kind === INTEGER) return part.i32();
  if (kind === FLOAT) return shortest(part.f32());
  return kind === TEXT ? part.text() : undefined;
}

const settingOf = (part: Cursor, type: number): Setting => ({
  value: valueOf(part, type),
  isUnset: (type & UNSET) > 0,
});

function envelopeAt(part: Cursor, index: number, tables: Tables): readonly Key[] | undefined {
  const keys = tables.envelopes.get(index) ?? part.fail(`there is no envelope ${index}`);
  return keys.length ? keys : undefined;
}

function gradientOf(part: Cursor, tables: Tables): Setting {
  const keys = envelopeAt(part, part.index(), tables);
  const interpolation = INTERPOLATIONS[part.u32() & 3];
  return { keys: interpolation ? keys?.map((key) => ({ ...key, interpolation })) : keys };
}

function readLink(part: Cursor, from: ModoItem): RawLink {
  const channel = (): string => {
    const name = part.tag === 'CLNK' ? part.text() : '';
    return name === '(none)' ? '' : name;
  };
  const graph = part.text();
  const fromChannel = channel();
  const target = part.u32();
  const toChannel = channel();
  if (part.tag === 'CLNK') part.skip(4);
  return { graph, from, fromChannel, target, toChannel, rank: part.i32() };
}

function readDeclaration(part: Cursor): DeclaredChannel {
  const name = part.text();
  const type = part.text();
  const mode = part.u32();
  part.skip(4);
  const whole = part.i32();
  const fraction = shortest(part.f32());
  const hints = new Map<string, number>();
  for (let count = part.u16(); count--;) hints.set(part.text(), part.i32());
  const parts = PARTS[mode] ?? part.fail(`there is no kind of vector ${mode}`);
  return { name, type, parts, hints, initial: /integer|boolean/.test(type) ? whole : fraction };
}

/** Puts each value in its item's layer, and gives the named actions. */
export function readActions(
  chunks: readonly Cursor[],
  tables: Tables,
  items: ReadonlyMap<number, ModoItem>,
): Action[] {
  const named = new Map<number, Action>();
  const underEdit = new Set<number>();
  for (const chunk of chunks) {
    const name = chunk.text();
    const type = chunk.text();
    const index = chunk.u32();
    const action = { name, isActive: false };
    const layerOf = (item: ModoItem): Layer => {
      if (type === 'setup') return item.setup;
      if (type === 'edit') return (item.edit ??= new Map());
      if (name === 'scene') return (item.scene ??= new Map());
      const own = (item.actions ??= new Map());
      return own.get(action) ?? own.set(action, new Map()).get(action);
    };
    if (type !== 'setup' && type !== 'edit' && name !== 'scene') named.set(index, action);
    let layer: Layer | undefined;
    for (const part of chunk.chunks(2)) {
      if (part.tag === 'ITEM') {
        const item = items.get(part.u32());
        layer = item && layerOf(item);
      } else if (part.tag !== 'PRNT') {
        const found = readSetting(part, tables);
        if (found) layer?.set(...found);
        else tables.unread.add(`ACTN.${part.tag}`);
      } else if (type === 'edit') underEdit.add(part.u32());
    }
  }
  for (const [index, action] of named) action.isActive = underEdit.has(index);
  return [...named.values()];
}

/** A channel is named by its text, or by its place in the table where that text is empty. */
function readSetting(part: Cursor, tables: Tables): [string, Setting] | undefined {
  const named = (text: string, index: number): string =>
    text || (tables.names[index] ?? part.fail(`there is no channel ${index}`));
  if (part.tag === 'CHNS') return [named(part.text(), part.index()), { value: part.text() }];
  if (part.tag === 'GRAD') {
    const index = part.index();
    const setting = gradientOf(part, tables);
    return [named(part.left ? part.text() : '', index), setting];
  }
  if (part.tag !== 'CHAN' && part.tag !== 'CHNN') return undefined;
  const name = part.tag === 'CHAN' ? nameAt(part, tables) : part.text();
  const type = part.u16();
  const envelope = part.index();
  const keys = type & HAS_ENVELOPE ? envelopeAt(part, envelope, tables) : undefined;
  return [name, { value: valueOf(part, type), keys }];
}
