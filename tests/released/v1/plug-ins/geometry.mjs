import { byCorner, channel, checkGeometry, countOf, createGeometry, defineNode } from 'rigwire/kit';
import { findMap, MAP_SIZES, mergeGeometry, sampleField, sitesOf, withMap } from 'rigwire/kit';
import { IDENTITY, transformGeometry } from 'rigwire/kit';

const described = (type, help) => ({ type, label: type, category: 'Geometry', help });
const source = channel.geometry('The mesh.');
const outputs = { geometry: channel.geometry('The result.') };

defineNode({
  ...described('tiles', 'Two squares of side 1, whose weight `heat` is 0, 1, 2 and 3 on each.'),
  outputs,
  evaluate() {
    const tile = createGeometry({
      points: Float32Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0),
      corners: Uint32Array.of(0, 1, 2, 3),
      starts: 4,
      maps: [{ kind: 'weight', name: 'heat', domain: 'point', values: Float32Array.of(0, 1, 2, 3) }],
    });
    const beside = transformGeometry(tile, IDENTITY.with(12, 2));
    return { geometry: checkGeometry(mergeGeometry([tile, beside])) };
  },
});

defineNode({
  ...described('copied', 'The same mesh, made field by field, with its weights doubled.'),
  inputs: { source },
  outputs,
  evaluate({ source }) {
    const { starts, corners, kinds } = source.polygons;
    const points = source.points.slice();
    const maps = source.maps.map(({ kind, name, domain, values, labels }) => {
      const copy = new Float32Array(countOf(source, domain) * MAP_SIZES[kind]);
      copy.set(kind === 'weight' ? values.map((weight) => 2 * weight) : values);
      return { kind, name, domain, values: copy, labels };
    });
    return { geometry: { points, polygons: { starts, corners, kinds, basis: points }, maps } };
  },
});

defineNode({
  ...described('painted', 'Stores a field as the weight `paint`.'),
  inputs: { source, value: channel.field(channel.float('The weight.')) },
  outputs,
  evaluate({ source, value }) {
    const values = sampleField(value, sitesOf(source, 'point'), IDENTITY);
    return {
      geometry: withMap({ ...source }, { kind: 'weight', name: 'paint', domain: 'point', values }),
    };
  },
});

defineNode({
  ...described('weighed', 'Sums a weight map over the corners.'),
  inputs: { source, map: channel.string('Its name.') },
  outputs: { sum: channel.float('The sum.') },
  evaluate: ({ source, map }) => ({
    sum: byCorner(source, findMap(source, 'weight', map)).reduce((a, b) => a + b),
  }),
});
