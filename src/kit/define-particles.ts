// The two families of particle nodes: filters, which act within a simulation, and sources.

import type { Particles } from '../geometry/cloud.ts';
import { lazyCloudOf } from '../geometry/lazy-cloud.ts';
import { channel, OWN_ITEM, type ChannelSpec } from './channel.ts';
import { declareNode } from './define-node.ts';
import type { HostValues, KernelResults, Specs } from './channel-values.ts';
import type { Description, NodeType } from './node-type.ts';
import type { Draws } from './draws.ts';
import type { Filter, KernelPass, Pass } from './filter.ts';
import { guarded } from '../core/plugins.ts';
import type { Port } from './ports.ts';
import { hostStep, type Computation, type Step } from './steps.ts';

type Passes<Inputs extends Specs, Settings extends Specs> = readonly Pass<
  KernelResults<Inputs & Settings>,
  HostValues<Settings>
>[];

export interface FilterDeclaration<
  Inputs extends Specs,
  Settings extends Specs,
> extends Description {
  /** Inputs that are the same for all particles. Only these reach `run` and `frame` passes. */
  readonly settings?: Settings;
  /** Inputs that may be wired from a particle's own features. */
  readonly inputs?: Inputs;
  /** What it does in each step, in order: each is a `KernelPass` or a `ScriptPass`. */
  readonly passes: NoInfer<Passes<Inputs, Settings>>;
}

const READ_AT_ZERO = 'it is read only at time 0, so its later changes have no effect';

const named = (ports: readonly Port[], ...names: string[]): Port[] =>
  ports.filter(({ path }) => names.includes(path));

/** Adds a type of particle filter. Its `filter` output goes to a simulation's `filters`. */
export function defineFilter<
  Inputs extends Specs = Record<never, never>,
  Settings extends Specs = Record<never, never>,
>(declaration: FilterDeclaration<Inputs, Settings>): NodeType {
  const { inputs: own = {}, settings: given = {}, passes, ...description } = declaration;
  const enable = channel.boolean('Off makes it do nothing.', { default: true, tucked: true });
  const settings: Specs = { ...given };
  for (const { onlyIf = {} } of passes as readonly KernelPass[])
    for (const name of Object.keys(onlyIf))
      settings[name] &&= { ...settings[name], readOnce: READ_AT_ZERO };
  const varying = Object.entries<ChannelSpec>(own).map(([name, spec]) => [
    name,
    { ...spec, mayVary: true },
  ]);
  const filter: Filter = {
    settings: Object.keys({ ...settings, enable }),
    inputs: Object.keys(own),
    passes: passes.map((pass) => guarded(pass)) as Filter['passes'],
  };
  const inputs = { ...settings, ...Object.fromEntries(varying), enable, '(item)': OWN_ITEM };
  const outputs = { filter: channel.filter('Link it to the filters of a simulation.') };

  // The output only names the item. It reads every input so that a loop through one is seen.
  return declareNode({ ...description, filter }, inputs, outputs, (reads, writes, inherited) => {
    const all = [...reads, ...named(inherited, 'worldMatrix')];
    const step = hostStep(description.type, all, writes, (values) => ({
      filter: values['(item)'],
    }));
    return [{ ...step, readsUserChannels: description.userChannelsAreFeatures }];
  });
}

export interface SourceDeclaration<Inputs extends Specs> extends Description {
  readonly inputs: Inputs;
  /** Gives its `Particles`, such as those of `stillParticles`. */
  particles(inputs: HostValues<Inputs>): Particles | null;
}

const AS_POINTS: Draws = {
  kind: 'points',
  particles: 'particles',
  material: 'material',
  pointSize: 'pointSize',
};

const DISPLAY = {
  material: channel.material('Colours its points, without light.', { tucked: true }),
  visible: channel.boolean('Whether its points are drawn and exported.', {
    default: true,
    tucked: true,
  }),
  pointSize: channel.distance('The width of a point of size 1.', {
    default: 0.04,
    range: [0, Infinity],
    softRange: [0, 0.3],
    tucked: true,
  }),
};

/** Adds a type of node that gives `particles` and their `count`. */
export function defineSource<Inputs extends Specs>(
  declaration: SourceDeclaration<Inputs>,
): NodeType {
  const { inputs, particles, ...description } = declaration;
  const outputs = {
    particles: channel.particles(
      'The particles. They are drawn as points until a replicator takes them.',
    ),
    count: channel.integer('How many there are.'),
  };
  const make: Computation = (values) => ({ particles: particles(values as HostValues<Inputs>) });
  const count: Computation = (values) => ({
    count: lazyCloudOf(values.particles as Particles | null).count,
  });
  return declareNode(
    { draws: AS_POINTS, ...description },
    { ...inputs, ...DISPLAY },
    outputs,
    (reads, writes): Step[] => [
      hostStep(
        description.type,
        named(reads, ...Object.keys(inputs)),
        named(writes, 'particles'),
        make,
      ),
      hostStep('count', named(writes, 'particles'), named(writes, 'count'), count),
    ],
  );
}
