// The texels of a bake as elements: those of the UV square, or those that a mesh's triangles cover.

import { bindSample, parseSample } from '../fields/binding.ts';
import {
  vertexAttributes,
  type Computed,
  type Elements,
  type Strided,
} from '../fields/elements.ts';
import { faceted } from '../geometry/part-normals.ts';
import type { GeometryPart } from '../geometry/part.ts';
import { transformPart } from '../geometry/transform.ts';
import { UNCOVERED, type Raster } from './raster.ts';

export interface Canvas extends Elements {
  readonly size: number;
  /** Which texel each element is, and what covers them, unless they are all in order. */
  readonly cover?: { readonly texels: Int32Array; readonly raster: Raster };
}

export function squareCanvas(size: number): Canvas {
  const column = (sample: string): Computed | undefined => {
    if (sample !== 'uvw.X' && sample !== 'uvw.Y') return undefined;
    return (into, first) => {
      for (let at = 0; at < into.length;) {
        const x = (first + at) % size;
        const y = Math.floor((first + at) / size);
        const end = Math.min(into.length, at + size - x);
        if (sample === 'uvw.Y') into.fill((y + 0.5) / size, at, end);
        else for (let index = at; index < end; index++) into[index] = (x + index - at + 0.5) / size;
        at = end;
      }
    };
  };
  return { size, count: size * size, column };
}

/** `dx:` or `dy:` before a sample's name gives its change from one texel to the next. `tangents` are those of the bake's UVs. */
export function meshCanvas(
  part: GeometryPart,
  raster: Raster,
  matrix: readonly number[],
  tangents?: Float32Array,
): Canvas {
  const { size, owners, weights } = raster;
  const { indices } = part;
  const texels = new Int32Array(owners.length);
  let count = 0;
  for (let texel = 0; texel < owners.length; texel++)
    if (owners[texel] !== UNCOVERED) texels[count++] = texel;
  const source = vertexAttributes(part, matrix);
  let faceNormals: Float32Array | undefined;

  const byTriangle =
    (valueOf: (triangle: number) => number): Computed =>
    (into, first) => {
      for (let at = 0; at < into.length; at++) into[at] = valueOf(owners[texels[first + at]]);
    };

  const interpolated =
    ({ values, offset, stride }: Strided, derivative?: 'x' | 'y'): Computed =>
    (into, first) => {
      // Across one triangle, a sample is ax + by + c.
      let triangle = UNCOVERED;
      let a = 0;
      let b = 0;
      let c = 0;
      for (let at = 0; at < into.length; at++) {
        const texel = texels[first + at];
        if (owners[texel] !== triangle) {
          triangle = owners[texel];
          const start = values[stride * indices[3 * triangle] + offset];
          const second = values[stride * indices[3 * triangle + 1] + offset] - start;
          const third = values[stride * indices[3 * triangle + 2] + offset] - start;
          a = weights[6 * triangle] * second + weights[6 * triangle + 3] * third;
          b = weights[6 * triangle + 1] * second + weights[6 * triangle + 4] * third;
          c = weights[6 * triangle + 2] * second + weights[6 * triangle + 5] * third + start;
        }
        if (derivative) into[at] = derivative === 'x' ? a : b;
        else into[at] = a * (texel % size) + b * ((texel / size) | 0) + c;
      }
    };

  const column: Canvas['column'] = (name) => {
    const { derivative, sample, attribute, component } = parseSample(name);
    const found: Strided | number | undefined =
      attribute === 'raw:bakeTangent'
        ? tangents && { values: tangents, offset: component, stride: 4 }
        : bindSample(sample, source);
    if (typeof found !== 'object') return derivative ? 0 : found;
    if (attribute !== 'raw:faceNormal' && !found.isDiscrete) return interpolated(found, derivative);
    if (derivative) return 0;
    const { values, offset, stride } = found;
    if (found.isDiscrete)
      return byTriangle((triangle) => values[offset + stride * indices[3 * triangle + 2]]);
    const normals = (faceNormals ??= faceted(transformPart(part, matrix)).features
      .normal as Float32Array);
    return byTriangle((triangle) => normals[9 * triangle + offset]);
  };
  return { size, count, column, cover: { texels, raster } };
}
