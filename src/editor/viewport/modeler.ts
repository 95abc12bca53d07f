// Editing elements in the viewport: clicks and boxes select them, and a handle moves them.

import { Group, Object3D, Vector3, type PerspectiveCamera } from 'three';
import { TransformControls } from 'three/addons/controls/TransformControls.js';
import { invoke, type Invocation } from '../../commands/parse.ts';
import { spansOf } from '../../geometry/edits.ts';
import { convertMarks, type Element } from '../../geometry/marks.ts';
import { vec, type Vec } from '../../geometry/vec.ts';
import type { Editor } from '../editor.svelte.ts';
import { t } from '../locale.svelte.ts';
import { foregroundOf, Picker, type Box, type Layer } from './layers.ts';
import { Overlay } from './overlay.ts';

export class Modeler {
  readonly object = new Group();
  weightMap = '';
  private readonly overlay = new Overlay();
  private readonly pivot = new Object3D();
  private readonly handle: TransformControls;
  /** Each move of a drag takes the last one back, and so starts from the schematic as it then was. */
  private drag?: { readonly start: Vector3; readonly placements: Invocation[] };

  /** `onDrag` hears when the handle is taken and let go, and `onChange` when it looks different. */
  constructor(
    private readonly editor: Editor,
    private readonly camera: PerspectiveCamera,
    private readonly canvas: HTMLElement,
    onDrag: (isDragging: boolean) => void,
    onChange: () => void,
  ) {
    const handle = (this.handle = new TransformControls(camera, canvas));
    handle.addEventListener('change', onChange);
    handle.addEventListener('dragging-changed', ({ value }) => {
      this.drag = value
        ? { start: this.pivot.position.clone(), placements: editor.placements() }
        : undefined;
      onDrag(Boolean(value));
    });
    handle.addEventListener('objectChange', () => this.move());
    this.object.add(this.overlay.object, this.pivot, handle.getHelper());
  }

  private get type(): Element {
    return this.editor.selectionType as Element;
  }

  update(): void {
    const { handle, canvas, camera } = this;
    const layers = foregroundOf(this.editor);
    camera.updateMatrixWorld();
    this.overlay.update(layers, this.type, this.weightMap, camera, canvas.clientHeight);
    const middle = this.drag ? this.pivot.position.toArray() : middleOf(layers, this.type);
    if (middle) this.pivot.position.fromArray(middle);
    if (middle && !handle.object) handle.attach(this.pivot);
    if (!middle && handle.object) handle.detach();
    handle.size = 420 / canvas.clientHeight;
  }

  /** Says whether there was an element there. */
  click(x: number, y: number, isAdding: boolean): boolean {
    const found = new Picker(this.camera, this.canvas, foregroundOf(this.editor), this.type).at(
      x,
      y,
    );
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
    this.handle.dispose();
    this.overlay.dispose();
  }

  private move(): void {
    const { drag, editor } = this;
    if (!drag) return;
    const offset = this.pivot.position
      .clone()
      .sub(drag.start)
      .toArray()
      .map((x) => Number(x.toFixed(6)));
    void editor.perform(
      t('Move'),
      [...drag.placements, invoke('mesh.move', { offset: offset.join(' ') })],
      { gesture: drag, refires: true },
    );
  }
}

function middleOf(layers: readonly Layer[], type: Element): Vec | undefined {
  let [sum, count] = [[0, 0, 0] as Vec, 0];
  for (const { geometry, matrix, marks } of layers) {
    (marks ? convertMarks(geometry, marks, type, 'point') : []).forEach((mark, point) => {
      if (!mark) return;
      sum = vec.add(sum, vec.point(matrix, vec.at(geometry.points, point)));
      count++;
    });
  }
  return count ? vec.scale(sum, 1 / count) : undefined;
}
