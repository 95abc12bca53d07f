import {
  byEdge,
  channel,
  checkSize,
  countOf,
  defineNode,
  edgesOf,
  findMap,
  keepPolygons,
  marksOf,
  mergeGeometry,
  painted,
  smoothed,
  welded,
  withoutMaps,
} from 'rigwire/kit';
import type { Geometry } from 'rigwire/kit';
import { INFINITE, subdivideOnce } from './catmull-clark.ts';
import { operation, selection, source, stitch, stitching, tucked } from './operation.ts';
import { patchOf, stitched } from './stitch.ts';

function shaded(geometry: Geometry): Geometry {
  const creases = findMap(geometry, 'crease');
  if (!creases) return smoothed(geometry, Math.PI);
  const sharpness = byEdge(geometry.polygons, creases.values);
  const { leaving } = edgesOf(geometry.polygons);
  return smoothed(geometry, Math.PI, (corner) => sharpness[leaving[corner]] >= 1);
}

defineNode({
  ...stitching,
  type: 'subdivide',
  label: 'Subdivide',
  help: 'Rounds a shape off by Catmull-Clark subdivision. Creased edges stay sharp.',
  keywords: 'subdivision surface smooth subd catmull clark',
  inputs: {
    source,
    levels: channel.integer('Each makes four times the polygons.', {
      default: 2,
      range: [0, 12],
      softRange: [0, 5],
    }),
    selection: { ...selection, ...tucked },
    keepCorners: channel.boolean('Whether the corners of an open sheet stay in place.', {
      ...tucked,
      default: true,
    }),
    weld: channel.boolean('First joins points at the same place, as imported models need.', {
      ...tucked,
      default: true,
    }),
    stitch,
  },
  evaluate({ source, levels, selection, keepCorners, weld, stitch }) {
    if (!source || !levels) return { geometry: source };
    checkSize(countOf(source, 'corner') * 4 ** levels);
    const subdivide = (given: Geometry, pinned?: Uint8Array): Geometry => {
      let faces = withoutMaps(given, 'normal', 'tangent', 'morphNormal');
      // A patch has been welded already, together with the faces around it.
      if (weld && !pinned) faces = welded(faces, 0);
      for (let level = 0; level < levels; level++)
        faces = subdivideOnce(faces, keepCorners, pinned);
      return shaded(faces);
    };
    const { kinds } = source.polygons;
    const isFace = selection
      ? marksOf(source, selection, 'polygon').map((mark, at) => (kinds?.[at] ? 0 : mark))
      : kinds?.map((kind) => Number(!kind));
    if (!isFace) return { geometry: mergeGeometry([subdivide(source)]) };
    const patch = selection && stitch && patchOf(source, isFace, weld);
    if (patch) return { geometry: stitched(patch, levels, subdivide) };
    const isOther = isFace.map((mark) => 1 - mark);
    return {
      geometry: mergeGeometry([
        subdivide(keepPolygons(source, isFace)),
        keepPolygons(source, isOther),
      ]),
    };
  },
});

defineNode({
  ...operation,
  type: 'crease',
  label: 'Crease',
  help: 'Makes edges stay sharp when they are subdivided.',
  keywords: 'edge weight sharp subdivision',
  inputs: {
    source,
    selection,
    sharpness: channel.float(
      `For how many levels they stay sharp. At ${INFINITE} they always do.`,
      { default: 2, range: [0, INFINITE] },
    ),
  },
  evaluate: ({ source, selection, sharpness }) => ({
    geometry:
      source &&
      painted(source, 'crease', 'crease', marksOf(source, selection, 'edge'), () => sharpness),
  }),
});
