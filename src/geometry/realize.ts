// Realizing: a geometry's instances become points and polygons of its own.

import { cached, concatenate, gather, sequence } from '../core/arrays.ts';
import { checkLimit } from '../core/limits.ts';
import { mat4 } from '../core/vec.ts';
import { asData, exactValuesOf, isData, lazyAttribute, MAP_SIZES } from './attribute.ts';
import type { Attribute, VertexMap } from './attribute.ts';
import { copiesOf } from './copies.ts';
import { checkSize, countOf, type Geometry, type Instances } from './geometry.ts';
import { hasMesh, instanceCountOf, materialTagsOf, totalOf } from './instances.ts';
import { findMap, MATERIAL, withMap } from './maps.ts';
import { mergeGeometry } from './merge.ts';
import { matrixOfInstance } from './placements.ts';
import type { Surface } from './surface.ts';

const MAX_REALIZED = 10_000_000;

const realizations = cached((geometry: Geometry): Geometry => {
  checkSize(
    Math.max(
      totalOf(geometry, (mesh) => countOf(mesh, 'corner')),
      totalOf(geometry, (mesh) => countOf(mesh, 'point')),
    ),
  );
  checkLimit(instanceCountOf(geometry), MAX_REALIZED, 'it would realize % instances');
  const mesh = mergePieces(piecesOf(geometry));
  const problems = [...new Set([...(geometry.problems ?? []), ...(mesh.problems ?? [])])];
  return { ...withMaterialTags(mesh, materialTagsOf(geometry)), problems };
});

/**
 * The geometry with its instances made into polygons. What an instance has becomes an attribute of its
 * points, unless its own geometry has one of that name. Too large a result is refused before any work.
 */
export function realized(geometry: Geometry): Geometry {
  return geometry.instances ? realizations(geometry) : geometry;
}

const realizedSurface = cached((surface: Surface): Surface => ({
  ...surface,
  geometry: realized(surface.geometry),
}));

/** What travels on a geometry or surface channel, ordered or not, with no instances in it. */
export function realizedValue(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(realizedValue);
  const given = value as Geometry | Surface | null;
  if (!given || !('geometry' in given)) return given && realized(given);
  return given.geometry.instances ? realizedSurface(given) : given;
}

/** All the copies of one mesh, and the attributes that their points take from the outermost instances. */
interface Piece {
  readonly mesh: Geometry;
  readonly inherited: readonly VertexMap[];
}

const withInherited = ({ mesh, inherited }: Piece): Geometry =>
  inherited.length ? { ...mesh, maps: [...mesh.maps, ...inherited] } : mesh;

/** The pieces stay apart until the end, so that each takes an attribute from the nearest instance that has it. */
function piecesOf(geometry: Geometry): Piece[] {
  const { instances = [], ...mesh } = geometry;
  const copies = instances.flatMap((group) =>
    group.count ? piecesOf(group.geometry).map((own) => placed(withInherited(own), group)) : [],
  );
  return hasMesh(mesh) ? [{ mesh, inherited: [] }, ...copies] : copies;
}

/** A particle has many attributes and few are read, so each is merged only on demand, unless it has namesakes to join. */
function mergePieces(pieces: readonly Piece[]): Geometry {
  const firsts = new Map<string, VertexMap>();
  const inherited = pieces.flatMap((piece) => piece.inherited);
  for (const map of inherited) if (!firsts.has(map.name)) firsts.set(map.name, map);
  const hasNamesakes =
    inherited.some(({ name, kind }) => kind !== firsts.get(name)?.kind) ||
    pieces.some(({ mesh }) => mesh.maps.some((map) => isData(map) && firsts.has(map.name)));
  if (hasNamesakes) return mergeGeometry(pieces.map(withInherited));

  const counted = pieces.map(({ mesh, inherited }) => ({
    inherited,
    count: countOf(mesh, 'point'),
  }));
  const merged = [...firsts.values()].map((first) =>
    lazyAttribute(first, () => {
      const parts = counted.map(({ inherited, count }) => {
        const own = inherited.find(({ name }) => name === first.name);
        return own ? exactValuesOf(own) : new Uint8Array(MAP_SIZES[first.kind] * count);
      });
      const isInteger = first.kind === 'integer';
      return isInteger ? concatenate(Int32Array, parts) : concatenate(Float32Array, parts);
    }),
  );
  return withInherited({ mesh: mergeGeometry(pieces.map(({ mesh }) => mesh)), inherited: merged });
}

function placed(piece: Geometry, instances: Instances): Piece {
  const { count, matrix, colors, attributes } = instances;
  const own = new Array<number>(16);
  const merged = copiesOf(piece, count, (index) => {
    matrixOfInstance(instances, index, own);
    return matrix ? mat4.multiply(matrix, own) : own;
  });
  const mesh = colors ? tinted(merged, colors) : merged;
  const inherited = attributes
    .flatMap((attribute) => asData(attribute) ?? [])
    .filter(({ name }) => !mesh.maps.some((map) => map.name === name))
    .map((attribute) => onPoints(attribute, count, countOf(piece, 'point')));
  return { mesh, inherited };
}

function onPoints(attribute: Attribute, count: number, pointsEach: number): VertexMap {
  const { kind, name } = attribute;
  return lazyAttribute({ kind, name, domain: 'point' }, () => {
    const owners = sequence(count * pointsEach).map((point) => point / pointsEach);
    return gather(exactValuesOf(attribute), MAP_SIZES[kind], owners);
  });
}

/** The mesh is made of equal copies, one for each colour. */
function tinted(mesh: Geometry, colors: Float32Array): Geometry {
  const own = findMap(mesh, 'color');
  const values = own?.values.slice() ?? new Float32Array(4 * countOf(mesh, 'point')).fill(1);
  const numbersEach = (4 * values.length) / colors.length;
  for (let at = 0; at < values.length; at++)
    values[at] *= colors[4 * Math.floor(at / numbersEach) + (at % 4)];
  return withMap(mesh, { kind: 'color', name: 'color', domain: 'point', ...own, values });
}

/** A tag keeps its material slot, even while none of the instances that have it are there. */
function withMaterialTags(mesh: Geometry, labels: readonly string[]): Geometry {
  const own = findMap(mesh, 'tag', MATERIAL);
  const slots = (own?.labels ?? ['']).map((label) => labels.indexOf(label));
  if (slots.length === labels.length && slots.every((slot, at) => slot === at)) return mesh;
  const old = own?.values ?? new Float32Array(countOf(mesh, 'polygon'));
  const values = old.map((value) => slots[value]);
  return withMap(mesh, { kind: 'tag', name: MATERIAL, domain: 'polygon', labels, values });
}
