// Where fields run: which items have their inputs read for each element of which mesh or cloud.

import { cached } from '../../core/arrays.ts';
import type { Cloud, Particles } from '../../geometry/cloud.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import type { Surface } from '../../geometry/surface.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import type { PlacedItem } from '../../graph/plan/graph.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import type { Deformer } from '../../kit/deformer.ts';
import type { Material } from '../../kit/material.ts';
import { requirePort } from '../../kit/registry.ts';
import { solverOf } from '../../simulate/node-solver.ts';
import { membersOf } from '../../simulate/particles/filter-capture.ts';
import { ParticleSolver } from '../../simulate/particles/solver.ts';
import type { MeshDrawable } from '../drawables/drawable.ts';
import { drawnItemsOf, type DrawnItem } from '../drawables/drawn-item.ts';
import { shadedPartsOf } from '../drawables/list.ts';

export interface FieldUse {
  /** The ids of the items whose inputs are read. */
  readonly items: readonly string[];
  /** It may compute particles, so call it only if one of the items is of interest. */
  elements(): Surface | Cloud | null | undefined;
  /** Of a particle filter. The seed is its simulation's. */
  readonly filter?: { readonly seed: number; readonly isAtBirth: boolean };
}

/** Whether a channel can be read without running a costly node (E5). */
export const isCurrent = (evaluator: Evaluator, placed: PlacedItem, path: string): boolean =>
  evaluator.isCurrent(evaluator.plan.root[placed.base + requirePort(placed.item, path).index]);

/**
 * Whether an item's geometry or particles are at hand. The card may deform a mesh, and then only the shape
 * before its deformers has been computed, which tells as much of its attributes.
 */
export function isShown({ evaluator, placed, draws, contentPath = '' }: DrawnItem): boolean {
  const source = draws.kind === 'geometry' ? draws.undeformed?.source : undefined;
  return isCurrent(evaluator, placed, source ?? contentPath);
}

/** The same mesh; or if it has not been deformed yet, the shape before that. */
export function atHand(mesh: MeshDrawable): MeshDrawable {
  const { item, undeformed, material, partMaterials } = mesh;
  if (!undeformed || isCurrent(item.evaluator, item.placed, item.contentPath ?? '')) return mesh;
  return { kind: 'mesh', item, geometry: undeformed, material, partMaterials };
}

const read = <T>(evaluator: Evaluator, placed: PlacedItem, path: string): T =>
  evaluator.read(placed, requirePort(placed.item, path)) as T;

const pathOf = ({ layout }: PlacedItem, role: string, ...types: string[]): string | undefined =>
  layout.channels.find((port) => port.role === role && types.includes(port.type))?.path;

const resultOf = (placed: PlacedItem): string | undefined =>
  pathOf(placed, 'output', 'geometry', 'particles');

/** The items that may have elements for a field to run on. */
export const fieldUsersOf = cached((evaluator: Evaluator): PlacedItem[] =>
  [...evaluator.plan.items.values()].filter(
    (placed) =>
      placed.item.links.size && (resultOf(placed) || drawnItemsOf(evaluator).has(placed.item.id)),
  ),
);

/** A material's own item, and its component shaders. */
export function itemsOfMaterial(evaluator: Evaluator, material: Material | null): string[] {
  const placed = evaluator.plan.items.get(material?.item ?? '');
  if (!placed) return [];
  const hasShaders = placed.item.links.has('shaders');
  return [placed.item.id, ...(hasShaders ? read<string[]>(evaluator, placed, 'shaders') : [])];
}

/** Splitting a mesh into parts is costly, so it gives none unless a material may have one of `items`. */
export function shadedPartsAmong(
  mesh: MeshDrawable,
  items: ReadonlyMap<string, unknown>,
): ReturnType<typeof shadedPartsOf> {
  const isAmong = (material: Material | null): boolean =>
    Boolean(material?.byTag) ||
    itemsOfMaterial(mesh.item.evaluator, material).some((id) => items.has(id));
  return [mesh.material, ...mesh.partMaterials].some(isAmong) ? shadedPartsOf(mesh) : [];
}

/**
 * The fields that run on an item's elements, apart from the materials of meshes. Without `mayRun`, it
 * leaves out those for which a costly node would have to run.
 */
export function fieldUsesOf(evaluator: Evaluator, user: PlacedItem, mayRun = false): FieldUse[] {
  const isReady = (path: string): boolean => mayRun || isCurrent(evaluator, user, path);
  const cloudIn = (path: string) => () => read<Particles | null>(evaluator, user, path)?.cloud();
  const uses: FieldUse[] = [];
  const drawn = drawnItemsOf(evaluator).get(user.item.id);
  const draws = drawn?.draws;
  if (draws?.kind === 'points' && draws.material && isReady(draws.particles)) {
    const items = itemsOfMaterial(evaluator, read(evaluator, user, draws.material));
    uses.push({ items, elements: cloudIn(draws.particles) });
  }
  const result = resultOf(user);
  if (!result || user.item.bypassed) return uses;
  const isDeformed = draws?.kind === 'geometry' && draws.undeformed && drawn?.isVisible();
  if (!isReady(result) && !(isDeformed && isShown(drawn as DrawnItem))) return uses;
  return solverOf(user.item) === ParticleSolver
    ? [...uses, ...filterUses(evaluator, user, cloudIn(result))]
    : [...uses, ...shapeUses(evaluator, user)];
}

function filterUses(
  evaluator: Evaluator,
  simulation: PlacedItem,
  elements: FieldUse['elements'],
): FieldUse[] {
  const seed = read<number>(evaluator, simulation, 'seed');
  return membersOf(evaluator, simulation)
    .filter(({ placed }) => read(evaluator, placed, 'enable'))
    .map(({ placed, passes }) => {
      const isAtBirth =
        passes.some(({ kind }) => kind === 'newParticle') &&
        !passes.some(({ stage }) => stage === 'post');
      return { items: [placed.item.id], elements, filter: { seed, isAtBirth } };
    });
}

/** A node that is given a shape reads its own inputs on that, and those of the deformers that it applies. */
function shapeUses(evaluator: Evaluator, user: PlacedItem): FieldUse[] {
  const shape = pathOf(user, 'input', 'geometry', 'surface');
  if (!shape) return [];
  const stack = pathOf(user, 'input', 'deformer');
  const deformers = stack ? [read<Deformer[] | Deformer | null>(evaluator, user, stack)] : [];
  const place = stack && ['worldMatrix', 'matrix'].find((path) => user.layout.ports.has(path));
  function elements(path: string): Surface | null {
    const given = read<Geometry | Surface | null>(evaluator, user, path);
    if (!given || 'geometry' in given) return given;
    return { geometry: given, matrix: place ? read(evaluator, user, place) : IDENTITY };
  }
  const items = [user.item.id, ...deformers.flat().flatMap((deformer) => deformer?.item ?? [])];
  return [{ items, elements: () => elements(shape) }];
}
