// Runs in a page. It is bundled from the source, and draws with three.js's own renderers and loader.
// A test calls its exports. Most take the option `backend`, which is one of laboratory.js's BACKENDS.

import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { WebGLNodesHandler } from 'three/addons/tsl/WebGLNodesHandler.js';
import * as TSL from 'three/tsl';
import { NodeMaterial, QuadMesh, WebGPURenderer } from 'three/webgpu';
import { assetsInUse } from '../../src/scene/files/assets.ts';
import { openScene } from '../../src/index.ts';
import { ShaderProgram } from '../../src/kernel/tsl.ts';
import * as kit from '../../src/kit.ts';
import { playScene, showScene } from '../../src/three.ts';
import { Lighting } from '../../src/view/lighting.ts';

const IMAGE = /\.(png|jpe?g|webp|avif|gif|bmp|hdr|exr|ktx2)$/i;

const MAKERS = {
  webgl2: () => new WebGPURenderer({ forceWebGL: true, alpha: true }).init(),
  async webgpu() {
    const renderer = await new WebGPURenderer({ alpha: true }).init();
    if (!renderer.backend.isWebGPUBackend) throw new Error('this browser has no WebGPU');
    return renderer;
  },
  classic() {
    const renderer = new THREE.WebGLRenderer({ alpha: true });
    renderer.setNodesHandler(new WebGLNodesHandler());
    return renderer;
  },
  /** Draws three.js's own materials, and no node. */
  plain: () => new THREE.WebGLRenderer({ alpha: true }),
};
const renderers = {};

/** The page's one renderer for a back end, made when it is first used. */
export async function rendererFor(backend = globalThis.usualBackend) {
  return (renderers[backend] ??= MAKERS[backend]());
}

/** Settles when WebGPU has done its work, and has reported what it refused. */
export async function finish() {
  const renderer = await renderers.webgpu;
  await renderer?.backend.device.queue.onSubmittedWorkDone();
}

/** The values of some expressions for each row of their columns, read back from a float target. */
export async function evaluate(roots, rows, { backend } = {}) {
  const nodes = await rendererFor(backend);
  const [size, width] = [rows[0].length, 256];
  const [count, height] = [
    rows.length * roots.length,
    Math.ceil((rows.length * Math.max(size, roots.length)) / width),
  ];
  const data = new Float32Array(width * height);
  data.set(rows.flat());
  const table = Object.assign(
    new THREE.DataTexture(data, width, height, THREE.RedFormat, THREE.FloatType),
    { needsUpdate: true },
  );
  const program = new ShaderProgram(roots);
  program.update(() => 0);
  const material = new NodeMaterial();
  material.fragmentNode = TSL.Fn(() => {
    const pixel = TSL.int(TSL.screenCoordinate.y)
      .mul(width)
      .add(TSL.int(TSL.screenCoordinate.x))
      .toVar();
    const column = (part) => {
      const at = pixel.div(roots.length).mul(size).add(part);
      return TSL.textureLoad(table, TSL.ivec2(at.mod(width), at.div(width))).x.toVar();
    };
    const result = TSL.float(0).toVar();
    program
      .build({ column }, [...roots.keys()])
      .forEach((value, index) =>
        TSL.If(pixel.mod(roots.length).equal(index), () => void result.assign(value)),
      );
    return TSL.vec4(result, TSL.float(pixel), 0, 1);
  })();
  const target = new THREE.RenderTarget(width, height, { type: THREE.FloatType });
  nodes.setRenderTarget(target);
  new QuadMesh(material).render(nodes);
  nodes.setRenderTarget(null);
  const pixels = await nodes.readRenderTargetPixelsAsync(target, 0, 0, width, height);
  const results = [];
  for (let at = 0; at < pixels.length; at += 4) results[pixels[at + 1]] = pixels[at];
  return results.slice(0, count);
}

/** The bytes of the picture, in base 64. */
export function draw(renderer, world, options = {}) {
  const { width = 200, height = 200, position = [1.2, 1, 2.2], target = [0, 0, 0] } = options;
  const { isToned, reach, hasShadows = false } = options;
  const camera = reach
    ? new THREE.OrthographicCamera(-reach, reach, reach, -reach)
    : new THREE.PerspectiveCamera(35, width / height, 0.1, 100);
  camera.position.fromArray(position);
  camera.lookAt(...target);
  renderer.toneMapping = isToned ? THREE.NeutralToneMapping : THREE.NoToneMapping;
  renderer.shadowMap.enabled = hasShadows;
  renderer.setSize(width, height);
  // Passes drawn once a frame, such as shadows, would otherwise wait for the display.
  renderer._nodes?.nodeFrame.update();
  renderer.render(world, camera);
  const context = new OffscreenCanvas(width, height).getContext('2d');
  context.drawImage(renderer.domElement, 0, 0);
  return btoa(
    Array.from(context.getImageData(0, 0, width, height).data, (byte) =>
      String.fromCharCode(byte),
    ).join(''),
  );
}

export const bytesOf = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

export async function drawGlb(file, options) {
  const { scene } = await new GLTFLoader().parseAsync(bytesOf(file).buffer, '');
  return draw(await rendererFor('plain'), scene, options);
}

/** Opens a scene and shows it in a new world. It is ready when its images have loaded. */
export async function stage(file, { time = 0 } = {}) {
  const scene = await openScene(bytesOf(file));
  const world = new THREE.Scene();
  scene.setTime(time);
  let view;
  await new Promise((resolve) => {
    let waiting = [...assetsInUse(scene.store).keys()].filter((path) => IMAGE.test(path)).length;
    view = showScene(scene, world, { onLoad: () => --waiting || resolve() });
    if (!waiting) resolve();
  });
  return { scene, world, view };
}

/**
 * A picture after each step, all of one view. A step is a time in seconds, or commands to run.
 * With `hasShadows`, lights cast shadows that are fitted as the viewport fits them.
 */
export async function drawSteps(file, steps, options = {}) {
  const renderer = await rendererFor(options.isAdapted ? 'classic' : options.backend);
  const { scene, world, view } = await stage(file, options);
  const lighting = options.hasShadows ? new Lighting(world, view) : undefined;
  const pictures = [];
  for (const step of steps) {
    if (typeof step === 'number') scene.setTime(step);
    else await scene.run(step);
    if (lighting) world.updateMatrixWorld();
    lighting?.update(renderer);
    pictures.push(draw(renderer, world, options));
  }
  lighting?.dispose();
  view.dispose();
  scene.dispose();
  return pictures;
}

export async function drawScene(file, options = {}) {
  const [picture] = await drawSteps(file, [options.time ?? 0], options);
  return picture;
}

/** Runs a plug-in, which may import only the kit. */
export async function loadPlugin(code) {
  globalThis.kit = kit;
  const linked = code.replace(/import (\{.*\}) from 'rigwire\/kit'/, 'const $1 = globalThis.kit');
  await import(
    /* @vite-ignore */ URL.createObjectURL(new Blob([linked], { type: 'text/javascript' }))
  );
}

export async function drawPlayer(file, options = {}) {
  const renderer = await rendererFor(options.backend);
  const world = new THREE.Scene();
  const player = await playScene(bytesOf(file), world);
  const picture = draw(renderer, world, options);
  player.dispose();
  return picture;
}
