// Modo's types and channels, and ours. Importing, node search and `item.create` all go by this table.

import type { ModoItem } from './item.ts';
import type { Mapping, Rule } from './mapping.ts';

const BY_NAME = "channels are matched by name, and the result may differ from Modo's";
/** For a type that no sample file holds. */
const byName = (type: string, same: string, channels?: Mapping['channels']): Mapping => ({
  type,
  same,
  channels,
  approximate: BY_NAME,
});

const axisOf = (item: ModoItem, channel: string): string =>
  'XYZ'[item.number(channel, -1)] ?? /^[xyz]$/.exec(item.text(channel))?.[0].toUpperCase() ?? 'Z';
const times = (color: string, amount: string, usual: number) => (item: ModoItem) =>
  item.vector(color, 'RGB', 1).map((part) => part * item.number(amount, usual));

function driverOf(item: ModoItem, channel: string): unknown {
  const [wire] = item.wiresInto(channel);
  return wire ? `${wire.from.reference} ${wire.fromChannel}` : item.value(channel);
}

const LOCATOR = {
  same: 'inheritPos inheritRot inheritScl localMatrix parentMatrix',
  channels: {
    visible: { to: 'visibility', options: { default: 'inherit' } },
    worldMatrix: { to: 'constraint', read: 'worldMatrix' },
    wposMatrix: { to: 'wposMatrix', read: 'wposOutput' },
    wrotMatrix: { to: 'wrotMatrix', read: 'wrotOutput' },
    wsclMatrix: { to: 'wsclMatrix', read: 'wsclOutput' },
  },
  covers: 'size drawShape isStyle isShape isAxis isAlign isRadius isSize.* isOffset.*',
};
/** An item with a place. */
export const placed = (type: string, more: Partial<Mapping> = {}): Mapping => ({
  ...more,
  type,
  same: `${LOCATOR.same} ${more.same ?? ''}`,
  channels: { ...LOCATOR.channels, ...more.channels },
  covers: `${LOCATOR.covers} ${more.covers ?? ''}`,
});
const light = (type: string, more: Partial<Mapping> = {}): Mapping =>
  placed(type, {
    approximate: 'radiance is taken as candela or lux',
    defaults: { radiance: 3 },
    ...more,
    channels: { radiance: 'intensity', ...more.channels },
  });
const transform = (channels: Mapping['channels'], more?: Partial<Mapping>): Mapping => ({
  type: 'matrixFromParts',
  channels: { ...channels, matrix: 'output' },
  covers: 'type',
  ...more,
});
const falloff = (type: string, channels: Mapping['channels']): Mapping =>
  placed(type, {
    channels: { ...channels, decayMode: 'decay' },
    same: 'invert',
    covers: 'linearAxis gradient',
    approximate: 'a falloff fades by its decay alone, and a linear one along its Y axis',
  });
const pattern = (type: string, a: string, b: string): Mapping => ({
  type,
  channels: { [`${a}.*`]: 'colorA', [`${b}.*`]: 'colorB' },
  covers: LAYER,
  approximate: "a procedural texture has our pattern, in Modo's colours",
});
const constraint = (type: string, values?: Mapping['values']): Mapping => ({
  type,
  values,
  same: 'offset.* matrixOutput',
  channels: { matrixInput: 'target' },
  targets: 'matrixInput',
  covers: 'operation',
});
const effect = (type: string, part: Rule['part'], opacity: Mapping['channels']): Mapping => ({
  type,
  channels: { ...opacity, input: 'target', output: onlyIts(part) },
  covers: 'matrixType opacity.*',
});
const onlyIts = (part: Rule['part']): Rule => ({ to: 'matrixOutput', part });
const passes = { outputA: 'input1', outputB: 'input2', outputTrue: 'value', outputFalse: 'value' };
const XYZ = { offsetOrder: 'XYZ' };
const LAYER = 'effect blend opacity invert';
const CELLS = Array.from({ length: 16 }, (_, at) => `m${at >> 2}${at % 4}`).join(' ');

/** For types that are several of ours: what tells them apart. The table has each as `type:variant`. */
export const VARIANTS: Readonly<Record<string, (item: ModoItem) => string>> = {
  cmTransformConstraint: (item) => item.text('operation', 'pos'),
  cmMatrixConstruct: (item) => item.text('matrixType', 'position'),
  cmIntersect: (item) => item.text('type', 'surface'),
  cmFloatOffset: (item) => item.text('timeType', 'offset'),
  cmMatrixOffset: (item) => item.text('timeType', 'offset'),
  // Its own `matrixType` is not kept current.
  ceMatrix: (item) => /^w(pos|rot|scl)/.exec(item.wiresFrom('output')[0]?.toChannel)?.[1] ?? 'pos',
};

export const TABLE: Readonly<Record<string, Mapping>> = {
  // Items
  locator: placed('locator'),
  groupLocator: placed('locator'),
  mesh: placed('mesh', { channels: { mesh: 'surface' } }),
  meshInst: placed('mesh', { channels: { mesh: 'surface' } }),
  camera: placed('camera', {
    channels: {
      focalLen: 'focalLength',
      apertureY: 'filmHeight',
      projType: { to: 'projection', options: { persp: 'perspective', ortho: 'orthographic' } },
    },
    covers: 'apertureX',
    derive: (item) => ({ aspect: item.number('apertureX') / item.number('apertureY') || 0 }),
  }),
  sunLight: light('directionalLight'),
  pointLight: light('pointLight'),
  spotLight: light('spotLight', { channels: { cone: { to: 'outerAngle', scale: () => 0.5 } } }),
  areaLight: light('spotLight', {
    channels: {
      radiance: {
        to: 'intensity',
        scale: (own) => own.number('width', 1) * own.number('height', 1),
      },
    },
    values: { outerAngle: Math.PI / 2 },
    covers: 'width height',
    approximate: 'an area light is a wide spot light',
  }),
  cylinderLight: light('pointLight', { approximate: 'a cylinder light is a point light' }),
  group: { type: 'assembly' },
  noteSchm: { type: 'note', channels: { comment: 'text' } },
  backdropSchm: { type: 'backdrop' },

  // Transforms
  translation: transform({ 'pos.*': 'pos' }),
  rotation: transform({ 'rot.*': 'rot', order: 'rotOrder' }),
  scale: transform({ 'scl.*': 'scl' }),
  shear: transform({ 'shear.*': 'shear' }, { approximate: BY_NAME }),
  quaternion: transform({ 'quat.*': 'orient', 'rot.*': 'orient' }, { approximate: BY_NAME }),

  // Numbers
  Expression: { type: 'expression', same: 'expression inputA inputB inputC inputD output' },
  cmMathBasic: { type: 'math', same: 'input1 input2 operation output' },
  cmMathMulti: { type: 'mathMulti', same: 'inputs operation', channels: { result: 'output' } },
  cmMath: { type: 'mathFunction', same: 'input operation output' },
  cmMathTrig: {
    type: 'mathTrig',
    same: 'operation output',
    channels: { input: { to: 'input', isAngle: true } },
  },
  cmLogic: {
    type: 'logic',
    same: 'input1 input2 operation valueTrue valueFalse result output',
    channels: {
      optionTrue: { to: 'optionTrue', options: passes },
      optionFalse: { to: 'optionFalse', options: passes },
    },
    defaults: { valueTrue: 0, optionTrue: 'outputA', optionFalse: 'outputA' },
  },
  cmClamp: { type: 'clamp', same: 'input min max output' },
  cmSwitch: {
    type: 'switch',
    same: 'inputs output',
    channels: { switch: { to: 'switch', shift: -1 } },
  },
  cmLinearBlend: { type: 'linearBlend', same: 'inputA inputB blend output' },
  cmChannelRelation: {
    type: 'channelRelation',
    same: 'input output',
    channels: { value: 'curve' },
  },
  cmConstant: byName('constant', 'input output', { value: 'input' }),
  cmRandom: byName('random', 'min max seed output'),

  // Vectors and matrices
  cmVector: { type: 'vector', same: 'vector.* length operation output.*' },
  cmMathVector: { type: 'mathVector', same: 'vectorA.* vectorB.* operation output.*' },
  cmVectorByScalar: { type: 'vectorByScalar', same: 'vector.* amount output.*' },
  cmVectorMagnitude: {
    type: 'vectorMagnitude',
    same: 'magnitude',
    channels: { 'start.*': 'vector' },
  },
  cmMatrixCompose: {
    type: 'matrixCompose',
    channels: { matrixInput: 'inputs', matrixOutput: 'output' },
  },
  cmMatrixBlend: {
    type: 'matrixBlend',
    same: 'blend',
    channels: { matrixInput1: 'inputA', matrixInput2: 'inputB', matrixOutput: 'output' },
  },
  cmMatrixInvert: { type: 'matrixInvert', same: 'input output' },
  cmMatrixTranspose: { type: 'matrixTranspose', same: 'input output' },
  cmMatrixVectorMultiply: { type: 'matrixVectorMultiply', same: 'matrix input.* output.*' },
  cmMatrixVector: {
    type: 'matrixVector',
    same: 'output.*',
    channels: { matrixInput: 'input', matrixRow: { to: 'column', options: { t: 'position' } } },
    covers: 'matrixNorm',
    derive: (item) => ({
      normalize: item.number('matrixNorm', 1) > 0 && !/^[t3]$/.test(item.text('matrixRow')),
    }),
  },
  'cmMatrixConstruct:raw': {
    type: 'matrixConstruct',
    same: `${CELLS} output`,
    covers: 'matrixType input.*',
  },
  'cmMatrixConstruct:position': {
    type: 'matrixFromParts',
    same: 'output',
    channels: { 'input.*': 'pos' },
    covers: `matrixType ${CELLS}`,
  },
  'cmMatrixConstruct:scale': byName('matrixFromParts', 'output', { 'input.*': 'scl' }),
  cmMatrixFromEuler: {
    type: 'matrixFromParts',
    channels: { 'input.*': 'rot', order: 'rotOrder', wrotMatrix: 'output' },
    defaults: { order: 'XYZ' },
  },
  cmMatrixToEuler: byName('matrixToParts', 'input', {
    wrotMatrix: 'input',
    order: 'rotOrder',
    'output.*': 'rot',
  }),
  cmMeasureDistance: { type: 'measureDistance', same: 'matrixFrom matrixTo output' },
  cmMeasureAngle: { type: 'measureAngle', same: 'matrixFrom matrixTo matrixTo2 output' },
  'cmIntersect:surface': { type: 'intersect', isNameOnly: true },
  'cmIntersect:plane': {
    type: 'planeIntersect',
    same: 'plane mode axis matrixOutput distance',
    channels: {
      matrixInput: 'origin',
      matrixInput1: 'orientation',
      matrixInput2: 'point',
      matrixInput3: 'aim',
    },
    covers: 'type',
  },

  // Constraints
  'cmTransformConstraint:pos': constraint('positionConstraint'),
  'cmTransformConstraint:rot': constraint('rotationConstraint', XYZ),
  'cmTransformConstraint:scl': constraint('scaleConstraint'),
  'ceMatrix:pos': effect('positionConstraint', 'position', { 'opacity.*': 'axes' }),
  'ceMatrix:scl': effect('scaleConstraint', 'scale', { 'opacity.*': 'axes' }),
  'ceMatrix:rot': {
    ...effect('rotationConstraint', 'rotation', { 'opacity.X': 'weight' }),
    approximate: 'the opacity of a rotation is that of X, for all axes',
    isExact: (item) =>
      new Set([...'XYZ'].map((axis) => driverOf(item, `opacity.${axis}`))).size === 1,
  },
  cmDirectionConstraint: {
    type: 'aimConstraint',
    values: XYZ,
    same: 'matrixInput roll offset.* up.*',
    channels: { matrixInput1: 'target', up: 'upTarget', matrixOutput: onlyIts('rotation') },
    targets: 'matrixInput1',
    covers: 'axis axisNeg',
    derive: (item) => ({ axis: (item.number('axisNeg') ? '-' : '') + axisOf(item, 'axis') }),
  },
  cmDynamicParent: {
    type: 'parentConstraint',
    values: XYZ,
    same: 'offsetPos.* offsetRot.* offsetScl.* matrixOutput',
    channels: { matrixInput: 'parents', parent: { to: 'parent', shift: -1 } },
    defaults: { parent: 0 },
  },
  cmPathConstraint: {
    type: 'pathConstraint',
    same: 'wrap roll length',
    channels: {
      mesh: 'curve',
      percent: 'place:input1',
      offset: 'place:input2',
      matrixOutput: onlyIts('position'),
      matrixOutput1: onlyIts('rotation'),
    },
    helpers: { place: { type: 'math', drives: 'percent' } },
    covers: 'operation linear matrixInput',
    approximate: 'a path is a Catmull-Rom spline, followed with Z ahead and Y up',
  },
  cmIK2Bar3Bar: {
    type: 'twoBoneIK',
    channels: {
      jointA: { to: 'root:inputs', rank: 0 },
      rootWScl: { to: 'root:inputs', rank: 1 },
      rootWRot: { to: 'root:inputs', rank: 2 },
      rootWPos: { to: 'root:inputs', rank: 3 },
      jointB: 'lower',
      jointE: 'end',
      goalWPos: 'goal',
      up: 'pole',
      orient: 'twist',
      blend: 'weight',
      scale: 'stretch',
      soft: { to: 'softness', scale: (item) => item.number('lengthA') + item.number('lengthB') },
      matrixOutput: { to: 'upperOutput', part: 'position' },
      matrixOutput1: { to: 'upperOutput', part: 'rotation' },
      matrixOutput4: { to: 'upperOutput', part: 'scale' },
      matrixOutput2: { to: 'lowerOutput', part: 'position' },
      matrixOutput3: { to: 'lowerOutput', part: 'rotation' },
      matrixOutput5: { to: 'lowerOutput', part: 'scale' },
      matrixOutput6: { to: 'end:output', part: 'position' },
    },
    helpers: {
      root: { type: 'matrixCompose', drives: 'upper' },
      end: { type: 'matrixCompose', takes: ['end', 'lowerOutput'] },
    },
    covers: 'lengthA lengthB sense plane.* axis axisSign axisRot orientSet',
    approximate: 'IK eases and stretches by our own curve, and solves two bones',
  },
  cmIKDual2D: { type: 'twoBoneIK', isNameOnly: true },
  cmDistanceConstraint: { type: 'distanceConstraint', isNameOnly: true },
  cmGeometryConstraint: { type: 'geometryConstraint', isNameOnly: true },
  cmCurveProbe: { type: 'curveProbe', isNameOnly: true },

  // Time
  cmTime: { type: 'time', same: 'time frame' },
  'cmFloatOffset:offset': {
    type: 'timeOffset',
    same: 'input output',
    channels: { time: 'offset' },
  },
  'cmMatrixOffset:offset': byName('timeOffset', '', {
    input: 'matrix',
    output: 'matrixOutput',
    time: 'offset',
  }),
  cmFloatWarp: byName('timeWarp', 'input output speed'),
  cmOscillator: byName('oscillator', 'frequency amplitude phase offset output'),
  cmWaveform: byName('oscillator', 'waveform frequency amplitude phase offset output'),
  cmNoise: byName('noise', 'frequency amplitude offset seed output'),
  cmCycler: byName('cycler', 'input start end output'),
  cmRevolve: byName('revolve', 'distance radius output'),
  cmSimpleKinematics: byName('simpleKinematics', 'startTime startValue speed acceleration output'),
  cmSmooth: byName('smooth', 'input output'),
  cmSpeed: byName('speed', 'input output'),
  cmVelocity: byName('velocity', 'input output'),
  cmSound: { type: 'sound', isNameOnly: true },

  // Colours, quaternions and text
  cmColorKelvin: {
    type: 'colorKelvin',
    channels: { kelvin: 'temperature', 'rgb.*': 'output' },
    approximate: "a colour temperature follows Krystek's fit",
  },
  cmColorBlend: { type: 'layer', isNameOnly: true },
  cmColorCorrect: byName('colorCorrect', 'input.* hue saturation gain gamma output.*'),
  cmColorGamma: byName('colorCorrect', 'input.* gamma output.*'),
  cmColorInvert: { ...byName('colorCorrect', 'input.* output.*'), values: { invert: true } },
  cmColorHSV: { type: 'colorFromHsv', isNameOnly: true },
  cmQuaternionMath: { type: 'quaternionMath', isNameOnly: true },
  cmQuaternionSlerp: { type: 'quaternionSlerp', isNameOnly: true },
  cmQuaternionFromAxisAngle: { type: 'quaternionFromAxisAngle', isNameOnly: true },
  cmQuaternionToAxisAngle: { type: 'quaternionToAxisAngle', isNameOnly: true },
  cmQuaternionVectorMultiply: { type: 'vectorRotate', isNameOnly: true },
  cmStringCompose: {
    type: 'stringCompose',
    same: 'strings integers floats output',
    covers: 'pattern',
    derive: (item) => ({
      pattern: item
        .text('pattern')
        .replace(/%|\$\[([sif])[^\]]*\]/g, (_, kind = '%') => `%${kind === 'i' ? 'd' : kind}`),
    }),
    approximate: "a pattern's fields take their links in order, with no format",
  },
  cmStringFindAndReplace: byName('stringReplace', 'input find replace output'),
  cmStringSwitch: byName('stringSwitch', 'inputs output', { switch: { to: 'switch', shift: -1 } }),

  // Deformers
  morphDeform: {
    type: 'morph',
    same: 'strength enable',
    channels: { mapName: 'map' },
    covers: 'visible size',
  },
  genInfluence: { type: 'joint', values: { visibility: 'off' }, covers: 'type name' },
  'falloff.linear': falloff('linearFalloff', { range: 'length' }),
  'falloff.radial': falloff('radialFalloff', { radius: 'radius', solidCore: 'core' }),

  // Shading
  advancedMaterial: {
    type: 'material',
    same: 'metallic',
    channels: {
      'diffCol.*': 'diffuse:vector',
      diffAmt: 'diffuse:amount',
      'lumiCol.*': 'glow:vector',
      radiance: 'glow:amount',
      rough: 'roughness',
      tranAmt: 'transmission',
      coatAmt: 'clearcoat',
      coatRough: 'clearcoatRoughness',
      dissAmt: { to: 'opacity', scale: () => -1, shift: 1 },
      dblSided: 'doubleSided',
      bumpAmp: 'bumpDepth',
      displace: 'displacementDepth',
    },
    helpers: {
      diffuse: {
        type: 'vectorByScalar',
        drives: 'baseColor',
        fold: times('diffCol', 'diffAmt', 0.8),
      },
      glow: { type: 'vectorByScalar', drives: 'emissive', fold: times('lumiCol', 'radiance', 0) },
    },
    covers: `${LAYER} refIndex smooth smAngle`,
    derive: (item) => ({ ior: item.number('tranAmt') ? item.number('refIndex', 1) : undefined }),
    approximate: 'a material is shaded as metallic and rough, without its own specular amounts',
  },
  imageMap: { type: 'image', covers: LAYER },
  constant: {
    type: 'layer',
    channels: { 'color.*': 'texture' },
    covers: `${LAYER} value`,
  },
  noise: pattern('fractalNoise', 'color1', 'color2'),
  checker: pattern('checker', 'color1', 'color2'),
  cellular: pattern('cellular', 'cellColor', 'fillColor'),
  grid: pattern('gridTexture', 'fillColor', 'lineColor'),
  txtrLocator: placed('textureLocator', {
    same: 'world',
    channels: {
      projType: { to: 'projection', options: { cubic: 'box' } },
      wrapU: 'repeat.X',
      wrapV: 'repeat.Y',
    },
    covers: 'projAxis tileU tileV uvMap',
  }),
  environment: { type: 'environment', channels: { radiance: 'intensity' } },
};
