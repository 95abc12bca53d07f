// The compiler: from the structure of a document to a plan that evaluates it. Values are not part of
// a plan, so editing them compiles nothing (E3).

import type { Keyframes } from '../../document/keyframes.ts';
import type { Item } from '../../document/types.ts';
import type { Port } from '../../kit/ports.ts';
import { layoutOf } from '../../kit/registry.ts';
import { bindDrivers } from './bind-drivers.ts';
import { withoutBypassed } from './bypass.ts';
import { captureFields } from './capture-fields.ts';
import { checkItems } from './check-items.ts';
import { checkWires } from './check-wires.ts';
import { sameCurveShape } from './curves.ts';
import { declareSlots } from './declare-slots.ts';
import { markFields } from './fields.ts';
import type { Operation, SlotGraph } from './graph.ts';
import { layOutMemory, type MemoryLayout } from './lay-out-memory.ts';
import { collapseAliases, scheduleOperations } from './schedule.ts';
import { sortSlots } from './sort-slots.ts';
import { specialize } from './specialize.ts';

export interface Plan extends Readonly<SlotGraph>, MemoryLayout {
  /** By slot: the constant or result that it stands for, once aliases are followed. */
  readonly root: Int32Array;
  readonly schedule: readonly Operation[];
}

export function compile(items: ReadonlyMap<string, Item>): Plan {
  const graph = declareSlots(withoutBypassed(items));
  checkItems(graph);
  bindDrivers(graph);
  specialize(graph);
  const order = sortSlots(graph);
  const root = collapseAliases(graph, order);
  const schedule = scheduleOperations(graph, order, root);
  markFields(graph, schedule, root);
  checkWires(graph, schedule, root);
  captureFields(graph, schedule, root);
  const memory = layOutMemory(graph, schedule, root);
  return { ...graph, root, schedule, ...memory };
}

/** Whether one plan serves both versions of an item. */
export function sameStructure(before: Item, after: Item): boolean {
  return (
    before.type === after.type &&
    before.packages === after.packages &&
    before.parent === after.parent &&
    before.links === after.links &&
    before.bypassed === after.bypassed &&
    before.userChannels === after.userChannels &&
    sameKeyedChannels(before, after) &&
    sameSources(before, after) &&
    layoutOf(after).followers.every(
      ({ path }) => before.values.has(path) === after.values.has(path),
    )
  );
}

function sameSources(before: Item, after: Item): boolean {
  const isSame = ({ path, spec }: Port): boolean =>
    !(spec.isSource || spec.isStructural) || before.values.get(path) === after.values.get(path);
  return before.values === after.values || layoutOf(after).channels.every(isSame);
}

function sameKeyedChannels({ keys: before }: Item, item: Item): boolean {
  if (before === item.keys) return true;
  const isAlike = ([path, keys]: [string, Keyframes]): boolean => {
    const after = item.keys.get(path);
    return after !== undefined && sameCurveShape(layoutOf(item).ports.get(path), keys, after);
  };
  return before.size === item.keys.size && [...before].every(isAlike);
}
