// Runs in a page. It is bundled from the source, and draws with three.js's own renderers and loader.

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

const nodes = await new WebGPURenderer({ forceWebGL: true, alpha: true }).init();
const classic = new THREE.WebGLRenderer({ alpha: true });
const adapted = new THREE.WebGLRenderer({ alpha: true });
adapted.setNodesHandler(new WebGLNodesHandler());

/** The values of some expressions for each row of their columns, read back from a float target. */
async function evaluate(roots, rows) {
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
function draw(
  renderer,
  world,
  { width = 200, height = 200, position = [1.2, 1, 2.2], target = [0, 0, 0], isToned, reach } = {},
) {
  const camera = reach
    ? new THREE.OrthographicCamera(-reach, reach, reach, -reach)
    : new THREE.PerspectiveCamera(35, width / height, 0.1, 100);
  camera.position.fromArray(position);
  camera.lookAt(...target);
  renderer.toneMapping = isToned ? THREE.NeutralToneMapping : THREE.NoToneMapping;
  renderer.setSize(width, height);
  renderer.render(world, camera);
  const context = new OffscreenCanvas(width, height).getContext('2d');
  context.drawImage(renderer.domElement, 0, 0);
  return btoa(
    Array.from(context.getImageData(0, 0, width, height).data, (byte) =>
      String.fromCharCode(byte),
    ).join(''),
  );
}

const bytesOf = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

async function drawGlb(file, options) {
  const { scene } = await new GLTFLoader().parseAsync(bytesOf(file).buffer, '');
  return draw(classic, scene, options);
}

async function drawScene(file, options = {}) {
  const [scene, world] = [await openScene(bytesOf(file)), new THREE.Scene()];
  scene.setTime(options.time ?? 0);
  let view;
  await new Promise((resolve) => {
    let waiting = [...assetsInUse(scene.store).keys()].filter(
      (path) => !path.endsWith('.mesh'),
    ).length;
    view = showScene(scene, world, { onLoad: () => --waiting || resolve() });
    if (!waiting) resolve();
  });
  const picture = draw(options.isAdapted ? adapted : nodes, world, options);
  view.dispose();
  return picture;
}

/** Runs a plug-in, which may import only the kit. */
async function loadPlugin(code) {
  globalThis.kit = kit;
  const linked = code.replace(/import (\{.*\}) from 'rigwire\/kit'/, 'const $1 = globalThis.kit');
  await import(
    /* @vite-ignore */ URL.createObjectURL(new Blob([linked], { type: 'text/javascript' }))
  );
}

async function drawPlayer(file, options) {
  const world = new THREE.Scene();
  const player = await playScene(bytesOf(file), world);
  const picture = draw(nodes, world, options);
  player.dispose();
  return picture;
}

globalThis.harness = { evaluate, drawGlb, drawScene, loadPlugin, drawPlayer };
