import type { InstancesDrawable } from '../../scene/drawables/drawable.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { branchesOf } from '../../scene/drawables/prototypes.ts';
import { POSING } from '../../scene/drawables/replicas.ts';

function changes(member: DrawnItem): boolean {
  const { draws, placed, contentPath } = member;
  const materials = draws.kind === 'geometry' ? [draws.material, draws.partMaterials] : [];
  const own = ['worldMatrix', 'visible'].filter((path) => placed.layout.ports.has(path));
  return member.isTimed(contentPath, ...materials, ...own);
}

/** Whether they are replicas of meshes, and time changes nothing about them but their particles. */
export const areSteadyReplicas = ({ item, prototypes }: InstancesDrawable): boolean =>
  item.draws.kind === 'replicas' &&
  prototypes.length > 0 &&
  prototypes.every((pieces) => pieces.every(({ drawable }) => drawable.kind === 'mesh')) &&
  !item.isTimed('prototypes', ...POSING) &&
  !branchesOf(item, true).flat().some(changes);
