// Finds the meshes whose material reads UVs that they lack. An image on one shows as a single colour.

import { cached } from '../../core/arrays.ts';
import { quote } from '../../core/errors.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { KIND } from '../../geometry/geometry.ts';
import { findMap, MATERIAL } from '../../geometry/maps.ts';
import { materialOfPart, type Material } from '../../kit/material.ts';
import type { Diagnostic } from '../../graph/plan/graph.ts';
import { Shader } from '../../shade/shader.ts';
import type { MeshDrawable, Piece } from '../drawables/drawable.ts';
import { drawnItemsOf, type DrawnItem } from '../drawables/drawn-item.ts';
import { geometryDrawables } from '../drawables/list.ts';

/** What holds as long as an evaluator. */
interface Known {
  readonly items: readonly DrawnItem[];
  /** By material's id: its shader, if that reads UVs. */
  readonly shaders: Map<string, Shader | undefined>;
}

const knownOf = cached((evaluator: Evaluator): Known => ({
  items: [...drawnItemsOf(evaluator).values()].filter(hasMaterial),
  shaders: new Map(),
}));

/** With `thorough`, hidden meshes count too. */
export function missingUvsIn(evaluator: Evaluator, thorough: boolean): Diagnostic[] {
  const known = knownOf(evaluator);
  return known.items.flatMap((item) => {
    const { draws } = item;
    if (draws.kind !== 'geometry' || !(thorough || item.isVisible())) return [];
    // Deformers add no UVs, and so need not run.
    const meshes = meshesIn(geometryDrawables(item, draws, draws.undeformed?.source));
    return meshes.map((mesh) => missingUvs(mesh, known)).find(Boolean) ?? [];
  });
}

function hasMaterial({ draws, placed: { item, layout } }: DrawnItem): boolean {
  const isGiven = (path = ''): boolean =>
    item.links.has(path) || layout.ports.get(path)?.role === 'output';
  return draws.kind === 'geometry' && (isGiven(draws.material) || isGiven(draws.partMaterials));
}

/** Those of prototypes too, each once. */
function meshesIn(drawables: readonly Piece['drawable'][]): MeshDrawable[] {
  const all = new Set(drawables);
  for (const drawable of all)
    if (drawable.kind === 'instances')
      for (const piece of drawable.prototypes.flat()) all.add(piece.drawable);
  return [...all].filter((drawable) => drawable.kind === 'mesh');
}

function missingUvs(mesh: MeshDrawable, known: Known): Diagnostic | undefined {
  const sets = mesh.geometry.maps.filter(({ kind }) => kind === 'uv').length;
  if (sets > 1) return undefined;
  for (const material of materialsOn(mesh)) {
    const shader = uvShaderOf(mesh.item.evaluator, material, known);
    if (!shader) continue;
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

function uvShaderOf(evaluator: Evaluator, material: Material, known: Known): Shader | undefined {
  const { item } = material;
  if (item === null) return undefined;
  if (!known.shaders.has(item)) {
    const shader = new Shader(evaluator, material);
    const { samples } = shader.fields.needsOf(Object.values(shader.effects).flat());
    known.shaders.set(item, samples.some((name) => name.startsWith('uvw.')) ? shader : undefined);
  }
  return known.shaders.get(item);
}
