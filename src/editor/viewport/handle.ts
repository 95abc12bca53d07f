// The handle that moves, rotates or scales. It says what a drag has done in the world, and knows
// nothing of what is dragged: items, or points, edges and polygons.

import { Group, Object3D, Quaternion, Vector2, Vector3, type PerspectiveCamera } from 'three';
import { TransformControls } from 'three/addons/controls/TransformControls.js';
import type { Invocation } from '../../commands/syntax/parse.ts';
import { CLICK_TOLERANCE } from '../drag.ts';
import type { Editor } from '../editor.svelte.ts';
import { message, t } from '../locale.svelte.ts';
import { options } from './options.svelte.ts';
import { factorsAlong, uniformFactor } from './scaling.ts';

const TOOLS = {
  move: { mode: 'translate', label: message('Move') },
  rotate: { mode: 'rotate', label: message('Rotate') },
  scale: { mode: 'scale', label: message('Scale') },
} as const;
export type Tool = keyof typeof TOOLS;

const ANGLE_STEP = Math.PI / 12;
const SCALE_STEP = 0.1;
/** three.js draws an arm about an eighth of this many pixels long. */
const PIXELS = 480;

/** All that a drag has done since it began. */
export interface Motion {
  readonly offset: Vector3;
  readonly turn: Quaternion;
  /** Along the handle's own axes. */
  readonly factors: Vector3;
}

export interface Placement {
  readonly position: Vector3;
  readonly rotation: Quaternion;
}

export interface Drag {
  /** They are run on the scene as it was when the drag began. */
  commandsFor(motion: Motion): Invocation[];
  /** Once they have run: why less has moved than the user would expect. */
  whyBlocked?(): string | undefined;
}

/** What the handle acts on. */
export interface DragTarget {
  /** Where the handle stands; nothing, if there is nothing to drag. */
  placement(): Placement | undefined;
  begin(tool: Tool, start: Placement): Drag;
}

/** Where the drag began and is now, from the handle's centre. The library's types leave these out. */
type Controls = TransformControls & Record<'pointStart' | 'pointEnd', Vector3>;

export class Handle {
  readonly object = new Group();
  private readonly pivot = new Object3D();
  private readonly controls: Controls;
  private readonly listening = new AbortController();
  private readonly pointer = new Vector2();
  private target?: DragTarget;
  private held?: { drag: Drag; tool: Tool; start: Placement; pressed: Vector2; hasMoved: boolean };
  private step = 0.1;
  /** What the history and the selection were when a drag was last explained. */
  private explained?: readonly unknown[];

  /** `onDrag` hears when it is taken and let go, and `onChange` when it looks different. */
  constructor(
    private readonly editor: Editor,
    private readonly camera: PerspectiveCamera,
    private readonly canvas: HTMLElement,
    onDrag: (isDragging: boolean) => void,
    onChange: () => void,
  ) {
    const { signal } = this.listening;
    for (const type of ['pointerdown', 'pointermove'] as const)
      canvas.addEventListener(type, (event) => this.notePointer(event), { signal });
    canvas.addEventListener('pointercancel', () => this.cancel(), { signal });
    const controls = new TransformControls(camera, canvas) as Controls;
    this.controls = controls;
    controls.addEventListener('change', () => controls.object && onChange());
    controls.addEventListener('dragging-changed', ({ value }) => {
      if (value) this.take();
      else this.held = undefined;
      onDrag(Boolean(value));
    });
    controls.addEventListener('objectChange', () => void this.apply());
    this.object.add(this.pivot, controls.getHelper());
  }

  get isUnderPointer(): boolean {
    return !!this.controls.object && this.controls.axis !== null;
  }

  /** `cell` is the side of the grid's cells. A move snaps to a tenth of it. */
  update(target: DragTarget, cell: number): void {
    if (this.held) return;
    const { controls, pivot } = this;
    const { tool, isLocal } = options.current;
    const placement = tool !== 'none' && target.placement();
    if (!placement && controls.object) controls.detach();
    if (!placement) return;
    this.target = target;
    this.step = cell / 10;
    pivot.position.copy(placement.position);
    pivot.quaternion.copy(placement.rotation);
    pivot.scale.setScalar(1);
    controls.mode = TOOLS[tool].mode;
    controls.space = isLocal ? 'local' : 'world';
    controls.size = PIXELS / this.canvas.clientHeight;
    if (!controls.object) controls.attach(pivot);
  }

  /** Lets go, and takes back what the drag has done. */
  cancel(): void {
    const { held, editor } = this;
    if (!held) return;
    this.controls.pointerUp(null);
    editor.scene.status('handles');
    if (held.hasMoved) void editor.cancelGesture(held.drag);
  }

  /** Why a drag showed nothing is said until the next edit, undo or selection. */
  dropOldExplanation(): void {
    const { held, explained } = this;
    if (held || !explained || this.situation().every((part, at) => part === explained[at])) return;
    this.explained = undefined;
    this.editor.scene.status('handles');
  }

  dispose(): void {
    this.listening.abort();
    this.controls.dispose();
  }

  private notePointer({ ctrlKey, metaKey, clientX, clientY }: PointerEvent): void {
    const snaps = options.current.snaps !== (ctrlKey || metaKey);
    this.pointer.set(clientX, clientY);
    this.controls.translationSnap = snaps ? this.step : null;
    this.controls.rotationSnap = snaps ? ANGLE_STEP : null;
  }

  private take(): void {
    const { pivot, target, controls } = this;
    const tool = controls.mode === 'translate' ? 'move' : controls.mode;
    const start = { position: pivot.position.clone(), rotation: pivot.quaternion.clone() };
    this.editor.playback.pause();
    const drag = target?.begin(tool, start);
    this.held = drag && { drag, tool, start, pressed: this.pointer.clone(), hasMoved: false };
  }

  private async apply(): Promise<void> {
    const { held, editor, pivot } = this;
    if (!held) return;
    const { drag, tool, start } = held;
    const way = this.pointer.clone().sub(held.pressed);
    held.hasMoved ||= way.length() > CLICK_TOLERANCE;
    if (!held.hasMoved) return;
    const commands = drag.commandsFor({
      offset: pivot.position.clone().sub(start.position),
      turn: pivot.quaternion.clone().multiply(start.rotation.clone().invert()),
      factors: this.factors(start, way),
    });
    await editor.perform(t(TOOLS[tool].label), commands, { gesture: drag, refires: true });
    if (this.held !== held) return;
    this.explained = this.situation();
    editor.scene.status('handles', drag.whyBlocked?.());
  }

  private situation(): unknown[] {
    const { scene, selection, selectionType } = this.editor;
    return [scene.history.state.past?.step, String([...selection]), selectionType];
  }

  /** The library divides by how far from the centre the press was, which near the centre is next to nothing. */
  private factors({ position, rotation }: Placement, way: Vector2): Vector3 {
    const { axis, pointStart, pointEnd, rotationSnap, size } = this.controls;
    const inward = rotation.clone().invert();
    const [from, to] = [pointStart, pointEnd].map((point) => point.clone().applyQuaternion(inward));
    // Half the height of the view, at the handle's depth.
    const depth = -position.clone().applyMatrix4(this.camera.matrixWorldInverse).z;
    const { elements } = this.camera.projectionMatrix;
    const half = (this.camera.isPerspectiveCamera ? depth : 1) / elements[5];
    const factors =
      axis === 'XYZ'
        ? new Vector3().setScalar(uniformFactor(way))
        : factorsAlong(axis ?? '', from, to, (half * size) / 4);
    const snapped = (factor: number): number =>
      Math.round(factor / SCALE_STEP) * SCALE_STEP || SCALE_STEP;
    return rotationSnap ? factors.fromArray(factors.toArray().map(snapped)) : factors;
  }
}
