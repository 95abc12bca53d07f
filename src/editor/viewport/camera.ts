// The viewport's camera: it orbits freely, or takes the place and lens of one of the scene's.

import {
  MathUtils,
  PerspectiveCamera,
  Sphere,
  Spherical,
  Vector3,
  type Box3,
  type Matrix4,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { FIELD_OF_VIEW } from '../../scene/studio.ts';
import { cameraOf } from '../../scene/drawables/optics.ts';
import type { ItemView } from '../../view/item-view.ts';
import type { Editor } from '../editor.svelte.ts';
import type { ViewState } from '../view-state.ts';

const FIELD = MathUtils.radToDeg(FIELD_OF_VIEW);
const ORBIT_STEP = Math.PI / 12;

export class ViewportCamera {
  readonly camera = new PerspectiveCamera(FIELD);
  readonly controls: OrbitControls;
  private isThroughCamera = false;
  /** While the view is dragged: what it was before. */
  private before?: { position: Vector3; target: Vector3; through?: string };

  constructor(
    private readonly editor: Editor,
    private readonly canvas: HTMLElement,
    onChange: () => void,
  ) {
    this.controls = new OrbitControls(this.camera);
    this.restore();
    this.controls.addEventListener('change', () => {
      // Orbiting goes on from where the scene's camera is, and leaves that alone.
      if (this.isThroughCamera) {
        this.isThroughCamera = false;
        editor.through = undefined;
      }
      onChange();
    });
    this.controls.addEventListener('start', () => {
      const { camera, controls } = this;
      this.before ??= {
        position: camera.position.clone(),
        target: controls.target.clone(),
        through: editor.through,
      };
    });
    this.controls.addEventListener('end', () => {
      if (this.before && !this.isThroughCamera) this.save();
      this.before = undefined;
      this.controls.enabled = true;
    });
    // A render takes its view from there, also before the user has moved it.
    editor.view.camera ??= this.view;
  }

  get distance(): number {
    return this.camera.position.distanceTo(this.controls.target);
  }

  frame(bounds: Box3): void {
    const { center, radius } = bounds.getBoundingSphere(new Sphere());
    if (!(radius > 0 && radius < Infinity)) return;
    const narrowness = Math.min(1, this.canvas.clientWidth / this.canvas.clientHeight || 1);
    const reach = radius / Math.tan(MathUtils.degToRad(FIELD / 2)) / narrowness;
    // A flat scene takes less of the view's height than the sphere around it does.
    const flatness = 0.55 + (0.33 * bounds.getSize(new Vector3()).y) / radius;
    this.place(center, this.offset.setLength(reach * flatness));
  }

  /** Goes to a scene's camera, and a little ahead of it, since its marker would otherwise fill the view. */
  standAt(matrix: Matrix4): void {
    const position = new Vector3().setFromMatrixPosition(matrix);
    const back = new Vector3(0, 0, 1).transformDirection(matrix);
    const distance = Math.hypot(position.x, position.z) || 1;
    this.place(position.addScaledVector(back, -distance), back.setLength(0.96 * distance));
  }

  /** Goes back to where a drag of the view began, and ignores the rest of that drag. */
  cancel(): void {
    const { before, controls } = this;
    if (!before) return;
    this.before = undefined;
    controls.enabled = false;
    if (this.isThroughCamera) return;
    this.camera.position.copy(before.position);
    controls.target.copy(before.target);
    controls.update();
    this.editor.through = before.through;
  }

  zoom(factor: number): void {
    this.place(this.controls.target, this.offset.divideScalar(factor));
  }

  orbit(dx: number, dy: number): void {
    const { radius, phi, theta } = new Spherical().setFromVector3(this.offset);
    this.place(
      this.controls.target,
      new Vector3().setFromSpherical(
        new Spherical(radius, phi + dy * ORBIT_STEP, theta + dx * ORBIT_STEP).makeSafe(),
      ),
    );
  }

  pan(dx: number, dy: number): void {
    const way = new Vector3(dx, -dy, 0).applyQuaternion(this.camera.quaternion);
    this.place(this.controls.target.clone().addScaledVector(way, this.distance / 20), this.offset);
  }

  /** Call it before drawing. Through a scene's camera, the field of view widens until its whole gate fits. */
  update(through: ItemView | undefined, aspect: number): void {
    const { camera, controls } = this;
    if (!through && this.isThroughCamera) this.restore();
    const { distance } = this;
    const lens = through?.item.draws.kind === 'camera' ? cameraOf(through.item) : undefined;
    const half =
      (lens?.orthographic
        ? lens.height / 2
        : Math.tan((lens?.height ?? MathUtils.degToRad(FIELD)) / 2)) *
      Math.max(1, (lens?.aspect ?? 0) / aspect);
    Object.assign(camera, {
      aspect,
      fov: MathUtils.radToDeg(2 * Math.atan(half)),
      near: lens?.near ?? distance / 100,
      far: Math.min(lens?.far ?? Infinity, distance * 1000),
      isPerspectiveCamera: !lens?.orthographic,
      isOrthographicCamera: !!lens?.orthographic,
    });
    camera.updateProjectionMatrix();
    if (!through) return;
    this.isThroughCamera = true;
    through.object.matrix.decompose(camera.position, camera.quaternion, new Vector3());
    controls.target.set(0, 0, -distance).applyQuaternion(camera.quaternion).add(camera.position);
    if (!lens?.orthographic) return;
    Object.assign(camera, { top: half, bottom: -half, right: half * aspect, left: -half * aspect });
    camera.projectionMatrix.makeOrthographic(
      -half * aspect,
      half * aspect,
      half,
      -half,
      camera.near,
      camera.far,
      camera.coordinateSystem,
    );
    camera.projectionMatrixInverse.copy(camera.projectionMatrix).invert();
  }

  dispose(): void {
    this.controls.dispose();
  }

  private get view(): NonNullable<ViewState['camera']> {
    return { position: this.camera.position.toArray(), target: this.controls.target.toArray() };
  }

  private get offset(): Vector3 {
    return this.camera.position.clone().sub(this.controls.target);
  }

  private place(target: Vector3, offset: Vector3): void {
    this.camera.position.copy(target).add(offset);
    this.controls.target.copy(target);
    this.controls.update();
    this.save();
  }

  private restore(): void {
    const { position = [4, 2.6, 6], target = [0, 0, 0] } = this.editor.view.camera ?? {};
    this.isThroughCamera = false;
    this.camera.position.fromArray(position);
    this.controls.target.fromArray(target);
    this.controls.update();
  }

  private save(): void {
    this.editor.saveView({ camera: this.view });
  }
}
