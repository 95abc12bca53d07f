// The texels of a bake as samples: those of the UV square, or those that a mesh covers.

import { FEATURE_SIZES, type Feature, type GeometryPart } from '../geometry/part.ts';
import { faceted } from '../geometry/part-normals.ts';
import { transformPart } from '../geometry/transform.ts';
import type { Fill } from '../fields/batch.ts';
import { UNCOVERED, type Raster } from './raster.ts';

export interface Canvas {
  readonly size: number;
  readonly count: number;
  readonly fill: Fill;
  /** Which texel each sample is, and what covers them, unless they are all in order. */
  readonly cover?: { readonly texels: Int32Array; readonly raster: Raster };
}

/** Where a sample lies in a part's arrays: the first number, and how many each vertex has. */
type Attribute = readonly [array: Float32Array, first: number, stride: number];

export function squareCanvas(size: number): Canvas {
  const fill: Fill = (name, column, first) => {
    if (name !== 'uvw.X' && name !== 'uvw.Y') return false;
    for (let at = 0; at < column.length;) {
      const x = (first + at) % size;
      const y = Math.floor((first + at) / size);
      const end = Math.min(column.length, at + size - x);
      if (name === 'uvw.Y') column.fill((y + 0.5) / size, at, end);
      else for (let index = at; index < end; index++) column[index] = (x + index - at + 0.5) / size;
      at = end;
    }
    return true;
  };
  return { size, count: size * size, fill };
}

/** Gives the function that finds a sample among a part's vertices. */
export function attributesOf(
  part: GeometryPart,
  matrix: readonly number[],
  more: Record<string, Float32Array> = {},
): (name: string) => Attribute | undefined {
  let world: GeometryPart | undefined;
  const places: Record<string, [feature: Feature, isOfWorld?: boolean]> = {
    pos: ['position', true],
    objectPos: ['position'],
    restPos: [part.features.restPosition ? 'restPosition' : 'position'],
    'raw:restNormal': [part.features.restNormal ? 'restNormal' : 'normal'],
    'raw:normal': ['normal', true],
    'raw:faceNormal': ['normal', true],
    'raw:objectNormal': ['normal'],
    'raw:tangent': ['tangent'],
    uvw: ['uv'],
    uv1: ['uv1'],
    vertexColor: ['color'],
    vertexAlpha: ['color'],
  };
  return (name) => {
    const [whole, letter] = name.split('.');
    const first = letter ? Math.max('XYZW'.indexOf(letter), 'RGB'.indexOf(letter)) : 3;
    if (Object.hasOwn(more, whole)) return [more[whole], first, 4];
    if (!Object.hasOwn(places, whole)) return undefined;
    const [feature, isOfWorld] = places[whole];
    const array = (isOfWorld ? (world ??= transformPart(part, matrix)) : part).features[feature];
    return array && [array, first, FEATURE_SIZES[feature]];
  };
}

/** `dx:` or `dy:` before a sample's name gives its change from one texel to the next. */
export function meshCanvas(
  part: GeometryPart,
  raster: Raster,
  matrix: readonly number[],
  more?: Record<string, Float32Array>,
): Canvas {
  const { size, owners, weights } = raster;
  const { indices } = part;
  const attributeOf = attributesOf(part, matrix, more);
  const texels = new Int32Array(owners.length);
  let count = 0;
  for (let texel = 0; texel < owners.length; texel++)
    if (owners[texel] !== UNCOVERED) texels[count++] = texel;
  let faces: Float32Array | undefined;

  const fill: Fill = (given, column, first) => {
    const [, change, name] = /^(?:d([xy]):)?(.*)$/s.exec(given) as string[];
    const attribute = attributeOf(name);
    if (!attribute) return change ? Boolean(column.fill(0)) : false;
    const [array, offset, stride] = attribute;
    if (name.startsWith('raw:faceNormal')) {
      const normals = (faces ??= faceted(transformPart(part, matrix)).features
        .normal as Float32Array);
      column.forEach(
        (_, at) => (column[at] = change ? 0 : normals[9 * owners[texels[first + at]] + offset]),
      );
      return true;
    }
    // Across one triangle, a sample is ax + by + c.
    let triangle = UNCOVERED;
    let a = 0;
    let b = 0;
    let c = 0;
    for (let at = 0; at < column.length; at++) {
      const texel = texels[first + at];
      if (owners[texel] !== triangle) {
        triangle = owners[texel];
        const start = array[stride * indices[3 * triangle] + offset];
        const second = array[stride * indices[3 * triangle + 1] + offset] - start;
        const third = array[stride * indices[3 * triangle + 2] + offset] - start;
        a = weights[6 * triangle] * second + weights[6 * triangle + 3] * third;
        b = weights[6 * triangle + 1] * second + weights[6 * triangle + 4] * third;
        c = weights[6 * triangle + 2] * second + weights[6 * triangle + 5] * third + start;
      }
      column[at] = change
        ? change === 'x'
          ? a
          : b
        : a * (texel % size) + b * ((texel / size) | 0) + c;
    }
    return true;
  };
  return { size, count, fill, cover: { texels, raster } };
}
