// The colours of dots, worked out by the processor for renders and exports.

import { Program } from '../fields/program.ts';
import type { Cloud } from '../geometry/cloud.ts';
import { dotElements } from './attributes.ts';
import { dotColorOf } from './points.ts';
import type { Shader } from './shader.ts';

/** RGBA for each particle. */
export function shadePoints(shader: Shader, cloud: Cloud): Float32Array {
  return new Program(shader.fields, dotColorOf(shader)).rows(dotElements(cloud)).rows;
}
