// Turns a scene's drawables into the tracer's groups, instances and lights. Static shapes are kept from frame to frame.

import { Digest } from '../../core/digest.ts';
import { mat4 } from '../../core/vec.ts';
import { partsOf } from '../../geometry/bins.ts';
import type { GeometryPart } from '../../geometry/part.ts';
import { PLAIN_MATERIAL, type Material } from '../../kit/material.ts';
import type {
  Drawable,
  EnvironmentDrawable,
  InstancesDrawable,
  LightDrawable,
  MeshDrawable,
  PointsDrawable,
} from '../../scene/drawables/drawable.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import {
  attributeSourcesOf,
  colorsOfCopies,
  flattenInstances,
  type MeshCopies,
} from '../../scene/drawables/flatten.ts';
import { shadedPartsOf } from '../../scene/drawables/list.ts';
import { copyElements } from '../../shade/attributes.ts';
import { Shader } from '../../shade/shader.ts';
import { checkInstanceCount, InstanceTableBuilder } from './instance-table.ts';
import { WorldMaterials } from './materials.ts';
import type { FrameMotion } from './motion.ts';
import { dotsShape, linesShape, trianglesShape } from './shapes.ts';
import type { Shape } from './world.ts';

const staticShapes = new WeakMap<GeometryPart, Shape>();

/** An item's number in the `id` output. It is never 0, and a 32-bit float holds it exactly. */
const numberOf = (id: string): number => parseInt(new Digest().text(id).hex().slice(0, 6), 16) || 1;

export class WorldBuilder {
  readonly table = new InstanceTableBuilder();
  readonly materials = new WorldMaterials();
  readonly ids = new Map<number, string>();
  readonly lights: LightDrawable[] = [];
  environment?: EnvironmentDrawable;
  private readonly shaders = new Map<string | null, Shader>();

  constructor(
    private readonly motion: FrameMotion,
    private readonly lineWidth: number,
  ) {}

  add(drawable: Drawable): void {
    switch (drawable.kind) {
      case 'mesh':
        this.motion.follow(drawable);
        return this.addMesh(drawable, drawable.item);
      case 'instances':
        this.motion.follow(drawable);
        return this.addInstances(drawable);
      case 'points':
        return this.addPoints(drawable);
      case 'light':
        this.lights.push(drawable);
        return;
      case 'environment':
        this.environment = drawable;
        return;
      case 'camera':
        return;
      default:
        return drawable satisfies never;
    }
  }

  private addPoints(points: PointsDrawable): void {
    const { item, material, pointSize } = points;
    const cloud = points.cloud();
    if (!cloud.count) return;
    const shader = this.shaderOf(item, material ?? PLAIN_MATERIAL);
    const shape = dotsShape(cloud, shader, pointSize, this.motion.duration);
    this.table.groups.push({
      shape,
      material: this.materials.ofStrokes(shader),
      id: this.idOf(item),
    });
    this.table.add(this.motion.matricesOf(item));
  }

  private addInstances(instances: InstancesDrawable): void {
    const all = flattenInstances(instances).filter(({ count }) => count);
    const nested = all.filter(({ levels }) => levels.length > 1);
    checkInstanceCount(
      nested.reduce((sum, { mesh, count }) => sum + count * partsOf(mesh.geometry).length, 0),
    );
    for (const copies of all) this.addMesh(copies.mesh, instances.item, copies);
  }

  /** Adds a group for each part of a mesh, placed once or at each of `copies`. `owner` is the item that shows it. */
  private addMesh(mesh: MeshDrawable, owner: DrawnItem, copies?: MeshCopies): void {
    const { table, motion } = this;
    const later = motion
      .laterOf(mesh)
      .map((own) => (own?.kind === 'mesh' ? partsOf(own.geometry) : []));
    const elements =
      copies && copyElements(copies.count, attributeSourcesOf(copies), colorsOfCopies(copies));
    shadedPartsOf(mesh).forEach(({ part, material }, at) => {
      if (!part.indices.length) return;
      const keys = later.map((parts) => parts.at(at));
      const shader = this.shaderOf(mesh.item, material);
      const shape = this.shapeOf(part, positionsAtKeys(part, keys), shader, mesh.item);
      const shading = this.materials.of(part, material, mesh.item.evaluator, elements);
      table.groups.push({ shape, id: this.idOf(owner), ...shading });
      if (copies) motion.forEachCopy(copies, owner, (matrices, copy) => table.add(matrices, copy));
      else table.add(motion.matricesOf(owner));
    });
  }

  private shapeOf(
    part: GeometryPart,
    positions: Float32Array[],
    shader: Shader,
    item: DrawnItem,
  ): Shape {
    const matrix = item.worldMatrix();
    if (part.topology !== 'triangles') {
      const scale = Math.cbrt(Math.abs(mat4.determinant(matrix))) || 1;
      return linesShape(part, positions, shader, matrix, this.lineWidth / 2 / scale);
    }
    if (shader.isUsed('displacement')) return trianglesShape(part, positions, { shader, matrix });
    if (positions.length > 1) return trianglesShape(part, positions);
    const shape = staticShapes.get(part) ?? trianglesShape(part, positions);
    staticShapes.set(part, shape);
    return shape;
  }

  private shaderOf({ evaluator }: DrawnItem, material: Material): Shader {
    const shader = this.shaders.get(material.item) ?? new Shader(evaluator, material);
    this.shaders.set(material.item, shader);
    return shader;
  }

  private idOf({ id }: DrawnItem): number {
    this.ids.set(numberOf(id), id);
    return numberOf(id);
  }
}

/** A part whose vertices or triangles change during the frame keeps its first positions throughout. */
function positionsAtKeys(part: GeometryPart, later: (GeometryPart | undefined)[]): Float32Array[] {
  const { position } = part.features;
  const alike = later.flatMap((other) =>
    other?.features.position.length === position.length &&
    other.indices.length === part.indices.length
      ? [other.features.position]
      : [],
  );
  const deforms = alike.length === later.length && alike.some((other) => other !== position);
  return deforms ? [position, ...alike] : [position];
}
