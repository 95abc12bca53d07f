// Unlit scenes in the XZ plane whose colours are attributes. Each has probes: [x, z, the linear colour there].

import { item } from './particles.js';

const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
const grey = (level) => [level, level, level];
const math = (id, operation, input1, input2) => item('math', id, { operation, input1, input2 });
const read = (name, id = 'read') =>
  `item.create attribute ${id}\nchannel.value ${quoted(name)} channel:{${id}:name}`;
const store = (id, source, name, values) =>
  item('storeAttribute', id, { source: `${source}:geometry`, ...values }) +
  `\nchannel.value ${quoted(name)} channel:{${id}:name}`;
const paint = (baseColor, more) =>
  item('material', 'paint', { unlit: true, bakeSize: 128, baseColor, ...more });
const mesh = (id, source, more) =>
  item('mesh', id, { geometry: `${source}:geometry`, material: 'paint:material', ...more });

/** A square of side 2 with four polygons, and `place`: each point's or polygon's X and Z, mapped to 0 to 1. */
const SQUARE = [
  item('grid', 'square', { columns: 2, rows: 2 }),
  item('point', 'point'),
  item('mathVector', 'shifted', { vectorA: 'point:objectPos', vectorB: '1 1 1' }),
  item('vectorByScalar', 'place', { vector: 'shifted:output', amount: 0.5 }),
];
const placeAt = (x, z) => [(x + 1) / 2, 0.5, (z + 1) / 2];
const SPOTS = [
  [-0.7, -0.6],
  [0.3, -0.4],
  [-0.4, 0.7],
  [0.6, 0.35],
];
const CENTRES = SPOTS.map((spot) => spot.map((x) => Math.sign(x) / 2));
const storedPlace = (domain, name = 'place') =>
  store('stored', 'square', name, { domain, type: 'vector', vector: 'place:output' });

/** Particles at the four polygons' centres, which carry `place`. */
const PARTICLES = [
  ...SQUARE,
  storedPlace('polygon'),
  item('mesh', 'source', { geometry: 'stored:geometry', visible: false }),
  item('meshPoints', 'centres', { surface: 'source:surface', at: 'polygons', pointSize: 0.5 }),
];
const TILE = item('plane', 'tile', { size: 0.3 });
const copies = (id, particles, prototype, more) =>
  item('replicator', id, {
    particles: `${particles}:particles`,
    prototypes: `${prototype}:item`,
    align: 'none',
    ...more,
  });

/** It would end a comment, a string and a statement in GLSL, and looks like a component and a derivative. */
export const AWKWARD_NAME = 'dx:*/"; } %2E höhe.X';

const onSquare = (domain, name) => [
  ...SQUARE,
  storedPlace(domain, name),
  read(name),
  paint('read:color'),
  mesh('thing', 'stored'),
];

export const ATTRIBUTE_SCENES = {
  'a vector on points is interpolated': {
    commands: onSquare('point', AWKWARD_NAME),
    probes: SPOTS.map(([x, z]) => [x, z, placeAt(x, z)]),
  },
  'a vector on corners is interpolated, and may have the name of a built-in sample': {
    commands: onSquare('corner', 'facing'),
    probes: SPOTS.map(([x, z]) => [x, z, placeAt(x, z)]),
  },
  'a vector on polygons is even on each, under a mirror too': {
    commands: [...onSquare('polygon', 'place'), 'channel.value {-1 1 1} channel:{thing:scl}'],
    probes: SPOTS.map(([x, z], at) => [-x, z, placeAt(...CENTRES[at])]),
  },
  'a number fills a colour, and only what exists is found': {
    commands: [
      ...SQUARE,
      store('stored', 'square', 'height', { value: 'place:output.X' }),
      read('height'),
      read('absent', 'other'),
      paint('read:color'),
      'channel.link add {other:found} {paint:baseColor.G}',
      'channel.link add {read:found} {paint:baseColor.R}',
      mesh('thing', 'stored'),
    ],
    probes: SPOTS.map(([x, z]) => [x, z, [1, 0, (x + 1) / 2]]),
  },
  'a colour map that is read by name no longer tints': {
    commands: [
      ...SQUARE,
      item('colorMap', 'stored', { source: 'square:geometry', color: '0.5 0.25 0.75' }),
      read('color'),
      paint('read:color'),
      mesh('thing', 'stored'),
    ],
    probes: SPOTS.map(([x, z]) => [x, z, [0.5, 0.25, 0.75]]),
  },
  'one material reads a number on one mesh and an integer on another': {
    commands: [
      TILE,
      store('half', 'tile', 'level', { value: 1.5 }),
      store('whole', 'tile', 'level', { type: 'integer', domain: 'polygon', value: 3 }),
      read('level'),
      math('quarter', 'div', 'read:value', 4),
      paint('quarter:output'),
      mesh('left', 'half', { pos: '-0.5 0 0' }),
      mesh('right', 'whole', { pos: '0.5 0 0' }),
    ],
    probes: [
      [-0.5, 0, grey(0.375)],
      [0.5, 0, grey(0.75)],
    ],
  },
  "replicas read their particle's attribute, and their mesh's own first": {
    commands: [
      ...PARTICLES,
      store('both', 'stored', 'own', { value: 0.9 }),
      'channel.link add {both:geometry} {source:geometry}',
      TILE,
      store('marked', 'tile', 'own', { value: 0.2 }),
      read('place'),
      read('own', 'own'),
      paint('read:color'),
      'channel.link add {own:value} {paint:baseColor.G}',
      mesh('prototype', 'marked', { visible: false }),
      copies('copies', 'centres', 'prototype'),
    ],
    probes: CENTRES.map(([x, z]) => [x, z, placeAt(x, z).with(1, 0.2)]),
  },
  "a particle's colour that is read by name no longer tints its replica": {
    commands: [
      ...PARTICLES,
      item('colorMap', 'dyed', { source: 'stored:geometry', color: '0.5 0.25 0.75' }),
      'channel.link add {dyed:geometry} {source:geometry}',
      TILE,
      read('color'),
      paint('read:color'),
      mesh('prototype', 'tile', { visible: false }),
      copies('copies', 'centres', 'prototype'),
    ],
    probes: CENTRES.map(([x, z]) => [x, z, [0.5, 0.25, 0.75]]),
  },
  'a replica whose own colour map is read by name is still tinted by its particle': {
    commands: [
      ...PARTICLES,
      item('colorMap', 'dyed', { source: 'stored:geometry', color: '0.5 0.25 0.75' }),
      'channel.link add {dyed:geometry} {source:geometry}',
      TILE,
      item('colorMap', 'pale', { source: 'tile:geometry', color: '0.8 0.8 0.8' }),
      read('color'),
      paint('read:color'),
      mesh('prototype', 'pale', { visible: false }),
      copies('copies', 'centres', 'prototype'),
    ],
    probes: CENTRES.map(([x, z]) => [x, z, [0.4, 0.2, 0.6]]),
  },
  'nested replicas read the nearest level that has the attribute': {
    commands: [
      ...PARTICLES,
      item('polyline', 'pair', { points: '-0.25 0 0, 0.25 0 0' }),
      store('marked', 'pair', 'side', { value: 'place:output.X' }),
      item('mesh', 'ends', { geometry: 'marked:geometry', visible: false }),
      item('meshPoints', 'endPoints', { surface: 'ends:surface' }),
      TILE,
      read('place'),
      read('side', 'side'),
      paint('read:color'),
      'channel.link add {side:value} {paint:baseColor.G}',
      mesh('prototype', 'tile', { visible: false }),
      copies('inner', 'endPoints', 'prototype', { visible: false }),
      copies('outer', 'centres', 'inner'),
    ],
    probes: CENTRES.flatMap(([x, z]) =>
      [-0.25, 0.25].map((dx) => [x + dx, z, placeAt(x, z).with(1, (dx + 1) / 2)]),
    ),
  },
  'dots read their particle': {
    commands: [
      ...PARTICLES,
      read('place'),
      paint('read:color'),
      'channel.link add {paint:material} {centres:material}',
    ],
    probes: CENTRES.map(([x, z]) => [x, z, placeAt(x, z)]),
    isDots: true,
  },
};

/** A square whose points have the integers 0 to 3, shown as quarters. */
export const INTEGER_POINTS = [
  item('plane', 'square', { size: 2 }),
  item('point', 'point'),
  store('stored', 'square', 'number', { type: 'integer', value: 'point:id' }),
  read('number'),
  math('quarter', 'div', 'read:value', 4),
  paint('quarter:output'),
  mesh('thing', 'stored'),
];

/** Two lines along X, at Z = ±0.5, each with its own `place`. */
export const CURVES = [
  ...SQUARE,
  item('polyline', 'near', { points: '-1 0 0.5, 1 0 0.5' }),
  item('polyline', 'far', { points: '-1 0 -0.5, 0 0 -0.5, 1 0 -0.5', smooth: true }),
  item('merge', 'lines', { sources: 'near:geometry' }),
  'channel.link add {far:geometry} {lines:sources}',
  store('stored', 'lines', 'place', { domain: 'polygon', type: 'vector', vector: 'place:output' }),
  read('place'),
  paint('read:color'),
  mesh('thing', 'stored'),
];

/** A square with so many attributes, of the values 1, 2, 3…, and a colour that is their sum over 256. The odd ones are integers. */
export function manyAttributes(count) {
  const commands = [item('plane', 'stored0', { size: 2 }), item('mathMulti', 'sum')];
  for (let n = 1; n <= count; n++)
    commands.push(
      store(`stored${n}`, `stored${n - 1}`, `a${n}`, {
        value: n,
        type: n % 2 ? 'integer' : 'float',
      }),
      read(`a${n}`, `read${n}`),
      `channel.link add {read${n}:value} {sum:inputs}`,
    );
  return [
    ...commands,
    math('share', 'div', 'sum:output', 256),
    paint('share:output'),
    mesh('thing', `stored${count}`),
  ];
}

/** The same sum, of the attributes of a particle at the origin. `shown` makes what is drawn there. */
export const manyOnParticles = (count, shown) => [
  ...manyAttributes(count),
  'channel.value false channel:{thing:visible}',
  item('meshPoints', 'centres', { surface: 'thing:surface', at: 'polygons', pointSize: 1 }),
  ...shown,
];

export { copies, math, mesh, paint, read, SQUARE, store, TILE };
