// The state of one import: which of our nodes and channels each of Modo's has become.

import type { Port } from '../../kit/ports.ts';
import { SceneBuilder } from '../common/scene-builder.ts';
import { stemOf, type Action, type ModoFile, type ModoItem } from './item.ts';
import type { Mapping, Rule } from './mapping.ts';
import { Node } from './node.ts';
import { Report } from './report.ts';

/** Where one of Modo's channels has gone. */
export interface Slot extends Omit<Rule, 'to' | 'read' | 'scale'> {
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
  readonly mappings = new Map<ModoItem, Mapping>();
  /** Those that keep all their channels as user channels. */
  readonly placeholders = new Set<ModoItem>();
  readonly actions = new Map<Action, Node>();
  private readonly slots = new Map<ModoItem, Map<string, Slot>>();
  private readonly covered = new Map<ModoItem, Set<string>>();

  constructor(readonly file: ModoFile) {
    this.builder = new SceneBuilder(new Set(file.items.map(({ name }) => name)));
  }

  /** A node that keeps the item's name. */
  add(item: ModoItem, type: string): Node {
    const { builder } = this;
    const node = new Node(
      item.name ? builder.addNamed(type, item.name) : builder.add(type, item.label),
    );
    this.nodes.set(item, node);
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
    const [port, read] = [node.port(rule.to), node.port(rule.read ?? rule.to)];
    const own = this.slots.get(item) ?? new Map<string, Slot>();
    const slot = { ...rule, node, port, read, scale: rule.scale?.(item), isUntyped };
    this.slots.set(item, own.set(channel, slot));
  }

  /** Leads each channel that an item uses to where its mapping says. `nodeFor` gives helpers by name. */
  bindAll(item: ModoItem, mapping: Mapping, nodeFor: (helper: string) => Node | undefined): void {
    const { byChannel, covered } = rulesOf(mapping);
    for (const channel of new Set([...item.channels, ...Object.keys(mapping.defaults ?? {})])) {
      const pattern = patternOf(channel);
      const rule = byChannel.get(channel) ?? byChannel.get(pattern);
      if (covered.has(pattern)) this.cover(item, channel);
      if (!rule) continue;
      const [path, helper = ''] = rule.to.split(':').reverse();
      const node = nodeFor(helper);
      const part = byChannel.has(channel) ? -1 : 'XYZWRGBA'.indexOf(channel.slice(-1)) % 4;
      const to = part < 0 ? path : node?.port(path).leaves[part]?.path;
      if (!node) this.cover(item, channel);
      else if (to) {
        const read = rule.read && node.find(rule.read) ? rule.read : undefined;
        this.bind(item, channel, node, { ...rule, to, read });
      }
    }
  }

  slotOf(item: ModoItem, channel: string): Slot | undefined {
    return this.slots.get(item)?.get(channel);
  }

  /** Marks a channel as accounted for, though it leads nowhere. */
  cover(item: ModoItem, channel: string): void {
    this.covered.set(item, (this.covered.get(item) ?? new Set<string>()).add(channel));
  }

  isCovered(item: ModoItem, channel: string): boolean {
    return this.covered.get(item)?.has(channel) ?? false;
  }

  /** The nodes of the items of a type that are not placeholders. */
  live(...types: string[]): [ModoItem, Node][] {
    return [...this.nodes].filter(
      ([item]) => types.includes(item.type) && !this.placeholders.has(item),
    );
  }
}
