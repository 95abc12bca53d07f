// One of our items while it is being made. Its tables are Maps, since users name channels and tags.

import { filtered } from '../../graph/compose/inherit.ts';
import { isLayered } from '../../graph/compose/layers.ts';
import { parseAddress } from '../../document/address.ts';
import type { ItemFile } from '../../document/schema.ts';
import { packKeys } from '../../document/keyframes.ts';
import {
  wholeOf,
  type Address,
  type Item,
  type Key,
  type UserChannel,
  type Value,
} from '../../document/types.ts';
import type { Layout } from '../../kit/layout.ts';
import { withPackage } from '../../kit/packages.ts';
import { createPort, type Port } from '../../kit/ports.ts';
import { requireType, userSpec } from '../../kit/registry.ts';
import { sameValue } from '../../kit/values.ts';

type Table = ReadonlyMap<string, Value>;
type Curves = Map<string, readonly Key[]>;

export class Node {
  readonly values = new Map<string, Value>();
  /** The leaves whose rest pose differs from `values`. */
  readonly rest = new Map<Port, Value>();
  readonly keys: Curves = new Map();
  readonly actions = new Map<string, Curves>();
  readonly edits = new Map<string, Value>();
  readonly links = new Map<string, string[]>();
  readonly tags = new Map<string, string>();
  assembly?: Node;
  /** The node that it is an instance of. */
  source?: Node;
  /** The node that it does part of the work of, and stands beside. */
  owner?: Node;
  private readonly hidden = new Set<string>();
  private layout: Layout;
  private readonly userPorts = new Map<string, Port>();

  constructor(readonly entry: ItemFile) {
    this.layout = requireType(entry.type).layout;
  }

  get id(): string {
    return this.entry.id;
  }

  get name(): string {
    return this.entry.name ?? this.id;
  }

  get channels(): Port[] {
    const own = [...this.userPorts.values()].filter((port) => port.whole === port);
    return [...this.layout.channels, ...own];
  }

  at(path: string): string {
    return `${this.id}:${path}`;
  }

  find(path: string): Port | undefined {
    return this.layout.ports.get(path) ?? this.userPorts.get(path);
  }

  port(path: string): Port {
    const port = this.find(path);
    if (!port) throw new Error(`a ${this.entry.type} has no channel ${path}`);
    return port;
  }

  /** Before any user channel, so that none has one of its names. */
  addPackage(name: string): void {
    (this.entry.packages ??= []).push(name);
    this.layout = withPackage(this.layout, name);
  }

  /** Gives the name that it could have. */
  addChannel(wanted: string, channel: Omit<UserChannel, 'name'>): string {
    const stem = wanted.replace(/[.:]/g, '_') || 'channel';
    let name = stem;
    for (let suffix = 2; this.find(name); suffix++) name = `${stem}_${suffix}`;
    const options = channel.options && [...channel.options];
    (this.entry.channels ??= []).push({ ...channel, options, name });
    const spec = userSpec({ ...channel, name });
    if (!spec) throw new Error(`there is no type of channel ${channel.type}`);
    const whole = createPort(name, spec, 'user', 0);
    for (const port of [whole, ...whole.leaves]) this.userPorts.set(port.path, port);
    return name;
  }

  get(port: Port): Value {
    const whole = (this.values.get(port.whole.path) ?? port.whole.initial) as Value;
    return port === port.whole ? whole : (whole as number[])[port.index - port.whole.index];
  }

  put(port: Port, value: Value): void {
    this.values.set(port.whole.path, withPart(this.get(port.whole), port, value));
  }

  /** Sets constants, skipping numbers that are not finite. */
  set(values: Readonly<Record<string, Value | undefined>>): this {
    for (const [path, value] of Object.entries(values)) {
      const isSound = [value].flat().every((x) => typeof x !== 'number' || Number.isFinite(x));
      if (value !== undefined && isSound) this.put(this.port(path), value);
    }
    return this;
  }

  link(path: string, ...sources: string[]): this {
    this.links.set(path, [...(this.links.get(path) ?? []), ...sources]);
    return this;
  }

  prepend(path: string, source: string): void {
    this.links.set(path, [source, ...(this.links.get(path) ?? [])]);
  }

  /** Leaves unset what its source has that it should not take on, such as a place. */
  hide(path: string): void {
    const port = this.layout.ports.get(wholeOf(path));
    if (!port) return;
    this.hidden.add(port.path);
    if (port.initial !== null && !port.spec.follows) this.put(port, this.get(port));
    else if (!this.links.has(path)) this.links.set(path, []);
  }

  /** As it is so far, for evaluating or measuring it. */
  asItem(): Item {
    const { id, type, parent, packages, bypassed, channels: userChannels = [] } = this.entry;
    const { values, setup } = this.constants();
    const { name } = this;
    const keys = new Map([...this.keys].map(([path, list]) => [path, packKeys(list)]));
    const links = new Map<string, Address[]>();
    for (const [path, sources] of this.links) links.set(path, sources.map(parseAddress));
    const assembly = this.assembly?.id;
    const source = this.source?.id;
    return {
      id,
      type,
      name,
      order: 0,
      parent,
      packages,
      userChannels,
      values,
      setup,
      keys,
      links,
      assembly,
      source,
      bypassed,
    };
  }

  /** Writes all that it holds into its entry. */
  finish(): void {
    const { values, setup } = this.constants();
    const actions = [...this.actions].map(([id, curves]) => [id, record(curves)] as const);
    Object.assign(this.entry, {
      assembly: this.assembly?.id,
      source: this.source?.id,
      values: record(values),
      setup: setup && Object.fromEntries(setup),
      keys: record(this.keys),
      actions: record(new Map(actions)),
      edits: record(this.edits),
      links: record(this.links),
      tags: record(this.tags),
    });
  }

  /** A default is left out, unless it hides something. */
  private constants(): { values: Table; setup?: Table } {
    const isNeeded = ([path, value]: [string, Value]): boolean => {
      const { initial, spec } = this.port(path);
      return !!spec.follows || this.hidden.has(path) || !sameValue(value, initial);
    };
    if (!this.rest.size) return { values: filtered(this.values, (...own) => isNeeded(own)) };
    const all = [...this.values];
    const posed = new Set([...this.rest.keys()].map(({ whole }) => whole.path));
    const setup = new Map(all.filter(([path]) => isLayered(this.port(path))));
    for (const [port, value] of this.rest)
      setup.set(port.whole.path, withPart(setup.get(port.whole.path) as Value, port, value));
    return {
      values: new Map(all.filter((own) => posed.has(own[0]) || isNeeded(own))),
      setup: new Map([...setup].filter(isNeeded)),
    };
  }
}

function withPart(whole: Value, port: Port, value: Value): Value {
  if (port === port.whole) return value;
  return (whole as number[]).with(port.index - port.whole.index, value as number);
}

function record<T>(table: ReadonlyMap<string, T>): Record<string, T> | undefined {
  return table.size ? Object.fromEntries(table) : undefined;
}
