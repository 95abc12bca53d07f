// Linear blend skinning on the card. Each frame sends three texels for each joint, whatever the number of points.

import * as TSL from 'three/tsl';
import type { DataTexture, Node } from 'three/webgpu';
import { skinPoints } from '../../fields/skin.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import type { Deformer, Joint } from '../../kit/deformer.ts';
import type { LiveDeformer } from '../../scene/drawables/live-deformers.ts';
import { skinTableOf, type SkinTable } from './skin-table.ts';
import { LARGEST, type Pose, type Stage, type StageCode } from './stage.ts';
import type { Stencils } from './stencils.ts';
import { createTexels, SharedTables, textureOf, type ReadTexel } from './table.ts';

const { int, vec3, vec4 } = TSL;

const rowsOf = (joint: Node<'float'>, matrices: ReadTexel): Node<'vec4'>[] => {
  const first = int(joint).mul(3).toVar();
  return [0, 1, 2].map((row) => matrices(first.add(row)));
};

const CODE: StageCode = {
  position(point, beneath, reader) {
    const influences = reader('influences');
    const matrices = reader('matrices');
    const from = vec4(beneath, 1).toVar();
    const sum = vec3(0).toVar();
    const add = (joint: Node<'float'>, weight: Node<'float'>): void => {
      const [x, y, z] = rowsOf(joint, matrices);
      sum.addAssign(vec3(x.dot(from), y.dot(from), z.dot(from)).mul(weight));
    };
    const head = influences(point);
    add(head.z, head.w);
    TSL.Loop({ start: int(head.x), end: int(head.y), type: 'int' }, ({ i }) => {
      const pair = influences(i);
      add(pair.x, pair.y);
      TSL.If(pair.w.greaterThan(0), () => add(pair.z, pair.w));
    });
    return sum;
  },

  frame(vertex, { position, u, v }, reader) {
    const slopes = reader('slopes');
    const matrices = reader('matrices');
    const from = vec4(position, 1).toVar();
    const moved = { position: vec3(0).toVar(), u: vec3(0).toVar(), v: vec3(0).toVar() };
    const origin = vec3(0).toVar();
    const head = slopes(vertex);
    TSL.Loop({ start: int(head.x), end: int(head.y), type: 'int', update: 2 }, ({ i }) => {
      const weight = slopes(i);
      const shares = slopes(i.add(1));
      const [x, y, z] = rowsOf(weight.x, matrices);
      const turned = (vector: Node<'vec3'>): Node<'vec3'> =>
        vec3(x.xyz.dot(vector), y.xyz.dot(vector), z.xyz.dot(vector));
      const place = vec3(x.dot(from), y.dot(from), z.dot(from)).toVar();
      moved.position.addAssign(place.mul(weight.y));
      // The slopes add up to 0, so any place can be the origin. The first joint's keeps the most digits.
      TSL.If(i.equal(int(head.x)), () => void origin.assign(place));
      const offset = place.sub(origin).toVar();
      moved.u.addAssign(turned(u.mul(shares.x).add(v.mul(shares.y))).add(offset.mul(weight.z)));
      moved.v.addAssign(turned(u.mul(shares.z).add(v.mul(shares.w))).add(offset.mul(weight.w)));
    });
    return moved;
  },
};

export class SkinStage implements Stage {
  readonly code = CODE;
  readonly tables: Record<'influences' | 'matrices', DataTexture> & { slopes?: DataTexture };
  readonly textureCount = 2;
  private readonly table: SkinTable;
  private readonly shared = new SharedTables();
  private readonly count: number;
  /** By joint: the three rows of its matrix, from the mesh at rest to the mesh now. The last stands for the mesh. */
  private readonly rows: Float32Array;
  private readonly binds: Float64Array;
  /** For a skin whose joints are not read from the evaluator's memory: their world matrices, and where each is. */
  private readonly worlds: Float64Array;
  private readonly addresses: Int32Array;
  private readonly widened: Float64Array;

  /** Throws if the card cannot do this skin on this shape. */
  constructor(
    base: Geometry,
    private readonly live: LiveDeformer,
  ) {
    const { inputs, weightMap } = live.deformer as Deformer;
    const joints = inputs.joints as Joint[];
    const names = joints.map(({ map }) => map);
    this.table = skinTableOf(base, names, inputs.normalize as boolean, weightMap);
    this.count = joints.length;
    this.rows = createTexels(3 * (this.count + 1));
    for (let row = 0; row < 3; row++) this.rows[12 * this.count + 5 * row] = 1;
    this.binds = Float64Array.from(joints.flatMap(({ bind }) => bind));
    this.worlds = new Float64Array(live.addresses ? 0 : 16 * this.count);
    this.addresses = live.addresses ?? new Int32Array(this.count);
    this.widened = new Float64Array(this.table.boxes.length);
    this.tables = {
      influences: this.shared.textureOf(this.table.texels),
      matrices: textureOf(this.rows),
    };
  }

  addSlopes(stencils: Stencils): void {
    this.tables.slopes = this.shared.textureOf(this.table.slopesOf(stencils));
  }

  load(pose: Pose): boolean {
    const { falloff, weightMap } = this.live.deformer as Deformer;
    const share = falloff.uniforms[0];
    this.writeRows(this.live.addresses ? pose.numbers : this.copyWorlds(), pose.inverse.elements);
    if (share !== 1) this.weaken();
    else if (!weightMap && this.isMirror()) pose.isMirrored = !pose.isMirrored;
    this.tables.matrices.needsUpdate = true;
    return this.moveBox(pose);
  }

  apply(points: Float32Array): Float32Array {
    const matrices = Array.from({ length: this.count }, (_, joint) =>
      IDENTITY.map((x, at) => (at % 4 < 3 ? this.rows[12 * joint + 4 * (at % 4) + (at >> 2)] : x)),
    );
    return skinPoints(points, this.table.influences, matrices);
  }

  dispose(): void {
    this.shared.dispose();
    this.tables.matrices.dispose();
  }

  /** A joint that is at rest gets the address −1. */
  private copyWorlds(): Float64Array {
    const joints = (this.live.deformer as Deformer).inputs.joints as Joint[];
    for (let joint = 0; joint < joints.length; joint++) {
      const { world } = joints[joint];
      this.addresses[joint] = world ? 16 * joint : -1;
      if (world) this.worlds.set(world, 16 * joint);
    }
    return this.worlds;
  }

  /** Each is `inverse` × world × bind, in doubles, so a character far from the origin loses nothing. */
  private writeRows(worlds: Float64Array, inverse: readonly number[]): void {
    const { rows, binds, addresses, count } = this;
    for (let row = 0; row < 3; row++) {
      const a = inverse[row];
      const b = inverse[4 + row];
      const c = inverse[8 + row];
      const d = inverse[12 + row];
      for (let joint = 0; joint < count; joint++) {
        const at = addresses[joint];
        const to = 12 * joint + 4 * row;
        if (at < 0) {
          rows.fill(0, to, to + 4)[to + row] = 1;
          continue;
        }
        const x = a * worlds[at] + b * worlds[at + 1] + c * worlds[at + 2];
        const y = a * worlds[at + 4] + b * worlds[at + 5] + c * worlds[at + 6];
        const z = a * worlds[at + 8] + b * worlds[at + 9] + c * worlds[at + 10];
        const w = a * worlds[at + 12] + b * worlds[at + 13] + c * worlds[at + 14] + d;
        const bind = 16 * joint;
        rows[to] = x * binds[bind] + y * binds[bind + 1] + z * binds[bind + 2];
        rows[to + 1] = x * binds[bind + 4] + y * binds[bind + 5] + z * binds[bind + 6];
        rows[to + 2] = x * binds[bind + 8] + y * binds[bind + 9] + z * binds[bind + 10];
        rows[to + 3] = x * binds[bind + 12] + y * binds[bind + 13] + z * binds[bind + 14] + w;
      }
    }
  }

  /** A point's weights add up to 1, so a falloff that is the same everywhere can act on the matrices. */
  private weaken(): void {
    const { rows, count } = this;
    const share = (this.live.deformer as Deformer).falloff.uniforms[0];
    for (let at = 0; at < 12 * count; at++)
      rows[at] = share * rows[at] + (1 - share) * rows[12 * count + (at % 12)];
  }

  /** Whether every joint mirrors. */
  private isMirror(): boolean {
    const { rows, count } = this;
    for (let at = 0; at < 12 * count; at += 12) {
      const determinant =
        rows[at] * (rows[at + 5] * rows[at + 10] - rows[at + 6] * rows[at + 9]) +
        rows[at + 1] * (rows[at + 6] * rows[at + 8] - rows[at + 4] * rows[at + 10]) +
        rows[at + 2] * (rows[at + 4] * rows[at + 9] - rows[at + 5] * rows[at + 8]);
      if (!(determinant < 0)) return false;
    }
    return count > 0;
  }

  /** A point goes to a mean of where its joints take it, which lies within the box around all their boxes. */
  private moveBox(pose: Pose): boolean {
    const { rows } = this;
    const { box, drift } = pose;
    const { used } = this.table;
    const boxes = drift[0] || drift[1] || drift[2] ? this.widenBoxes(pose) : this.table.boxes;
    let size = 0;
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let entry = 0, at = 0; entry < used.length; entry++, at += 6) {
        const row = 12 * used[entry] + 4 * axis;
        const x = rows[row];
        const y = rows[row + 1];
        const z = rows[row + 2];
        const centre = x * boxes[at] + y * boxes[at + 1] + z * boxes[at + 2] + rows[row + 3];
        const reach =
          Math.abs(x) * boxes[at + 3] + Math.abs(y) * boxes[at + 4] + Math.abs(z) * boxes[at + 5];
        if (centre - reach < low) low = centre - reach;
        if (centre + reach > high) high = centre + reach;
        size += Math.abs(centre) + reach;
      }
      box[axis] = low;
      box[3 + axis] = high;
      drift[axis] = Infinity;
    }
    return size < LARGEST;
  }

  /** The joints' boxes, with room for what the stages beneath have done. */
  private widenBoxes({ box, drift }: Pose): Float64Array {
    const { widened } = this;
    const { boxes } = this.table;
    for (let first = 0; first < boxes.length; first += 6) {
      for (let axis = 0, at = first; axis < 3; axis++, at++) {
        const low = Math.max(boxes[at] - boxes[at + 3] - drift[axis], box[axis]);
        const high = Math.min(boxes[at] + boxes[at + 3] + drift[axis], box[3 + axis]);
        widened[at] = (low + high) / 2;
        widened[at + 3] = (high - low) / 2;
      }
    }
    return widened;
  }
}
