// A node's one declaration. The schematic, the inspector, search, validation and the reference are
// all derived from it.

import type { Clip } from '../media/audio/clip.ts';
import type { Item } from '../document/types.ts';
import type { Particles } from '../geometry/cloud.ts';
import type { Geometry } from '../geometry/geometry.ts';
import type { Surface } from '../geometry/surface.ts';
import type { Texture } from '../media/images/texture.ts';
import type { Scalar } from '../kernel/expression.ts';
import type { Asset, NumberType, ScalarType, VectorType } from './channel-types.ts';
import type { ChannelSpec } from './channel.ts';
import type { ComponentShader } from './define-shading.ts';
import type { Deformer, Joint } from './define-deformer.ts';
import type { Field } from './field.ts';
import type { Filter } from './filter.ts';
import { checkChannelName, extendLayout, type Layout } from './layout.ts';
import type { Material } from './material.ts';
import type { Port } from './ports.ts';
import { register } from './registry.ts';
import { computeSteps, stageSteps } from './stages.ts';
import { hostStep, type Computation, type Step } from './steps.ts';

export type Specs = Record<string, ChannelSpec>;

interface HostTypes extends Record<NumberType | 'integer', number> {
  boolean: boolean;
  choice: string;
  string: string;
  file: Asset;
  geometry: Geometry | null;
  material: Material | null;
  texture: Texture | null;
  item: string | null;
  surface: Surface | null;
  particles: Particles | null;
  filter: string | null;
  shader: string | null;
  audio: Clip | null;
  deformer: Deformer | null;
  joint: Joint | null;
}

type HostEntry<Spec extends ChannelSpec> = Spec['type'] extends keyof HostTypes
  ? HostTypes[Spec['type']]
  : readonly number[];

type HostValue<Spec extends ChannelSpec> = Spec extends { follows: 'scene' }
  ? object
  : Spec extends { isField: true }
    ? Field
    : Spec extends { ordered: true }
      ? readonly NonNullable<HostEntry<Spec>>[]
      : HostEntry<Spec>;

type KernelEntry<Spec extends ChannelSpec> = Spec['type'] extends ScalarType
  ? Scalar
  : Spec['type'] extends VectorType | 'matrix'
    ? readonly Scalar[]
    : never;

type KernelValue<Spec extends ChannelSpec> = Spec extends { isSource: true }
  ? string
  : [KernelEntry<Spec>] extends [never]
    ? never
    : Spec extends { ordered: true }
      ? readonly KernelEntry<Spec>[]
      : KernelEntry<Spec>;

export type HostValues<S extends Specs> = { [Name in keyof S]: HostValue<S[Name]> };
export type KernelResults<S extends Specs> = {
  [Name in keyof S as [KernelValue<S[Name]>] extends [never] ? never : Name]: KernelValue<S[Name]>;
};

export interface Description {
  /** The name in files and commands. It never changes once released. */
  readonly type: string;
  readonly label: string;
  readonly category: string;
  readonly help: string;
  /** More words that search finds it by. */
  readonly keywords?: string;
  /** One of the editor's icons, where the category's own does not serve. */
  readonly icon?: string;
  /** The type of item that makes this node's output visible. The editor offers the two together. */
  readonly shownBy?: string;
  /** What the editor calls that pair, where the two labels together do not serve. */
  readonly pairLabel?: string;
  /** @internal Values that the editor gives a new one, where the default must stay for saved scenes. */
  readonly startsWith?: Readonly<Record<string, string>>;
  /** @internal Switches that every command turns on in a new one, even in a macro. They too are off for saved scenes. */
  readonly startsOn?: readonly string[];
  /** The type whose channels and computations this one inherits. */
  readonly extends?: NodeType;
  /** What the viewport draws for it. Each is a channel's name, or else the shape itself. */
  readonly outline?: { readonly shape: string; readonly size?: string };
  /** What its node shows a thumbnail of: an output's name. */
  readonly preview?: string;
  /** A control that the inspector shows above the channels. */
  readonly control?: 'ramp';
  /** Commands that the inspector offers, by label. Each is run with `item:` set to the item. */
  readonly actions?: Readonly<Record<string, string>>;
  /** Whether it holds other items, which the schematic shows inside it. */
  readonly isContainer?: boolean;
  /** Whether a command of its own makes it, so that the search for nodes leaves it out. */
  readonly isUnlisted?: boolean;
  /** Whether it has nothing to wire, so that the schematic leaves it out. */
  readonly hasNoNode?: boolean;
  /** @internal Whether it only explains the schematic: as a `text`, or as a `color`ed box of a `width` and `height` behind other nodes. */
  readonly sketch?: 'note' | 'backdrop';
  /** Fetches what it needs. It is awaited once, before the first item of this type is used. */
  readonly load?: () => Promise<void>;
  /** @internal Which items need that. Left out, all do. */
  readonly needsLoad?: (item: Pick<Item, 'links'>) => boolean;
  /** Whether a user channel stands for the particle feature of its name. */
  readonly userChannelsAreFeatures?: boolean;
}

export interface Stage<Inputs extends Specs, Outputs extends Specs> {
  readonly reads: readonly (keyof (Inputs & Outputs))[];
  readonly gives: readonly (keyof Outputs)[];
  compute?(inputs: KernelResults<Inputs & Outputs>): Partial<KernelResults<Outputs>>;
  evaluate?(inputs: HostValues<Inputs & Outputs>): Partial<HostValues<Outputs>>;
}

export interface NodeDeclaration<
  Inputs extends Specs,
  Outputs extends Specs,
  Used extends Specs,
> extends Description {
  readonly inputs?: Inputs;
  readonly outputs?: Outputs;
  /** The inherited channels that the computation reads. */
  readonly uses?: Used;
  /** Arithmetic in the kernel language. It is called with placeholders: once, or once for each source text and number of ordered links. */
  readonly compute?: (inputs: KernelResults<Inputs & Used>) => KernelResults<Outputs>;
  /**
   * In the place of `compute` or `evaluate`: several, each with the channels that it reads and the outputs that it
   * gives. One may read another's outputs, and depends on nothing that it does not name.
   */
  readonly stages?: readonly Stage<Inputs & Used, Outputs>[];
  /** Any other work. It runs only when an output is needed, and must depend on its inputs alone. */
  readonly evaluate?: (inputs: HostValues<Inputs & Used>) => HostValues<Outputs>;
}

export interface NodeType extends Description {
  /** @internal */
  readonly layout: Layout;
  /** @internal */
  readonly filter?: Filter;
  /** @internal */
  readonly shader?: ComponentShader<unknown>;
  /** @internal Whether it gives particles that are drawn as points. */
  readonly isSource?: boolean;
}

/** Adds a type of node to every scene. */
export function defineNode<
  Inputs extends Specs,
  Outputs extends Specs,
  Used extends Specs = Record<never, never>,
>(declaration: NodeDeclaration<Inputs, Outputs, Used>): NodeType {
  const {
    inputs = {},
    outputs = {},
    uses = {},
    compute,
    evaluate,
    stages,
    ...description
  } = declaration;
  const { type } = description;
  return declareNode(description, inputs, outputs, (own, writes, inherited) => {
    const reads = [...own, ...inherited.filter(({ path }) => Object.hasOwn(uses, path))];
    if (compute && evaluate) throw new Error('give either compute or evaluate, not both');
    if (stages) return stageSteps(type, stages, [...reads, ...writes]);
    if (compute) return computeSteps(type, reads, writes, compute);
    if (evaluate) return [hostStep(type, reads, writes, evaluate as Computation)];
    if (writes.length) throw new Error('outputs need compute or evaluate');
    return [];
  });
}

/** @internal */
export function declareNode(
  description: Omit<NodeType, 'layout'>,
  inputs: Specs,
  outputs: Specs,
  stepsFor: (reads: Port[], writes: Port[], inherited: readonly Port[]) => Step[],
): NodeType {
  const base = description.extends?.layout;
  const own = [
    ...Object.entries(inputs).map(([name, spec]) => [name, spec, 'input'] as const),
    ...Object.entries(outputs).map(([name, spec]) => [name, spec, 'output'] as const),
  ];
  try {
    for (const [name] of own) checkChannelName(name, base);
    const layout = extendLayout(base, own, (ports) =>
      stepsFor(
        ports.filter((port) => port.role === 'input'),
        ports.filter((port) => port.role === 'output' && !port.spec.follows),
        base?.channels ?? [],
      ),
    );
    return register({ ...description, layout });
  } catch (cause) {
    throw new Error(`node type ${description.type}: ${(cause as Error).message}`, { cause });
  }
}
