// Runs in a page, for dots.test.js: particles that the card blends, beside those that the processor has blended.

import * as THREE from 'three';
import * as TSL from 'three/tsl';
import { NodeMaterial } from 'three/webgpu';
import { arrayOfSample } from '../../src/fields/elements.ts';
import { defaultSample } from '../../src/fields/samples.ts';
import { betweenOf, copyCloud, thinCloud } from '../../src/geometry/cloud.ts';
import { lazyCloudOf } from '../../src/geometry/lazy-cloud.ts';
import { dotElements } from '../../src/shade/attributes.ts';
import { ParticleTexture } from '../../src/view/particle-texture.ts';
import { draw, rendererFor, stage } from './harness.js';

const WIDTH = 1024;

function cloudOf(scene, id) {
  const { evaluator } = scene.evaluation;
  const placed = evaluator.plan.items.get(id);
  return lazyCloudOf(evaluator.read(placed, placed.layout.ports.get('particles')));
}

/** Gives a function that reads what a shader sees: a pixel for each particle, and a row for each sample. */
function probe(renderer, texture, samples) {
  const target = new THREE.WebGLRenderTarget(WIDTH, samples.length, { type: THREE.FloatType });
  const geometry = new THREE.InstancedBufferGeometry().copy(new THREE.PlaneGeometry(1, 2));
  geometry.instanceCount = WIDTH;
  const material = new NodeMaterial();
  const { x, y } = TSL.positionGeometry;
  const across = x.add(0.5).add(TSL.float(TSL.instanceIndex));
  material.vertexNode = TSL.vec4(across.mul(2 / WIDTH).sub(1), y, 0, 1);
  material.fragmentNode = TSL.Fn(() => {
    const row = TSL.int(TSL.screenCoordinate.y).toVar();
    const values = samples.map((sample) => texture.read(sample).toVar());
    const result = TSL.float(0).toVar();
    values.forEach((value, at) => TSL.If(row.equal(at), () => void result.assign(value)));
    return TSL.vec4(result, TSL.float(row), 0, 1);
  })();
  const mesh = Object.assign(new THREE.Mesh(geometry, material), { frustumCulled: false });
  const world = new THREE.Scene().add(mesh);
  return async () => {
    renderer.setRenderTarget(target);
    renderer.render(world, new THREE.OrthographicCamera());
    renderer.setRenderTarget(null);
    const pixels = await renderer.readRenderTargetPixelsAsync(target, 0, 0, WIDTH, samples.length);
    const rows = [];
    for (let at = 0; at < pixels.length; at += 4) (rows[pixels[at + 1]] ??= []).push(pixels[at]);
    return rows;
  };
}

/** For each time: how many particles there are, and by sample the largest error of the card's values. */
export async function errorsOfSamples(file, id, samples, times, { backend, limit = WIDTH }) {
  const { scene, view } = await stage(file);
  view.dispose();
  const texture = new ParticleTexture(samples, TSL.int(TSL.instanceIndex));
  const read = probe(await rendererFor(backend), texture, samples);
  const results = [];
  for (const time of times) {
    scene.setTime(time);
    const cloud = cloudOf(scene, id);
    const count = texture.write(cloud, limit);
    const rows = await read();
    const exact = dotElements(thinCloud(cloud, limit));
    const errors = samples.map((sample, row) => {
      const values = arrayOfSample(exact, sample) ?? new Array(count).fill(defaultSample(sample));
      return [sample, Math.max(0, ...Array.from(values, (x, at) => Math.abs(x - rows[row][at])))];
    });
    results.push({ count, isBetween: !!betweenOf(cloud), errors: Object.fromEntries(errors) });
  }
  texture.dispose();
  scene.dispose();
  return results;
}

/**
 * Pictures from one view, which so compiles one shader: at the time of a `step`, at the last of these `times`, and
 * there again with the card given the processor's blend.
 */
export async function drawDots(file, step, times, options) {
  const renderer = await rendererFor(options.backend);
  const { scene, world, view } = await stage(file);
  const pictures = [step, ...times].map((time) => {
    scene.setTime(time);
    return draw(renderer, world, options);
  });
  const [dots] = view.objectOf('sim').children;
  dots.material.particles.write(copyCloud(cloudOf(scene, 'sim')));
  const exact = draw(renderer, world, options);
  view.dispose();
  scene.dispose();
  return [pictures[0], pictures.at(-1), exact];
}
