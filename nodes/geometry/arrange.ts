// Moving, copying and joining whole shapes.

import {
  channel,
  checkGeometry,
  checkSize,
  countOf,
  defineNode,
  IDENTITY,
  keepPolygons,
  realized,
  marksOf,
  mergeGeometry,
  multiplyMatrices,
  reshaped,
  transformGeometry,
  transformPoints,
  vec,
  welded,
  type Geometry,
  type Vec,
} from 'rigwire/kit';
import { checkListCount } from '../../src/api/internal.ts';
import {
  AXES,
  keeping,
  matrixOf,
  operation,
  placing,
  positive,
  selection,
  source,
  stitch,
  stitching,
  tucked,
} from './operation.ts';
import { withoutTearing } from './seams.ts';

defineNode({
  ...stitching,
  type: 'transformGeometry',
  label: 'Transform geometry',
  help: 'Scales, turns and moves a shape, or a part of it.',
  keywords: 'move translate rotate scale',
  inputs: {
    source: { ...source, ...keeping },
    ...placing,
    matrix: channel.matrix('A further transform, after those.', tucked),
    selection: { ...selection, tucked: true },
    stitch,
  },
  evaluate({ source: given, matrix: further, selection, stitch, ...own }) {
    const matrix = multiplyMatrices(further, matrixOf(own)) as Vec;
    if (!given || !selection)
      return { geometry: given && checkGeometry(transformGeometry(given, matrix)) };
    const source = realized(given);
    const moved = transformPoints(source.points, matrix);
    const move = (marks: Uint8Array): Geometry =>
      reshaped(
        source,
        moved.map((x, at) => (marks[Math.floor(at / 3)] ? x : source.points[at])),
      );
    const marks = marksOf(source, selection, 'point');
    return { geometry: stitch ? withoutTearing(source, marks, move) : move(marks) };
  },
});

defineNode({
  ...operation,
  type: 'merge',
  label: 'Merge',
  help: "Several shapes as one. A mesh's surface comes in where it is in the world.",
  keywords: 'join combine',
  inputs: {
    sources: channel.ordered(channel.geometry('The shapes.', keeping)),
    origin: channel.vector('The place that becomes the origin.', { ...tucked, unit: 'distance' }),
  },
  evaluate({ sources, origin }) {
    const shift = [...IDENTITY.slice(0, 12), ...vec.scale(origin, -1), 1];
    // Each is shifted by itself, so that a far surface keeps its detail.
    const moved = sources.map((source) => transformGeometry(source, shift));
    return { geometry: moved.length ? mergeGeometry(moved) : null };
  },
});

defineNode({
  ...operation,
  type: 'mirror',
  label: 'Mirror',
  help: 'Adds the mirror image of a shape.',
  keywords: 'symmetry flip reflect',
  inputs: {
    source: { ...source, ...keeping },
    axis: channel.choice('The axis that is turned round.', AXES),
    center: channel.distance('Where the mirror stands on it.'),
    keep: channel.boolean('Off leaves only the image.', { default: true }),
    weld: channel.distance('Points this near to the mirror are joined to their images.', {
      ...positive,
      ...tucked,
      default: 1e-4,
      usedIf: { keep: [true] },
    }),
  },
  evaluate({ source, axis, center, keep, weld }) {
    if (!source) return { geometry: null };
    const along = AXES.indexOf(axis);
    const image = transformGeometry(
      source,
      IDENTITY.with(5 * along, -1).with(12 + along, 2 * center),
    );
    if (!keep) return { geometry: image };
    const both = mergeGeometry([source, image]);
    const seam = new Uint8Array(countOf(both, 'point')).map((_, point) =>
      Number(Math.abs(both.points[3 * point + along] - center) <= weld),
    );
    return { geometry: weld && seam.includes(1) ? welded(both, 2 * weld, seam) : both };
  },
});

defineNode({
  ...operation,
  type: 'array',
  label: 'Array',
  help: 'Copies of a shape, each a step on from the last. A turn alone makes a ring of them.',
  keywords: 'clone repeat duplicate radial',
  inputs: {
    source: { ...source, ...keeping },
    count: channel.integer('How many, with the first.', {
      default: 3,
      range: [1, 100_000],
      softRange: [1, 40],
    }),
    ...placing,
    offset: { ...placing.offset, initial: [1.25, 0, 0] },
    selection: channel.string(
      'A selection set or a tag: the polygons that are copied. Empty, it is all of the shape.',
      tucked,
    ),
  },
  evaluate({ source: given, count, selection, ...own }) {
    if (!given) return { geometry: null };
    const source = selection ? realized(given) : given;
    const part = selection ? keepPolygons(source, marksOf(source, selection, 'polygon')) : source;
    const sizeIn = (domain: 'corner' | 'point'): number =>
      countOf(source, domain) + (count - 1) * countOf(part, domain);
    checkSize(Math.max(sizeIn('corner'), sizeIn('point')));
    checkListCount(count * (part.instances?.length ?? 0));
    const step = matrixOf(own);
    const matrices: Vec[] = [IDENTITY];
    while (matrices.length < count)
      matrices.push(multiplyMatrices(step, matrices[matrices.length - 1]) as Vec);
    const copies = matrices.slice(1).map((matrix) => transformGeometry(part, matrix));
    return { geometry: checkGeometry(mergeGeometry([source, ...copies])) };
  },
});
