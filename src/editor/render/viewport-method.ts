// The quick way to render: the viewport's renderer, in a worker and without its guides.

import {
  DataUtils,
  HalfFloatType,
  Matrix4,
  OrthographicCamera,
  PerspectiveCamera,
  RenderTarget,
  Scene,
  Vector3,
  type Camera,
  type CoordinateSystem,
} from 'three';
import { InputError, messageOf, type Warn } from '../../core/errors.ts';
import type { Renderer } from '../../render/job.ts';
import type { Film, Output } from '../../render/outputs.ts';
import type { RenderScene } from '../../render/render-scene.ts';
import type { ShotSetup } from '../../render/shot-setup.ts';
import { installAllParts } from '../../view/all-parts.ts';
import { Graphics, type Backend } from '../../view/graphics.ts';
import { LiveView } from '../../view/scene-view.ts';
import { boundsOf, Lighting } from '../../view/lighting.ts';

const SAMPLES = 4;

/** An off-axis frustum for the shot's region and stereo eye. `depth` is the distance to the farthest object. */
function cameraOf(shot: ShotSetup, depth: number, coordinateSystem: CoordinateSystem): Camera {
  const { isOrthographic, reach, offset, convergence, ...lens } = shot.lens();
  const {
    region: { x, y, width, height },
    settings,
  } = shot;
  const near = lens.near || (isOrthographic ? 0 : depth / 10_000);
  const far = Math.min(lens.far, 2 * depth);
  const pixel = ((2 * reach) / settings.height) * (isOrthographic ? 1 : near);
  const left = (x - settings.width / 2) * pixel;
  const top = (settings.height / 2 - y) * pixel;
  const camera = Object.assign(
    isOrthographic ? new OrthographicCamera() : new PerspectiveCamera(),
    { near, far, coordinateSystem, updateProjectionMatrix: () => undefined },
  );
  camera.projectionMatrix[isOrthographic ? 'makeOrthographic' : 'makePerspective'](
    left,
    left + width * pixel,
    top,
    top - height * pixel,
    near,
    Math.max(far, 2 * near),
    coordinateSystem,
  );
  camera.projectionMatrix.multiply(new Matrix4().makeShear(0, 0, 0, 0, -offset / convergence, 0));
  camera.projectionMatrixInverse.copy(camera.projectionMatrix).invert();
  camera.applyMatrix4(shot.place().multiply(new Matrix4().makeTranslation(offset, 0, 0)));
  return camera;
}

/** From half floats in RGBA. WebGPU gives the top row first, and WebGL the bottom one. */
function layersOf(
  halves: Uint16Array,
  width: number,
  height: number,
  backend: Backend,
): Map<Output, Float32Array> {
  const color = new Float32Array(3 * width * height);
  const alpha = new Float32Array(width * height);
  for (let at = 0; at < alpha.length; at++) {
    const row = Math.floor(at / width);
    const from = 4 * ((backend === 'webgpu' ? row : height - 1 - row) * width + (at % width));
    for (let part = 0; part < 3; part++)
      color[3 * at + part] = Math.min(DataUtils.fromHalfFloat(halves[from + part]) || 0, 65504);
    alpha[at] = Math.min(DataUtils.fromHalfFloat(halves[from + 3]), 1);
  }
  return new Map([
    ['color', color],
    ['alpha', alpha],
  ]);
}

/** If WebGPU fails at a shot, WebGL 2 draws that one and the rest. */
export async function viewportRenderer(
  { scene }: RenderScene,
  warn: Warn,
  backend: Backend,
): Promise<Renderer> {
  let graphics = await openGraphics(backend);
  let renderer = rendererOn(graphics, scene, warn);
  return {
    async draw(shot: ShotSetup): Promise<Film> {
      try {
        return await renderer.draw(shot);
      } catch (error) {
        if (graphics.backend !== 'webgpu') throw error;
        // Reading the picture fails before the device says that it is lost.
        const cause = graphics.loss ?? (error instanceof DOMException && messageOf(error));
        if (!cause) throw error;
        warn(`WebGPU has failed, so the render goes on with WebGL 2: ${cause}`);
        const next = await openGraphics('webgl2');
        renderer.close();
        graphics = next;
        renderer = rendererOn(graphics, scene, warn);
        return renderer.draw(shot);
      }
    },
    close: () => renderer.close(),
  };
}

function openGraphics(backend: Backend): Promise<Graphics> {
  return Graphics.open(new OffscreenCanvas(1, 1), { backend, antialias: false }).catch((cause) => {
    const message = 'this browser gives a worker no WebGPU or WebGL 2, so only path tracing works';
    throw new InputError(message, { cause });
  });
}

function rendererOn(
  graphics: Graphics,
  scene: RenderScene['scene'],
  warn: Warn,
): { draw(shot: ShotSetup): Promise<Film>; close(): void } {
  const { renderer } = graphics;
  installAllParts();
  const view = new LiveView(scene, {});
  const world = new Scene();
  const target = new RenderTarget(1, 1, { type: HalfFloatType, samples: SAMPLES });
  const lighting = new Lighting(world.add(view.object), view);

  async function draw(shot: ShotSetup): Promise<Film> {
    const { region, settings, outputs } = shot;
    const { width, height } = region;
    if (Math.max(width, height) > graphics.maxSide)
      throw new InputError(`this graphics card draws at most ${graphics.maxSide} pixels a side`);
    if (outputs.length > 2 || settings.shutter || shot.lens().aperture)
      warn("the viewport's renderer gives only colour and alpha, and no blur");
    const began = performance.now();
    const turn = shot.seek(0);
    const { loading } = view.resources.images;
    view.update();
    lighting.update(renderer);
    do {
      await Promise.all(loading);
      view.invalidate();
      view.update();
    } while (loading.size);
    // A turntable turns geometry and particles, and leaves the lights where they are.
    for (const { item, object } of view.shown())
      if (item.contentPath) object.matrix.premultiply(turn);
    view.root.isStale = true;
    world.updateMatrixWorld();
    lighting.update(renderer);
    const { min, max } = boundsOf(view.shown()).expandByPoint(
      new Vector3().setFromMatrixPosition(shot.place()),
    );
    target.setSize(width, height);
    renderer.setRenderTarget(target);
    renderer.info.reset();
    // Passes drawn once a frame, such as shadows, would otherwise wait for the display.
    (
      renderer as unknown as { _nodes: { nodeFrame: { update(): void } } }
    )._nodes.nodeFrame.update();
    renderer.render(world, cameraOf(shot, min.distanceTo(max) + 1, renderer.coordinateSystem));
    const { triangles } = renderer.info.render;
    const halves = (await renderer.readRenderTargetPixelsAsync(
      target,
      0,
      0,
      width,
      height,
    )) as Uint16Array;
    if (graphics.loss !== undefined) throw new InputError('the graphics card has stopped drawing');
    const statistics = {
      seconds: (performance.now() - began) / 1000,
      samples: SAMPLES,
      rays: 0,
      triangles,
      instances: view.shown().length,
      threads: 1,
    };
    return {
      ...region,
      whole: [settings.width, settings.height],
      layers: layersOf(halves, width, height, graphics.backend),
      ids: new Map(),
      statistics,
    };
  }

  return {
    draw,
    close: () => [view, lighting, target, graphics].forEach((part) => part.dispose()),
  };
}
