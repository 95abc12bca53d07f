// Runs in a page. It is bundled from the source, and draws with three.js's own renderers and loader.

import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { WebGLNodesHandler } from 'three/addons/tsl/WebGLNodesHandler.js';
import * as TSL from 'three/tsl';
import { NodeMaterial, QuadMesh, WebGPURenderer } from 'three/webgpu';
import { assetsInUse } from '../../src/commands/assets.ts';
import { openScene } from '../../src/index.ts';
import { input } from '../../src/kernel/expression.ts';
import { COLUMN } from '../../src/kernel/hoist.ts';
import { ShaderProgram } from '../../src/kernel/tsl.ts';
import { showScene } from '../../src/three.ts';
import { OPERATIONS } from '../support/operations.js';

const nodes = await new WebGPURenderer({ forceWebGL: true, alpha: true }).init();
const classic = new THREE.WebGLRenderer({ alpha: true });
const adapted = new THREE.WebGLRenderer({ alpha: true });
adapted.setNodesHandler(new WebGLNodesHandler());

/** An operation on each pair of numbers, read back from a float target. */
async function compute(name, pairs) {
  const [width, height] = [256, Math.ceil(pairs.length / 256)];
  const data = new Float32Array(4 * width * height);
  pairs.forEach((pair, index) => data.set(pair, 4 * index));
  const table = Object.assign(
    new THREE.DataTexture(data, width, height, THREE.RGBAFormat, THREE.FloatType),
    { needsUpdate: true },
  );
  const program = new ShaderProgram([OPERATIONS[name](input(COLUMN, 0), input(COLUMN, 1))]);
  const material = new NodeMaterial();
  material.fragmentNode = TSL.Fn(() => {
    const { x, y } = TSL.screenCoordinate.floor();
    const pair = TSL.textureLoad(table, TSL.ivec2(x, y));
    return TSL.vec4(
      program.build({ column: (part) => pair['xy'[part]] }, [0])[0],
      y.mul(width).add(x),
      0,
      1,
    );
  })();
  const target = new THREE.RenderTarget(width, height, { type: THREE.FloatType });
  nodes.setRenderTarget(target);
  new QuadMesh(material).render(nodes);
  nodes.setRenderTarget(null);
  const pixels = await nodes.readRenderTargetPixelsAsync(target, 0, 0, width, height);
  const results = [];
  for (let at = 0; at < pixels.length; at += 4)
    results[pixels[at + 1]] = Number.isFinite(pixels[at]) ? pixels[at] : 0;
  return results.slice(0, pairs.length);
}

/** The bytes of the picture, in base 64. */
function draw(
  renderer,
  world,
  { width = 200, height = 200, position = [1.2, 1, 2.2], target = [0, 0, 0], isToned } = {},
) {
  const camera = new THREE.PerspectiveCamera(35, width / height, 0.1, 100);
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
    let waiting = assetsInUse(scene.store).size;
    view = showScene(scene, world, { onLoad: () => --waiting || resolve() });
    if (!waiting) resolve();
  });
  const picture = draw(options.isAdapted ? adapted : nodes, world, options);
  view.dispose();
  return picture;
}

globalThis.harness = { compute, drawGlb, drawScene };
