// Finds the meshes whose material reads UVs that they lack. An image on one shows as a single colour.

import { quote } from '../../core/errors.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { KIND, type Geometry } from '../../geometry/geometry.ts';
import { findMap, MATERIAL } from '../../geometry/maps.ts';
import { materialOfPart, type Material } from '../../kit/material.ts';
import type { Diagnostic } from '../../graph/plan/graph.ts';
import { Shader } from '../../shade/shader.ts';
import { actorsOf, type Actor } from '../stage.ts';

/** What holds as long as an evaluator. */
interface Known {
  readonly meshes: readonly Actor[];
  /** By material's id: its shader, if that reads UVs. */
  readonly shaders: Map<string, Shader | undefined>;
}

const knownByEvaluator = new WeakMap<Evaluator, Known>();

/** With `thorough`, hidden meshes count too. */
export function missingUvsIn(evaluator: Evaluator, thorough: boolean): Diagnostic[] {
  const known = knownOf(evaluator);
  const meshes = known.meshes.filter((mesh) => thorough || mesh.read('worldVisible'));
  return meshes.flatMap((mesh) => missingUvs(mesh, known) ?? []);
}

function knownOf(evaluator: Evaluator): Known {
  const hasMaterial = ({ role, placed: { item } }: Actor): boolean =>
    role === 'mesh' && (item.links.has('material') || item.links.has('partMaterials'));
  const known = knownByEvaluator.get(evaluator) ?? {
    meshes: actorsOf(evaluator).filter(hasMaterial),
    shaders: new Map(),
  };
  knownByEvaluator.set(evaluator, known);
  return known;
}

function missingUvs(mesh: Actor, known: Known): Diagnostic | undefined {
  const geometry = mesh.read<Geometry | null>('geometry');
  const sets = geometry?.maps.filter(({ kind }) => kind === 'uv').length ?? 0;
  if (!geometry || sets > 1) return undefined;
  for (const material of materialsOn(mesh, geometry)) {
    const shader = uvShaderOf(mesh.evaluator, material, known);
    if (!shader) continue;
    const name = quote(shader.placed?.item.name ?? '');
    const readsSecond = [...shader.maps.values()].some((use) => use.read()?.uvSet);
    if (sets && !readsSecond) continue;
    const message = sets
      ? `it has one set of UVs, and an image of ${name} uses a second; set that image's uvSet to 0`
      : `it has no UVs, so the textures of ${name} show as one colour; select it, and use mesh.operate uvProjection`;
    return { severity: 'warning', item: mesh.id, channel: null, message };
  }
}

/** Those of its faces. Curves and points need no UVs. */
function materialsOn(mesh: Actor, geometry: Geometry): Material[] {
  const { kinds, starts } = geometry.polygons;
  if (starts.length < 2 || kinds?.includes(KIND.face) === false) return [];
  const whole = mesh.read<Material | null>('material');
  const byPart = mesh.read<Material[]>('partMaterials');
  const tags = findMap(geometry, 'tag', MATERIAL)?.labels ?? [''];
  return tags.map((tag, slot) => materialOfPart({ tag, slot }, whole, byPart));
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
