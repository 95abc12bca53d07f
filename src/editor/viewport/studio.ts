// The viewport's renderer, camera and picking. It draws only when something has changed.

import { Box3, PerspectiveCamera, Raycaster, Scene, Sphere } from 'three';
import { Vector2, Vector3, WebGPURenderer } from 'three/webgpu';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { Limits } from '../../view/figures.ts';
import { LiveView, type Entry } from '../../view/scene-view.ts';
import type { Editor } from '../editor.svelte.ts';
import { Guides } from './guides.ts';
import { Lighting } from './lighting.ts';
import { Modeler } from './modeler.ts';

const PICK_RADIUS = 12;
const LIMITS = {
  hardware: { points: 2_000_000, triangles: 20_000_000 },
  software: { points: 20_000, triangles: 100_000 },
};

export class Studio {
  readonly modeler: Modeler;
  private readonly world = new Scene();
  private readonly camera = new PerspectiveCamera(35);
  private readonly controls: OrbitControls;
  private readonly view: LiveView;
  private readonly guides = new Guides();
  private readonly lighting: Lighting;
  private readonly resizing = new ResizeObserver(() => this.draw());
  private selection: ReadonlySet<string> = new Set();
  private pending?: number;

  static async open(canvas: HTMLCanvasElement, editor: Editor): Promise<Studio> {
    const context = canvas.getContext('webgl2', { antialias: false, alpha: true });
    if (!context) throw new Error('this browser gives no context');
    const isSlow = drawsInSoftware(context);
    const renderer = new WebGPURenderer({
      canvas,
      context,
      antialias: !isSlow,
      alpha: true,
      forceWebGL: true,
    });
    return new Studio(
      canvas,
      editor,
      await renderer.init(),
      LIMITS[isSlow ? 'software' : 'hardware'],
    );
  }

  private constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly editor: Editor,
    private readonly renderer: WebGPURenderer,
    limits: Limits,
  ) {
    renderer.shadowMap.enabled = true;
    this.view = new LiveView(editor.scene, { onLoad: () => this.invalidate() });
    this.view.limits = limits;
    this.lighting = new Lighting(this.world, this.view);
    // It comes first, so that a press on its handle has stopped the orbit before that starts.
    this.modeler = new Modeler(
      editor,
      this.camera,
      canvas,
      (isDragging) => (this.controls.enabled = !isDragging),
      () => this.invalidate(),
    );
    this.world.add(this.view.object, this.guides.object, this.modeler.object);

    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.addEventListener('change', () => this.invalidate());
    this.controls.addEventListener('end', () => this.rememberCamera());
    const { position = [4, 2.6, 6], target = [0, 0, 0] } = editor.view.camera ?? {};
    this.camera.position.fromArray(position);
    this.controls.target.fromArray(target);
    this.controls.update();
    if (!editor.view.camera) this.findFirstView();
    this.resizing.observe(canvas);
  }

  /** Gives the number of particles that were left out to keep drawing quick. */
  show(selection: ReadonlySet<string>, showsGuides: boolean): number {
    this.selection = selection;
    this.guides.showsAll = showsGuides;
    this.draw();
    return this.placedEntries().reduce((sum, { figure }) => sum + (figure.omitted ?? 0), 0);
  }

  /** Brings items into view with their children; everything, if none of them has a place. */
  frame(ids: ReadonlySet<string>): void {
    this.view.object.updateMatrixWorld();
    const wanted = new Set(ids);
    for (const id of wanted)
      for (const child of this.editor.scene.composed.childIds(id)) wanted.add(child);
    const all = this.placedEntries();
    const chosen = all.filter(({ actor }) => wanted.has(actor.id));
    const bounds = boundsOf(chosen.length ? chosen : all);
    if (bounds.isEmpty()) return;

    const { center, radius } = bounds.getBoundingSphere(new Sphere());
    const { position, fov } = this.camera;
    const direction = position.clone().sub(this.controls.target).normalize();
    const narrowness = Math.min(1, this.canvas.clientWidth / this.canvas.clientHeight || 1);
    const reach = (radius || 2) / Math.tan((fov * Math.PI) / 360) / narrowness;
    // A flat scene takes less of the view's height than the sphere around it does.
    const flatness = radius ? 0.55 + (0.33 * bounds.getSize(new Vector3()).y) / radius : 1;
    position.copy(center).addScaledVector(direction, reach * flatness);
    this.controls.target.copy(center);
    this.controls.update();
    this.rememberCamera();
  }

  /** A marker close to the pointer wins over a surface, unless the surface hides it. */
  itemAt(x: number, y: number): string | undefined {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const pointer = new Vector2((2 * x) / width - 1, 1 - (2 * y) / height);
    const raycaster = new Raycaster();
    const distance = this.camera.position.distanceTo(this.controls.target);
    raycaster.params.Line.threshold = raycaster.params.Points.threshold = distance / 200;
    raycaster.setFromCamera(pointer, this.camera);

    const entries = this.placedEntries();
    const hit = raycaster.intersectObjects(entries.map(({ figure }) => figure.object)).at(0);
    let [best, nearest] = [hit?.object.parent?.userData.item as string | undefined, PICK_RADIUS];
    for (const { actor, figure } of this.guides.showsAll ? entries : []) {
      const origin = new Vector3().setFromMatrixPosition(figure.object.matrix);
      const isHidden = hit && hit.distance < origin.distanceTo(this.camera.position);
      if (figure.object.children.some((child) => 'geometry' in child) || isHidden) continue;
      const spot = origin.project(this.camera);
      const gap = Math.hypot((spot.x - pointer.x) * width, (spot.y - pointer.y) * height) / 2;
      if (gap < nearest && Math.abs(spot.z) < 1) [best, nearest] = [actor.id, gap];
    }
    return best;
  }

  dispose(): void {
    cancelAnimationFrame(this.pending ?? 0);
    this.pending = 0;
    this.resizing.disconnect();
    for (const part of [this.controls, this.modeler, this.view, this.guides, this.lighting])
      part.dispose();
    this.renderer.dispose();
  }

  /** Particles that are not yet born cannot be framed, so a simulation starts at its camera. */
  private findFirstView(): void {
    this.view.object.updateMatrixWorld();
    const own = this.placedEntries().find(({ actor }) => actor.role === 'camera')?.figure.object;
    if (!own || !this.editor.simulates) return this.frame(new Set());
    const [position, way] = [
      own.getWorldPosition(new Vector3()),
      own.getWorldDirection(new Vector3()),
    ];
    const distance = Math.hypot(position.x, position.z) || 1;
    // A little ahead of it, or its own marker would fill the view.
    this.camera.position.copy(position).addScaledVector(way, distance / 25);
    this.controls.target.copy(position).addScaledVector(way, distance);
    this.controls.update();
  }

  private placedEntries(): Entry[] {
    return [...this.view.entries.values()].filter(
      ({ actor, figure }) => actor.role !== 'environment' && figure.object.visible,
    );
  }

  private rememberCamera(): void {
    const [position, target] = [this.camera.position.toArray(), this.controls.target.toArray()];
    this.editor.remember({ camera: { position, target } });
  }

  private invalidate(): void {
    this.pending ??= requestAnimationFrame(() => this.draw());
  }

  private draw(): void {
    cancelAnimationFrame(this.pending ?? 0);
    this.pending = undefined;
    const { renderer, camera, canvas } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    if (!width || !height) return;
    const ratio = Math.min(devicePixelRatio, 2);
    if (
      canvas.width !== Math.floor(width * ratio) ||
      canvas.height !== Math.floor(height * ratio)
    ) {
      renderer.setDrawingBufferSize(width, height, ratio);
    }
    const distance = camera.position.distanceTo(this.controls.target);
    Object.assign(camera, { aspect: width / height, near: distance / 100, far: distance * 1000 });
    camera.updateProjectionMatrix();

    const { images } = this.view.resources;
    if (images.budget !== this.editor.imageBudget) this.view.invalidate();
    images.budget = this.editor.imageBudget;
    this.view.object.updateMatrixWorld();
    const entries = this.placedEntries();
    const solids = entries.filter(({ actor }) => actor.role === 'mesh');
    this.lighting.update(renderer, boundsOf(solids.length ? solids : entries));
    this.guides.update(
      entries,
      this.editor.selectionType === 'item' ? this.selection : new Set(),
      distance,
    );
    this.modeler.update();
    renderer.render(this.world, camera);
  }
}

function drawsInSoftware(context: WebGL2RenderingContext): boolean {
  const name = context.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL;
  return /swiftshader|llvmpipe|software|basic render/i.test(
    context.getParameter(name ?? context.RENDERER),
  );
}

/** Of the surfaces; or, where there are none, of the items' origins. */
function boundsOf(entries: Entry[]): Box3 {
  const bounds = new Box3();
  for (const { figure } of entries)
    if (figure.object.children.length) bounds.expandByObject(figure.object);
  if (!bounds.isEmpty()) return bounds;
  const origin = new Vector3();
  for (const { figure } of entries)
    bounds.expandByPoint(origin.setFromMatrixPosition(figure.object.matrix));
  return bounds;
}
