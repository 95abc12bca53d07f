// Packages: named sets of channels that can be added to any item.

import type { ChannelSpec } from './channel.ts';
import { checkChannelName, extendLayout, type Layout } from './layout.ts';
import { Registry } from './plugins.ts';

export interface Package {
  /** The name in files and commands. It never changes once released. */
  readonly name: string;
  readonly label: string;
  readonly help: string;
  /** The type that an item must be, or inherit from. */
  readonly requires?: string;
  readonly inputs: Readonly<Record<string, ChannelSpec>>;
  /** What the viewport draws for the item: the channels that give its shape and its size. */
  readonly outline?: { readonly shape: string; readonly size?: string };
}

const registry = new Registry<Package>('package');
const layouts = new WeakMap<Layout, Map<Package, Layout>>();

export function definePackage(declaration: Package): void {
  const { name, inputs } = declaration;
  for (const channel of Object.keys(inputs)) checkChannelName(channel);
  registry.add(name, declaration);
}

/** @internal */
export function packages(): ReadonlyMap<string, Package> {
  return registry.entries;
}

/** @internal A package that is not known adds nothing, and nor does a channel whose name is taken. */
export function withPackage(base: Layout, name: string): Layout {
  const found = registry.entries.get(name);
  if (!found) return base;
  const known = layouts.get(base) ?? new Map<Package, Layout>();
  const layout =
    known.get(found) ??
    extendLayout(
      base,
      Object.entries(found.inputs).flatMap(([path, spec]) =>
        base.ports.has(path) ? [] : [[path, spec, 'input'] as const],
      ),
    );
  layouts.set(base, known.set(found, layout));
  return layout;
}
