// The light of a scene that has none of its own. The viewport and the path tracer agree on it.

import { vec } from '../core/vec.ts';

/** A photographer's lamps, as spherical Gaussians. */
export const LAMPS = [
  { at: vec.unit([0.5, 0.9, 0.6]), sharpness: 28, radiance: 6.4 },
  { at: vec.unit([-1, 0.35, 0.4]), sharpness: 16, radiance: 2.4 },
  { at: vec.unit([0.3, 0.4, -1]), sharpness: 36, radiance: 4.4 },
  { at: [0, 1, 0], sharpness: 1.5, radiance: 0.28 },
];
export const WALLS = 0.12;
/** Metals are black without something to reflect, so a dim studio stays beside a scene's own lights. */
export const DIMMED = 0.25;
/** The one that casts shadows. */
export const KEY_LIGHT = { at: [0.5, 1, 0.4], intensity: 1.8 };
/** Of a view that is no camera's, from the bottom to the top. */
export const FIELD_OF_VIEW = (35 * Math.PI) / 180;
