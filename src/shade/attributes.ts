// The attributes that a material reads by name. Each is looked for on the mesh first, then on the nearest
// enclosing instance or its particle, and then on the instances further out.

import { bindSample, isNamedSample } from '../fields/binding.ts';
import {
  arrayOfSample,
  boundElements,
  cloudElements,
  columnsOfAttribute,
  ID_MASK,
  vertexAttributes,
  type Column,
  type Elements,
  type Strided,
} from '../fields/elements.ts';
import { colorsOf, type Cloud } from '../geometry/cloud.ts';
import { findAttribute } from '../geometry/find-attribute.ts';
import { vertexAttribute, type GeometryPart } from '../geometry/part.ts';
import type { Placements } from '../geometry/placements.ts';
import { IDENTITY } from '../kernel/matrix.ts';
import { parseAttributeSample } from '../kit/attribute-samples.ts';

/**
 * How many numbers a material can read from a mesh's attributes on the graphics card. They take four of
 * WebGL's sixteen vertex attributes; a mesh's own features take up to eight, and an instance's matrix four.
 */
export const MAX_VERTEX_NUMBERS = 16;

/** The samples of the colour and the opacity that a particle or an instance is tinted with. */
export const TINT = [...'RGBA'].map((part) => `tint:${part}`);

export const isAttributeSample = (sample: string): boolean => !!parseAttributeSample(sample);

/**
 * By sample: the columns, by vertex, of those that the part's attributes answer. One that is discrete is not
 * interpolated: a whole triangle has the value of its last vertex, as in WebGL.
 */
export function vertexColumns(
  part: GeometryPart,
  samples: readonly string[],
): Map<string, Strided | number> {
  const source = vertexAttributes(part, IDENTITY);
  const columns = new Map<string, Strided | number>();
  for (const sample of samples.filter(isAttributeSample)) {
    const column = bindSample(sample, source);
    if (column !== undefined) columns.set(sample, column);
  }
  return columns;
}

/** A mesh's colours no longer tint it once its material reads a colour map by name. */
export function withoutTint(part: GeometryPart, samples: readonly string[]): GeometryPart {
  const isOfColorMap = (sample: string): boolean => {
    const wanted = parseAttributeSample(sample);
    return !!wanted && vertexAttribute(part, wanted.name)?.kind === 'color';
  };
  const { color, ...features } = part.features;
  const isStillRead = samples.some((sample) => /^vertex(Color|Alpha)/.test(sample));
  return color && !isStillRead && samples.some(isOfColorMap) ? { ...part, features } : part;
}

/** Whether it is the red, green or blue of the attribute `color`, which is also the tint of an instance or a particle. */
export const isColorSample = (sample: string): boolean => /^attribute:color\.[XYZ]$/.test(sample);

/** Instances' colours no longer tint them once their material reads those by name. `samples` are those that the mesh lacks. */
export function withoutElementTint(elements: Elements, samples: readonly string[]): Elements {
  if (!samples.some(isColorSample)) return elements;
  const column: Elements['column'] = (sample) =>
    TINT.slice(0, 3).includes(sample) ? 1 : elements.column(sample);
  return { count: elements.count, column };
}

/** One level of the instances around a mesh. `indexes` gives the element of each copy of that mesh. */
export interface InstanceLevel {
  readonly elements: Cloud | Placements;
  readonly indexes: Uint32Array;
}

/** The copies of a mesh, as a material reads them. The nearest level comes first. `colors` are RGBA by copy. */
export function copyElements(
  count: number,
  levels: readonly InstanceLevel[],
  colors?: Float32Array,
): Elements {
  const column = (sample: string): Column | undefined => {
    if (!isNamedSample(sample)) return undefined;
    for (const { elements, indexes } of levels) {
      const own = 'columns' in elements ? cloudElements(elements) : placementElements(elements);
      const found = stridedColumn(own, sample);
      if (typeof found === 'number') return found;
      if (!found) continue;
      const { values, offset, stride } = found;
      return (into, first) => {
        for (let at = 0; at < into.length; at++)
          into[at] = values[offset + stride * indexes[first + at]];
      };
    }
  };
  return tinted({ count, column }, () => colors);
}

/** The particles of a cloud that is drawn as dots. */
export function dotElements(cloud: Cloud): Elements {
  let colors: Float32Array | undefined;
  return tinted(cloudElements(cloud), () => (colors ??= colorsOf(cloud)));
}

/** A sample in a form that can be read in any order. */
export function stridedColumn(elements: Elements, sample: string): Strided | number | undefined {
  const column = elements.column(sample);
  if (column === undefined || typeof column === 'number' || 'stride' in column) return column;
  const values = arrayOfSample({ count: elements.count, column: () => column }, sample);
  return values && { values, offset: 0, stride: 1 };
}

function tinted({ count, column }: Elements, colorsNow: () => Float32Array | undefined): Elements {
  return {
    count,
    column(sample) {
      const offset = TINT.indexOf(sample);
      if (offset < 0) return column(sample);
      const values = colorsNow();
      return values ? { values, offset, stride: 4 } : 1;
    },
  };
}

/** A Particle node reads an instance as it would a particle. */
export function placementElements(instances: Placements): Elements {
  const attribute = (name: string): readonly Column[] | undefined => {
    const found = findAttribute(instances, name);
    return found && columnsOfAttribute(found);
  };
  return boundElements(instances.count, {
    standard: () => undefined,
    attribute,
    other: ({ attribute: name, component }) =>
      name === 'id'
        ? Float32Array.from(instances.ids, (id) => id & ID_MASK)
        : attribute(name)?.[component],
  });
}
