// Meshes and their instances: stored geometry, its normals, and a node that subdivides it.

import { located, quote } from '../../core/errors.ts';
import { linksOf } from '../../geometry/edges.ts';
import { countOf, type Geometry } from '../../geometry/geometry.ts';
import { byCorner, findMap, withMap, withoutMaps } from '../../geometry/maps.ts';
import { normalized, smoothed, withNormals } from '../../geometry/normals.ts';
import { encodeMesh } from '../../geometry/mesh-file.ts';
import { ModoItem, type MeshLayer } from './item.ts';
import type { Materials } from './materials.ts';
import type { Node } from './node.ts';
import { parseMesh, type Mesh } from './parse-mesh.ts';
import type { Translation } from './translation.ts';

export interface Shape extends Omit<Mesh, 'geometry'> {
  geometry: Geometry;
  readonly levels: number;
}

/** Fewer levels are used where the file's would give more corners than this. */
const MOST_CORNERS = 4_000_000;
const SUBDIVIDED = 'subdivided';
/** The channels that an instance shares with its source. */
const SHARED = /^(geometry|material|partMaterials|deformers)$/;

/** A layer that no item claims gets one. */
export function claimLayers({ file }: Translation): Map<ModoItem, MeshLayer> {
  const meshes = new Map(
    file.items.flatMap((item) => (item.type === 'mesh' ? [[item.reference, item]] : [])),
  );
  return new Map(
    file.layers.map((layer) => {
      const item = meshes.get(layer.reference) ?? new ModoItem('mesh', layer.name, -1);
      if (!meshes.delete(layer.reference)) file.items.push(item);
      return [item, layer];
    }),
  );
}

export function readShapes(
  { file, report }: Translation,
  layers: ReadonlyMap<ModoItem, MeshLayer>,
): Map<ModoItem, Shape> {
  const shapes = new Map<ModoItem, Shape>();
  for (const [item, layer] of layers) {
    try {
      const mesh = parseMesh(layer, file.polygonTags, (what) =>
        report.leaveOut(item, `${what} are left out`),
      );
      if (mesh.geometry.points.length) shapes.set(item, { ...mesh, levels: layer.levels });
    } catch (error) {
      throw located(`the mesh ${quote(item.label)}`, error);
    }
  }
  return shapes;
}

export function addMeshes(
  translation: Translation,
  shapes: ReadonlyMap<ModoItem, Shape>,
  materials: Materials,
): void {
  for (const [item, shape] of shapes) {
    const node = translation.nodes.get(item) as Node;
    const { geometry: tagged, outputs, angle } = materials.assign(item, shape.geometry);
    const isPartial = shape.schemes.size > 0 && shape.subdivided.includes(0);
    let geometry = shape.schemes.size && !isPartial ? tagged : shaded(tagged, angle);
    if (isPartial) {
      const values = Float32Array.from(shape.subdivided);
      geometry = withMap(geometry, { kind: 'set', name: SUBDIVIDED, domain: 'polygon', values });
    }
    const file = translation.builder.addAsset(
      `${node.name.replace(/[\\/]/g, ' ')}.mesh`,
      encodeMesh(geometry),
    );
    const last = shape.schemes.size ? subdivision(translation, item, shape, isPartial) : node;
    const stored = translation.make('storedGeometry', `${node.name} geometry`, last).set({ file });
    last.link(last === node ? 'geometry' : 'source', stored.at('geometry'));
    if (new Set(outputs).size > 1) node.link('partMaterials', ...outputs);
    else if (outputs.length) node.link('material', outputs[0]);
  }
}

function subdivision(
  translation: Translation,
  item: ModoItem,
  shape: Shape,
  isPartial: boolean,
): Node {
  const node = translation.nodes.get(item) as Node;
  const wanted = Math.min(Math.max(Math.round(shape.levels) || 2, 1), 3);
  const most = Math.floor(Math.log2(MOST_CORNERS / countOf(shape.geometry, 'corner')) / 2);
  const isOld = shape.schemes.has('SUBD');
  if (isOld)
    translation.report.approximate(
      item,
      "Modo's own subdivision is done by Catmull and Clark's rules",
    );
  if (most < wanted) translation.report.approximate(item, 'a large mesh is subdivided less often');
  const smooth = translation.helper(node, 'subdivide', 'subdivision').set({
    levels: Math.max(Math.min(wanted, most), 0),
    selection: isPartial ? SUBDIVIDED : '',
    keepCorners: !isOld,
    weld: false,
  });
  node.link('geometry', smooth.at('geometry'));
  return smooth;
}

/** Smooth within the angle and within each smoothing group, but for the normals that the file gives. */
function shaded(geometry: Geometry, angle: number): Geometry {
  const given = findMap(geometry, 'normal');
  const groups = findMap(geometry, 'tag', 'smgp')?.values;
  if (geometry.polygons.kinds?.every(Boolean)) return withoutMaps(geometry, 'normal');
  if (!given && !angle) return geometry;
  const { owner } = linksOf(geometry.polygons);
  const smooth = smoothed(
    geometry,
    angle,
    groups && ((a, b) => groups[owner[a]] !== groups[owner[b]]),
  );
  const found = findMap(smooth, 'normal');
  if (!given || !found) return smooth;
  const own = byCorner(geometry, given);
  const values = byCorner(smooth, found).slice();
  for (let at = 0; at < own.length; at += 3)
    if (own[at] || own[at + 1] || own[at + 2]) values.set(own.subarray(at, at + 3), at);
  return withNormals(geometry, normalized(values));
}

/** Wires mesh instances to their sources. It runs last, when those are complete. */
export function addInstances(translation: Translation): void {
  for (const [item, node] of translation.live('meshInst')) {
    const mesh =
      item.ancestors('source').find(({ type }) => type === 'mesh') ?? item.sources('meshInst')[0];
    const source = mesh?.type === 'mesh' ? translation.nodes.get(mesh) : undefined;
    if (!source) {
      translation.report.leaveOut(item, 'an instance whose source is missing is empty');
      continue;
    }
    node.source = source;
    for (const table of [
      source.asItem().values,
      source.keys,
      source.links,
      ...source.actions.values(),
    ])
      for (const path of table.keys()) if (!SHARED.test(path)) node.hide(path);
  }
}
