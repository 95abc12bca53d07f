// Carries the attributes that a material reads to its shader, packed four numbers to a vertex attribute.
// Those are named by their number, so no name that a user chose reaches shader code.

import * as TSL from 'three/tsl';
import type { Node } from 'three/webgpu';
import { readColumn, type Strided } from '../fields/elements.ts';
import { vertexCount, type GeometryPart } from '../geometry/part.ts';
import type { Float } from '../kernel/tsl.ts';
import { MAX_VERTEX_NUMBERS, vertexColumns, withoutTint } from '../shade/attributes.ts';
import { provokeWithLastVertex } from './provoking-vertex.ts';

export const LANES = ['x', 'y', 'z', 'w'] as const;

/** The sample in each lane, and whether it is flat. Parts with the same layout can share a shader. */
export type Layout = readonly (readonly [sample: string, isFlat: boolean])[];

export interface PackedPart extends GeometryPart {
  /** Four numbers for each vertex, in each array. */
  readonly packed?: readonly Float32Array[];
}

export const packedName = (index: number): string => `attribute${index}`;

type VertexColumn = Strided | number;

const isFlat = (column: VertexColumn): boolean => typeof column === 'number' || !!column.isDiscrete;

interface Packing {
  readonly layout: Layout;
  readonly columns: readonly VertexColumn[];
  readonly part: PackedPart;
}

export class AttributePacker {
  /** By a part's indices, which it keeps while it deforms. */
  private readonly last = new WeakMap<Uint32Array, Packing>();
  private readonly known = new WeakMap<GeometryPart, Packing>();

  /** `samples` are all that the material reads. */
  constructor(private readonly samples: readonly string[]) {}

  pack(part: GeometryPart): Pick<Packing, 'layout' | 'part'> {
    const known = this.known.get(part);
    if (known) return known;
    // With the flat ones last, at most one array needs both kinds of varying.
    const lanes = [...vertexColumns(part, this.samples)]
      .slice(0, MAX_VERTEX_NUMBERS)
      .sort(([, a], [, b]) => Number(isFlat(a)) - Number(isFlat(b)));
    const columns = lanes.map(([, column]) => column);
    const last = this.last.get(part.indices);
    const packed = last && isSame(last.columns, columns) ? last.part.packed : pack(part, columns);
    const packing: Packing = {
      layout: lanes.map(([sample, column]) => [sample, isFlat(column)]),
      columns,
      part: lanes.length ? { ...withoutTint(part, this.samples), packed } : part,
    };
    this.last.set(part.indices, packing);
    this.known.set(part, packing);
    return packing;
  }
}

function isSame(before: readonly VertexColumn[], after: readonly VertexColumn[]): boolean {
  const arrayOf = (column: VertexColumn): unknown =>
    typeof column === 'number' ? column : column.values;
  return (
    before.length === after.length &&
    before.every((column, at) => arrayOf(column) === arrayOf(after[at]))
  );
}

function pack(part: GeometryPart, columns: readonly VertexColumn[]): Float32Array[] {
  const count = vertexCount(part);
  const arrays = Array.from(
    { length: Math.ceil(columns.length / 4) },
    () => new Float32Array(4 * count),
  );
  const numbers = new Float32Array(count);
  columns.forEach((column, lane) => {
    const array = arrays[lane >> 2];
    readColumn(column, numbers, 0);
    for (let vertex = 0; vertex < count; vertex++) array[4 * vertex + (lane % 4)] = numbers[vertex];
  });
  return arrays;
}

function varyingOf(index: number, isFlat: boolean): Node<'vec4'> {
  const varying = TSL.varying(TSL.attribute<'vec4'>(packedName(index), 'vec4'));
  if (!isFlat) return varying;
  return TSL.Fn(() => {
    provokeWithLastVertex();
    return varying.setInterpolation('flat');
  })();
}

/** The node that reads each sample of a layout. */
export function attributeNodes(layout: Layout): Map<string, Float> {
  const vectors = new Map<string, Node<'vec4'>>();
  const vectorOf = (index: number, isFlat: boolean): Node<'vec4'> => {
    const key = `${index} ${isFlat}`;
    const varying = vectors.get(key) ?? varyingOf(index, isFlat);
    vectors.set(key, varying);
    return varying;
  };
  return new Map(
    layout.map(([sample, isFlat], lane) => [sample, vectorOf(lane >> 2, isFlat)[LANES[lane % 4]]]),
  );
}
