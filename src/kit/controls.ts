// The channels that an exported page offers to its viewers.

import { inOrder, wholeOf, type Item, type SceneDocument } from '../document/types.ts';
import { familyOf } from './channel-types.ts';
import { isWritable, labelOf, type Port } from './ports.ts';
import { layoutOf } from './registry.ts';
import { constantOf } from './values.ts';

export interface PageControl {
  readonly item: Item;
  readonly port: Port;
  readonly label: string;
  readonly min: number;
  readonly max: number;
}

/** Why a page could not steer a channel, or nothing if it can. */
export function whyUncontrollable({ links, keys }: Item, port: Port): string | undefined {
  const { path, spec, type } = port;
  if (
    !isWritable(port) ||
    spec.fixed ||
    spec.internal ||
    spec.ordered ||
    type === 'file' ||
    ['matrix', 'reference'].includes(familyOf(type))
  )
    return 'it takes no value that a page could set';
  const isDriven = [...links.keys(), ...keys.keys()].some(
    (driven) => driven === path || driven === wholeOf(path) || wholeOf(driven) === path,
  );
  return isDriven ? 'a link or keys drive it' : undefined;
}

/** Ends that the author has not given are the channel's own, or else lie around its value. */
function endsOf(item: Item, port: Port): readonly [number, number] {
  const { spec, type } = port.leaves[0];
  const values = [constantOf(item, port)].flat().map(Number);
  const reach =
    type === 'angle'
      ? Math.PI
      : type === 'percent'
        ? 1
        : Math.max(type === 'integer' ? 10 : 1, ...values.map((value) => 2 * Math.abs(value)));
  const [low, high] = spec.range ?? [-Infinity, Infinity];
  const [min, max] = spec.softRange ?? [
    Math.max(low, type === 'percent' ? 0 : -reach),
    Math.min(high, reach),
  ];
  return [Math.min(min, ...values) || 0, Math.max(max, ...values) || 0];
}

export function controlsOf({ items }: Pick<SceneDocument, 'items'>): PageControl[] {
  return inOrder([...items.values()].filter(({ controls }) => controls?.size)).flatMap((item) =>
    [...layoutOf(item).ports].flatMap(([path, port]) => {
      const control = item.controls?.get(path);
      if (!control) return [];
      const [min, max] = endsOf(item, port);
      return {
        item,
        port,
        label: control.label ?? `${item.name}: ${labelOf(port)}`,
        min: control.min ?? min,
        max: control.max ?? max,
      };
    }),
  );
}
