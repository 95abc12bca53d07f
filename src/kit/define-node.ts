// A node's one declaration. The schematic, the inspector, search, validation and the reference are
// all derived from it.

import type { Geometry } from '../geometry/geometry.ts';
import type { Scalar } from '../kernel/expression.ts';
import type { Asset, NumberType, ScalarType, VectorType } from './channel-types.ts';
import type { ChannelSpec } from './channel.ts';
import { checkChannelName, extendLayout, type Layout } from './layout.ts';
import type { Material, Texture } from './material.ts';
import { register } from './registry.ts';
import { hostStep, kernelSteps, type Computation, type Step } from './steps.ts';

type Specs = Record<string, ChannelSpec>;

interface HostTypes extends Record<NumberType | 'integer', number> {
  boolean: boolean;
  choice: string;
  string: string;
  file: Asset;
  geometry: Geometry | null;
  material: Material | null;
  texture: Texture | null;
  item: string | null;
}

type HostValue<Spec extends ChannelSpec> = Spec['type'] extends keyof HostTypes
  ? Spec extends { ordered: true }
    ? readonly NonNullable<HostTypes[Spec['type']]>[]
    : HostTypes[Spec['type']]
  : readonly number[];

type KernelValue<Spec extends ChannelSpec> = Spec['type'] extends ScalarType
  ? Scalar
  : Spec['type'] extends VectorType | 'matrix'
    ? readonly Scalar[]
    : never;

type HostValues<S extends Specs> = { [Name in keyof S]: HostValue<S[Name]> };
type KernelResults<S extends Specs> = {
  [Name in keyof S as [KernelValue<S[Name]>] extends [never] ? never : Name]: KernelValue<S[Name]>;
};

interface Description {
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
}

export interface NodeDeclaration<Inputs extends Specs, Outputs extends Specs> extends Description {
  /** The type whose channels and computations this one inherits. */
  readonly extends?: NodeType;
  readonly inputs?: Inputs;
  readonly outputs?: Outputs;
  /** Arithmetic in the kernel language. It is called once, with placeholders. */
  readonly compute?: (inputs: KernelResults<Inputs>) => KernelResults<Outputs>;
  /** Any other work. It runs only when an output is needed, and must depend on its inputs alone. */
  readonly evaluate?: (inputs: HostValues<Inputs>) => HostValues<Outputs>;
}

export interface NodeType extends Description {
  readonly extends?: NodeType;
  /** @internal */
  readonly layout: Layout;
}

/** Adds a type of node to every scene. */
export function defineNode<Inputs extends Specs, Outputs extends Specs>(
  declaration: NodeDeclaration<Inputs, Outputs>,
): NodeType {
  const { inputs = {}, outputs = {}, compute, evaluate, ...description } = declaration;
  const { type } = description;
  const base = declaration.extends?.layout;
  const own = [
    ...Object.entries<ChannelSpec>(inputs).map(([name, spec]) => [name, spec, 'input'] as const),
    ...Object.entries<ChannelSpec>(outputs).map(([name, spec]) => [name, spec, 'output'] as const),
  ];

  try {
    for (const [name] of own) checkChannelName(name, base);
    const layout = extendLayout(base, own, (ports): Step[] => {
      const reads = ports.filter((port) => port.role === 'input');
      const writes = ports.filter((port) => port.role === 'output' && !port.spec.follows);
      if (compute && evaluate) throw new Error('give either compute or evaluate, not both');
      if (compute) return kernelSteps(type, reads, writes, compute as Computation);
      if (evaluate) return [hostStep(type, reads, writes, evaluate as Computation)];
      if (writes.length) throw new Error('outputs need compute or evaluate');
      return [];
    });
    return register({ ...description, layout });
  } catch (cause) {
    throw new Error(`node type ${type}: ${(cause as Error).message}`, { cause });
  }
}
