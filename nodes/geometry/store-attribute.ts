import {
  channel,
  createAttribute,
  createGeometry,
  defineNode,
  edgesOf,
  exactValuesOf,
  findAttribute,
  gatherAttribute,
  KIND,
  realized,
  sampleField,
  sequence,
  sitesOf,
  transformPoints,
  withMap,
  withValues,
} from 'rigwire/kit';
import type { Field, Geometry, Instances, Sites } from 'rigwire/kit';
import { keeping, operation, source } from './operation.ts';

const DOMAINS = ['point', 'corner', 'edge', 'polygon', 'instance'] as const;
const TYPES = ['float', 'integer', 'vector'] as const;
const LARGEST_INTEGER = 2 ** 31 - 1;

/** A number that is the same everywhere does not pass through f32, so it is exact at any size. */
function integersAt(field: Field, sites: Sites): Int32Array {
  const { constant } = field;
  const numbers = constant
    ? new Float64Array(sites.count).fill(constant[0])
    : sampleField(field, sites);
  const past = numbers.find((number) => Math.abs(Math.round(number)) > LARGEST_INTEGER);
  if (past !== undefined)
    throw new Error(
      `${past} is too large for an integer, whose limit is ±${LARGEST_INTEGER.toLocaleString('en')}`,
    );
  return Int32Array.from(numbers, Math.round);
}

function floatsAt(field: Field, sites: Sites): Float32Array {
  if (field.constant?.some((number) => !Number.isFinite(Math.fround(number))))
    throw new Error('the value is too large for a 32-bit float');
  return sampleField(field, sites);
}

/** A loose point at each instance, with all that it has. */
function pointsAt(group: Instances): Geometry {
  const { count, translations, matrix, attributes } = group;
  const names = new Set(['id', 'orient', 'scale', 'color', ...attributes.map(({ name }) => name)]);
  return createGeometry({
    points: matrix ? transformPoints(translations, matrix) : translations,
    corners: sequence(count),
    starts: 1,
    kinds: KIND.dots,
    maps: [...names]
      .flatMap((name) => findAttribute(group, name) ?? [])
      .map((attribute) => withValues(attribute, 'point', exactValuesOf(attribute))),
  });
}

defineNode({
  ...operation,
  type: 'storeAttribute',
  label: 'Store attribute',
  help: 'Gives each element a value under a name. Later nodes carry it along, and an Attribute node reads it.',
  keywords: 'named custom data write vertex map',
  inputs: {
    source: { ...source, ...keeping },
    name: channel.string('What it is called.', { default: 'height' }),
    domain: channel.choice('What has a value. A curve counts as a polygon.', DOMAINS),
    type: channel.choice('What is stored. An integer is never interpolated.', TYPES),
    value: channel.field(
      channel.float('Wire a texture, a falloff or a Point node to it.', {
        usedIf: { type: ['float', 'integer'] },
      }),
    ),
    vector: channel.field(
      channel.vector('For `vector`: three numbers, or a colour.', { usedIf: { type: ['vector'] } }),
    ),
  },
  evaluate({ source, name, value, vector, ...choices }) {
    if (!source) return { geometry: null };
    if (!name) throw new Error('the attribute needs a name');
    const domain = choices.domain as (typeof DOMAINS)[number];
    const kind = choices.type as (typeof TYPES)[number];
    const valuesAt = (sites: Sites): Float32Array | Int32Array =>
      kind === 'integer'
        ? integersAt(value, sites)
        : floatsAt(kind === 'vector' ? vector : value, sites);

    if (domain === 'instance') {
      if (!source.instances) throw new Error('the source has no instances');
      const instances = source.instances.map((group) => {
        const stored = createAttribute(
          { kind, name, domain },
          valuesAt(sitesOf(pointsAt(group), 'point')),
        );
        return {
          ...group,
          attributes: [...group.attributes.filter((other) => other.name !== name), stored],
        };
      });
      return { geometry: { ...source, instances } };
    }
    const mesh = realized(source);
    const stored = createAttribute({ kind, name, domain }, valuesAt(sitesOf(mesh, domain)));
    // An edge's value is stored on each corner that it leaves.
    const map =
      domain === 'edge' ? gatherAttribute(stored, domain, edgesOf(mesh.polygons).leaving) : stored;
    return { geometry: withMap(mesh, map) };
  },
});
