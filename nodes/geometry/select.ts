import {
  channel,
  defineNode,
  edgesOf,
  ELEMENTS,
  findMap,
  invertMatrix,
  marksOf,
  polygonNormalsOf,
  random,
  sampleField,
  sitesOf,
  vec,
  withSet,
} from 'rigwire/kit';
import type { Element, Geometry, Sites, Vec } from 'rigwire/kit';
import { operation, source, tucked } from './operation.ts';

interface Settings
  extends Record<'angle' | 'share' | 'seed' | 'sides', number>, Record<'direction' | 'box', Vec> {
  readonly from: string;
}

/** Marks some other kind of element, and gives those of the wanted kind that this amounts to. */
function byWayOf(
  geometry: Geometry,
  way: Element,
  element: Element,
  holds: (index: number) => boolean,
): (index: number) => boolean {
  const own = marksOf(geometry, '', way).map((_, index) => Number(holds(index)));
  const marks = marksOf(withSet(geometry, ':rule', way, own), ':rule', element);
  return (index) => marks[index] === 1;
}

const RULES: Record<
  string,
  (sites: Sites, element: Element, settings: Settings) => (index: number) => boolean
> = {
  facing(sites, _, { direction, angle }) {
    const normals = sites.normals();
    return (index) => vec.angle(vec.at(normals, index), direction) <= angle + 1e-6;
  },
  inside(sites, _, { box }) {
    const positions = sites.positions();
    const inward = invertMatrix(box) as Vec;
    return (index) =>
      vec.point(inward, vec.at(positions, index)).every((x) => Math.abs(x) <= 0.5 + 1e-6);
  },
  random:
    (_, __, { share, seed }) =>
    (index) =>
      (random(seed, 0, index) as number) < share,
  sharp({ geometry }, element, { angle }) {
    const { sides, owner, faceCounts } = edgesOf(geometry.polygons);
    const normals = polygonNormalsOf(geometry);
    const normalOf = (side: number): Vec => vec.at(normals, owner[sides[side]]);
    return byWayOf(
      geometry,
      'edge',
      element,
      (edge) =>
        faceCounts[edge] > 1 &&
        vec.angle(normalOf(2 * edge), normalOf(2 * edge + 1)) > angle + 1e-6,
    );
  },
  border: ({ geometry }, element) =>
    byWayOf(geometry, 'edge', element, (edge) => edgesOf(geometry.polygons).faceCounts[edge] === 1),
  sides({ geometry }, element, { sides }) {
    const { starts } = geometry.polygons;
    return byWayOf(
      geometry,
      'polygon',
      element,
      (polygon) => starts[polygon + 1] - starts[polygon] === sides,
    );
  },
  named({ geometry }, element, { from }) {
    const marks = marksOf(geometry, from, element);
    return (index) => marks[index] === 1;
  },
  all: () => () => true,
};

const MODES: Record<string, (old: number, found: number) => number> = {
  replace: (_, found) => found,
  add: (old, found) => old | found,
  remove: (old, found) => old & (1 - found),
  intersect: (old, found) => old & found,
};

const forRules = (...rule: string[]): { usedIf: { rule: string[] } } => ({ usedIf: { rule } });

defineNode({
  ...operation,
  type: 'selectByRule',
  label: 'Select by rule',
  help: 'Puts points, edges or polygons in a selection set, which later nodes can name.',
  keywords: 'selection set group choose',
  inputs: {
    source,
    set: channel.string('The name of the set.', { default: 'selected' }),
    type: channel.choice('What it holds.', ELEMENTS, { default: 'polygon' }),
    rule: channel.choice(
      'What is chosen. `sharp` and `border` find edges, and `sides` polygons.',
      Object.keys(RULES),
    ),
    direction: channel.vector('For `facing`: the way that they face.', {
      ...forRules('facing'),
      default: [0, 1, 0],
    }),
    angle: channel.angle(
      'For `facing`, how far from it they may be. For `sharp`, what an edge must bend more than.',
      { ...forRules('facing', 'sharp'), default: Math.PI / 4, range: [0, Math.PI] },
    ),
    where: channel.field(
      channel.float('Only where this is above a half. Wire any test of a point to it.', {
        ...tucked,
        default: 1,
      }),
    ),
    box: channel.matrix('For `inside`: places a box of size 1.', {
      ...tucked,
      ...forRules('inside'),
    }),
    share: channel.percent('For `random`: how many.', {
      ...tucked,
      ...forRules('random'),
      default: 0.5,
      range: [0, 1],
    }),
    seed: channel.integer('For `random`.', { ...tucked, ...forRules('random') }),
    sides: channel.integer('For `sides`: how many corners.', {
      ...tucked,
      ...forRules('sides'),
      default: 4,
    }),
    from: channel.string('For `named`: another set, or a tag.', {
      ...tucked,
      ...forRules('named'),
    }),
    invert: channel.boolean('Chooses the others.', tucked),
    mode: channel.choice(
      'What happens to a set of this name that is there.',
      Object.keys(MODES),
      tucked,
    ),
  },
  evaluate({ source, set, type, rule, where, invert, mode, ...settings }) {
    if (!source) return { geometry: null };
    const element = type as Element;
    const sites = sitesOf(source, element);
    const holds = RULES[rule](sites, element, settings);
    const allowed = sampleField(where, sites);
    const old = findMap(source, 'set', set)
      ? marksOf(source, set, element)
      : new Uint8Array(sites.count);
    const marks = old.map((mark, index) =>
      MODES[mode](mark, Number((allowed[index] > 0.5 && holds(index)) !== invert)),
    );
    return { geometry: withSet(source, set, element, marks) };
  },
});
