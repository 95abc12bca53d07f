// The state of one import: which of our nodes and channels each of Modo's has become.

import type { Port } from '../../kit/ports.ts';
import { SceneBuilder } from '../common/scene-builder.ts';
import { stemOf, type Action, type ModoFile, type ModoItem } from './item.ts';
import type { Mapping, Rule } from './mapping.ts';
import { Node } from './node.ts';
import { Report } from './report.ts';

/** Where one of Modo's channels has gone. */
export interface Slot {
  readonly rule: Omit<Rule, 'to' | 'read'>;
  readonly node: Node;
  readonly port: Port;
  /** Where wires from it start. */
  readonly read: Port;
  readonly scale?: number;
  /** Whether the file does not say what type it has in Modo, so that it may be an angle. */
  readonly isUntyped?: boolean;
}

interface Rules {
  readonly byChannel: ReadonlyMap<string, Rule>;
  readonly covered: ReadonlySet<string>;
}

const rules = new WeakMap<Mapping, Rules>();
const words = (text = ''): string[] => text.split(' ').filter(Boolean);

export function rulesOf(mapping: Mapping): Rules {
  const { same, channels = {}, covers } = mapping;
  const known = rules.get(mapping) ?? {
    covered: new Set(words(covers)),
    byChannel: new Map<string, Rule>([
      ...words(same).map((name) => [name, { to: name.replace('.*', '') }] as const),
      ...Object.entries(channels).map(
        ([name, rule]) => [name, typeof rule === 'string' ? { to: rule } : rule] as const,
      ),
    ]),
  };
  rules.set(mapping, known);
  return known;
}

/** How a table names a channel: `pos.*` for `pos.X`. */
export const patternOf = (channel: string): string =>
  channel === stemOf(channel) ? channel : `${stemOf(channel)}.*`;

export class Translation {
  readonly builder: SceneBuilder;
  readonly report = new Report();
  readonly all: Node[] = [];
  /** The node that stands for an item. A transform may share its locator's. */
  readonly nodes = new Map<ModoItem, Node>();
  /** Folded transforms have no say in where their locator goes. */
  readonly folded = new Set<ModoItem>();
  readonly mappings = new Map<ModoItem, Mapping>();
  /** Items with no counterpart here, which keep all their channels as user channels. */
  readonly placeholders = new Set<ModoItem>();
  readonly actions = new Map<Action, Node>();
  private readonly slots = new Map<ModoItem, Map<string, Slot>>();
  private readonly covered = new Map<ModoItem, Set<string>>();

  constructor(readonly file: ModoFile) {
    this.builder = new SceneBuilder(new Set(file.items.map(({ name }) => name)));
  }

  /** A node that keeps the item's name. */
  add(item: ModoItem, type: string): Node {
    const node = item.name ? this.named(type, item.name) : this.make(type, item.label);
    this.nodes.set(item, node);
    return node;
  }

  named(type: string, name: string): Node {
    const node = new Node(this.builder.addNamed(type, name));
    this.all.push(node);
    return node;
  }

  /** A node that no item of the file stands for. */
  make(type: string, name: string, owner?: Node): Node {
    const node = Object.assign(new Node(this.builder.add(type, name)), { owner });
    this.all.push(node);
    return node;
  }

  helper(owner: Node, type: string, role: string): Node {
    return this.make(type, `${owner.name} ${role}`, owner);
  }

  /** Leads one of an item's channels to a node's. */
  bind(item: ModoItem, channel: string, node: Node, rule: Rule, isUntyped?: boolean): void {
    const port = node.port(rule.to);
    this.keep(item, channel, {
      rule,
      node,
      port,
      read: port,
      scale: rule.scale?.(item),
      isUntyped,
    });
  }

  /** Leads each channel that an item uses to where its mapping says. `nodeFor` gives helpers by name. */
  bindAll(item: ModoItem, mapping: Mapping, nodeFor: (helper: string) => Node | undefined): void {
    const { byChannel } = rulesOf(mapping);
    this.mappings.set(item, mapping);
    const { channels } = item;
    for (const channel in mapping.defaults) channels.add(channel);
    for (const channel of channels) {
      const rule = byChannel.get(channel) ?? byChannel.get(patternOf(channel));
      if (!rule) continue;
      const colon = rule.to.indexOf(':');
      const node = nodeFor(rule.to.slice(0, Math.max(colon, 0)));
      const whole = node?.port(rule.to.slice(colon + 1));
      const port = byChannel.has(channel)
        ? whole
        : whole?.leaves['XYZWRGBA'.indexOf(channel.slice(-1)) % 4];
      if (!node) this.cover(item, channel);
      else if (port) {
        const read = node.find(rule.read ?? '') ?? port;
        this.keep(item, channel, {
          rule,
          node,
          port,
          read,
          scale: rule.scale?.(item),
          isUntyped: false,
        });
      }
    }
  }

  private keep(item: ModoItem, channel: string, slot: Slot): void {
    const own = this.slots.get(item);
    if (own) own.set(channel, slot);
    else this.slots.set(item, new Map([[channel, slot]]));
  }

  /** By channel. */
  slotsOf(item: ModoItem): Iterable<[string, Slot]> {
    return this.slots.get(item) ?? [];
  }

  slotOf(item: ModoItem, channel: string): Slot | undefined {
    return this.slots.get(item)?.get(channel);
  }

  /** Marks a channel as accounted for, though it leads nowhere. */
  cover(item: ModoItem, channel: string): void {
    this.covered.set(item, (this.covered.get(item) ?? new Set<string>()).add(channel));
  }

  isCovered(item: ModoItem, channel: string): boolean {
    const mapping = this.mappings.get(item);
    const isListed = !!mapping && rulesOf(mapping).covered.has(patternOf(channel));
    return isListed || !!this.covered.get(item)?.has(channel);
  }

  /** The nodes of the items of a type that are not placeholders. */
  live(...types: string[]): [ModoItem, Node][] {
    return [...this.nodes].filter(
      ([item]) => types.includes(item.type) && !this.placeholders.has(item),
    );
  }
}
