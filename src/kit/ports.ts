// A node's channels, taken apart. A port is whatever can be addressed: a whole channel or one
// component. A leaf is a port that has no parts; each leaf of each item has one slot in a plan.

import type { Value } from '../document/types.ts';
import { familyOf, infoOf, type ChannelType } from './channel-types.ts';
import type { ChannelSpec } from './channel.ts';

export interface Port {
  /** `pos` or `pos.X`. */
  readonly path: string;
  readonly type: ChannelType;
  readonly spec: ChannelSpec;
  readonly role: 'input' | 'output' | 'user';
  /** The port of the whole channel, which may be this one. */
  readonly whole: Port;
  /** This port's components, or else the port alone. */
  readonly leaves: readonly Port[];
  /** The position of its first leaf among the node's leaves. */
  readonly index: number;
  readonly initial: Value | null;
  /** How many numbers a leaf holds: 1, 16, or 0 if it holds text, a reference or a list. */
  readonly width: number;
}

/** How many numbers a leaf of this type holds, or one link of an ordered input. */
export function widthOf(type: ChannelType): number {
  const family = familyOf(type);
  return family === 'matrix' ? 16 : Number(family === 'scalar' || family === 'vector');
}

export function createPort(
  name: string,
  spec: ChannelSpec,
  role: Port['role'],
  index: number,
): Port {
  const width = spec.ordered ? 0 : widthOf(spec.type);
  const whole = port({ path: name, type: spec.type, initial: spec.initial, index });
  const components = [...(infoOf(spec.type).components ?? '')].map((letter, part) =>
    port({
      path: `${name}.${letter}`,
      type: spec.unit ?? 'float',
      initial: (spec.initial as number[])[part],
      index: index + part,
      whole,
    }),
  );
  if (components.length) whole.leaves = components;
  return whole;

  function port(own: Pick<Port, 'path' | 'type' | 'initial' | 'index'> & Partial<Port>): Writable {
    const created = { whole: undefined, leaves: [], ...own, spec, role, width } as Writable;
    created.whole ??= created;
    created.leaves = [created];
    return created;
  }
}

type Writable = { -readonly [Field in keyof Port]: Port[Field] };

export function leavesOf(ports: readonly Port[]): Port[] {
  return ports.flatMap(({ leaves }) => leaves);
}

export function hasComponents(port: Port): boolean {
  return port.leaves[0] !== port;
}

export function isWritable(port: Port): boolean {
  return port.role !== 'output' && !port.spec.internal;
}

/** The ports under which this one's keys are stored. A quaternion is keyed whole, to turn evenly. */
export function keyPorts(port: Port): readonly Port[] {
  if (port.spec.fixed) return [];
  if (port.whole.type === 'quaternion') return [port.whole];
  return port.width === 1 ? port.leaves : [];
}

/** `baseColor` is "Base color". */
export function labelOf(port: Port): string {
  const { whole } = port;
  const spaced = whole.path.replace(/([a-z])([A-Z\d])/g, '$1 $2').replace(/_/g, ' ');
  const words = spaced.replace(/ [A-Z](?=[a-z])/g, (start) => start.toLowerCase());
  const label = port.spec.label ?? words.charAt(0).toUpperCase() + words.slice(1);
  return port === whole ? label : `${label} ${port.path.at(-1)}`;
}
