import { channel, defineNode, marksOf, polygonNormalsOf, tagged, vec } from 'rigwire/kit';
import { operation, selection, source, tucked } from './operation.ts';

defineNode({
  ...operation,
  type: 'polygonTag',
  label: 'Polygon tag',
  help: 'Tags polygons, so that a material mask or a later node can pick them.',
  keywords: 'material part assign',
  inputs: {
    source,
    tag: channel.string('Any name.', { default: 'top' }),
    selection,
    direction: channel.vector("The way that they face, in the shape's own space.", {
      default: [0, 1, 0],
    }),
    angle: channel.angle('How far from it they may face. At 180° all do.', {
      default: Math.PI,
      range: [0, Math.PI],
    }),
    type: channel.string('The kind of tag. Only `material` chooses materials.', {
      ...tucked,
      default: 'material',
    }),
  },
  evaluate({ source, tag, selection, direction, angle, type }) {
    if (!source) return { geometry: null };
    const faces = (polygon: number): boolean =>
      angle >= Math.PI ||
      vec.angle(vec.at(polygonNormalsOf(source), polygon), direction) <= angle + 1e-6;
    const marks = marksOf(source, selection, 'polygon').map(
      (mark, polygon) => mark && Number(faces(polygon)),
    );
    return { geometry: tagged(source, marks, tag, type) };
  },
});
