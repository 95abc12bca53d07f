// Skinned and morphed meshes that move with time. Each scene's mesh is `mesh`, and its tube is `tube`.

import { deformer } from './meshes.js';
import { item } from './particles.js';
import { locator, moving, rig } from './rigs.js';

const FINE = { radius: 0.2, height: 1.2, sides: 64, segments: 72 };

const tube = (values) => item('cylinder', 'tube', { ...FINE, ...values });
const mesh = (source = 'tube', values = {}, id = 'mesh') =>
  item('mesh', id, { geometry: `${source}:geometry`, ...values });

/** A chain of joints up the tube, bound to a mesh, that bends and twists by `angle` in all. */
export function skeleton({ id = 'mesh', count = 3, angle = 80, parent, x = 0 } = {}) {
  const joints = Array.from({ length: count }, (_, at) => `${id}Joint${at}`);
  return [
    joints.map((joint, at) =>
      locator(joint, { pos: at ? `0 ${1.2 / count} 0` : `${x} -0.6 0` }, joints[at - 1] ?? parent),
    ),
    `skin.bind {${id} ${joints[0]}}`,
    joints
      .slice(1)
      .map((joint) => [
        moving(`${joint}:rot.Z`, 0, angle / (count - 1)),
        moving(`${joint}:rot.Y`, 0, angle / count),
      ]),
  ];
}

/** The tube with three morph maps: `low` and `high` each move some of its points, and `wrung` all. */
function morphable(values) {
  const target = (name, source, type, settings) => [
    item(type, `${name}Maker`, settings),
    item('deform', `${name}Shape`, { source: 'tube:geometry', deformers: `${name}Maker:deformer` }),
    item('morphMap', `${name}Map`, { source, target: `${name}Shape:geometry`, map: name }),
  ];
  return [
    tube(values),
    item('radialFalloff', 'below', { pos: '0.1 -0.3 0.2', radius: 0.3, decay: 'smooth' }),
    item('radialFalloff', 'above', { pos: '0 0.35 0', radius: 0.35, decay: 'smooth' }),
    target('low', 'tube:geometry', 'push', { distance: 0.2, falloff: 'below:weight' }),
    target('high', 'lowMap:geometry', 'push', { distance: 0.3, falloff: 'above:weight' }),
    target('wrung', 'highMap:geometry', 'bend', { 'pos.Y': -0.6, angle: 40 }),
    item('linearFalloff', 'ramp', { 'pos.Y': -0.5, invert: true }),
    item('weightMap', 'morphable', { source: 'wrungMap:geometry', weight: 'ramp:weight' }),
  ];
}

const morphs = () => [
  deformer('morph', 'low', { map: 'low' }),
  deformer('morph', 'high', { map: 'high', falloff: 0.8 }),
  deformer('morph', 'wrung', { map: 'wrung', weightMap: 'weight' }),
  moving('low:strength', 0, 1),
  moving('high:strength', 1, -0.3),
  moving('wrung:strength', 0, 1),
];

const COMMANDS = {
  skin: () => [tube(), mesh(), skeleton()],
  'coarse skin': () => [tube({ sides: 6, segments: 3 }), mesh(), skeleton()],
  'nine of twelve joints to a point': () => [
    tube(),
    mesh(),
    skeleton({ count: 12 }),
    'channel.value 9 {mesh weights:limit}',
    'channel.value 1.5 {mesh weights:sharpness}',
  ],
  'skin that comes to be mirrored': () => [
    tube(),
    mesh(),
    skeleton(),
    moving('meshJoint0:scl.X', 1, -1.3),
  ],
  'skin under a mirrored parent': () => [
    tube(),
    locator('holder'),
    mesh(),
    'item.parent mesh holder',
    skeleton({ parent: 'holder' }),
    'channel.value {-1 0.8 1.2} {holder:scl}',
    moving('holder:rot.Y', 0, 40),
  ],
  'skin with a weight map and a falloff': () => [
    morphable(),
    mesh('morphable'),
    skeleton(),
    'channel.value weight {mesh skin:weightMap}',
    moving('mesh skin:falloff', 1, 0.7),
  ],
  morphs: () => [morphable(), mesh('morphable'), morphs()],
  'morphs under a skin': () => [morphable(), mesh('morphable'), morphs(), skeleton()],
  'morphs over a skin': () => [morphable(), mesh('morphable'), skeleton(), morphs()],
  'skin over a twist': () => [
    tube(),
    mesh(),
    deformer('twist', 'twist', { pos: '0.1 -0.5 0' }),
    moving('twist:angle', 0, 120),
    skeleton(),
  ],
  'skin over a morph that the processor does': () => [
    morphable(),
    mesh('morphable'),
    deformer('morph', 'high', { map: 'high', falloff: 'ramp:weight' }),
    skeleton(),
  ],
  'two skins of one shape and material': () => [
    tube({ radius: 0.12 }),
    item('material', 'paint', { baseColor: '0.8 0.4 0.2' }),
    mesh('tube', { material: 'paint:material', 'pos.X': -0.3 }),
    skeleton({ x: -0.3 }),
    mesh('tube', { material: 'paint:material', 'pos.X': 0.3 }, 'twin'),
    skeleton({ id: 'twin', count: 4, angle: -60, x: 0.3 }),
  ],
  'skin with a texture that slides, and displacement': () => [
    tube(),
    item('radialFalloff', 'spot', { pos: '0 0.2 0.2', radius: 0.6 }),
    item('math', 'lift', { operation: 'mul', input1: 'spot:weight', input2: 0.15 }),
    item('material', 'paint', { 'baseColor.G': 'spot:weight', displacement: 'lift:output' }),
    mesh('tube', { material: 'paint:material' }),
    skeleton(),
  ],
  'replicas of a skin': () => [
    tube({ sides: 24, segments: 24 }),
    mesh('tube', { visible: false }),
    skeleton(),
    item('pointGrid', 'spots', { countX: 2, countZ: 2, spacing: '0.6 0.6 0.6' }),
    item('replicator', 'crowd', {
      particles: 'spots:particles',
      prototypes: 'mesh:item',
      size: 0.4,
      rotSpread: '0 90 20',
    }),
  ],
};

export const SKIN_SCENES = Object.keys(COMMANDS);
export const skinScene = (name, ...more) => rig(COMMANDS[name](), more);
