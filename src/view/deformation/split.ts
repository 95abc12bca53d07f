// The rule by which a stack of deformers is split between the processor and the graphics card. From the top
// down, the card takes all that it can. The processor makes the shape beneath, which must stand still.

import { deform } from '../../fields/deformer-stack.ts';
import { readsShape } from '../../fields/mover-run.ts';
import { isMover } from '../../fields/movers.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import type { Deformer } from '../../kit/deformer.ts';
import { blendKindOf, type LiveDeformer } from '../../scene/drawables/live-deformers.ts';

export type StageKind = 'skin' | 'morph' | 'movers';

export interface Run {
  readonly kind: StageKind;
  readonly lives: LiveDeformer[];
}

/** Each has up to three textures, and a vertex shader may have sixteen. */
const MOST_RUNS = 4;

function kindOf(deformer: Deformer): StageKind | undefined {
  if (isMover(deformer)) return 'movers';
  return deformer.falloff.constant && blendKindOf(deformer);
}

/** `lives` are those that are enabled. The runs are in the order that they act. */
export function split(lives: readonly LiveDeformer[]): { beneath: LiveDeformer[]; runs: Run[] } {
  const beneath = [...lives];
  const runs: Run[] = [];
  while (beneath.length) {
    const deformer = beneath[beneath.length - 1].deformer as Deformer;
    const kind = kindOf(deformer);
    const joins = kind !== 'skin' && kind === runs[0]?.kind;
    if (!kind || (!joins && runs.length === MOST_RUNS)) break;
    if (!joins) runs.unshift({ kind, lives: [] });
    runs[0].lives.unshift(beneath.pop() as LiveDeformer);
    if (kind === 'movers' && readsShape(deformer)) break;
  }
  return { beneath, runs };
}

/** The shape under the card's deformers; or nothing if one of those beneath fails, which the mesh's own node reports. */
export function shapeBeneath(
  source: Geometry,
  beneath: readonly LiveDeformer[],
  matrix: readonly number[],
): Geometry | undefined {
  const deformers = beneath.map((live) => live.read() as Deformer);
  const shape = deformers.length ? deform(source, deformers, matrix) : source;
  return shape.problems === source.problems ? shape : undefined;
}
