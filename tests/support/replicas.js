// A scene of moving replicas, with all that can tell one replica from another.

import { filter, item } from './particles.js';

/** A replicator named `copies` at the particles of `sim`, with a hidden cube for each of the prototypes. */
export const swarm = (rate, prototypes = [{}], values = {}) =>
  [
    item('particleSim', 'sim', { ageMax: 0.6, gravity: '0 -3 0' }),
    filter('radialEmitter', 'emitter', { rate, speed: 1.5, speedSpread: 0.5 }),
    filter('colorOverLife', 'tint'),
    filter('sizeOverLife', 'growth'),
    item('cube', 'cube'),
    item('replicator', 'copies', {
      particles: 'sim:particles',
      align: 'velocity',
      size: 0.15,
      sizeSpread: 0.4,
      rotSpread: '20 40 10',
      seed: 3,
      ...values,
    }),
    ...prototypes.flatMap((own, at) => [
      item('mesh', `box${at}`, { geometry: 'cube:geometry', visible: false, ...own }),
      `channel.link add {box${at}:item} {copies:prototypes}`,
    ]),
  ].join('\n');
