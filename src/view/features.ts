// Particles' features as attributes with one value for each instance.

import { InstancedBufferAttribute, type BufferGeometry } from 'three';
import { colorsOf, type Cloud } from '../geometry/cloud.ts';
import { defaultSample, featureOf } from '../shade/samples.ts';

/** The particle's colour, luminance and dissolve together. */
export const TINT = [...'RGBA'].map((part) => `tint:${part}`);

/** Buffers cannot grow, and each new one builds a shader again. So they are made with room to spare. */
export const capacityFor = (count: number): number =>
  4 ** Math.ceil(Math.log2(Math.max(count, 2000)) / 2);

export function addFeatures(
  geometry: BufferGeometry,
  names: readonly string[],
  capacity: number,
): void {
  for (let index = 0; 4 * index < names.length; index++) {
    geometry.setAttribute(
      `particle${index}`,
      new InstancedBufferAttribute(new Float32Array(4 * capacity), 4),
    );
  }
}

/** Of the particles at `indexes`, or else of all. */
export function writeFeatures(
  geometry: BufferGeometry,
  names: readonly string[],
  cloud: Cloud,
  indexes?: readonly number[],
): void {
  const count = indexes?.length ?? cloud.count;
  const colors = names.includes(TINT[0]) || names.includes(TINT[3]) ? colorsOf(cloud) : undefined;
  names.forEach((name, place) => {
    const attribute = geometry.getAttribute(`particle${place >> 2}`) as InstancedBufferAttribute;
    const { array } = attribute;
    const part = TINT.indexOf(name);
    const [source, first, stride, usual] =
      part < 0 ? [featureOf(cloud, name), 0, 1, defaultSample(name)] : [colors, part, 4, 1];
    for (let at = 0; at < count; at++)
      array[4 * at + (place % 4)] = source
        ? source[first + stride * (indexes ? indexes[at] : at)]
        : usual;
    attribute.clearUpdateRanges();
    attribute.addUpdateRange(0, 4 * count);
    attribute.needsUpdate = true;
  });
}
