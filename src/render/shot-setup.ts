// A scene set up for one shot: its time, camera and settings. Both renderers start from it.

import { Matrix4, Quaternion, Vector3 } from 'three';
import { InputError } from '../core/errors.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { CameraDrawable, Drawable } from '../scene/drawables/drawable.ts';
import { drawnItemsOf } from '../scene/drawables/drawn-item.ts';
import { drawablesOf, sceneDrawables } from '../scene/drawables/list.ts';
import { FIELD_OF_VIEW } from '../scene/studio.ts';
import type { Shot } from './request.ts';
import { OUTPUTS, type Output, type Rectangle } from './outputs.ts';
import {
  MAX_NUMBERS,
  parseOutputs,
  PROCESSING,
  regionOf,
  type Processing,
  type Settings,
} from './settings.ts';
import type { RenderScene } from './render-scene.ts';
import type { Camera } from './world/world.ts';

const UP = new Vector3(0, 1, 0);

export class ShotSetup {
  readonly evaluator: Evaluator;
  readonly settings: Settings;
  readonly outputs: readonly Output[];
  readonly region: Rectangle;
  readonly processing: Processing;
  /** The time that passes in one frame. On a turntable, none does. */
  readonly duration: number;
  private readonly camera?: CameraDrawable;
  private readonly orbit = new Matrix4();

  constructor(
    readonly renderScene: RenderScene,
    readonly shot: Shot,
  ) {
    renderScene.goTo(shot);
    const { evaluation, range } = renderScene.scene;
    const { settings } = renderScene;
    this.settings = settings;
    this.evaluator = evaluation.evaluator;
    this.outputs = parseOutputs(settings.outputs);
    this.region = regionOf(settings);
    this.duration = shot.turn ? 0 : 1 / range.fps;
    const cameraItem = drawnItemsOf(this.evaluator).get(shot.camera ?? '');
    this.camera = cameraItem && drawablesOf(cameraItem).find((own) => own.kind === 'camera');
    const numbers =
      this.region.width *
      this.region.height *
      this.outputs.reduce((sum, output) => sum + OUTPUTS[output].length, 0);
    if (numbers > MAX_NUMBERS)
      throw new InputError(
        `the picture would hold ${numbers} numbers, and the limit is ${MAX_NUMBERS}; take fewer outputs, or regions`,
      );

    const environment = this.drawables().find((own) => own.kind === 'environment');
    this.processing = {
      ...(Object.fromEntries(PROCESSING.map((name) => [name, settings[name]])) as Processing),
      exposure: settings.exposure + (environment?.exposure ?? 0),
      toneMapping:
        settings.toneMapping === 'environment'
          ? (environment?.toneMapping ?? 'neutral')
          : settings.toneMapping,
    };
  }

  /** What the shot shows at the scene's time. A mesh that is being baked is among it even if it is hidden. */
  drawables(): Drawable[] {
    const baked = drawnItemsOf(this.evaluator).get(this.shot.bake?.mesh ?? '');
    const hidden = baked && !baked.isVisible() ? drawablesOf(baked) : [];
    return [...sceneDrawables(this.evaluator), ...hidden];
  }

  /** Moves the scene a fraction of a frame past the shot's time, and gives the turntable's rotation of the geometry. */
  seek(share: number): Matrix4 {
    const { time, turn, frame = 0 } = this.shot;
    this.renderScene.scene.setTime(time + share * this.duration);
    if (!turn) return new Matrix4();
    const center = new Vector3(...turn.center);
    const turned = new Matrix4().makeRotationY((frame + share) * turn.step);
    turned.setPosition(center.clone().sub(center.applyMatrix4(turned)));
    if (turn.subject === 'geometry') return turned;
    this.orbit.copy(turned).invert();
    return new Matrix4();
  }

  /** Where the camera stands, without its scale. */
  place(): Matrix4 {
    const { position = [0, 0, 1], target = [0, 0, 0] } = this.shot.view ?? {};
    const origin = new Vector3(...position);
    const turn = new Quaternion();
    if (this.camera)
      new Matrix4()
        .fromArray(this.camera.item.worldMatrix())
        .decompose(origin, turn, new Vector3());
    else turn.setFromRotationMatrix(new Matrix4().lookAt(origin, new Vector3(...target), UP));
    return new Matrix4()
      .makeRotationFromQuaternion(turn.normalize())
      .setPosition(origin)
      .premultiply(this.orbit);
  }

  /** The camera's projection, widened if the picture's shape would crop the camera's own. */
  lens(): Omit<Camera, 'matrices'> {
    const { camera, settings, shot } = this;
    const {
      orthographic = false,
      height = FIELD_OF_VIEW,
      aspect = 0,
      near = 0,
      far = Infinity,
      aperture = 0,
      focusDistance = 1,
    } = camera ?? {};
    return {
      isOrthographic: orthographic,
      reach:
        (orthographic ? height / 2 : Math.tan(height / 2)) *
        Math.max(1, (aspect * settings.height) / settings.width),
      near,
      far,
      aperture,
      focus: focusDistance,
      offset: shot.eye ? (settings.eyeDistance / 2) * (shot.eye === 'left' ? -1 : 1) : 0,
      convergence: settings.convergence,
    };
  }
}
