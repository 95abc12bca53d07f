// The handles that move, rotate and scale the selected items. They stand on the pivot of the last.

import { Group, Matrix4, Object3D, Quaternion, Vector3, type PerspectiveCamera } from 'three';
import { TransformControls } from 'three/addons/controls/TransformControls.js';
import type { Reader } from '../../commands/placing.ts';
import type { Item } from '../../document/types.ts';
import { isA, layoutOf, requirePort } from '../../kit/registry.ts';
import type { Editor } from '../editor.svelte.ts';
import { t } from '../locale.svelte.ts';
import { isLinked, valueCommands } from '../keying.ts';
import { options } from './options.svelte.ts';
import { movedBy, turnedBy } from './posing.ts';

const MODES = { move: 'translate', rotate: 'rotate', scale: 'scale' } as const;
const PATHS = { translate: 'pos', rotate: 'rot', scale: 'scl' };
const [ANGLE_STEP, SCALE_STEP, PIXELS] = [Math.PI / 12, 0.1, 400];

interface Drag {
  readonly position: Vector3;
  readonly rotation: Quaternion;
  /** Each reads its channels as they were at the start. */
  readonly held: { item: Item; get: Reader; angles: readonly number[] }[];
}

export class Gizmo {
  readonly object = new Group();
  private readonly pivot = new Object3D();
  private readonly handle: TransformControls;
  private readonly listening = new AbortController();
  private drag?: Drag;
  private step = 0.1;

  /** `onDrag` hears when a handle is taken and let go, and `onChange` when one looks different. */
  constructor(
    private readonly editor: Editor,
    camera: PerspectiveCamera,
    private readonly canvas: HTMLElement,
    onDrag: (isDragging: boolean) => void,
    onChange: () => void,
  ) {
    const { signal } = this.listening;
    for (const type of ['pointerdown', 'pointermove'] as const)
      canvas.addEventListener(type, (event) => this.noteSnapping(event), { signal });
    const handle = (this.handle = new TransformControls(camera, canvas));
    handle.addEventListener('change', () => handle.object && onChange());
    handle.addEventListener('dragging-changed', ({ value }) => {
      this.drag = value ? this.begin() : undefined;
      onDrag(Boolean(value));
    });
    handle.addEventListener('objectChange', () => this.apply());
    this.object.add(this.pivot, handle.getHelper());
  }

  get isUnderPointer(): boolean {
    return !!this.handle.object && this.handle.axis !== null;
  }

  /** `cell` is the side of the grid's cells. A move snaps to a tenth of it. */
  update(cell: number): void {
    if (this.drag) return;
    const { handle, pivot, editor } = this;
    const { tool, isLocal } = options.current;
    const item = editor.selectionType === 'item' ? this.locators().at(-1) : undefined;
    if (!item || tool === 'none' || item.id === editor.through)
      return void (handle.object && handle.detach());
    const get = this.readerOf(item, ['worldMatrix', 'pivot']);
    const world = new Matrix4().fromArray(get('worldMatrix'));
    if (world.determinant()) world.decompose(pivot.position, pivot.quaternion, pivot.scale);
    pivot.position.fromArray(get('pivot')).applyMatrix4(world);
    pivot.quaternion.normalize();
    pivot.scale.setScalar(1);
    Object.assign(handle, {
      mode: MODES[tool],
      space: isLocal ? 'local' : 'world',
      size: PIXELS / this.canvas.clientHeight,
    });
    this.step = cell / 10;
    if (!handle.object) handle.attach(pivot);
  }

  dispose(): void {
    this.listening.abort();
    this.handle.dispose();
  }

  private noteSnapping({ ctrlKey, metaKey }: PointerEvent): void {
    const snaps = options.current.snaps !== (ctrlKey || metaKey);
    const [translationSnap, rotationSnap, scaleSnap] = snaps
      ? [this.step, ANGLE_STEP, SCALE_STEP]
      : [null, null, null];
    Object.assign(this.handle, { translationSnap, rotationSnap, scaleSnap });
  }

  private locators(): Item[] {
    const { items } = this.editor.scene.composed;
    return [...this.editor.selection]
      .flatMap((id) => items.get(id) ?? [])
      .filter((item) => isA(item, 'locator'));
  }

  private readerOf(item: Item, paths: string[]): Reader {
    const values = new Map(
      paths.map((path) => [path, this.editor.read(item.id, requirePort(item, path))]),
    );
    return <T>(path: string) => values.get(path) as T;
  }

  /** What lies under another selected item moves with that. */
  private begin(): Drag {
    const { editor, pivot } = this;
    editor.playback.pause();
    const isCarried = ({ parent }: Item): boolean => {
      let above = editor.item(parent);
      while (above && !editor.selection.has(above.id)) above = editor.item(above.parent);
      return !!above;
    };
    const held = this.locators()
      .filter((item) => !isCarried(item))
      .map((item) => {
        const own = layoutOf(item).channels.filter(
          ({ width, type }) => width > 0 || type === 'choice' || type === 'matrix',
        );
        const get = this.readerOf(
          item,
          own.map(({ path }) => path),
        );
        return { item, get, angles: get('rot') };
      });
    return { position: pivot.position.clone(), rotation: pivot.quaternion.clone(), held };
  }

  private apply(): void {
    const { drag, editor, pivot } = this;
    if (!drag) return;
    const { mode } = this.handle;
    const driven: string[] = [];
    const commands = drag.held.flatMap((held) => {
      const { item, get } = held;
      const values =
        mode === 'translate'
          ? movedBy(get, pivot.position.clone().sub(drag.position))
          : mode === 'rotate'
            ? turnedBy(
                get,
                pivot.quaternion.clone().multiply(drag.rotation.clone().invert()),
                held.angles,
              )
            : new Vector3().fromArray(get('scl')).multiply(pivot.scale).toArray();
      if (!values || !editor.item(item.id)) return [];
      if (mode === 'rotate') held.angles = values;
      return requirePort(item, PATHS[mode]).leaves.flatMap((leaf, axis) => {
        if (Math.abs(values[axis] - get(PATHS[mode])[axis]) < 1e-7) return [];
        if (isLinked(item, leaf)) return (driven.push(`${item.name}:${leaf.path}`), []);
        return valueCommands(
          editor,
          item,
          leaf,
          String(Number((values[axis] * (mode === 'rotate' ? 180 / Math.PI : 1)).toFixed(5))),
        );
      });
    });
    editor.scene.status(
      'handles',
      driven.length ? t('%1 is linked, so it stays.', driven[0]) : undefined,
    );
    void editor.perform(
      { translate: t('Move'), rotate: t('Rotate'), scale: t('Scale') }[mode],
      commands,
      { gesture: drag, refires: true },
    );
  }
}
