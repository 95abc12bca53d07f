// Turns what a scene shows into groups and instances. Shapes that stand still are kept from frame to frame.

import { Matrix4 } from 'three';
import { colorsOf, vectorOf, type Cloud } from '../../geometry/cloud.ts';
import { Digest } from '../../core/digest.ts';
import type { GeometryPart } from '../../geometry/part.ts';
import { PLAIN_MATERIAL, type Material } from '../../kit/material.ts';
import { batchesOf, matrixOfPose, type Prototypes } from '../../scene/replicas.ts';
import type { Actor } from '../../scene/stage.ts';
import { featureOf, isOfParticle } from '../../fields/samples.ts';
import { Shader } from '../../shade/shader.ts';
import { TINT } from '../../shade/tint.ts';
import { finishOf, strokeFinishOf } from './finishes.ts';
import { Placements } from './instances.ts';
import { dotsShape, linesShape, trianglesShape } from './shapes.ts';
import type { Finish, Shape } from './world.ts';

/** How an actor stands at each key, and the parts that it has at the later ones if they change. */
export interface Motion {
  readonly matrices: Matrix4[];
  readonly parts: GeometryPart[][];
}

const stillShapes = new WeakMap<GeometryPart, Shape>();

/** It is never 0, and a 32-bit float holds it exactly. */
const numberOf = (id: string): number => parseInt(new Digest().text(id).hex().slice(0, 6), 16) || 1;

export class Troupe {
  readonly placements = new Placements();
  readonly finishes: Finish[] = [];
  readonly ids = new Map<number, string>();
  private readonly known = new Map<
    string,
    { finish: number; features: Map<string, Float32Array> }
  >();
  private readonly shaders = new Map<string | null, Shader>();

  /** `duration` is the time from the first key to the last. */
  constructor(
    private readonly prototypes: Prototypes,
    private readonly motionOf: (actor: Actor) => Motion,
    private readonly duration: number,
    private readonly lineWidth: number,
  ) {}

  add(actor: Actor): void {
    const { placements } = this;
    const { matrices } = this.motionOf(actor);
    if (actor.role === 'mesh')
      return this.eachPart(actor, actor, undefined, () => placements.add(matrices));
    const cloud = actor.cloud();
    if (!cloud.count) return;
    if (actor.role === 'replicator') return this.addReplicas(actor, cloud, matrices);
    const shader = this.shaderOf(actor, actor.read<Material | null>('material') ?? PLAIN_MATERIAL);
    const shape = dotsShape(cloud, shader, actor.read('pointSize'), this.duration);
    placements.groups.push({
      shape,
      finish: this.finishes.push(strokeFinishOf(shader)) - 1,
      id: this.idOf(actor),
    });
    placements.add(matrices);
  }

  private addReplicas(actor: Actor, cloud: Cloud, matrices: Matrix4[]): void {
    const batches = batchesOf(actor, cloud);
    const vel = vectorOf(cloud, 'vel');
    const pose = new Matrix4();
    const keys = matrices.map(() => new Matrix4());
    this.prototypes.of(actor).forEach((pieces, prototype) => {
      const batch = batches[prototype];
      for (const piece of batch.indexes.length ? pieces : []) {
        const own = new Matrix4().fromArray(piece.matrix);
        this.eachPart(piece.actor, actor, cloud, () =>
          batch.indexes.forEach((particle, at) => {
            pose.fromArray(matrixOfPose(batch, at)).multiply(own);
            keys.forEach((key, step) => {
              const time = step && (this.duration * step) / (keys.length - 1);
              key.copy(pose);
              for (let axis = 0; vel && axis < 3; axis++)
                key.elements[12 + axis] += time * vel[axis][particle];
              key.premultiply(matrices[step]);
            });
            this.placements.add(keys, particle);
          }),
        );
      }
    });
  }

  /** Opens a group for each part of a mesh, and has it placed. */
  private eachPart(mesh: Actor, owner: Actor, cloud: Cloud | undefined, place: () => void): void {
    const { parts, materials } = mesh.surface();
    const later = this.motionOf(mesh).parts;
    const matrix = mesh.read<number[]>('worldMatrix');
    parts.forEach((part, at) => {
      if (!part.indices.length) return;
      const shader = this.shaderOf(mesh, materials[at]);
      const isAlike = ({ [at]: other }: GeometryPart[]): boolean =>
        other?.features.position.length === part.features.position.length &&
        other.indices.length === part.indices.length;
      const positions = [part, ...(later.every(isAlike) ? later.map((list) => list[at]) : [])].map(
        ({ features }) => features.position,
      );
      const id = this.idOf(owner);
      if (part.topology === 'triangles') {
        const displacer = shader.isUsed('displacement') ? { shader, matrix } : undefined;
        const isStill = !displacer && positions.length === 1;
        const shape =
          (isStill && stillShapes.get(part)) || trianglesShape(part, positions, displacer);
        if (isStill) stillShapes.set(part, shape);
        this.placements.groups.push({
          shape,
          id,
          ...this.finishFor(shader, part, cloud && { cloud, id: owner.id }),
        });
      } else {
        const scale = Math.cbrt(Math.abs(new Matrix4().fromArray(matrix).determinant())) || 1;
        const shape = linesShape(part, positions, shader, matrix, this.lineWidth / 2 / scale);
        this.placements.groups.push({
          shape,
          id,
          finish: this.finishes.push(strokeFinishOf(shader)) - 1,
        });
      }
      place();
    });
  }

  private finishFor(
    base: Shader,
    { features: { color, tangent } }: GeometryPart,
    copies?: { cloud: Cloud; id: string },
  ): { finish: number; features: Map<string, Float32Array> } {
    const item = base.placed?.item.id ?? null;
    const key = JSON.stringify([item, !color, !tangent, copies?.id]);
    const known = this.known.get(key);
    if (known) return known;
    const features = new Map<string, Float32Array>();
    const has = (name: string): boolean => {
      if (!isOfParticle(name)) return !!color || !name.startsWith('vertex');
      const column = copies && (features.get(name) ?? columnOf(copies.cloud, name));
      return !!column && !!features.set(name, column);
    };
    // Tinting adds samples to a shader, and so each use has its own.
    const shader = new Shader(base.fields.evaluator, { item });
    const made = {
      finish:
        this.finishes.push(finishOf(shader, { isCopy: !!copies, hasTangents: !!tangent, has })) - 1,
      features,
    };
    this.known.set(key, made);
    return made;
  }

  private shaderOf({ evaluator }: Actor, material: Material): Shader {
    if (!this.shaders.has(material.item))
      this.shaders.set(material.item, new Shader(evaluator, material));
    return this.shaders.get(material.item) as Shader;
  }

  private idOf({ id }: Actor): number {
    this.ids.set(numberOf(id), id);
    return numberOf(id);
  }
}

function columnOf(cloud: Cloud, name: string): Float32Array | undefined {
  if (!TINT.includes(name)) return featureOf(cloud, name);
  const colors = colorsOf(cloud);
  return new Float32Array(cloud.count).map((_, at) => colors?.[4 * at + TINT.indexOf(name)] ?? 1);
}
