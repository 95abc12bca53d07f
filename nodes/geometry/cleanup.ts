import { channel, defineNode, keepPolygons, marksOf, smoothed, welded } from 'rigwire/kit';
import type { Geometry } from 'rigwire/kit';
import { operation, positive, selection, source, stitch, stitching, tucked } from './operation.ts';
import { withoutTearing } from './seams.ts';

defineNode({
  ...stitching,
  type: 'weld',
  label: 'Weld',
  help: 'Joins points that lie close together. UVs and normals keep their seams.',
  keywords: 'merge by distance vertices doubles',
  inputs: {
    source,
    distance: channel.distance('How close.', { ...positive, default: 1e-4, softRange: [0, 0.05] }),
    selection: { ...selection, ...tucked },
    stitch,
  },
  evaluate({ source, distance, selection, stitch }) {
    if (!source || !selection) return { geometry: source && welded(source, distance) };
    const marks = marksOf(source, selection, 'point');
    const weld = (own: Uint8Array): Geometry => welded(source, distance, own);
    return { geometry: stitch ? withoutTearing(source, marks, weld) : weld(marks) };
  },
});

defineNode({
  ...operation,
  type: 'smoothByAngle',
  label: 'Smooth by angle',
  help: 'Gives a shape new normals, which are smooth except at sharp edges.',
  keywords: 'normals shading facet hard',
  inputs: {
    source,
    angle: channel.angle('Faces that meet at more than this have a hard edge.', {
      default: (40 * Math.PI) / 180,
      range: [0, Math.PI],
    }),
  },
  evaluate: ({ source, angle }) => ({ geometry: source && smoothed(source, angle) }),
});

defineNode({
  ...operation,
  type: 'deletePolygons',
  label: 'Delete polygons',
  help: 'Takes the polygons of a selection set or a tag away, or keeps only those.',
  keywords: 'remove isolate separate bin',
  inputs: { source, selection, invert: channel.boolean('Keeps them, and deletes the rest.') },
  evaluate: ({ source, selection, invert }) => ({
    geometry:
      source && selection
        ? keepPolygons(
            source,
            marksOf(source, selection, 'polygon').map((mark) => mark ^ Number(!invert)),
          )
        : source,
  }),
});
