// Packages: named sets of channels that can be added to any item.

import type { Specs } from './channel-values.ts';
import { checkChannelName, extendLayout, type Layout } from './layout.ts';
import { Registry } from '../core/plugins.ts';
import { stageSteps, type AnyStage, type Stage } from './stages.ts';

export interface Package {
  /** The name in files and commands. It never changes once released. */
  readonly name: string;
  readonly label: string;
  readonly help: string;
  /** The type that an item must be, or inherit from. */
  readonly requires?: string;
  readonly inputs?: Specs;
  readonly outputs?: Specs;
  /** The item's own channels that its stages read. */
  readonly uses?: Specs;
  /** What computes its outputs, as in a node. */
  readonly stages?: readonly AnyStage[];
  /** What the viewport draws for the item: the channels that give its shape, its size, its place on the item, and its colour. */
  readonly outline?: {
    readonly shape: string;
    readonly size?: string;
    readonly matrix?: string;
    readonly color?: string;
  };
}

const registry = new Registry<Package>('package');
const layouts = new WeakMap<Layout, Map<Package, Layout>>();

/** Adds a package: a named set of channels that any item can take on. */
export function definePackage<
  Inputs extends Specs = Record<never, never>,
  Outputs extends Specs = Record<never, never>,
  Used extends Specs = Record<never, never>,
>(
  declaration: Omit<Package, 'inputs' | 'outputs' | 'uses' | 'stages'> & {
    readonly inputs?: Inputs;
    readonly outputs?: Outputs;
    readonly uses?: Used;
    readonly stages?: readonly Stage<Inputs & Used, Outputs>[];
  },
): void {
  for (const channel of channelsOf(declaration)) checkChannelName(channel);
  if (declaration.outputs && !declaration.stages) throw new Error('outputs need stages');
  registry.add(declaration.name, declaration);
}

/** @internal */
export function packages(): ReadonlyMap<string, Package> {
  return registry.entries;
}

/** @internal */
export const channelsOf = ({ inputs, outputs }: Package): string[] =>
  Object.keys({ ...inputs, ...outputs });

/**
 * @internal A package that is not known adds nothing, and nor does a channel whose name is taken.
 * One that computes adds all its channels or none.
 */
export function withPackage(base: Layout, name: string): Layout {
  const found = registry.entries.get(name);
  if (!found) return base;
  const known = layouts.get(base) ?? new Map<Package, Layout>();
  const layout = known.get(found) ?? extended(base, found);
  layouts.set(base, known.set(found, layout));
  return layout;
}

function extended(base: Layout, found: Package): Layout {
  const { name, inputs = {}, outputs = {}, uses = {}, stages = [] } = found;
  const has = (path: string): boolean => base.ports.has(path);
  if (stages.length && (channelsOf(found).some(has) || !Object.keys(uses).every(has))) return base;
  const added = [
    ...Object.entries(inputs).map(([path, spec]) => [path, spec, 'input'] as const),
    ...Object.entries(outputs).map(([path, spec]) => [path, spec, 'output'] as const),
  ];
  return extendLayout(
    base,
    added.filter(([path]) => !has(path)),
    (own) => stageSteps(name, stages, [...base.channels, ...own]),
  );
}
