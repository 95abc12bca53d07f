// A simulation has two ways to give its particles between two steps. A plug-in or a program may keep what it is given,
// so `Particles.cloud` blends them at once, into arrays of their own. What only draws or counts them need not pay for that.

import { cached } from '../core/arrays.ts';
import { betweenOf, EMPTY_CLOUD, type Cloud, type Particles } from './cloud.ts';

/** It is on the function, so that particles that are copied and given another `cloud` lose it. */
type CloudFunction = Particles['cloud'] & { lazily?: () => Cloud };

/** Spreading a cloud reads all of it. */
const blended = cached((cloud: Cloud): Cloud => ({ ...cloud }));

/** Makes the `cloud` of particles from a function whose clouds may be blended only when they are read. */
export function cloudFunctionOf(lazily: () => Cloud): CloudFunction {
  const read: CloudFunction = () => {
    const cloud = lazily();
    return betweenOf(cloud) ? blended(cloud) : cloud;
  };
  read.lazily = lazily;
  return read;
}

/** It can be read only until its source is asked for another time. */
export function lazyCloudOf(particles: Particles | null | undefined): Cloud {
  if (!particles) return EMPTY_CLOUD;
  return (particles.cloud as CloudFunction).lazily?.() ?? particles.cloud();
}
