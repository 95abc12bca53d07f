// Morphs in a row on the card. Each frame sends a texel for each one that is on, and the others cost nothing.

import * as TSL from 'three/tsl';
import type { DataTexture } from 'three/webgpu';
import type { Geometry } from '../../geometry/geometry.ts';
import type { Deformer } from '../../kit/deformer.ts';
import type { LiveDeformer } from '../../scene/drawables/live-deformers.ts';
import { morphTableOf, PAGE_BITS, PAGE_SIZE } from './morph-table.ts';
import type { MorphNames, MorphTable } from './morph-table.ts';
import type { Pose, Stage, StageCode } from './stage.ts';
import { createTexels, SharedTables, textureOf } from './table.ts';

const { int, vec3 } = TSL;

/** Past this, sums in f32 could overflow. */
const LARGEST = 1e30;

const CODE: StageCode = {
  position(point, beneath, reader) {
    const active = reader('active');
    const offsets = reader('offsets');
    const sum = vec3(beneath).toVar();
    const page = point.shiftRight(int(PAGE_BITS)).toVar();
    const end = int(active(int(0)).x).toVar();
    TSL.Loop({ start: int(1), end, type: 'int' }, ({ i }) => {
      const morph = active(i);
      TSL.If(page.greaterThanEqual(int(morph.x)).and(page.lessThan(int(morph.y))), () => {
        const start = int(offsets(int(morph.z).add(page)).x);
        sum.addAssign(offsets(start.add(point.bitAnd(int(PAGE_SIZE - 1)))).xyz.mul(morph.w));
      });
    });
    return sum;
  },
};

export class MorphStage implements Stage {
  readonly code = CODE;
  readonly tables: Record<'offsets' | 'active', DataTexture>;
  readonly textureCount = 2;
  private readonly table: MorphTable;
  private readonly shared = new SharedTables();
  private readonly weights: Float64Array;
  /** A texel that says where the list ends; then for each morph that is on, its span of pages and its weight. */
  private readonly active: Float32Array;

  /** Throws if the card cannot do these morphs on this shape. */
  constructor(
    base: Geometry,
    private readonly lives: readonly LiveDeformer[],
  ) {
    const names = lives.map(({ deformer }): MorphNames => {
      const { inputs, weightMap } = deformer as Deformer;
      return [inputs.map as string, weightMap];
    });
    this.table = morphTableOf(base, names);
    this.weights = new Float64Array(lives.length);
    this.active = createTexels(1 + lives.length);
    this.tables = {
      offsets: this.shared.textureOf(this.table.texels),
      active: textureOf(this.active),
    };
  }

  load({ numbers, box, drift }: Pose): boolean {
    const { lives, weights, active } = this;
    const { spans, ranges } = this.table;
    let end = 1;
    let size = 0;
    for (let morph = 0; morph < lives.length; morph++) {
      const { addresses, deformer } = lives[morph];
      const { inputs, falloff } = deformer as Deformer;
      weights[morph] = falloff.uniforms[0];
      if (addresses) weights[morph] *= numbers[addresses[0]];
      else weights[morph] *= inputs.strength as number;
      const weight = weights[morph];
      if (weight === 0) continue;
      for (let axis = 0; axis < 3; axis++) {
        const one = weight * ranges[6 * morph + axis];
        const other = weight * ranges[6 * morph + 3 + axis];
        box[axis] += Math.min(one, other);
        box[3 + axis] += Math.max(one, other);
        drift[axis] += Math.max(Math.abs(one), Math.abs(other));
        size += Math.abs(weight) + Math.abs(one - other);
      }
      for (let part = 0; part < 3; part++) active[4 * end + part] = spans[3 * morph + part];
      active[4 * end++ + 3] = weight;
    }
    active[0] = end;
    this.tables.active.needsUpdate = true;
    return size < LARGEST;
  }

  apply(points: Float32Array): Float32Array {
    const result = points.slice();
    this.table.offsets.forEach(({ indices, values }, morph) => {
      const weight = this.weights[morph];
      for (let at = 0; weight && at < indices.length; at++)
        for (let axis = 0; axis < 3; axis++)
          result[3 * indices[at] + axis] += weight * values[3 * at + axis];
    });
    return result;
  }

  dispose(): void {
    this.shared.dispose();
    this.tables.active.dispose();
  }
}
