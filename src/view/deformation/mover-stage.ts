// Kernel deformers in a row, on the card. Each frame sends the few numbers that are the same for all points.

import type { DataTexture } from 'three/webgpu';
import { deform } from '../../fields/deformer-stack.ts';
import { moverRunOf, type MoverRun } from '../../fields/mover-run.ts';
import { countOf, moved, type Geometry } from '../../geometry/geometry.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import type { Deformer } from '../../kit/deformer.ts';
import type { LiveDeformer } from '../../scene/drawables/live-deformers.ts';
import { texelsOfPixels, writeSettings } from './exact-image.ts';
import { imageTableName, moverCodeOf, type MoverCode } from './mover-code.ts';
import type { Pose, Stage } from './stage.ts';
import { createTexels, MOST_TEXELS, SharedTables, textureOf } from './table.ts';

function samplesOf({ base, columns }: MoverRun, texelsAPoint: number): Float32Array {
  const count = countOf(base, 'point');
  const texels = createTexels(texelsAPoint * count);
  [...columns.values()].forEach((column, lane) => {
    for (let point = 0; point < count; point++)
      texels[4 * texelsAPoint * point + lane] = column[point];
  });
  return texels;
}

export class MoverStage implements Stage {
  readonly code: MoverCode;
  readonly tables: Record<string, DataTexture> = {};
  readonly textureCount: number;
  private readonly run: MoverRun;
  private readonly shared = new SharedTables();
  private readonly values: Float32Array;
  /** The deformers and the mesh's world matrix, as they were last loaded. */
  private readonly movers: Deformer[];
  private readonly matrix = [...IDENTITY];

  /** It is made again for other wiring or other image files. Throws if the card cannot run these on this shape. */
  constructor(
    base: Geometry,
    private readonly lives: readonly LiveDeformer[],
  ) {
    this.movers = lives.map(({ deformer }) => deformer as Deformer);
    const run = moverRunOf(base, this.movers);
    if (!run) throw new RangeError('the card cannot run these movers');
    const code = moverCodeOf(run);
    const { tables, shared } = this;
    this.run = run;
    this.code = code;
    this.values = createTexels(code.settingsOf(run.images.length));
    if (run.images.some(({ width, height }) => width * height > MOST_TEXELS))
      throw new RangeError('an image is too large for the graphics card');
    if (code.texelsAPoint) tables.samples = shared.textureOf(samplesOf(run, code.texelsAPoint));
    tables.values = textureOf(this.values);
    run.images.forEach(({ data }, image) => {
      tables[imageTableName(image)] = shared.textureOf(texelsOfPixels(data));
    });
    this.textureCount = Object.keys(tables).length;
  }

  load({ world, box, drift }: Pose): boolean {
    const { lives, movers, run, code, values } = this;
    for (let at = 0; at < lives.length; at++) movers[at] = lives[at].deformer as Deformer;
    world.toArray(this.matrix);
    if (!run.load(movers, this.matrix, box)) return false;
    code.program.writeHoisted(run.numbers, values);
    for (let image = 0; image < run.images.length; image++)
      writeSettings(run.images[image], values, code.settingsOf(image));
    this.tables.values.needsUpdate = true;
    drift.fill(Infinity);
    return true;
  }

  estimate({ box, drift }: Pose): void {
    this.run.likelyBox(box, box);
    drift.fill(Infinity);
  }

  apply(points: Float32Array): Float32Array {
    return deform(moved(this.run.base, points), this.movers, this.matrix).points;
  }

  dispose(): void {
    this.shared.dispose();
    this.tables.values.dispose();
  }
}
