// The kernel operations that every back end is tested on, each as a function of two numbers.

import * as kit from '../../src/kit.ts';

export const OPERATIONS = {
  ...kit,
  choose: (a, b) => kit.choose(a, [b, kit.mul(b, 2), 7]),
  simplex: (a, b) => kit.simplexNoise([a, b, kit.mul(a, 0.37)], 5),
};
