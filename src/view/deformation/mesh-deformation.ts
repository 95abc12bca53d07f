// Keeps the top of one mesh's stack of deformers on the graphics card. A steady frame only moves the pose:
// it runs no node that makes geometry, and allocates nothing.

import { Box3, Matrix4, Sphere, type BufferGeometry, type Object3D } from 'three';
import { countOf, type Geometry } from '../../geometry/geometry.ts';
import type { GeometryPart } from '../../geometry/part.ts';
import type { DrawsGeometry } from '../../kit/draws.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { liveDeformersOf, type LiveDeformer } from '../../scene/drawables/live-deformers.ts';
import type { CardDeformation } from '../card-deformation.ts';
import type { CardShape } from './card-shape.ts';
import { CardStack } from './card-stack.ts';
import { DepthMaterial } from './depth-material.ts';
import { shapeBeneath, split, type Run } from './split.ts';
import { StackShader } from './stack-shader.ts';
import type { Pose, StageCode } from './stage.ts';

type Drawn = Object3D & { geometry: BufferGeometry };

/** Of a box's size and distance from the origin: room for the rounding of f32. */
const MARGIN = 1e-5;

/** The tables of a larger shape take long enough to be felt, so they wait until the shape is deformed a second time. */
const MOST_POINTS_AT_ONCE = 5000;

/** By the three.js objects that draw their parts. */
export const deformations = new WeakMap<Object3D, CardDeformation>();

const exactOf = (item: DrawnItem): Geometry => item.read((item.draws as DrawsGeometry).geometry);

const channelsOf = ({ draws }: DrawnItem): NonNullable<DrawsGeometry['undeformed']> =>
  (draws as Required<DrawsGeometry>).undeformed;

export class MeshDeformation implements CardDeformation {
  shader!: StackShader;
  version = 0;
  private item?: DrawnItem;
  private lives: LiveDeformer[] = [];
  private edits = -1;
  private stack?: CardStack;
  /** The shape under the card's deformers when they were last arranged. */
  private base?: Geometry;
  /** While the tables wait: the card's deformers, and the processor's first result. */
  private waiting?: { runs: Run[]; readonly exact: Geometry };
  /** What `shader` and `version` stand for. */
  private shown?: CardStack;
  private codes: StageCode[] = [];
  private shape!: CardShape;
  private objects: Drawn[] = [];
  private readonly likelyBox = new Box3();
  private isEstimated = false;
  /** The centre and radius of one that is sure to hold the deformed shape. */
  private readonly sphere = new Float64Array(4);
  private readonly pose: Pose = {
    numbers: new Float64Array(0),
    world: new Matrix4(),
    inverse: new Matrix4(),
    box: new Float64Array(6),
    drift: new Float64Array(3),
    isMirrored: false,
  };

  get parts(): readonly GeometryPart[] {
    return this.shape.parts;
  }

  get geometry(): Geometry {
    return this.shape.geometry;
  }

  /** What is sure to hold the result of movers can be many times too large, so they try some points. */
  get box(): Box3 {
    const { pose, likelyBox } = this;
    if (!this.isEstimated) this.stack?.estimate(pose);
    this.isEstimated = true;
    likelyBox.min.fromArray(pose.box);
    likelyBox.max.fromArray(pose.box, 3);
    return likelyBox;
  }

  update(item: DrawnItem): boolean {
    let isRewired = item !== this.item;
    if (isRewired) this.lives = liveDeformersOf(item, channelsOf(item).deformers);
    const { lives } = this;
    const isEdited = isRewired || item.evaluator.edits !== this.edits;
    this.item = item;
    this.edits = item.evaluator.edits;
    for (let at = 0; at < lives.length; at++) if (lives[at].update(isEdited)) isRewired = true;
    if (isEdited || isRewired) this.arrange(item, isRewired);
    if (this.waiting && exactOf(item) !== this.waiting.exact) this.makeStack(this.waiting.runs);

    const { stack } = this;
    if (!stack || !this.place(item) || !stack.load(this.pose)) return false;
    if (!this.isShown(stack)) this.show(stack);
    this.moveBounds();
    this.isEstimated = false;
    return true;
  }

  attach(object: Drawn, part: number): void {
    const stack = this.stack as CardStack;
    this.shader.attach(object, stack.tablesWith(stack.texelsOfParts[part]));
    stack.answerFor(object.geometry, part);
    deformations.set(object, this);
    this.objects = [...this.objects.filter((other) => other.parent && other !== object), object];
    this.fitBounds(object.geometry);
  }

  detach(object: Object3D): void {
    DepthMaterial.detach(object);
    deformations.delete(object);
    this.objects = this.objects.filter((other) => other !== object);
  }

  attachPoints(object: Object3D): void {
    this.shader.attach(object, (this.stack as CardStack).tablesWith(this.shape.texelsOfPoints));
  }

  dispose(): void {
    this.stack?.dispose();
    this.stack = undefined;
    if (this.codes.length) this.shader.release();
    this.codes = [];
  }

  /** Splits the stack, and makes new stages if it is rewired or the shape beneath is another. */
  private arrange(item: DrawnItem, isRewired: boolean): void {
    const { beneath, runs } = split(this.lives.filter(({ deformer }) => deformer));
    const { source } = channelsOf(item);
    // Tables for a new shape in each frame would cost more than they save.
    const isMoving =
      item.isTimed(source) ||
      beneath.some(({ isTimed }) => isTimed || item.isTimed(item.matrixPort?.path));
    const base =
      runs.length && !isMoving
        ? shapeBeneath(item.read<Geometry>(source), beneath, item.worldMatrix())
        : undefined;
    if (!isRewired && base === this.base) return;
    const isNew = base !== this.base;
    const willPlay = !this.base && runs.some(({ lives }) => lives.some(({ isTimed }) => isTimed));
    this.base = base;
    if (base && isNew && !willPlay && countOf(base, 'point') > MOST_POINTS_AT_ONCE) {
      // It may stand still for good, or be in the middle of a drag that makes a new shape for each frame.
      this.stack?.dispose();
      this.stack = undefined;
      this.waiting = { runs, exact: exactOf(item) };
    } else if (this.waiting && !isNew) this.waiting.runs = runs;
    else this.makeStack(runs);
  }

  private makeStack(runs: readonly Run[]): void {
    const { base, stack: earlier } = this;
    this.waiting = undefined;
    try {
      this.stack = base && new CardStack(base, runs);
    } catch {
      // The processor does it then. If that fails too, it names the deformer and the cause.
      this.stack = undefined;
    }
    // The tables that both have stay on the card.
    earlier?.dispose();
  }

  /** False if the mesh is flattened, so that its own space is lost. */
  private place({ evaluator, placed, matrixPort }: DrawnItem): boolean {
    const { pose } = this;
    const address = evaluator.locate(placed, matrixPort as NonNullable<typeof matrixPort>);
    pose.numbers = evaluator.machine.numbers;
    pose.world.fromArray(pose.numbers, address);
    return pose.inverse.copy(pose.world).invert().elements[15] !== 0;
  }

  private isShown(stack: CardStack): boolean {
    const { stages } = stack;
    for (let at = 0; at < stages.length; at++) if (stages[at].code !== this.codes[at]) return false;
    return stack === this.shown && stack.shape === this.shape;
  }

  private show(stack: CardStack): void {
    const earlier = this.codes.length ? this.shader : undefined;
    this.codes = stack.stages.map(({ code }) => code);
    this.shader = StackShader.acquire(this.codes, stack.usesTangents);
    earlier?.release();
    this.shown = stack;
    this.shape = stack.shape;
    this.version++;
  }

  private moveBounds(): void {
    const { sphere, objects } = this;
    const { box } = this.pose;
    let square = 0;
    let size = 0;
    for (let axis = 0; axis < 3; axis++) {
      sphere[axis] = (box[axis] + box[3 + axis]) / 2;
      square += (box[3 + axis] - sphere[axis]) ** 2;
      size += Math.abs(box[axis]) + Math.abs(box[3 + axis]);
    }
    sphere[3] = Math.sqrt(square) + MARGIN * size;
    for (let at = 0; at < objects.length; at++) this.fitBounds(objects[at].geometry);
  }

  /** Culling reads the sphere, which has room to spare. The box is exact, so it waits until something needs it. */
  private fitBounds(geometry: BufferGeometry): void {
    const sphere = (geometry.boundingSphere ??= new Sphere());
    sphere.center.fromArray(this.sphere);
    sphere.radius = this.sphere[3];
    geometry.boundingBox = null;
  }
}
