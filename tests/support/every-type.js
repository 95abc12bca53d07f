// One node of any type, `x`, in a small scene that feeds its inputs and uses what it gives.

import { encode as encodePng } from 'fast-png';
import { writeWav } from '../../src/media/audio/wav.ts';
import { Digest } from '../../src/core/digest.ts';
import { isWritable } from '../../src/kit/ports.ts';
import { nodeTypes } from '../../src/kit/registry.ts';
import { OpenScene } from '../../src/commands/scene/scene.ts';
import { Program } from '../../src/fields/program.ts';
import { Shader } from '../../src/shade/shader.ts';
import { openItems } from './scenes.js';

/** Those that a user can make with `item.create`. */
export const TYPES = nodeTypes().filter(({ isUnlisted }) => !isUnlisted);

export const inputsOf = ({ layout }) => layout.channels.filter(isWritable);

const FILES = {
  image: encodePng({ width: 2, height: 1, data: Uint8Array.of(255, 0, 9, 255, 0, 99, 0, 128) }),
  audio: writeWav({
    rate: 8000,
    channels: [Float32Array.from({ length: 4000 }, (_, at) => Math.sin((at * at) / 9000) / 2)],
  }),
};

const pathOf = (type) => `assets/${type}`;
const motion = (from, to) => [
  { time: 0, value: from, interpolation: 'linear' },
  { time: 1, value: to, interpolation: 'linear' },
];
export const node = (type, values = {}, links = {}, keys = {}) => ({ type, values, links, keys });

/** The helpers, by id. A scene has those that its node needs. */
const HELPERS = {
  box: node('cube'),
  ball: node('sphere', { sides: 5, rings: 3 }),
  ring: node('circle'),
  coil: node('helix', { turns: 1 }),
  body: node(
    'mesh',
    { pos: [0, -0.7, 0] },
    { geometry: ['box:geometry'] },
    { 'pos.X': motion(0, 1) },
  ),
  mover: node('locator', { pos: [0, 1, 0.5], rot: [0.3, 0.2, 0] }, {}, { 'pos.X': motion(1, 2) }),
  post: node('locator', { pos: [0.4, 0.3, -1], scl: [1, 2, 1] }),
  dots: node('pointGrid', { countX: 2, countZ: 2 }),
  jet: node('radialEmitter', { rate: 40, burst: 6, speed: 4, life: 0.12 }),
  spray: node('particleSim', {}, { filters: ['jet:filter'] }),
  gust: node('windForce'),
  paint: node('material', { baseColor: [1, 0, 0] }),
  varnish: node('material'),
  picture: node('image', { file: pathOf('image') }),
  song: node('audio', { file: pathOf('audio') }),
  cartoon: node('toon'),
  swell: node('push'),
  wring: node('twist'),
  bone: node('joint', {}, {}, { 'rot.Z': motion(0, 1) }),
  grid: node('cage'),
  words: node('stringCompose', { pattern: 'top' }),
  ramp: node('constant', {}, {}, { input: motion(0.1, 2.6) }),
  level: node('constant', { input: 0.7 }),
  wave: node('oscillator', { frequency: 3, offset: 1 }),
  lag: node('spring', {}, { input: ['ramp:output'] }),
  /** A field. */
  fade: node('radialFalloff', { radius: 0.8, pos: [0.4, 0.3, 0] }),
};

const SOURCES = {
  geometry: ['box:geometry', 'ball:geometry'],
  surface: ['body:surface', 'ball:geometry'],
  particles: ['spray:particles', 'dots:particles'],
  filter: ['jet:filter', 'gust:filter'],
  material: ['paint:material', 'varnish:material'],
  texture: ['picture:texture'],
  audio: ['song:audio'],
  shader: ['cartoon:shader'],
  deformer: ['swell:deformer', 'wring:deformer'],
  joint: ['bone:joint'],
  item: ['body:item'],
  matrix: ['mover:worldMatrix', 'post:worldMatrix'],
  quaternion: ['mover:worldMatrix', 'post:worldMatrix'],
  string: ['words:output'],
  file: [],
};
const NUMBERS = ['ramp:output', 'level:output', 'wave:output', 'lag:output'];
const CURVES = ['ring:geometry', 'coil:geometry'];

/** The channels that can be linked to an input. */
export function sourcesFor({ type: owner }, { path, type, spec }) {
  if (spec.fixed) return [];
  if (/^(curve|path|profile)$/.test(path) && SOURCES[type]) return CURVES;
  if (owner === 'sampleCurve' && path === 'source') return CURVES;
  if (path === 'cage') return ['grid:geometry'];
  return SOURCES[type] ?? NUMBERS;
}

/** Values that keep the work small, or that give a node something to do. */
const SETTINGS = {
  fur: { amount: 12 },
  scatter: { amount: 12 },
  sphere: { sides: 6, rings: 4 },
  sphereCollider: { hollow: true, radius: 0.3 },
  expression: { expression: 'A * B + C - D' },
  subdivide: { levels: 1 },
  image: { file: pathOf('image') },
  audio: { file: pathOf('audio') },
};

const LINKS = { matrixAverage: { inputs: SOURCES.matrix } };
const KEYS = { channelRelation: { curve: motion(1, 3) } };

/** By the type of an output, what uses it. */
const USERS = {
  filter: node('particleSim', {}, { filters: ['jet:filter', 'x:filter'] }),
  deformer: node('mesh', {}, { geometry: ['ball:geometry'], deformers: ['x:deformer'] }),
  shader: node('material', {}, { shaders: ['x:shader'] }),
};

/** `changes` lie over the node's `values`, `links` and `keys`. `also` names more helpers. */
export async function sceneWith(type, changes = {}, also = []) {
  const fed = inputsOf(type).filter(({ initial, type }) => initial === null && type !== 'matrix');
  const links = Object.fromEntries(
    fed.map((port) => [port.path, sourcesFor(type, port).slice(0, 1)]),
  );
  const items = new Map([
    [
      'x',
      node(
        type.type,
        { ...SETTINGS[type.type], ...changes.values },
        { ...links, ...LINKS[type.type], ...changes.links },
        { ...KEYS[type.type], ...changes.keys },
      ),
    ],
    ...also.map((id) => [id, HELPERS[id]]),
  ]);
  const user = type.layout.channels.find((port) => port.role === 'output' && USERS[port.type]);
  if (user) items.set('user', USERS[user.type]);
  for (const [id, helper] of Object.entries(changes.helpers ?? {})) items.set(id, helper);
  for (const { links } of items.values()) {
    for (const source of Object.values(links).flat()) {
      const [id] = source.split(':');
      if (!items.has(id)) items.set(id, HELPERS[id]);
    }
  }
  const { store } = await openItems([...items].map(([id, item]) => ({ id, ...item })));
  const assets = new Map(Object.entries(FILES).map(([name, bytes]) => [pathOf(name), bytes]));
  return new OpenScene({ ...store.snapshot(), assets }, { onWarning() {} });
}

/** What an output holds, down to the last bit. */
function digestOf(evaluator, port, value) {
  const isMaterial = port.type === 'material' && value;
  const text = JSON.stringify([value, isMaterial && shadeOf(evaluator, value)], (name, part) => {
    if (ArrayBuffer.isView(part)) return new Digest().text(part.join()).hex();
    if (part instanceof Map) return [...part];
    if (typeof part?.cloud !== 'function') return name === 'shape' && part?.key ? part.key : part;
    const { count, ids, columns } = part.cloud();
    return { count, ids, columns };
  });
  return text.length > 300 ? new Digest().text(text).hex() : text;
}

/** A material's effects, and the light that its shaders leave, as expressions. */
export function expressionsIn(shader) {
  const names = ['diffuse', 'specular', 'reflection', 'transmission', 'subsurface', 'luminous'];
  const lit = Object.fromEntries(names.map((name) => [name, [0.3, 0.2, 0.1]]));
  return [...Object.values(shader.effects).flat(), ...shader.shade(lit, [0.5, 0.5, 0.5])];
}

/** Their values at two points. */
function shadeOf(evaluator, material) {
  const shader = new Shader(evaluator, material);
  const roots = expressionsIn(shader);
  const sample = (name) => Float32Array.of(0.1, 0.07 * (name.charCodeAt(name.length - 1) % 10));
  return new Program(shader.fields, roots).columns({ count: 2, column: sample });
}

/** By address, the outputs of the node and of what uses it. `isWanted` picks among them. */
export function outputsOf(scene, isWanted = () => true) {
  const { evaluator } = scene.evaluation;
  const outputs = ['x', 'user'].flatMap((id) => {
    const placed = evaluator.plan.items.get(id);
    const ports = placed?.layout.channels.filter(({ role }) => role === 'output') ?? [];
    return ports.map((port) => ({ address: `${id}:${port.path}`, placed, port }));
  });
  return Object.fromEntries(
    outputs
      .filter(isWanted)
      .map(({ address, placed, port }) => [
        address,
        digestOf(evaluator, port, evaluator.read(placed, port)),
      ]),
  );
}

/** The value that an input has in these scenes. */
export const usualOf = (owner, port) => SETTINGS[owner.type]?.[port.path] ?? port.initial;

/** A value near the usual one, within the input's range. */
export function valueFor(owner, port, roll) {
  const { type, spec } = port;
  const initial = usualOf(owner, port);
  if (type === 'boolean') return roll % 2 ? initial : !initial;
  if (type === 'choice')
    return spec.options[(spec.options.indexOf(initial) + 1 + roll) % spec.options.length];
  const [low, high] = spec.range ?? spec.clampsTo ?? [-Infinity, Infinity];
  const numberFor = (usual, part) => {
    const step = 1 + ((roll + part) % 3);
    const change = type === 'integer' ? step : step * 0.17 * (Math.abs(usual) || 1);
    return usual + change <= high ? usual + change : Math.max(usual - change, low);
  };
  return Array.isArray(initial) ? initial.map(numberFor) : numberFor(initial, 0);
}
