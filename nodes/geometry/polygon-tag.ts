import { channel, defineNode, dot, normalize, tagTriangles } from 'rigwire/kit';

defineNode({
  type: 'polygonTag',
  label: 'Polygon tag',
  category: 'Geometry',
  help: 'Tags the polygons that face a certain way, so that a material mask can pick them.',
  inputs: {
    source: channel.geometry('The shape to tag.'),
    tag: channel.string('Any name.', { default: 'top' }),
    direction: channel.vector("The way that they face, in the shape's own space.", {
      default: [0, 1, 0],
    }),
    angle: channel.angle('How far from it they may face.', {
      default: Math.PI / 4,
      range: [0, Math.PI],
    }),
  },
  outputs: { geometry: channel.geometry('The tagged shape.') },
  evaluate({ source, tag, direction, angle }) {
    const way = normalize(direction);
    const faces = (normal: readonly number[]): boolean =>
      (dot(normal, way) as number) >= Math.cos(angle) - 1e-9;
    return { geometry: source && tagTriangles(source, tag, faces) };
  },
});
