// What came over exactly, what approximately, and what not.

import type { Warn } from '../../core/errors.ts';
import { Multimap } from '../../core/multimap.ts';
import { Omissions } from '../common/omissions.ts';
import { WIRES, type ModoFile, type ModoItem } from './item.ts';

/** Presets link to the schematic and the deformer stack of the scene that they were saved from, and lose nothing without those. */
const HARMLESS = /^(schm|backdropSchm|assembly(In|Out)puts|deformTree)/;
const MOST_CHANNELS = 12;

const counted = (count: number, what: string): string =>
  `${count.toLocaleString('en')} ${what}${count === 1 ? '' : 's'}`;

export class Report {
  private readonly approximations = new Omissions();
  private readonly losses = new Omissions();
  private readonly approximated = new Set<ModoItem>();
  private readonly lost = new Set<ModoItem>();
  private readonly unused = new Multimap();
  private readonly types = new Set<string>();

  approximate(item: ModoItem, how: string, name = item.label): void {
    this.approximated.add(item);
    this.approximations.add(how, name);
  }

  lose(item: ModoItem, why: string): void {
    this.lost.add(item);
    this.losses.add(why, item.label);
  }

  /** Part of an item. */
  leaveOut(item: ModoItem, what: string, name = item.label): void {
    this.approximated.add(item);
    this.losses.add(what, name);
  }

  /** A channel that is set, and that nothing here goes by. */
  passOver({ type }: ModoItem, channel: string): void {
    this.types.add(type);
    this.unused.add(type, channel);
  }

  deliver({ items, wires, strays, unread }: ModoFile, warn: Warn): void {
    const missing = new Omissions();
    for (const { graph, from, fromChannel } of strays) {
      const what = graph === WIRES ? 'wires' : 'links';
      const name = graph === WIRES ? `${from.label}:${fromChannel}` : `${from.label} (${graph})`;
      if (!HARMLESS.test(graph) && from.type !== 'polyRender')
        missing.add(`${what} lead to items that are not in the file`, name);
    }
    missing.messages().forEach((message) => warn(message));
    for (const tag of unread) this.losses.add('these chunks are not read', tag);

    const exact = items.filter((item) => !this.lost.has(item) && !this.approximated.has(item));
    const near = items.length - exact.length - this.lost.size;
    const allWires = wires.length + strays.filter(({ graph }) => graph === WIRES).length;
    const approximations = this.approximations.messages();
    const losses = this.losses.messages();
    const sections = [
      ['Not, or not wholly', losses],
      ['Approximately', approximations],
      ['Exactly', exact.length ? [tally(exact)] : []],
      ['Settings that have no counterpart', this.unusedLines()],
    ] as const;
    warn(
      `of ${counted(items.length, 'item')} with ${counted(allWires, 'wire')}, ${exact.length.toLocaleString('en')} came over exactly, ${near.toLocaleString('en')} approximately and ${this.lost.size.toLocaleString('en')} not`,
      {
        sections: sections.filter(([, lines]) => lines.length),
        isInfo: !approximations.length && !losses.length,
      },
    );
  }

  private unusedLines(): string[] {
    return [...this.types].sort().map((type) => {
      const names = [...this.unused.get(type)];
      const more = names.length - MOST_CHANNELS;
      return `${type}: ${names.slice(0, MOST_CHANNELS).join(', ')}${more > 0 ? `, and ${more} more` : ''}`;
    });
  }
}

function tally(items: readonly ModoItem[]): string {
  const counts = new Map<string, number>();
  for (const { type } of items) counts.set(type, (counts.get(type) ?? 0) + 1);
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .map(([type, count]) => `${count.toLocaleString('en')} ${type}`)
    .join(', ');
}
