// The user's own attributes of instances and particles, as the exporters write them.

import {
  exactValuesOf,
  gatherAttribute,
  headerOf,
  isData,
  lazyAttribute,
  type Attribute,
} from '../../geometry/attribute.ts';
import type { Cloud } from '../../geometry/cloud.ts';
import { attributesOf } from '../../geometry/find-attribute.ts';
import { isFeature } from '../../kit/features.ts';
import { indexesAtLevel, type MeshCopies } from '../../scene/drawables/flatten.ts';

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

/** The user's own attributes of particles: all but the built-in features. */
export function attributesOfParticles(cloud: Cloud): Attribute[] {
  const features = new Set([...cloud.columns.keys()].map((column) => column.split('.')[0]));
  const isBuiltIn = ({ name }: Attribute): boolean =>
    name === 'age' || (isFeature(name) && features.has(name));
  return attributesOf(cloud).filter((attribute) => isData(attribute) && !isBuiltIn(attribute));
}
