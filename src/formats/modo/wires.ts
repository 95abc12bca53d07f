// Modo's wires as links. Where the two ends count differently, a small node goes between them.

import type { Value } from '../../document/types.ts';
import { familyOf } from '../../kit/channel-types.ts';
import { linkFault } from '../../kit/conversions.ts';
import { isWithin } from './assemblies.ts';
import type { Link } from './item.ts';
import type { Node } from './node.ts';
import type { Slot, Translation } from './translation.ts';

/** A node's type, what it is named for, its constants, and its input and output. */
type Step = [
  type: string,
  role: string,
  values: Record<string, Value>,
  input: string,
  output?: string,
];

const OVERRIDES = /^w(pos|rot|scl)Matrix$/;

export function addWires(translation: Translation): void {
  const { file, report } = translation;
  const adapters = new Map<string, Node>();
  const rankOf = ({ to, toChannel, rank }: Link): number =>
    translation.slotOf(to, toChannel)?.rule.rank ?? rank;
  for (const wire of [...file.wires, ...file.impliedWires].sort((a, b) => rankOf(a) - rankOf(b))) {
    const from = translation.slotOf(wire.from, wire.fromChannel);
    const to = translation.slotOf(wire.to, wire.toChannel);
    const name = `${wire.to.label}:${wire.toChannel}`;
    if (from && to?.port.spec.fixed && from.read.type === to.port.type) {
      to.node.put(to.port, from.node.get(from.read));
      report.approximate(wire.to, 'a text that is wired to a formula is copied to it once', name);
      continue;
    }
    const fault = faultOf(from, to);
    if (fault || !from || !to) {
      report.leaveOut(wire.to, `wires are left out where ${fault}`, name);
      continue;
    }
    if (to.port.path === 'operation')
      report.approximate(wire.to, 'a wired operation counts our options, from 0', name);
    // What is read within an assembly is adapted there.
    const isInside = isWithin(to.node, from.node);
    let source = from.node.at(from.read.path);
    for (const [type, role, values, input, output = 'output'] of stepsFor(from, to)) {
      const key = JSON.stringify([source, type, values, isInside]);
      const owner = isInside ? to.node : from.node;
      const adapter =
        adapters.get(key) ??
        translation.make(type, `${from.node.name} ${role}`, owner).set(values).link(input, source);
      adapters.set(key, adapter);
      source = adapter.at(output);
    }
    to.node.link(to.port.path, source);
  }
  blendEffects(translation);
}

function faultOf(from?: Slot, to?: Slot): string | undefined {
  if (!from || !to) return 'one end has no counterpart';
  const { node, port } = to;
  const isFull = node.links.has(port.path) && (!port.spec.ordered || port.spec.single);
  return isFull ? 'the channel is driven already' : linkFault(from.read, port);
}

/** Modo's angles are radians among themselves, and degrees to every other number. */
function stepsFor(from: Slot, to: Slot): Step[] {
  if (from.rule.part && !OVERRIDES.test(to.port.path))
    return [['matrixSplit', 'parts', {}, 'input', from.rule.part]];
  if (familyOf(from.read.type) !== 'scalar') return [];
  const math = (operation: string, input2: number | undefined, role: string): Step[] =>
    input2 === undefined ? [] : [['math', role, { operation, input2 }, 'input1']];
  const isFromAngle = from.rule.isAngle ?? from.read.type === 'angle';
  const isToAngle = to.rule.isAngle ?? to.port.type === 'angle';
  const operation = isFromAngle ? 'degrees' : 'radians';
  const converts = isFromAngle !== isToAngle && !from.isUntyped && !to.isUntyped;
  return [
    ...math('sub', from.rule.shift, 'shifted'),
    ...math('div', from.scale, 'scaled'),
    ...(converts ? [['mathTrig', `in ${operation}`, { operation }, 'input'] as Step] : []),
    ...math('mul', to.scale, 'scaled'),
    ...math('add', to.rule.shift, 'shifted'),
  ];
}

/** A channel effect fades from what the item that it drives would have without it. */
function blendEffects(translation: Translation): void {
  for (const [item, node] of translation.live('ceMatrix')) {
    const driven = translation.nodes.get(item.wiresFrom('output')[0]?.to);
    const isOverride = OVERRIDES.test(item.wiresFrom('output')[0]?.toChannel);
    if (isOverride && driven?.find('freeMatrix')) node.link('matrixInput', driven.at('freeMatrix'));
  }
}
