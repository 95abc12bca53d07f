// All the channels of one kind of item, inherited and user channels included.

import { InputError, quote } from '../core/errors.ts';
import type { ChannelSpec } from './channel.ts';
import { createPort, type Port } from './ports.ts';
import type { Step } from './steps.ts';

export interface Layout {
  /** Whole channels, in the order of their declaration. */
  readonly channels: readonly Port[];
  readonly leaves: readonly Port[];
  /** Channels and components by path. */
  readonly ports: ReadonlyMap<string, Port>;
  /** The channels that the engine feeds. */
  readonly followers: readonly Port[];
  readonly steps: readonly Step[];
}

export const EMPTY_LAYOUT: Layout = {
  channels: [],
  leaves: [],
  ports: new Map(),
  followers: [],
  steps: [],
};

/** What is inherited keeps its ports and steps, so all kinds of locator share their kernels. */
export function extendLayout(
  base: Layout = EMPTY_LAYOUT,
  added: readonly (readonly [name: string, spec: ChannelSpec, role: Port['role']])[],
  stepsFor: (added: Port[]) => Step[] = () => [],
): Layout {
  const leaves = [...base.leaves];
  const ports = new Map(base.ports);
  const own = added.map(([name, spec, role]) => {
    if (ports.has(name)) throw new InputError(`there are two channels named ${quote(name)}`);
    const whole = createPort(name, spec, role, leaves.length);
    leaves.push(...whole.leaves);
    for (const port of [whole, ...whole.leaves]) ports.set(port.path, port);
    return whole;
  });
  const channels = [...base.channels, ...own];
  const followers = channels.filter((port) => port.spec.follows);
  const user = own.flatMap((port) => (port.role === 'user' ? port.leaves : []));
  const inherited = base.steps.map((step) =>
    step.readsUserChannels ? { ...step, reads: [...step.reads, ...user] } : step,
  );
  return { channels, leaves, ports, followers, steps: [...inherited, ...stepsFor(own)] };
}

export function checkChannelName(name: string, layout: Layout = EMPTY_LAYOUT): void {
  if (!/^[^:.]+$/.test(name)) {
    throw new InputError(`${quote(name)} cannot name a channel: it needs text without ":" or "."`);
  }
  if (layout.ports.has(name)) throw new InputError(`there is already a channel ${quote(name)}`);
}

/** Whether items of this layout take part in the hierarchy. */
export function followsParent(layout: Layout): boolean {
  return layout.followers.some((port) => typeof port.spec.follows === 'object');
}
