// Editing elements in the viewport: clicks and boxes select them, and the handle moves, rotates and scales them.

import {
  Box3,
  Euler,
  MathUtils,
  Matrix4,
  Quaternion,
  Vector3,
  type PerspectiveCamera,
} from 'three';
import { invoke, type Invocation } from '../../commands/syntax/parse.ts';
import { spansOf } from '../../geometry/edits.ts';
import type { Element } from '../../geometry/marks.ts';
import { eachMarkedPoint, middleOf } from '../../geometry/middle.ts';
import type { Editor } from '../editor.svelte.ts';
import { t } from '../locale.svelte.ts';
import type { Drag, Motion, Placement, DragTarget, Tool } from './handle.ts';
import { foregroundOf, Picker, type Box } from './layers.ts';
import { options } from './options.svelte.ts';
import { Overlay } from './overlay.ts';

export class ElementEditor implements DragTarget {
  private readonly overlay = new Overlay();
  readonly object = this.overlay.object;
  weightMap = '';

  constructor(
    private readonly editor: Editor,
    private readonly camera: PerspectiveCamera,
    private readonly canvas: HTMLElement,
  ) {}

  private get type(): Element {
    return this.editor.selectionType as Element;
  }

  update(): void {
    const { canvas, camera } = this;
    camera.updateMatrixWorld();
    this.overlay.update(
      foregroundOf(this.editor),
      this.type,
      this.weightMap,
      camera,
      canvas.clientHeight,
    );
  }

  /** The box around the selected elements. */
  bounds(): Box3 {
    const bounds = new Box3();
    const point = new Vector3();
    eachMarkedPoint(foregroundOf(this.editor), this.type, (place) =>
      bounds.expandByPoint(point.fromArray(place)),
    );
    return bounds;
  }

  /** In their middle, with the axes of the world or of the primary mesh. */
  placement(): Placement | undefined {
    const layers = foregroundOf(this.editor);
    const middle = middleOf(layers, this.type);
    if (!middle) return undefined;
    const world = new Matrix4().fromArray(layers[layers.length - 1].matrix);
    const rotation = new Quaternion();
    if (options.current.isLocal && world.determinant())
      world.decompose(new Vector3(), rotation, new Vector3());
    return { position: new Vector3(...middle), rotation: rotation.normalize() };
  }

  begin(tool: Tool, { rotation }: Placement): Drag {
    // Each move of a drag takes the last one back, and so starts from the schematic as it then was.
    const placements = this.editor.placements();
    return { commandsFor: (motion) => [...placements, commandFor(tool, motion, rotation)] };
  }

  /** Says whether there was an element there. */
  click(x: number, y: number, isAdding: boolean): boolean {
    const picker = new Picker(this.camera, this.canvas, foregroundOf(this.editor), this.type);
    const found = picker.at(x, y);
    const command =
      found &&
      invoke('select.element', {
        elements: `${found.element}`,
        mode: isAdding ? 'toggle' : 'set',
        item: found.id,
      });
    if (command || !isAdding)
      void this.editor.perform(t('Select'), [command ?? invoke('select.drop')]);
    return found !== undefined;
  }

  selectBox(box: Box, mode: 'add' | 'remove'): void {
    const layers = foregroundOf(this.editor);
    const picker = new Picker(this.camera, this.canvas, layers, this.type);
    const commands = layers.map((layer) =>
      invoke('select.element', {
        elements: spansOf(picker.within(layer, box)),
        mode,
        item: layer.id,
      }),
    );
    void this.editor.perform(t('Select'), commands);
  }

  dispose(): void {
    this.overlay.dispose();
  }
}

const textOf = (numbers: number[]): string => numbers.map((x) => Number(x.toFixed(6))).join(' ');

/** three.js names an order from the turn that acts last. */
function anglesOf(rotation: Quaternion): string {
  const { x, y, z } = new Euler().setFromQuaternion(rotation, 'YXZ');
  return textOf([x, y, z].map(MathUtils.radToDeg));
}

function commandFor(tool: Tool, { offset, turn, factors }: Motion, axes: Quaternion): Invocation {
  if (tool === 'move') return invoke('mesh.move', { offset: textOf(offset.toArray()) });
  if (tool === 'rotate') return invoke('mesh.rotate', { angles: anglesOf(turn) });
  return invoke('mesh.scale', {
    factors: textOf(factors.toArray()),
    axes: axes.equals(new Quaternion()) ? undefined : anglesOf(axes),
  });
}
