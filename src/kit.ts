// `rigwire/kit`: what a plug-in needs. The built-in nodes use nothing else.

export { argument } from './commands/arguments.ts';
export { defineCommand } from './commands/define-command.ts';
export { defineReader } from './commands/readers.ts';
export { decodeMesh } from './geometry/mesh-file.ts';
export { geometryFromPatches, type Patch } from './geometry/patches.ts';
export { channel } from './kit/channel.ts';
export { defineNode, type NodeType } from './kit/define-node.ts';
export { imageType, PLAIN_MATERIAL } from './kit/material.ts';
export { defineWriter } from './scene/writers.ts';

export { choose, type Scalar } from './kernel/expression.ts';
export { composeMatrix, multiplyMatrices, translationOf } from './kernel/matrix.ts';
export { gradientNoise, random } from './kernel/noise.ts';
export { multiplyQuaternions, quaternionFromEuler, ROTATION_ORDERS } from './kernel/rotation.ts';
export { abs, add, atan2, clamp, cos, div, equal, exp, floor, fract } from './kernel/scalar.ts';
export { less, log, max, min, mix, mod, mul, pow, round, sin } from './kernel/scalar.ts';
export { sqrt, sub, when } from './kernel/scalar.ts';
export { cross, distance, dot, length, normalize, type Vector } from './kernel/vector.ts';
