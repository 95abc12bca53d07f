// Tells from the wiring alone that time changes nothing in a stack of deformers but what glTF can animate:
// the joints' places and the morphs' strengths. The export then need not play every frame to find that out.

import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import type { Operation, PlacedItem } from '../../graph/plan/graph.ts';
import type { Deformer } from '../../kit/deformer.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';

/** The items at the start of an ordered input's wires, however many assemblies those pass through. */
function sourcesOf({ plan }: Evaluator, placed: PlacedItem, path: string): PlacedItem[] {
  const producerOf = (slot: number): Operation | undefined =>
    plan.operations[plan.producer[plan.root[slot]]];
  const port = placed.layout.ports.get(path);
  const entries = (port && producerOf(placed.base + port.index)?.args) ?? [];
  return entries.flatMap((slot) => producerOf(slot)?.owner ?? []);
}

/** `stack` is what the channel `path` holds now. If this is false, the stack may or may not change. */
export function isFixedStack(mesh: DrawnItem, path: string, stack: readonly Deformer[]): boolean {
  const { evaluator } = mesh;
  const hasFixedBone = (joint: PlacedItem): boolean => {
    const bone = joint.layout.ports.get('bone');
    return bone?.type === 'joint' && !evaluator.isTimed(joint, bone);
  };
  return sourcesOf(evaluator, mesh.placed, path).every((placed) => {
    const method = stack.find(({ item }) => item === placed.item.id)?.method;
    const kind = method && 'exportsAs' in method ? method.exportsAs : undefined;
    if (!kind) return placed.layout.channels.every((port) => !evaluator.isTimed(placed, port));
    return placed.layout.channels.every((port) => {
      if (port.role !== 'input' || !evaluator.isTimed(placed, port)) return true;
      if (kind === 'morph') return port.path === 'strength';
      return port.path === 'joints' && sourcesOf(evaluator, placed, 'joints').every(hasFixedBone);
    });
  });
}
