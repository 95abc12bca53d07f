// Where items are in the setup action, which is where Modo binds its deformers.

import { Store } from '../../document/store.ts';
import { DEFAULT_SETTINGS, type Item } from '../../document/types.ts';
import { Evaluation } from '../../graph/evaluate/evaluation.ts';
import { requirePort } from '../../kit/registry.ts';
import type { PlacedItem } from '../../graph/plan/graph.ts';
import type { Node } from './node.ts';
import type { Translation } from './translation.ts';

/** The world matrix of each. Only what they depend on is evaluated. */
function restPoseOf({ all, builder }: Translation, wanted: Iterable<Node>): Map<Node, number[]> {
  const byId = new Map(all.map((node) => [node.id, node]));
  const asked = new Set(wanted);
  const needed = new Set(asked);
  const items = new Map<string, Item>();
  for (const node of needed) {
    const item = node.asItem();
    items.set(item.id, item);
    const sources = [...item.links.values()].flat().map((source) => source.item);
    for (const id of [item.parent, item.source, ...sources]) {
      const other = byId.get(id ?? '');
      if (other) needed.add(other);
    }
  }
  const store = new Store({ settings: DEFAULT_SETTINGS, items, assets: builder.assets });
  const evaluation = Object.assign(new Evaluation(store), { isSetup: true });
  const worldOf = ({ id }: Node): number[] => {
    const { evaluator } = evaluation;
    const placed = evaluator.plan.items.get(id) as PlacedItem;
    return evaluator.read(placed, requirePort(placed.item, 'worldMatrix')) as number[];
  };
  return new Map([...asked].map((node) => [node, worldOf(node)]));
}

/** What is left to set once the rest pose of some nodes is known. */
export interface Binding {
  readonly nodes: readonly Node[];
  bind(matrices: number[][]): void;
}

export function bindAtRest(translation: Translation, bindings: readonly Binding[]): void {
  if (!bindings.length) return;
  const pose = restPoseOf(
    translation,
    bindings.flatMap(({ nodes }) => nodes),
  );
  for (const { nodes, bind } of bindings) bind(nodes.map((node) => pose.get(node) as number[]));
}
