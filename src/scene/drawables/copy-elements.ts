// Instances as elements that a material can read, each from the nearest level of nesting that has the attribute.

import { gather } from '../../core/arrays.ts';
import {
  arrayOfSample,
  boundElements,
  cloudElements,
  columnsOfAttribute,
  type Column,
  type Elements,
} from '../../fields/elements.ts';
import {
  exactValuesOf,
  gatherAttribute,
  headerOf,
  isData,
  lazyAttribute,
  type Attribute,
} from '../../geometry/attribute.ts';
import { findAttribute } from '../../geometry/find-attribute.ts';
import type { Placements } from '../../geometry/placements.ts';
import type { InstanceSet } from './drawable.ts';
import { indexesAtLevel, type MeshCopies } from './flatten.ts';

function placementElements(placements: Placements): Elements {
  const attribute = (name: string): readonly Column[] | undefined => {
    const found = findAttribute(placements, name);
    return found && columnsOfAttribute(found);
  };
  return boundElements(placements.count, {
    standard: () => undefined,
    attribute,
    other: (sample) => attribute(sample.attribute)?.[sample.component],
  });
}

/** One sample of each instance of a set. Replicas have all the features of their particles. */
export function sampleOfSet(set: InstanceSet, sample: string): Float32Array | undefined {
  const { particles } = set;
  if (!particles) return arrayOfSample(placementElements(set), sample);
  const all = arrayOfSample(cloudElements(particles.cloud), sample);
  return all && gather(all, 1, particles.indexes);
}

/** One sample of each copy, from the innermost level that has it. */
export function sampleOfCopies(copies: MeshCopies, sample: string): Float32Array | undefined {
  const { levels } = copies;
  for (let depth = levels.length - 1; depth >= 0; depth--) {
    const own = sampleOfSet(levels[depth].set, sample);
    if (own) return levels.length > 1 ? gather(own, 1, indexesAtLevel(copies, depth)) : own;
  }
  return undefined;
}

/** The user's own attributes, with an entry for each copy. Of several with one name, the innermost level's counts. */
export function attributesOfCopies(copies: MeshCopies): Attribute<'instance'>[] {
  const byName = new Map<string, Attribute<'instance'>>();
  copies.levels.forEach(({ set }, depth) => {
    for (const attribute of set.attributes.filter(isData)) {
      const gathered = lazyAttribute(headerOf(attribute), () =>
        exactValuesOf(gatherAttribute(attribute, 'instance', indexesAtLevel(copies, depth))),
      );
      byName.set(attribute.name, gathered);
    }
  });
  return [...byName.values()];
}
