// The two kinds of shading node that are more than arithmetic: component shaders, and those that read
// an image.

import { checked, samplerOfTexture } from '../media/images/sample.ts';
import type { Texture } from '../media/images/texture.ts';
import type { Scalar } from '../kernel/expression.ts';
import type { Vector } from '../kernel/vector.ts';
import { channel, OWN_ITEM, type ChannelSpec } from './channel.ts';
import type { HostValues, KernelResults, Specs } from './channel-values.ts';
import type { ComponentShader } from './component-shader.ts';
import { declareNode } from './define-node.ts';
import type { Description, NodeType } from './node-type.ts';
import { guarded } from '../core/plugins.ts';
import { hasComponents, leavesOf } from './ports.ts';
import { hostStep, inRange, type Computation, type HostRoutine } from './steps.ts';

/** Adds a type of component shader. Its `shader` output goes to a material's `shaders`. */
export function defineShader<Inputs extends Specs>(
  declaration: Description & { readonly inputs: Inputs } & ComponentShader<KernelResults<Inputs>>,
): NodeType {
  const { inputs: own, shade, ...description } = declaration;
  const amount = channel.percent('How much of its change is kept.', {
    default: 1,
    range: [0, 1],
    tucked: true,
  });
  const varying = Object.entries<ChannelSpec>({ ...own, amount }).map(([name, spec]) => [
    name,
    { ...spec, mayVary: true },
  ]);
  const outputs = { shader: channel.shader("Link it to a material's shaders.") };
  const type = { ...description, shader: guarded({ shade }) as ComponentShader<unknown> };
  return declareNode(
    type,
    { ...Object.fromEntries(varying), '(item)': OWN_ITEM },
    outputs,
    (reads, writes) => [
      hostStep(description.type, reads, writes, (values) => ({ shader: values['(item)'] })),
    ],
  );
}

export interface ImageDeclaration<Inputs extends Specs, Outputs extends Specs> extends Description {
  readonly inputs: Inputs;
  readonly outputs: Outputs;
  /** Gives the image. Inputs that differ from point to point do not reach it. */
  texture(inputs: HostValues<Inputs>): Texture | null;
  /** A kernel that gives the outputs. `read(u, v)` gives the red, green, blue and alpha of the image there. */
  lookUp(
    inputs: KernelResults<Inputs>,
    read: (u: Scalar, v: Scalar) => Vector,
  ): KernelResults<Outputs>;
}

/** What stands in for an image that is missing. */
export const NO_IMAGE = [1, 1, 1, 1];

/** Adds a type of node that gives a `texture`, and numbers that are read from it. */
export function defineImage<Inputs extends Specs, Outputs extends Specs>(
  declaration: ImageDeclaration<Inputs, Outputs>,
): NodeType {
  const { inputs, outputs: own, texture, lookUp, ...description } = declaration;
  const outputs = {
    ...own,
    texture: channel.texture("The whole picture, for a material's maps or an environment."),
  };
  return declareNode(description, inputs, outputs, (reads, writes) => {
    const numeric = reads.filter(({ width }) => width);
    const results = writes.slice(0, -1);
    const whole = writes.slice(-1);
    const inline: HostRoutine['inline'] = (given, read) => {
      const numbers = leavesOf(numeric).map((leaf, at) => inRange(leaf, given[at]));
      const values = numeric.map((port) => [
        port.path,
        hasComponents(port) ? numbers.splice(0, port.leaves.length) : numbers.shift(),
      ]);
      const found = lookUp(Object.fromEntries(values), read) as Record<string, Scalar | Vector>;
      return results.flatMap(({ path }) => found[path]);
    };
    const run: HostRoutine['run'] = ([image, ...given]) =>
      inline(given as number[], (u, v) => {
        const color = Float32Array.from(NO_IMAGE);
        if (image) samplerOfTexture(image as Texture)(u as number, v as number, color, 0, 1);
        return [...color];
      });
    const settled = reads.filter(({ spec }) => !String(spec.follows).startsWith('sample:'));
    const make: Computation = (values) => ({
      texture: checked(texture(values as HostValues<Inputs>)),
    });
    return [
      hostStep(description.type, settled, whole, make),
      {
        routine: { name: 'look up', run, inline },
        reads: [...whole, ...leavesOf(numeric)],
        writes: leavesOf(results),
      },
    ];
  });
}
