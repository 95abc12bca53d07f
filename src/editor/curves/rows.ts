// The curves that the graph editor and the dope sheet show.

import { withMembers } from '../../graph/compose/relations.ts';
import {
  countUpTo,
  fieldAt,
  timesOf,
  type Column,
  type Keyframes,
} from '../../document/keyframes.ts';
import { curvesOf } from '../../document/types.ts';
import { keyPorts, type Port } from '../../kit/ports.ts';
import { layoutOf } from '../../kit/registry.ts';
import { curveFunction } from '../../graph/plan/curves.ts';
import { Segments } from '../../graph/plan/segments.ts';
import { unitOf } from '../display.ts';
import type { Editor } from '../editor.svelte.ts';
import { portLabel } from '../locale.svelte.ts';
import { addressOf, isLinked } from '../keying.ts';
import { layerOf, type Layer } from '../timeline/clips.ts';

export const MAX_ROWS = 300;
export const AXIS_COLORS = ['#ff7a7a', '#8fdc6a', '#6db8ff', '#e4e7ec'];
const OTHER_COLORS = ['#f2d65b', '#c89bff', '#62d4e3', '#ff8fb3', '#f0a35e'];

interface Shape {
  readonly segments: Segments;
  /** Those of its keys. */
  readonly times: Column['numbers'];
  valueAt(x: number): number[];
}

export interface Row extends Shape {
  readonly address: string;
  readonly owner: string;
  readonly label: string;
  readonly port: Port;
  readonly layer: Layer;
  /** Whether a link wins over the keys. */
  readonly isCovered: boolean;
  readonly keys: Keyframes;
  readonly color: string;
  /** What is shown for a value of 1. */
  readonly scale: number;
  /** Whether its keys have a height and tangents to drag. */
  readonly isNumber: boolean;
}

const shapes = new WeakMap<Keyframes, Shape>();

/** Those of the selected items; or, if none of them has keys, those of the whole scene. */
export function rowsOf(editor: Editor): Row[] {
  const among = (ids: Iterable<string>): Row[] => {
    const rows: Row[] = [];
    for (const id of ids) {
      const item = editor.item(id);
      if (!item || !curvesOf(item).size) continue;
      for (const port of new Set(layoutOf(item).channels.flatMap(keyPorts))) {
        const keys = curvesOf(item).get(port.path);
        if (!keys) continue;
        const shape = shapes.get(keys) ?? {
          segments: new Segments(port, keys),
          times: timesOf(keys),
          valueAt: curveFunction(port, keys),
        };
        shapes.set(keys, shape);
        rows.push({
          ...shape,
          address: addressOf(item, port),
          owner: item.name,
          label: portLabel(port),
          port,
          layer: layerOf(editor, item, port),
          isCovered: isLinked(item, port),
          keys,
          color:
            port === port.whole
              ? OTHER_COLORS[port.index % OTHER_COLORS.length]
              : AXIS_COLORS[port.index - port.whole.index],
          scale: unitOf(port).scale,
          isNumber: typeof fieldAt(keys, 0, 'value') === 'number',
        });
      }
      if (rows.length > MAX_ROWS) break;
    }
    return rows;
  };
  const chosen = among(withMembers(editor.composed, editor.selection));
  return chosen.length ? chosen : among(editor.items.keys());
}

/** The height of a key, as it is shown. */
export const heightOf = ({ segments, scale }: Row, index: number): number =>
  segments.value(index) * scale;

/** The indexes of the keys from one time to another, the second being past the last of them. */
export function indexesBetween(
  { times }: Row,
  from: number,
  to: number,
): [start: number, end: number] {
  const start = countUpTo(times, from);
  return [times[start - 1] === from ? start - 1 : start, countUpTo(times, to)];
}
