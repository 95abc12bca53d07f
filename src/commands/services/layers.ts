import {
  defineService,
  entryOf,
  indexOf,
  subject,
  type Query,
  type Subject,
} from '../define-service.ts';
import { read } from '../edit/editing.ts';
import { geometryOf, layersIn, requireMesh, selectedOf } from '../edit/mesh-layers.ts';
import { parseChoice } from '../syntax/value-text.ts';
import { InputError } from '../../core/errors.ts';
import type { Item } from '../../document/types.ts';
import { edgesOf } from '../../geometry/edges.ts';
import { MAP_SIZES, type VertexMap } from '../../geometry/attribute.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { instanceCountOf } from '../../geometry/instances.ts';
import { findMap, MATERIAL } from '../../geometry/maps.ts';
import { elementCount, type Element } from '../../geometry/marks.ts';
import { boundsOfGeometry, sizeOfGeometry } from '../../geometry/measure.ts';
import { pointNormalsOf, polygonNormalsOf } from '../../geometry/normals.ts';
import { sitesOf } from '../../geometry/sites.ts';
import { vec } from '../../core/vec.ts';

const GROUPS = { all: 'all', fg: 'foreground', bg: 'background', main: 'primary' } as const;

function groupOf({ context }: Query, name = 'all'): Item[] {
  return layersIn(
    context,
    GROUPS[parseChoice(name, Object.keys(GROUPS) as (keyof typeof GROUPS)[])],
  );
}

const numberOf = (own: Item, query: Query): number => groupOf(query).indexOf(own) + 1;

/** Its geometry with the instances kept, since measuring them needs no realizing. */
const instancedOf = (context: Query['context'], mesh: Item): Geometry =>
  read<Geometry | null>(context, mesh.id, 'geometry') ?? geometryOf(context, mesh);

const layer = subject<Item>({
  name: 'layer',
  help: 'a mesh, its number from 1, or `main`',
  find(selector, query) {
    const scene = query.context.composed();
    const isNumber = /^\d+$/.test(selector) && !scene.items.has(selector);
    if (!isNumber && selector !== 'main') return requireMesh(scene.find(selector));
    const found = isNumber ? groupOf(query)[Number(selector) - 1] : groupOf(query, 'main')[0];
    if (found) return found;
    throw new InputError(
      isNumber ? `there is no layer ${selector}; they are numbered from 1` : 'no mesh is selected',
    );
  },
  attributes: {
    id: ({ id }) => id,
    name: ({ name }) => name,
    index: numberOf,
    visible: ({ id }, { context }) => read<boolean>(context, id, 'worldVisible'),
    bounds: (own, { context }) => Object.values(boundsOfGeometry(instancedOf(context, own))).flat(),
    area: (own, { context }) => sizeOfGeometry(instancedOf(context, own)).area,
    instances: (own, { context }) => instanceCountOf(instancedOf(context, own)),
  },
});

const meshOf = (query: Query): Geometry => geometryOf(query.context, query.selected(layer, 'main'));

function listOf(type: Element, query: Query): number[] {
  const which = parseChoice(query.selector ?? 'all', ['all', 'selected', 'unselected']);
  const marks = selectedOf(
    query.context.selection,
    query.selected(layer, 'main').id,
    meshOf(query),
    type,
  );
  return Array.from({ length: elementCount(meshOf(query), type) }, (_, at) => at).filter(
    (at) => which === 'all' || !!marks?.[at] === (which === 'selected'),
  );
}

const countIn = (type: Element, query: Query): number =>
  query.selector ? listOf(type, query).length : elementCount(meshOf(query), type);

function elements(
  name: string,
  type: Element,
  attributes: Subject<number>['attributes'],
): Subject<number> {
  return subject<number>({
    name,
    help: 'a number from 0, `first` or `last`',
    find: (selector, query) => indexOf(selector, elementCount(meshOf(query), type), type),
    attributes: {
      index: (at) => at,
      selected: (at, query) =>
        !!selectedOf(
          query.context.selection,
          query.selected(layer, 'main').id,
          meshOf(query),
          type,
        )?.[at],
      ...attributes,
    },
  });
}

const vmap = subject<VertexMap>({
  name: 'vmap',
  help: 'a name, or a number from 0',
  find: (selector, query) => entryOf(meshOf(query).maps, selector, 'map', ({ name }) => name),
  attributes: {
    name: ({ name }) => name,
    type: ({ kind }) => kind,
    domain: ({ domain }) => domain,
  },
});

/** The numbers that the selected map has for an element. */
function valueAt(at: number, type: Element, query: Query): number[] {
  const map = query.selected(vmap);
  const sites = sitesOf(meshOf(query), type);
  const values =
    type === 'point' && map.kind !== 'integer' ? sites.valuesOf(map) : sites.exactValuesOf(map);
  return [...values.subarray(MAP_SIZES[map.kind] * at, MAP_SIZES[map.kind] * (at + 1))];
}

const vert = elements('vert', 'point', {
  pos: (at, query) => vec.at(meshOf(query).points, at),
  wpos: (at, query) => inWorld(meshOf(query), at, query),
  wdefpos: (at, query) =>
    inWorld(geometryOf(query.context, query.selected(layer, 'main'), 'shape'), at, query),
  normal: (at, query) => vec.at(pointNormalsOf(meshOf(query)), at),
  vmapValue(at, query) {
    const map = query.selected(vmap);
    if (map.domain !== 'point' && map.domain !== 'corner')
      throw new InputError(`${map.name} is no map of points`);
    return valueAt(at, 'point', query);
  },
});

function inWorld({ points }: Geometry, at: number, query: Query): readonly number[] {
  return vec.point(
    read(query.context, query.selected(layer, 'main').id, 'worldMatrix'),
    vec.at(points, at),
  );
}

const endsOf = (at: number, query: Query): number[] => [
  ...edgesOf(meshOf(query).polygons).ends.subarray(2 * at, 2 * at + 2),
];

const edge = elements('edge', 'edge', {
  vertList: endsOf,
  vmapValue: (at, query) => valueAt(at, 'edge', query),
  length(at, query) {
    const [a, b] = endsOf(at, query).map((end) => vec.at(meshOf(query).points, end));
    return Math.hypot(...vec.sub(a, b));
  },
});

function cornersOf(at: number, query: Query): number[] {
  const { starts, corners } = meshOf(query).polygons;
  return [...corners.subarray(starts[at], starts[at + 1])];
}

const poly = elements('poly', 'polygon', {
  vertList: cornersOf,
  vmapValue: (at, query) => valueAt(at, 'polygon', query),
  numVerts: (at, query) => cornersOf(at, query).length,
  normal: (at, query) => vec.at(polygonNormalsOf(meshOf(query)), at),
  material(at, query) {
    const tags = findMap(meshOf(query), 'tag', MATERIAL);
    return tags?.labels?.[tags.values[at]] ?? '';
  },
});

defineService({
  name: 'layerservice',
  help:
    'Meshes before their deformers, and their elements. The layer is `main` until another is selected. `layers` and `layer.N` take ' +
    '`all`, `fg`, `bg` or `main`; the lists and counts of elements take `all`, `selected` or `unselected`.',
  attributes: {
    layers: (query) => groupOf(query, query.selector).map((own) => numberOf(own, query)),
    'layer.N': (query) => groupOf(query, query.selector).length,
    verts: (query) => listOf('point', query),
    'vert.N': (query) => countIn('point', query),
    edges: (query) => listOf('edge', query),
    'edge.N': (query) => countIn('edge', query),
    polys: (query) => listOf('polygon', query),
    'poly.N': (query) => countIn('polygon', query),
    vmaps: (query) => meshOf(query).maps.map(({ name }) => name),
    'vmap.N': (query) => meshOf(query).maps.length,
  },
  subjects: [layer, vert, edge, poly, vmap],
});
