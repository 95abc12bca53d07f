// Morphs in a row on the card. Each frame sends a few numbers for each one that is on, and the others cost nothing.

import * as TSL from 'three/tsl';
import type { DataTexture, Node } from 'three/webgpu';
import type { Geometry } from '../../geometry/geometry.ts';
import type { Deformer } from '../../kit/deformer.ts';
import type { LiveDeformer } from '../../scene/drawables/live-deformers.ts';
import { morphTableOf, PAGE_BITS, PAGE_SIZE } from './morph-table.ts';
import type { MorphNames, MorphTable } from './morph-table.ts';
import { LARGEST, type Pose, type Stage, type StageCode } from './stage.ts';
import type { Stencils } from './stencils.ts';
import { createTexels, SharedTables, textureOf, type ReadTexel } from './table.ts';

const { int, vec3 } = TSL;

/** Calls `add` for each morph that is on and has a page for this element, with the element's first texel. */
function forEachMorph(
  active: ReadTexel,
  list: number,
  table: ReadTexel,
  element: Node<'int'>,
  size: number,
  add: (texel: Node<'int'>, weight: Node<'float'>) => void,
): void {
  const page = element.shiftRight(int(PAGE_BITS)).toVar();
  const within = element
    .bitAnd(int(PAGE_SIZE - 1))
    .mul(size)
    .toVar();
  const end = int(active(int(0)).x).toVar();
  TSL.Loop({ start: int(1 + list), end, type: 'int', update: 2 }, ({ i }) => {
    const morph = active(i);
    TSL.If(page.greaterThanEqual(int(morph.x)).and(page.lessThan(int(morph.y))), () => {
      add(
        int(table(int(morph.z).add(page)).x)
          .add(within)
          .toVar(),
        morph.w,
      );
    });
  });
}

const CODE: StageCode = {
  position(point, beneath, reader) {
    const offsets = reader('offsets');
    const sum = vec3(beneath).toVar();
    forEachMorph(reader('active'), 0, offsets, point, 1, (texel, weight) => {
      sum.addAssign(offsets(texel).xyz.mul(weight));
    });
    return sum;
  },

  frame(vertex, beneath, reader) {
    const slopes = reader('slopes');
    const sums = [beneath.position, beneath.u, beneath.v].map((start) => vec3(start).toVar());
    forEachMorph(reader('active'), 1, slopes, vertex, 3, (texel, weight) => {
      sums.forEach((sum, at) => sum.addAssign(slopes(texel.add(at)).xyz.mul(weight)));
    });
    return { position: sums[0], u: sums[1], v: sums[2] };
  },
};

export class MorphStage implements Stage {
  readonly code = CODE;
  readonly tables: Record<'offsets' | 'active', DataTexture> & { slopes?: DataTexture };
  readonly textureCount = 2;
  private readonly table: MorphTable;
  private readonly shared = new SharedTables();
  private readonly weights: Float64Array;
  /**
   * A texel that says where the list ends. Then two for each morph that is on: its span of pages with its weight,
   * among the offsets and among the slopes.
   */
  private readonly active: Float32Array;
  private slopeSpans: Float32Array;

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
    this.active = createTexels(1 + 2 * lives.length);
    this.slopeSpans = this.table.spans;
    this.tables = {
      offsets: this.shared.textureOf(this.table.texels),
      active: textureOf(this.active),
    };
  }

  addSlopes(stencils: Stencils): void {
    const { texels, spans } = this.table.slopesOf(stencils);
    this.tables.slopes = this.shared.textureOf(texels);
    this.slopeSpans = spans;
  }

  load({ numbers, box, drift }: Pose): boolean {
    const { lives, weights, active, slopeSpans } = this;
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
      for (let part = 0; part < 3; part++) {
        active[4 * end + part] = spans[3 * morph + part];
        active[4 * end + 4 + part] = slopeSpans[3 * morph + part];
      }
      active[4 * end + 3] = weight;
      active[4 * end + 7] = weight;
      end += 2;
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
