// What a program runs over: any number of elements, with a column of numbers for each sample.

import { BORN, type Cloud } from '../geometry/cloud.ts';
import { exactValuesOf, isDiscrete, MAP_SIZES, type Attribute } from '../geometry/attribute.ts';
import { findAttribute } from '../geometry/find-attribute.ts';
import {
  FEATURE_SIZES,
  vertexAttribute,
  vertexCount,
  type GeometryPart,
} from '../geometry/part.ts';
import { transformPart } from '../geometry/transform.ts';
import { bindSample, type AttributeSource } from './binding.ts';

/** One component of an attribute whose components lie side by side. */
export interface Strided {
  readonly values: Float32Array | Int32Array | Uint32Array;
  readonly offset: number;
  readonly stride: number;
  /** An integer or a tag, which is never interpolated. */
  readonly isDiscrete?: boolean;
}

/** Fills `into` with the numbers of the elements from `first` on. */
export type Computed = (into: Float32Array, first: number) => void;

/** A number is the same for all elements. */
export type Column = number | Float32Array | Strided | Computed;

export interface Elements {
  readonly count: number;
  /** It is asked once in each run. With nothing, the sample has its default. */
  column(sample: string): Column | undefined;
}

export type ColumnSource = Omit<AttributeSource<Column>, 'constant'>;

export function boundElements(count: number, source: ColumnSource): Elements {
  const whole = { ...source, constant: (value: number) => value };
  return { count, column: (sample) => bindSample<Column>(sample, whole) };
}

/** The components of an array that has `stride` numbers for each element. */
export const componentsOf = (values: Strided['values'], stride: number): Strided[] =>
  Array.from({ length: stride }, (_, offset) => ({ values, offset, stride }));

function stridedOf(attribute: Attribute): Strided[] {
  const components = componentsOf(exactValuesOf(attribute), MAP_SIZES[attribute.kind]);
  return components.map((component) => ({ ...component, isDiscrete: isDiscrete(attribute) }));
}

/** Its components, without a copy unless it is sparse. */
export const columnsOfAttribute = (attribute: Attribute): readonly (Float32Array | Strided)[] =>
  attribute.columns ?? stridedOf(attribute);

export function readColumn(column: Column, into: Float32Array, first: number): void {
  if (typeof column === 'number') return void into.fill(column);
  if (typeof column === 'function') return column(into, first);
  if (!('stride' in column)) return into.set(column.subarray(first, first + into.length));
  const { values, offset, stride } = column;
  if (stride === 1) return into.set(values.subarray(offset + first, offset + first + into.length));
  const start = offset + stride * first;
  for (let at = 0; at < into.length; at++) into[at] = values[start + stride * at];
}

/** One sample of every element. The array may be the elements' own. */
export function arrayOfSample(elements: Elements, sample: string): Float32Array | undefined {
  const column = elements.column(sample);
  if (column === undefined || column instanceof Float32Array) return column;
  const array = new Float32Array(elements.count);
  readColumn(column, array, 0);
  return array;
}

/** Only 24 bits of an id survive the way through f32. */
export const ID_MASK = 0xffffff;

export function cloudElements(cloud: Cloud): Elements {
  const { columns, ids, time, count, ageMax = 0 } = cloud;
  const computed =
    (valueAt: (particle: number) => number): Computed =>
    (into, first) => {
      for (let at = 0; at < into.length; at++) into[at] = valueAt(first + at);
    };
  const births = columns.get(BORN);
  const lives = columns.get('life');
  return boundElements(count, {
    standard: (attribute, component) =>
      attribute === 'position' ? columns.get(`pos.${'XYZ'[component]}`) : undefined,
    attribute(name) {
      const found = findAttribute(cloud, name);
      return found && columnsOfAttribute(found);
    },
    other({ sample }) {
      if (sample === 'id') return computed((at) => ids[at] & ID_MASK);
      if (sample === 'age') return births && computed((at) => Math.max(time - births[at], 0));
      if (sample === 'life') return computed((at) => lives?.[at] || ageMax);
      return columns.get(sample);
    },
  });
}

/** The attributes of a drawn part's vertices. The matrix says where it is in the world. */
export function vertexAttributes(
  part: GeometryPart,
  matrix: readonly number[],
): AttributeSource<Strided | number> {
  let inWorld: GeometryPart | undefined;
  return {
    standard(attribute, offset, isInWorld) {
      if (attribute === 'faceNormal') return undefined;
      const { features } = isInWorld ? (inWorld ??= transformPart(part, matrix)) : part;
      const values = features[attribute];
      return values && { values, offset, stride: FEATURE_SIZES[attribute] };
    },
    attribute(name) {
      const found = vertexAttribute(part, name);
      if (found) return stridedOf(found);
      return name === 'pos' ? componentsOf(part.features.position, 3) : undefined;
    },
    other: () => undefined,
    constant: (value) => value,
  };
}

export const vertexElements = (part: GeometryPart, matrix: readonly number[]): Elements =>
  boundElements(vertexCount(part), vertexAttributes(part, matrix));
