// Why a drag changes an item's channels and yet shows nothing. That is measured, since a constraint may
// hold only a part of a transform, and a skin may leave some points to their mesh.

import type { Item } from '../../document/types.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { vec, type Vec } from '../../core/vec.ts';
import { layoutOf, requirePort } from '../../kit/registry.ts';
import type { Editor } from '../editor.svelte.ts';
import { t } from '../locale.svelte.ts';

/** The inputs that take the place of an item's own transform, or of a part of it. */
const OVERRIDES = ['constraint', 'wposMatrix', 'wrotMatrix', 'wsclMatrix'];
/** What moves by less than this share of what was asked has stayed. */
const STILL = 0.01;
const SAMPLES = 16;

const gapBetween = (a: Vec, b: Vec): number => Math.hypot(...a.map((x, at) => x - b[at]));

const hasStayed = (before: Vec, now: Vec, asked: Vec): boolean =>
  gapBetween(before, now) < STILL * gapBetween(before, asked);

/** A few of a shape's points, in the world. */
function samplesOf({ points }: Geometry, matrix: Vec): Vec {
  const count = points.length / 3;
  return Array.from({ length: Math.min(count, SAMPLES) }, (_, at) =>
    vec.point(matrix, vec.at(points, Math.floor((at * count) / Math.min(count, SAMPLES)))),
  ).flat();
}

/** Call it before a drag. After each move, the function that it returns says why the item has not moved, if it has not. */
export function watchForBlock(editor: Editor, item: Item): () => string | undefined {
  const read = <T = Vec>(path: string): T => editor.read(item.id, requirePort(item, path)) as T;
  const sourcesOf = (path: string): Item[] =>
    (item.links.get(path) ?? []).flatMap((source) => editor.item(source.item) ?? []);
  const [holder] = OVERRIDES.flatMap(sourcesOf);
  const isSkinned = sourcesOf('deformers').some((deformer) =>
    layoutOf(deformer).channels.some(({ role, type }) => role === 'input' && type === 'joint'),
  );
  const free = read('freeMatrix');
  const world = read('worldMatrix');
  const shape = isSkinned && read<Geometry | null>('shape');

  return () => {
    if (!editor.item(item.id)) return undefined;
    const now = read('worldMatrix');
    if (holder && gapBetween(world, now) < STILL * gapBetween(free, read('freeMatrix')))
      return t(
        '“%1” is held by “%2”, so this does not show. Move its target, or bypass it.',
        item.name,
        holder.name,
      );
    const shapeNow = shape && read<Geometry | null>('shape');
    if (
      shape &&
      shapeNow &&
      hasStayed(samplesOf(shape, world), samplesOf(shapeNow, now), samplesOf(shape, now))
    )
      return t(
        '“%1” follows its joints, so this does not show. Move the top joint, or its parent.',
        item.name,
      );
    return undefined;
  };
}
