// Declares a deformer. A mesh applies its deformers in order.

import { channel, OWN_ITEM, type ChannelSpec } from './channel.ts';
import type { HostValues, KernelResults, Specs } from './channel-values.ts';
import { declareNode } from './define-node.ts';
import type { Displacer, Mover } from './deformer.ts';
import type { Description, NodeType } from './node-type.ts';
import { guarded } from '../core/plugins.ts';
import { hostStep } from './steps.ts';

const WEIGHTING = {
  falloff: channel.field(
    channel.percent('Scales it. Link a falloff or a texture to limit it.', {
      default: 1,
      softRange: [0, 1],
    }),
  ),
  weightMap: channel.string('A weight map, selection set or tag that scales it too.', {
    tucked: true,
  }),
  enable: channel.boolean('Off makes it do nothing.', { default: true, tucked: true }),
  '(item)': OWN_ITEM,
};

/** Adds a type of deformer. Its `deformer` output goes to a mesh's `deformers`. */
export function defineDeformer<Inputs extends Specs, Placed>(
  declaration: Description & { readonly inputs: Inputs } & (
      Mover<KernelResults<Inputs>> | Displacer<HostValues<Inputs>, Placed>
    ),
): NodeType {
  const {
    inputs: given,
    move,
    usesNormal,
    place,
    displace,
    mirrors,
    exportsAs,
    ...description
  } = declaration as unknown as Description & { inputs: Specs } & Mover<unknown> &
    Displacer<unknown>;
  const method = guarded(
    'move' in declaration ? { move, usesNormal } : { place, displace, mirrors, exportsAs },
  );
  const own = Object.entries(given).map(([name, spec]) => [
    name,
    'move' in method ? channel.field(spec as ChannelSpec<'float'>) : spec,
  ]);
  const outputs = { deformer: channel.deformer("Link it to a mesh's deformers.") };
  const { type } = description;
  return declareNode(
    description,
    { ...Object.fromEntries(own), ...WEIGHTING },
    outputs,
    (reads, writes, inherited) => [
      hostStep(
        type,
        [...reads, ...inherited.filter(({ path }) => path === 'worldMatrix')],
        writes,
        (values) => {
          const { falloff, weightMap, enable, worldMatrix, '(item)': item, ...inputs } = values;
          return {
            deformer: enable
              ? { item, type, method, inputs, falloff, weightMap, worldMatrix }
              : null,
          };
        },
      ),
    ],
  );
}
