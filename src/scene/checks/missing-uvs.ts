// Finds the meshes whose material reads UVs that they lack. An image on one shows as a single colour.

import { cached } from '../../core/arrays.ts';
import { quote } from '../../core/errors.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { KIND } from '../../geometry/geometry.ts';
import { findMap, MATERIAL } from '../../geometry/maps.ts';
import { materialOfPart, type Material } from '../../kit/material.ts';
import type { Diagnostic } from '../../graph/plan/graph.ts';
import { tracedMaterial } from '../../shade/shader.ts';
import type { Copyable, MeshDrawable } from '../drawables/drawable.ts';
import { drawnItemsOf, type DrawnItem } from '../drawables/drawn-item.ts';
import { geometryDrawables } from '../drawables/list.ts';

const shadedItemsOf = cached((evaluator: Evaluator) =>
  [...drawnItemsOf(evaluator).values()].filter(hasMaterial),
);

/** With `thorough`, hidden meshes count too. */
export function missingUvsIn(evaluator: Evaluator, thorough: boolean): Diagnostic[] {
  return shadedItemsOf(evaluator).flatMap((item) => {
    const { draws } = item;
    if (draws.kind !== 'geometry' || !(thorough || item.isVisible())) return [];
    // Deformers add no UVs, and so need not run.
    const meshes = meshesIn(geometryDrawables(item, draws, draws.undeformed?.source));
    return meshes.map(missingUvs).find(Boolean) ?? [];
  });
}

function hasMaterial({ draws, placed: { item, layout } }: DrawnItem): boolean {
  const isGiven = (path = ''): boolean =>
    item.links.has(path) || layout.ports.get(path)?.role === 'output';
  return draws.kind === 'geometry' && (isGiven(draws.material) || isGiven(draws.partMaterials));
}

/** Those of prototypes too, each once. */
function meshesIn(drawables: readonly Copyable[]): MeshDrawable[] {
  const all = new Set(drawables);
  for (const drawable of all)
    if (drawable.kind === 'instances')
      for (const piece of drawable.prototypes.flat()) all.add(piece.drawable);
  return [...all].filter((drawable) => drawable.kind === 'mesh');
}

function missingUvs(mesh: MeshDrawable): Diagnostic | undefined {
  const sets = mesh.geometry.maps.filter(({ kind }) => kind === 'uv').length;
  if (sets > 1) return undefined;
  for (const material of materialsOn(mesh)) {
    const { shader, samples } = tracedMaterial(mesh.item.evaluator, material);
    if (!samples.some((sample) => sample.startsWith('uvw.'))) continue;
    const name = quote(shader.placed?.item.name ?? '');
    const readsSecond = [...shader.maps.values()].some((use) => use.read()?.uvSet);
    if (sets && !readsSecond) continue;
    const message = sets
      ? `it has one set of UVs, and an image of ${name} uses a second; set that image's uvSet to 0`
      : `it has no UVs, so the textures of ${name} show as one colour; select it, and use mesh.operate uvProjection`;
    return { severity: 'warning', item: mesh.item.id, channel: null, message };
  }
}

/** Those of its faces. Curves and points need no UVs. */
function materialsOn({ geometry, material, partMaterials }: MeshDrawable): Material[] {
  const { kinds, starts } = geometry.polygons;
  if (starts.length < 2 || kinds?.includes(KIND.face) === false) return [];
  const tags = findMap(geometry, 'tag', MATERIAL)?.labels ?? [''];
  return tags.map((tag, slot) => materialOfPart({ tag, slot }, material, partMaterials));
}
