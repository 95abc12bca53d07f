import { item } from './particles.js';

/** A mesh named `thing` with a material named `paint`. Commands before it make what that is wired from. */
export const painted = (shape, values, mesh = {}) =>
  [
    item(shape, 'shape'),
    item('material', 'paint', { bakeSize: 256, ...values }),
    item('mesh', 'thing', { geometry: 'shape:geometry', material: 'paint:material', ...mesh }),
  ].join('\n');

/** Only light that glTF can hold. */
export const SUNLIT = [
  item('directionalLight', 'sun', { rot: '-40 15 0', shadows: false }),
  item('environment', 'dark', { intensity: 0 }),
].join('\n');
