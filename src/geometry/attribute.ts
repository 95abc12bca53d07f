// An attribute is a named, typed array with an entry for each element of a domain. UVs, a joint's
// weights, a particle's velocity and a user's `height` are all attributes. Their arrays are never changed.

import { gather, Growing, interleave } from '../core/arrays.ts';

/**
 * How many numbers an entry of each kind of attribute takes. UVs have their origin at the top left, and
 * a morph is an offset. The kinds from `float` on are plain data: they change nothing that is drawn, unless
 * a material reads them, and no transform changes them.
 */
export const MAP_SIZES = {
  normal: 3,
  tangent: 4,
  uv: 2,
  color: 4,
  weight: 1,
  morph: 3,
  morphNormal: 3,
  crease: 1,
  set: 1,
  tag: 1,
  float: 1,
  vector2: 2,
  vector: 3,
  vector4: 4,
  integer: 1,
};
export type AttributeKind = keyof typeof MAP_SIZES;
export const MAP_KINDS = Object.keys(MAP_SIZES) as AttributeKind[];

/** The plain kind for an entry of one to four numbers. */
export const plainKind = (size: number): AttributeKind =>
  (['float', 'vector2', 'vector', 'vector4'] as const)[size - 1];

/**
 * An `edge` attribute has an entry for each corner: that of the edge which leaves it. A curve is a kind of
 * polygon, so what belongs to a whole curve is on the `polygon` domain. Particles are points.
 */
export const MESH_DOMAINS = ['point', 'corner', 'edge', 'polygon'] as const;
export type MeshDomain = (typeof MESH_DOMAINS)[number];
export type Domain = MeshDomain | 'instance';

/** An attribute without its numbers. */
export interface AttributeHeader<On extends Domain = Domain> {
  readonly kind: AttributeKind;
  readonly name: string;
  readonly domain: On;
  /** Of a tag: the texts that its values count. No tag is the empty text. */
  readonly labels?: readonly string[];
}

/** The entries of an attribute that are not zero. */
export interface SparseEntries {
  /** How many entries there are, zeros included. */
  readonly count: number;
  /** In rising order. */
  readonly indices: Uint32Array;
  readonly values: Float32Array;
}

/**
 * Any attribute can be read through `values`. One that is stored in another way has one of `integers`,
 * `sparse` and `columns` too, and works `values` out when they are first read. Those three are not
 * enumerable, so `{ ...attribute, values }` is a plain attribute and never holds stale numbers.
 */
export interface Attribute<On extends Domain = Domain> extends AttributeHeader<On> {
  /** The numbers of each entry, side by side. */
  readonly values: Float32Array;
  /** Of the kind `integer`: exact, where `values` are rounded beyond 2²⁴. */
  readonly integers?: Int32Array;
  readonly sparse?: SparseEntries;
  /** Of particles: an array for each component, shared with their cloud. */
  readonly columns?: readonly Float32Array[];
}

/** An attribute of a mesh. */
export type VertexMap = Attribute<MeshDomain>;

/** An attribute's numbers with nothing rounded. */
export type ExactValues = Float32Array | Int32Array;

/** Unlike a spread, it does not read the values. */
export function headerOf<On extends Domain>(attribute: AttributeHeader<On>): AttributeHeader<On> {
  const { kind, name, domain, labels } = attribute;
  return labels ? { kind, name, domain, labels } : { kind, name, domain };
}

function storedAs<On extends Domain>(
  header: AttributeHeader<On>,
  storage: 'integers' | 'sparse' | 'columns',
  read: () => unknown,
  expand: () => Float32Array,
): Attribute<On> {
  let values: Float32Array | undefined;
  const attribute = {
    ...headerOf(header),
    get values() {
      return (values ??= expand());
    },
  };
  return Object.defineProperty(attribute, storage, { get: read });
}

/** An attribute with these numbers, which it keeps without copying. An Int32Array stays exact. */
export function createAttribute<On extends Domain>(
  header: AttributeHeader<On>,
  values: ExactValues,
): Attribute<On> {
  if (values instanceof Int32Array) return lazyAttribute(header, () => values);
  const { kind, name, domain, labels } = header;
  return labels ? { kind, name, domain, labels, values } : { kind, name, domain, values };
}

/** Its numbers are worked out when they are first read, so one that nothing reads costs nothing. */
export function lazyAttribute<On extends Domain>(
  header: AttributeHeader<On>,
  compute: () => ExactValues,
): Attribute<On> {
  let computed: ExactValues | undefined;
  const exact = (): ExactValues => (computed ??= compute());
  const integers = (): ExactValues | undefined =>
    header.kind === 'integer' && exact() instanceof Int32Array ? computed : undefined;
  return storedAs(header, 'integers', integers, () => {
    const values = exact();
    return values instanceof Int32Array ? new Float32Array(values) : values;
  });
}

export function planarAttribute<On extends Domain>(
  header: AttributeHeader<On>,
  columns: readonly Float32Array[],
): Attribute<On> {
  const expand = (): Float32Array => (columns.length > 1 ? interleave(columns) : columns[0]);
  return storedAs(header, 'columns', () => columns, expand);
}

export function sparseAttribute<On extends Domain>(
  header: AttributeHeader<On>,
  entries: SparseEntries,
): Attribute<On> {
  const expand = (): Float32Array => expanded(entries, MAP_SIZES[header.kind]);
  return storedAs(header, 'sparse', () => entries, expand);
}

function expanded({ count, indices, values }: SparseEntries, size: number): Float32Array {
  const dense = new Float32Array(size * count);
  for (let entry = 0; entry < indices.length; entry++)
    for (let part = 0; part < size; part++)
      dense[size * indices[entry] + part] = values[size * entry + part];
  return dense;
}

/** The entries that are not zero, however the attribute is stored. */
export function sparseEntriesOf(attribute: Attribute): SparseEntries {
  if (attribute.sparse) return attribute.sparse;
  const { kind, values } = attribute;
  const size = MAP_SIZES[kind];
  const found = new Growing(Uint32Array);
  for (let at = 0; at < values.length; at++) {
    if (values[at] === 0) continue;
    found.push(Math.floor(at / size));
    at += size - 1 - (at % size);
  }
  const indices = found.done();
  return { count: values.length / size, indices, values: gather(values, size, indices) };
}

/** The same attribute, stored sparsely if fewer than half of its entries are not zero. */
export function sparseIfSmaller<On extends Domain>(attribute: Attribute<On>): Attribute<On> {
  if (attribute.sparse || attribute.kind === 'integer') return attribute;
  const entries = sparseEntriesOf(attribute);
  const isSmaller = 2 * entries.indices.length < entries.count;
  return isSmaller ? sparseAttribute(attribute, entries) : attribute;
}

/** All the numbers of an attribute, integers as an Int32Array. A sparse one keeps no dense copy for this. */
export function exactValuesOf(attribute: Attribute): ExactValues {
  const { kind, sparse } = attribute;
  if (kind === 'integer')
    return attribute.integers ?? Int32Array.from(attribute.values, Math.round);
  return sparse ? expanded(sparse, MAP_SIZES[kind]) : attribute.values;
}

/** An attribute like this one, with other numbers on this domain. A sparse one stays sparse. */
export function withValues<On extends Domain>(
  attribute: Attribute,
  domain: On,
  values: ExactValues,
): Attribute<On> {
  const { kind, name, labels, sparse } = attribute;
  const result = createAttribute({ kind, name, domain, labels }, values);
  return sparse ? sparseIfSmaller(result) : result;
}

/** An attribute on this domain whose entries are copies of those at `indices`. An index of −1 gives zeros. */
export function gatherAttribute<On extends Domain>(
  attribute: Attribute,
  domain: On,
  indices: ArrayLike<number>,
): Attribute<On> {
  const { kind, columns } = attribute;
  if (!columns)
    return withValues(
      attribute,
      domain,
      gather(exactValuesOf(attribute), MAP_SIZES[kind], indices),
    );
  const gathered = columns.map((column) => gather(column, 1, indices));
  return planarAttribute({ ...headerOf(attribute), domain }, gathered);
}

/** Whether its values are names of a sort, of which a mean would be meaningless. */
export const isDiscrete = ({ kind }: AttributeHeader): boolean =>
  kind === 'integer' || kind === 'tag';

const DATA_KINDS: readonly AttributeKind[] = [
  'weight',
  'float',
  'vector2',
  'vector',
  'vector4',
  'integer',
];

/** Whether an attribute is data: weights or plain numbers, which change nothing that is drawn until something reads them. */
export const isData = ({ kind }: AttributeHeader): boolean => DATA_KINDS.includes(kind);

/**
 * For an attribute that moves to other geometry, whose look it must not change: colours, UVs and morphs
 * become plain vectors. Normals, creases, sets and tags belong to the mesh that they came from, and give nothing.
 */
export function asData<On extends Domain>(attribute: Attribute<On>): Attribute<On> | undefined {
  if (isData(attribute)) return attribute;
  const { kind, name, domain } = attribute;
  if (kind !== 'color' && kind !== 'uv' && kind !== 'morph') return undefined;
  return lazyAttribute({ kind: plainKind(MAP_SIZES[kind]), name, domain }, () => attribute.values);
}
