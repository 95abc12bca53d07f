// The viewport's renderer and picking. It draws only when something has changed.

import { untrack } from 'svelte';
import { Box3, Raycaster, Scene, Vector2, Vector3 } from 'three';
import { installAllParts } from '../../view/all-parts.ts';
import type { Graphics } from '../../view/graphics.ts';
import type { ItemView } from '../../view/item-view.ts';
import { Lighting } from '../../view/lighting.ts';
import { LiveView } from '../../view/scene-view.ts';
import { Deferred } from '../deferred.ts';
import type { Editor } from '../editor.svelte.ts';
import { ViewportCamera } from './camera.ts';
import { extentOf, withRoom } from './framing.ts';
import { ItemTarget } from './item-target.ts';
import { cellFor, Guides } from './guides.ts';
import { Handle } from './handle.ts';
import { ElementEditor } from './element-editor.ts';
import { options } from './options.svelte.ts';
import { Overlay } from './overlay.ts';
import { Paths } from './paths.ts';
import { ChangeDetector } from './change-detector.ts';
import { wiresOf } from './wires.ts';

const PICK_RADIUS = 12;
const LIMITS = {
  hardware: { points: 2_000_000, triangles: 20_000_000 },
  software: { points: 20_000, triangles: 100_000 },
};

export class ViewportRenderer {
  readonly elements: ElementEditor;
  readonly handle: Handle;
  readonly navigation: ViewportCamera;
  private readonly itemTarget: ItemTarget;
  private readonly world = new Scene();
  private readonly wires = new Overlay('#c9d6e8', 0.55);
  private readonly paths: Paths;
  private readonly changes: ChangeDetector;
  private readonly view: LiveView;
  private readonly guides = new Guides();
  private readonly lighting: Lighting;
  private readonly resizing = new ResizeObserver(() => this.drawing.run());
  private selection: ReadonlySet<string> = new Set();
  private readonly drawing = new Deferred(() => this.draw());

  /** It draws with `graphics`, and closes that when it is disposed of. */
  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly editor: Editor,
    private readonly graphics: Graphics,
  ) {
    installAllParts();
    this.view = new LiveView(editor.scene, { onLoad: () => this.drawing.schedule() });
    this.view.limits = LIMITS[graphics.isSoftware ? 'software' : 'hardware'];
    this.lighting = new Lighting(this.world, this.view);
    const onChange = (): void => this.drawing.schedule();
    const isFirst = !editor.view.camera;
    this.navigation = new ViewportCamera(editor, canvas, onChange);
    const { camera, controls } = this.navigation;
    camera.coordinateSystem = graphics.renderer.coordinateSystem;
    const onDrag = (isDragging: boolean): void => {
      controls.enabled = !isDragging;
      onChange();
    };
    this.elements = new ElementEditor(editor, camera, canvas);
    this.itemTarget = new ItemTarget(editor);
    this.handle = new Handle(editor, camera, canvas, onDrag, onChange);
    // It listens last, so that a press on a handle has stopped the orbit before that starts.
    controls.connect(canvas);
    this.paths = new Paths(editor);
    this.changes = new ChangeDetector(editor);
    for (const { object } of [
      this.view,
      this.guides,
      this.wires,
      this.paths,
      this.elements,
      this.handle,
    ])
      this.world.add(object);
    if (isFirst) this.findFirstView();
    this.resizing.observe(canvas);
  }

  /** Gives the number of particles and instances that were left out to keep drawing quick. */
  show(selection: ReadonlySet<string>): number {
    this.handle.dropOldExplanation();
    this.selection = selection;
    this.guides.showsAll = options.current.showsGuides;
    this.guides.isPlaying = this.editor.playback.isPlaying;
    if (this.changes.needsDrawing(selection)) untrack(() => this.drawing.run());
    return this.view.shown().reduce((sum, { omitted }) => sum + omitted, 0);
  }

  /** Brings the selected elements into view; or else items with their children; or else everything. */
  frame(ids: ReadonlySet<string>): void {
    this.view.object.updateMatrixWorld();
    const wanted = new Set(ids);
    for (const id of wanted)
      for (const child of this.editor.composed.childIds(id)) wanted.add(child);
    const all = this.view.shown();
    const scene = extentOf(all);
    const places = [...ids]
      .flatMap((id) => this.view.entries.get(id) ?? [])
      .filter(({ item }) => item.matrixPort);
    const candidates = [
      ids.size ? this.elements.bounds() : new Box3(),
      extentOf(all.filter(({ item }) => wanted.has(item.id))),
      extentOf(places),
    ];
    this.navigation.frame(withRoom(candidates.find((box) => !box.isEmpty()) ?? scene, scene));
  }

  /** Frames what has been imported, if any of it stands somewhere. An image or a sound does not. */
  present(ids: readonly string[]): void {
    this.view.object.updateMatrixWorld();
    const added = new Set(ids);
    const entries = this.view.shown().filter(({ item }) => added.has(item.id));
    this.navigation.frame(withRoom(extentOf(entries), extentOf(this.view.shown())));
  }

  /** Takes back a drag of the handle or of the view. */
  cancelDrag(): void {
    this.handle.cancel();
    this.navigation.cancel();
  }

  /** A marker close to the pointer wins over a surface, unless the surface hides it. */
  itemAt(x: number, y: number): string | undefined {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const pointer = new Vector2((2 * x) / width - 1, 1 - (2 * y) / height);
    const raycaster = new Raycaster();
    const { camera, distance } = this.navigation;
    raycaster.params.Line.threshold = raycaster.params.Points.threshold = distance / 200;
    raycaster.setFromCamera(pointer, camera);

    const entries = this.view.shown();
    const hit = raycaster.intersectObjects(entries.map(({ object }) => object)).at(0);
    let best: string | undefined = hit?.object.parent?.userData.item;
    let nearest = PICK_RADIUS;
    for (const { item, object, hasContent } of this.guides.showsAll ? entries : []) {
      // No ray hits dots, so an item that places them is picked by its marker.
      if (!item.matrixPort || (hasContent && item.draws.kind !== 'points')) continue;
      const origin = new Vector3().setFromMatrixPosition(object.matrix);
      if (hit && hit.distance < origin.distanceTo(camera.position)) continue;
      const depth = -origin.applyMatrix4(camera.matrixWorldInverse).z;
      const spot = origin.applyMatrix4(camera.projectionMatrix);
      const gap = Math.hypot((spot.x - pointer.x) * width, (spot.y - pointer.y) * height) / 2;
      if (gap < nearest && depth > camera.near && depth < camera.far) {
        best = item.id;
        nearest = gap;
      }
    }
    // A control's lines are a larger target than any origin, and so give way to one.
    if (nearest < PICK_RADIUS) return best;
    return this.guides.controlAt(raycaster.ray, PICK_RADIUS / 2 / height, hit?.distance) ?? best;
  }

  dispose(): void {
    this.drawing.dispose();
    this.resizing.disconnect();
    for (const part of [
      this.navigation,
      this.elements,
      this.handle,
      this.paths,
      this.changes,
      this.wires,
      this.view,
      this.guides,
      this.lighting,
    ])
      part.dispose();
    this.graphics.dispose();
  }

  /** Particles that are not yet born cannot be framed, so a simulation starts at its camera. */
  private findFirstView(): void {
    this.view.object.updateMatrixWorld();
    const own = this.view.shown().find(({ item }) => item.draws.kind === 'camera')?.object;
    if (own && this.editor.simulates) this.navigation.standAt(own.matrix);
    else this.frame(new Set());
  }

  /** Those that are selected show as wires, so that a boolean's tool can be placed. */
  private hiddenMeshes(): ItemView[] {
    return [...this.selection]
      .flatMap((id) => this.view.entries.get(id) ?? [])
      .filter(({ item, object }) => item.draws.kind === 'geometry' && !object.visible);
  }

  private draw(): void {
    const { graphics, navigation, canvas, editor } = this;
    const { renderer } = graphics;
    const { clientWidth: width, clientHeight: height } = canvas;
    if (!width || !height || graphics.loss !== undefined) return;
    graphics.resize(width, height);
    const { images } = this.view.resources;
    if (images.budget !== this.editor.imageBudget) this.view.invalidate();
    images.budget = this.editor.imageBudget;
    this.view.object.updateMatrixWorld();
    const entries = this.view.shown();
    const solids = entries.filter(({ item }) => ['geometry', 'replicas'].includes(item.draws.kind));
    this.lighting.update(renderer);
    const { surfaces, showsPaths } = options.current;
    navigation.update(this.view.entries.get(editor.through ?? ''), width / height);
    const { camera, distance } = navigation;
    this.guides.update(
      entries.filter(({ item }) => item.id !== editor.through),
      editor.selectionType === 'item' ? this.selection : new Set(),
      camera,
      distance,
    );
    if (!this.paths.update(showsPaths ? this.selection : new Set(), distance))
      this.drawing.schedule();
    const wired = surfaces === 'shaded' ? [] : solids;
    this.wires.update(
      [...wired, ...this.hiddenMeshes()].flatMap(wiresOf),
      'edge',
      '',
      camera,
      height,
    );
    this.elements.update();
    this.handle.update(
      editor.selectionType === 'item' ? this.itemTarget : this.elements,
      cellFor(distance),
    );
    const hidden = (surfaces === 'wire' ? solids : []).flatMap(({ object }) => object.children);
    for (const part of hidden) part.visible = false;
    renderer.render(this.world, camera);
    graphics.rest();
    for (const part of hidden) part.visible = true;
  }
}
