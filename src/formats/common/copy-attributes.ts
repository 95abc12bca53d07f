// The user's own attributes of instances, as the exporters write them.

import {
  exactValuesOf,
  gatherAttribute,
  headerOf,
  isData,
  lazyAttribute,
  type Attribute,
} from '../../geometry/attribute.ts';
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
