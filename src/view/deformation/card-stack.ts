// The stages that deform one shape on the card, for as long as only their values change.

import type { BufferAttribute, BufferGeometry } from 'three';
import { gather } from '../../core/arrays.ts';
import { partsOf } from '../../geometry/bins.ts';
import { countOf, type Geometry } from '../../geometry/geometry.ts';
import { cardShapeOf, type CardShape } from './card-shape.ts';
import { readFrom } from './exact-vertices.ts';
import { MorphStage } from './morph-stage.ts';
import { MoverStage } from './mover-stage.ts';
import { SkinStage } from './skin-stage.ts';
import type { Run } from './split.ts';
import { tableName } from './stack-shader.ts';
import type { Pose, Stage } from './stage.ts';
import { SharedTables, type Tables } from './table.ts';

/** A vertex shader may have 16. The shape takes three, and a material's displacement may need some. */
const MOST_TEXTURES = 11;
/** Up to so many points, walking rings costs little, and tangents would be least true. */
const MOST_POINTS_FOR_RINGS = 1024;

function stageOf({ kind, lives }: Run, base: Geometry): Stage {
  if (kind === 'skin') return new SkinStage(base, lives[0]);
  return kind === 'morph' ? new MorphStage(base, lives) : new MoverStage(base, lives);
}

const isLoose = (stage: Stage): boolean => 'estimate' in stage;

export class CardStack {
  readonly stages: Stage[] = [];
  shape: CardShape;
  private readonly shared = new SharedTables();
  private readonly tables = new Map<object, Tables>();
  private readonly hasSlopes: boolean;
  private isMirrored = false;
  /** What the processor has computed of the present frame, since something asked for it. */
  private exact?: { geometry: Geometry; positions: Float32Array[] };

  /** Throws if the card cannot run these on this shape. */
  constructor(
    readonly base: Geometry,
    runs: readonly Run[],
  ) {
    this.shape = cardShapeOf(base, false);
    try {
      for (const run of runs) this.stages.push(stageOf(run, base));
      if (this.stages.reduce((sum, { textureCount }) => sum + textureCount, 0) > MOST_TEXTURES)
        throw new RangeError('its deformers need too many textures');
      this.hasSlopes = this.addSlopes();
      for (const texels of this.texelsOfParts) this.tablesWith(texels);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** Whether normals come from tangents. A mirrored shape has other vertices than those that the slopes are for. */
  get usesTangents(): boolean {
    return this.hasSlopes && !this.isMirrored;
  }

  get texelsOfParts(): ReturnType<CardShape['texelsOfParts']> {
    return this.shape.texelsOfParts(this.usesTangents);
  }

  /** Sends the present values to the card. False leaves this frame to the processor. */
  load(pose: Pose): boolean {
    const { stages } = this;
    this.exact = undefined;
    this.start(pose);
    for (let at = 0; at < stages.length; at++) if (!stages[at].load(pose)) return false;
    if (pose.isMirrored !== this.isMirrored) this.shape = cardShapeOf(this.base, pose.isMirrored);
    this.isMirrored = pose.isMirrored;
    return true;
  }

  /** After `load`: makes the pose's box a close one, which a few points may stick out of. */
  estimate(pose: Pose): void {
    if (!this.stages.some(isLoose)) return;
    this.start(pose);
    for (const stage of this.stages) {
      if (stage.estimate) stage.estimate(pose);
      else stage.load(pose);
    }
  }

  /** All that an object needs, given those of the shape's tables that are its own. */
  tablesWith(texels: Record<string, Float32Array>): Tables {
    const tables =
      this.tables.get(texels) ??
      Object.fromEntries([
        ...Object.entries(texels).map(([name, own]) => [name, this.shared.textureOf(own)]),
        ...this.stages.flatMap(({ tables }, stage) =>
          Object.entries(tables).map(([name, texture]) => [tableName(stage, name), texture]),
        ),
      ]);
    this.tables.set(texels, tables);
    return tables;
  }

  /** Makes a part's geometry give the deformed vertices to whatever reads them. */
  answerFor({ attributes }: BufferGeometry, part: number): void {
    const points = this.shape.parts[part].points as Uint32Array;
    readFrom(attributes.position as BufferAttribute, () => {
      const { geometry, positions } = this.exactShape();
      return (positions[part] ??= gather(geometry.points, 3, points));
    });
    if (!attributes.normal) return;
    readFrom(
      attributes.normal as BufferAttribute,
      () => partsOf(this.exactShape().geometry)[part].features.normal as Float32Array,
    );
  }

  dispose(): void {
    this.shared.dispose();
    for (const stage of this.stages) stage.dispose();
  }

  /** Says whether every stage can move tangents, and that is worth it. */
  private addSlopes(): boolean {
    const { shape, stages } = this;
    const isLarge = shape.hasNormals && countOf(this.base, 'point') > MOST_POINTS_FOR_RINGS;
    if (!isLarge || !stages.every((stage) => stage.addSlopes)) return false;
    try {
      for (const stage of stages) stage.addSlopes?.(shape.stencils);
      return true;
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
  }

  private start(pose: Pose): void {
    pose.box.set(this.shape.box);
    pose.drift.fill(0);
    pose.isMirrored = false;
  }

  /** It is of the frame that is shown, even if the scene has moved on since. */
  private exactShape(): NonNullable<CardStack['exact']> {
    if (this.exact) return this.exact;
    const points = this.stages.reduce((beneath, stage) => stage.apply(beneath), this.base.points);
    return (this.exact = { geometry: { ...this.shape.geometry, points }, positions: [] });
  }
}
