// The page's camera. It is the scene's first, until the viewer takes it by dragging.

import { MathUtils, OrthographicCamera, PerspectiveCamera, Vector3, type Camera } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { LivePlayer } from '../player/live-player.ts';
import { emptyBox, includeBox, type Box } from '../../geometry/box.ts';
import { boxOfShown, overviewTimes, viewOfBox, type View } from '../../scene/overview.ts';
import { FIELD_OF_VIEW } from '../../scene/studio.ts';
import type { ItemView } from '../item-view.ts';
import { cameraOf } from '../../scene/drawables/optics.ts';

async function boxAt({ scene, simulations }: LivePlayer, time: number): Promise<Box> {
  scene.setTime(time);
  if (simulations) {
    // Reading asks the worker for the results.
    boxOfShown(scene.evaluation.evaluator);
    await simulations.settled();
  }
  return boxOfShown(scene.evaluation.evaluator);
}

export class PageCamera {
  private readonly camera: PerspectiveCamera | OrthographicCamera;
  private readonly controls: OrbitControls;
  private readonly middle: Vector3;
  private follows = true;

  /**
   * Call it before the player plays. Without a camera, the view holds what the scene shows at several times.
   * With one, only the point to orbit about is needed, which is not worth simulating for.
   */
  static async open(
    player: LivePlayer,
    canvas: HTMLElement,
    onChange: () => void,
  ): Promise<PageCamera> {
    const { scene, view, simulations, time: now } = player;
    const own = [...view.entries.values()].find(({ item }) => item.draws.kind === 'camera');
    const simulates = scene.evaluation.evaluator.hasHistory;
    const box = emptyBox();
    for (const time of own && simulates ? [now] : overviewTimes(scene)) {
      includeBox(box, await boxAt(player, time));
    }
    scene.setTime(now);
    view.update();
    await simulations?.settled();
    const aspect = canvas.clientWidth / canvas.clientHeight || 1;
    return new PageCamera(own, viewOfBox(box, aspect, false), canvas, onChange);
  }

  private constructor(
    private readonly own: ItemView | undefined,
    { position, target }: View,
    canvas: HTMLElement,
    onChange: () => void,
  ) {
    this.camera =
      this.own && cameraOf(this.own.item).orthographic
        ? new OrthographicCamera()
        : new PerspectiveCamera();
    this.camera.position.fromArray(position);
    this.controls = new OrbitControls(this.camera, canvas);
    this.middle = this.controls.target.fromArray(target).clone();
    this.controls.update();
    this.controls.addEventListener('start', () => (this.follows = false));
    this.controls.addEventListener('change', onChange);
  }

  /** From now on, dragging this canvas moves it. */
  connect(canvas: HTMLElement): void {
    this.controls.connect(canvas);
  }

  cameraFor(aspect: number): Camera {
    const { camera, controls, own } = this;
    if (own && this.follows) {
      own.object.matrix.decompose(camera.position, camera.quaternion, new Vector3());
      controls.target
        .set(0, 0, -camera.position.distanceTo(this.middle) || -1)
        .applyQuaternion(camera.quaternion)
        .add(camera.position);
    }
    const distance = camera.position.distanceTo(controls.target);
    const {
      orthographic = false,
      height = FIELD_OF_VIEW,
      aspect: wanted = 0,
      near = distance / 100,
      far = Infinity,
    } = own ? cameraOf(own.item) : {};
    const half = (orthographic ? height / 2 : Math.tan(height / 2)) * Math.max(1, wanted / aspect);
    const shape = orthographic
      ? { top: half, bottom: -half, right: half * aspect, left: -half * aspect }
      : { aspect, fov: MathUtils.radToDeg(2 * Math.atan(half)) };
    Object.assign(camera, shape, {
      near,
      far: Math.min(far, 1000 * distance),
    }).updateProjectionMatrix();
    return camera;
  }
}
