// The selected items, as the handle moves, rotates and scales them. It stands on the pivot of the last.

import { MathUtils, Matrix4, Quaternion, Vector3 } from 'three';
import type { Invocation } from '../../commands/syntax/parse.ts';
import type { Reader } from '../../commands/rigging/placing.ts';
import type { Item } from '../../document/types.ts';
import { hasPlace } from '../../kit/item-traits.ts';
import { layoutOf, requirePort } from '../../kit/registry.ts';
import type { Editor } from '../editor.svelte.ts';
import { isLinked, valueCommands } from '../keying.ts';
import { portLabel, t } from '../locale.svelte.ts';
import type { Drag, Motion, Placement, DragTarget, Tool } from './handle.ts';
import { watchForBlock } from './blocked-drag.ts';
import { movedBy, orientedBy, rotationChannelOf, turnedBy } from './posing.ts';

export class ItemTarget implements DragTarget {
  constructor(private readonly editor: Editor) {}

  placement(): Placement | undefined {
    const item = this.locators().at(-1);
    if (!item || item.id === this.editor.through) return undefined;
    const get = readerOf(this.editor, item, ['worldMatrix', 'pivot']);
    const world = new Matrix4().fromArray(get('worldMatrix'));
    const rotation = new Quaternion();
    if (world.determinant()) world.decompose(new Vector3(), rotation, new Vector3());
    const position = new Vector3().fromArray(get('pivot')).applyMatrix4(world);
    return { position, rotation: rotation.normalize() };
  }

  /** What lies under another selected item moves with that. */
  begin(tool: Tool): Drag {
    const { editor } = this;
    const isCarried = ({ parent }: Item): boolean => {
      let above = editor.item(parent);
      while (above && !editor.selection.has(above.id)) above = editor.item(above.parent);
      return !!above;
    };
    const drags = this.locators()
      .filter((item) => !isCarried(item))
      .map((item) => new ItemDrag(editor, item, tool));
    return {
      commandsFor: (motion) => drags.flatMap((drag) => drag.commandsFor(motion)),
      whyBlocked: () => drags.map((drag) => drag.whyBlocked()).find(Boolean),
    };
  }

  private locators(): Item[] {
    return this.editor.selectedItems.filter(hasPlace);
  }
}

/** It goes on giving the values that the channels have now. */
function readerOf(editor: Editor, item: Item, paths: string[]): Reader {
  const values = new Map(
    paths.map((path) => [path, editor.read(item.id, requirePort(item, path))]),
  );
  return <T>(path: string) => values.get(path) as T;
}

class ItemDrag implements Drag {
  private readonly get: Reader;
  private readonly path: 'pos' | 'rot' | 'orient' | 'scl';
  private readonly whyOverridden: () => string | undefined;
  /** The channel's value at the last move. */
  private last: readonly number[];
  private refusal?: string;

  constructor(
    private readonly editor: Editor,
    private readonly item: Item,
    tool: Tool,
  ) {
    const own = layoutOf(item).channels.filter(
      ({ width, type }) => width > 0 || type === 'choice' || type === 'matrix',
    );
    this.get = readerOf(
      editor,
      item,
      own.map(({ path }) => path),
    );
    this.path = ({ move: 'pos', rotate: rotationChannelOf(item), scale: 'scl' } as const)[tool];
    this.last = this.get(this.path);
    this.whyOverridden = watchForBlock(editor, item);
  }

  commandsFor(motion: Motion): Invocation[] {
    const { editor, item, path } = this;
    const values = this.valuesFor(motion);
    this.refusal = values
      ? undefined
      : t('“%1” or its parent is scaled to nothing, so it stays.', item.name);
    if (!values || !editor.item(item.id)) return [];
    this.last = values;
    const port = requirePort(item, path);
    const start = this.get(path);
    const changed = port.leaves.filter((_, at) => Math.abs(values[at] - start[at]) >= 1e-7);
    const linked = changed.find((leaf) => isLinked(item, leaf));
    if (linked)
      this.refusal = t(
        '%1 of “%2” is driven by a wire, so it stays.',
        portLabel(linked),
        item.name,
      );
    if (path === 'orient') {
      const text = values.map((part) => Number(part.toFixed(8))).join(' ');
      return changed.length && !linked ? valueCommands(editor, item, port, text) : [];
    }
    return changed
      .filter((leaf) => !isLinked(item, leaf))
      .flatMap((leaf) => {
        const value = values[port.leaves.indexOf(leaf)];
        const typed = path === 'rot' ? MathUtils.radToDeg(value) : value;
        return valueCommands(editor, item, leaf, String(Number(typed.toFixed(5))));
      });
  }

  whyBlocked(): string | undefined {
    return this.refusal ?? this.whyOverridden();
  }

  private valuesFor({ offset, turn, factors }: Motion): number[] | undefined {
    const { get, path, last } = this;
    if (path === 'pos') return movedBy(get, offset);
    if (path === 'rot') return turnedBy(get, turn, last);
    if (path === 'orient') return orientedBy(get, turn, last);
    return new Vector3().fromArray(get('scl')).multiply(factors).toArray();
  }
}
