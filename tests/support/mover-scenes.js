// Meshes under kernel deformers that move with time. Each scene's mesh is `mesh`, and its source `base:geometry`.

import { image, imageFile, WAVES } from './images.js';
import { deformer } from './meshes.js';
import { item } from './particles.js';
import { moving, rig } from './rigs.js';

const mesh = (values) => item('mesh', 'mesh', { geometry: 'base:geometry', ...values });
const TUBE = { radius: 0.25, height: 1, sides: 48, segments: 48 };
const BALL = { radius: 0.4, sides: 64, rings: 40 };
const twist = (values) => [
  deformer('twist', 'twist', { 'pos.Y': -0.5, 'pos.X': 0.1, ...values }),
  moving('twist:angle', 20, 200),
];
const bend = (values) => [
  deformer('bend', 'bend', { 'pos.Y': -0.3, ...values }),
  moving('bend:angle', 0, 70),
];
const displaced = async (name, values = '') => [
  item('sphere', 'base', BALL),
  mesh(),
  image('map', await imageFile(name, WAVES), values),
  deformer('push', 'push', { distance: 'map:color.R' }),
  moving('push:falloff', 0.01, name.endsWith('hdr') ? 0.04 : 0.15),
];

const COMMANDS = {
  'a twist and a bend of a mirrored mesh with hard edges': () => [
    item('cylinder', 'base', TUBE),
    mesh({ scl: '-1 1 1', 'rot.X': 20 }),
    twist(),
    bend({ 'rot.Y': 30 }),
  ],
  'noise finer than the mesh, under a falloff that moves': () => [
    item('sphere', 'base', BALL),
    mesh(),
    item('fractalNoise', 'noise', { scale: 14, octaves: 2 }),
    item('radialFalloff', 'reach', { radius: 1 }),
    moving('reach:pos.X', -0.5, 0.5),
    item('math', 'depth', { operation: 'mul', input1: 'noise:value', input2: 0.15 }),
    deformer('push', 'push', { distance: 'depth:output', falloff: 'reach:weight' }),
  ],
  'a weight map, an attribute and a random number for each point': () => [
    item('cylinder', 'tube', TUBE),
    item('linearFalloff', 'ramp', { 'pos.Y': -0.5, invert: true }),
    item('weightMap', 'weighted', { source: 'tube:geometry', weight: 'ramp:weight' }),
    item('point', 'point'),
    item('storeAttribute', 'base', { source: 'weighted:geometry', value: 'point:uvw.Y' }),
    mesh(),
    deformer('transformDeformer', 'lean', { weightMap: 'weight' }),
    moving('lean:turn.Z', 0, 40),
    item('attribute', 'height'),
    item('math', 'jitter', { operation: 'mul', input1: 'point:random', input2: 0.03 }),
    deformer('vertexOperator', 'shift', { 'offset.Z': 'jitter:output', falloff: 'height:value' }),
  ],
  'a mirrored image of floats': () =>
    displaced('waves.hdr', 'channel.value mirror {map:wrapU}\nchannel.value edge {map:wrapV}'),
  'an sRGB image': () => displaced('waves.png'),
  'a twist over a skin': () => [
    item('cylinder', 'base', TUBE),
    mesh(),
    item('locator', 'hip', { 'pos.Y': -0.5 }),
    item('locator', 'knee', { 'pos.Y': 0.5 }),
    'item.parent knee hip',
    'skin.bind {mesh hip}',
    moving('knee:rot.Z', 0, 50),
    twist(),
  ],
};

export const MOVER_SCENES = Object.keys(COMMANDS);
export const moverScene = async (name, ...more) => rig(await COMMANDS[name](), more);
