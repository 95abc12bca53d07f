// Movers in a row, as a stage of the stack on the card.

import type { Box3 } from 'three';
import { deform } from '../../fields/deformer-stack.ts';
import { moverRunOf, type MoverRun } from '../../fields/mover-run.ts';
import { moved, type Geometry } from '../../geometry/geometry.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import type { Deformer } from '../../kit/deformer.ts';
import type { LiveDeformer } from '../../scene/drawables/live-deformers.ts';
import { MoverStage } from './mover-stage.ts';
import type { Pose, Stage } from './stage.ts';

export class Movers implements Stage {
  readonly tables = {};
  readonly textureCount: number;
  private readonly run: MoverRun;
  /** The values that were last loaded. */
  private readonly movers: Deformer[];
  private readonly matrix = [...IDENTITY];
  private readonly beneath = new Float64Array(6);
  private readonly likely = new Float64Array(6);
  private isMeasured = false;
  private own?: MoverStage;

  /** Throws if the card cannot run these movers on this shape. `spares` are stages whose shaders it may take over. */
  constructor(
    private readonly base: Geometry,
    private readonly lives: readonly LiveDeformer[],
    private readonly spares: Set<MoverStage>,
  ) {
    this.movers = lives.map(({ deformer }) => deformer as Deformer);
    const run = moverRunOf(base, this.movers);
    if (!run) throw new RangeError('the card cannot run these movers');
    this.run = run;
    this.textureCount = 1 + run.images.length;
  }

  /** There is none before the first `load` that succeeds, and an image of another format makes another. */
  get code(): MoverStage | undefined {
    return this.own;
  }

  load({ world, box, drift }: Pose): boolean {
    const { lives, movers, run } = this;
    for (let at = 0; at < lives.length; at++) movers[at] = lives[at].deformer as Deformer;
    world.toArray(this.matrix);
    this.beneath.set(box);
    this.isMeasured = false;
    if (!run.load(movers, this.matrix, box)) return false;
    if (!this.own?.fits(run)) this.replaceCode();
    this.own?.update(run);
    drift.fill(Infinity);
    return true;
  }

  apply(points: Float32Array): Float32Array {
    return deform(moved(this.base, points), this.movers, this.matrix).points;
  }

  /** Sets a box to one that is likely to hold the moved points. */
  likelyBox(box: Box3): Box3 {
    if (!this.isMeasured) this.run.likelyBox(this.beneath, this.likely);
    this.isMeasured = true;
    box.min.fromArray(this.likely);
    box.max.fromArray(this.likely, 3);
    return box;
  }

  dispose(): void {
    if (this.own) this.spares.add(this.own);
    this.own = undefined;
  }

  private replaceCode(): void {
    const { run, spares } = this;
    this.dispose();
    this.own = [...spares].find((spare) => spare.fits(run)) ?? new MoverStage(run);
    spares.delete(this.own);
  }
}
