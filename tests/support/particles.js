import { build } from './scenes.js';

export const G = 9.80665;
export const WEIGHTLESS = { gravity: '0 0 0' };

/** The commands that make an item. A value with a colon in it is a link. */
export function item(type, id, values = {}) {
  const lines = Object.entries(values).map(([name, value]) =>
    String(value).includes(':')
      ? `channel.link add {${value}} {${id}:${name}}`
      : `channel.value {${value}} channel:{${id}:${name}}`,
  );
  return [`item.create ${type} ${id}`, ...lines].join('\n');
}

export const filter = (type, id, values, sim = 'sim') =>
  `${item(type, id, values)}\nchannel.link add {${id}:filter} {${sim}:filters}`;

export const key = (channel, time, value, interpolation = 'linear') =>
  `channel.key time:${time} value:${value} channel:{${channel}} interpolation:${interpolation}`;

/** Particles at the start, and none later. */
export const burst = (count, values = {}) =>
  filter('radialEmitter', 'emitter', { rate: 0, burst: count, ...values });

/** A scene with a simulation named `sim`. */
export const simulation = (values, ...commands) =>
  build([item('particleSim', 'sim', values), ...commands].join('\n'));

/** An object for each particle, with vectors as arrays. */
export function particlesAt(scene, time, id = 'sim', path = 'particles') {
  scene.setTime(time);
  const { evaluator } = scene.evaluation;
  const placed = evaluator.plan.items.get(id);
  const { ids, columns } = evaluator.read(placed, placed.layout.ports.get(path)).cloud();
  return Array.from(ids, (id, index) => {
    const particle = { id };
    for (const [column, values] of columns) {
      const [name, part] = column.replace(':', '').split('.');
      if (!part) particle[name] = values[index];
      else
        (particle[name] ??= [])[
          'XYZW'.includes(part) ? 'XYZW'.indexOf(part) : 'RGB'.indexOf(part)
        ] = values[index];
    }
    return particle;
  });
}

export function hashAt(scene, time, id = 'sim') {
  scene.setTime(time);
  return scene.channel(`${id}:particles`).get().hash;
}

export const stepsOf = (scene) => scene.simulator.host.steps;
export const mean = (values) => values.reduce((sum, x) => sum + x, 0) / values.length;

/** Many kinds of filter at once. */
export const busy = (count = 200) =>
  [
    item('particleSim', 'sim', { ageMax: 1.2, drag: 0.1 }),
    filter('radialEmitter', 'emitter', { rate: count, burst: count, speed: 3, pos: '0 1 0' }),
    key('emitter:pos.X', 0, 0),
    key('emitter:pos.X', 2, 1),
    filter('turbulenceForce', 'eddies'),
    filter('planeCollider', 'floor'),
    filter('colorOverLife', 'tint'),
  ].join('\n');
