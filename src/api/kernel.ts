// The kernel language: arithmetic that runs in rigs, over elements and in shaders.

export { countHighZeros, countLowZeros, countOnes, shiftLeft, shiftRight } from '../kernel/bits.ts';
export { choose, type Scalar } from '../kernel/expression.ts';
export { acos, acosh, asin, asinh, atan, atanh, cbrt, ceil, cosh } from '../kernel/functions.ts';
export { log10, log2, sign, sinh, tan, tanh } from '../kernel/functions.ts';
export { axesOf, composeMatrix, invertMatrix, multiplyMatrices } from '../kernel/matrix.ts';
export { transformPoint, translationOf } from '../kernel/matrix.ts';
export { decomposeMatrix, IDENTITY } from '../kernel/matrix.ts';
export { matrixFromAxes } from '../kernel/matrix.ts';
export { curlNoise, gradientNoise, nearestSites, random, simplexNoise } from '../kernel/noise.ts';
export { applyMatrix, inverseOf, productOf, transpose } from '../kernel/projective.ts';
export { multiplyQuaternions, quaternionFromEuler, ROTATION_ORDERS } from '../kernel/rotation.ts';
export {
  angleBetween,
  blendRotations,
  conjugate,
  eulerFromQuaternion,
} from '../kernel/rotation.ts';
export { quaternionBetween, quaternionFromAxisAngle, rotateVector } from '../kernel/rotation.ts';
export { axesOfQuaternion, quaternionFromAxes } from '../kernel/rotation.ts';
export { abs, add, atan2, clamp, cos, div, equal, exp, floor, fract } from '../kernel/scalar.ts';
export { less, log, max, min, mix, mod, mul, pow, round, sin } from '../kernel/scalar.ts';
export { negate, sqrt, sub, when } from '../kernel/scalar.ts';
export { polynomial, trunc } from '../kernel/scalar.ts';
export { cross, distance, dot, length, normalize, type Vector } from '../kernel/vector.ts';
export { combine, luminanceOf, scaleVector, subVectors } from '../kernel/vector.ts';
export { addVectors } from '../kernel/vector.ts';
