import { pathTracer, renderShots } from '../../src/render/job.ts';
import { OUTPUTS } from '../../src/render/outputs.ts';
import { RenderScene } from '../../src/render/render-scene.ts';
import { item } from './particles.js';
import { build } from './scenes.js';

/** A mesh with a material of its own, named `<name>Paint`. With an index of 1, a surface is perfectly matt. */
export const thing = (name, [shape, sizes], paint = {}, mesh = {}) =>
  [
    item(shape, `${name}Shape`, sizes),
    item('material', `${name}Paint`, { ior: 1, baseColor: '1 1 1', ...paint }),
    item('mesh', name, {
      geometry: `${name}Shape:geometry`,
      material: `${name}Paint:material`,
      ...mesh,
    }),
  ].join('\n');

export const floor = (paint, mesh) => thing('floor', ['plane', { size: 200 }], paint, mesh);
export const sky = (level, more) =>
  item('environment', 'sky', { color: `${level} ${level} ${level}`, ...more });
/** It looks down on a square of this side, with X to the right and Z downwards. */
export const above = (viewHeight, more) =>
  item('camera', 'camera', {
    projection: 'orthographic',
    viewHeight,
    pos: '0 10 0',
    rot: '-90 0 0',
    ...more,
  });

export async function filmsOf(source, { order, ...values } = {}) {
  const scene = Array.isArray(source) ? await build(source.join('\n')) : source;
  const whole = { ...order, values: { width: 8, height: 8, samples: 64, clamp: 0, ...values } };
  const [renderScene, films] = [RenderScene.of(scene, whole), []];
  const fail = (text) => scene.warn(text);
  for await (const { film } of renderShots(
    renderScene,
    renderScene.shotsOf(whole),
    pathTracer(1, fail),
    { progress() {} },
    fail,
  )) {
    const sizeOf = (output) => OUTPUTS[output].length;
    const at = (x, y, output = 'color') => {
      const first = sizeOf(output) * (y * film.width + x);
      return [...film.layers.get(output).subarray(first, first + sizeOf(output))];
    };
    const mean = (output = 'color', part = 0) =>
      film.layers
        .get(output)
        .reduce((sum, value, index) => sum + (index % sizeOf(output) === part ? value : 0), 0) /
      (film.width * film.height);
    films.push({ ...film, at, mean });
  }
  return films;
}

export const filmOf = async (...given) => (await filmsOf(...given))[0];
