// Turns a scene's drawables into the tracer's groups, instances and lights. Static shapes are kept from frame to frame.

import { Digest } from '../../core/digest.ts';
import { mat4 } from '../../core/vec.ts';
import { isNamedSample } from '../../fields/binding.ts';
import { partsOf } from '../../geometry/bins.ts';
import type { GeometryPart } from '../../geometry/part.ts';
import { PLAIN_MATERIAL, type Material } from '../../kit/material.ts';
import { sampleOfCopies } from '../../scene/drawables/copy-elements.ts';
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
  colorsOfCopies,
  flattenInstances,
  type MeshCopies,
} from '../../scene/drawables/flatten.ts';
import { shadedPartsOf } from '../../scene/drawables/list.ts';
import { Shader } from '../../shade/shader.ts';
import { TINT } from '../../shade/tint.ts';
import { checkInstanceCount, InstanceTableBuilder } from './instance-table.ts';
import { finishOf as worldMaterialOf, strokeFinishOf as strokeMaterialOf } from './finishes.ts';
import type { FrameMotion } from './motion.ts';
import { dotsShape, linesShape, trianglesShape } from './shapes.ts';
import type { Group, Shape, WorldMaterial } from './world.ts';

const staticShapes = new WeakMap<GeometryPart, Shape>();

/** An item's number in the `id` output. It is never 0, and a 32-bit float holds it exactly. */
const numberOf = (id: string): number => parseInt(new Digest().text(id).hex().slice(0, 6), 16) || 1;

export class WorldBuilder {
  readonly table = new InstanceTableBuilder();
  readonly materials: WorldMaterial[] = [];
  readonly ids = new Map<number, string>();
  readonly lights: LightDrawable[] = [];
  environment?: EnvironmentDrawable;
  private readonly shaders = new Map<string | null, Shader>();
  /** Materials that are already in the list, with the samples that each found on its instances or missed. */
  private readonly known = new Map<string, { finish: number; found: Map<string, boolean> }[]>();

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
    this.table.groups.push({ shape, finish: this.addStrokeMaterial(shader), id: this.idOf(item) });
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
    shadedPartsOf(mesh).forEach(({ part, material }, at) => {
      if (!part.indices.length) return;
      const keys = later.map((parts) => parts.at(at));
      const shader = this.shaderOf(mesh.item, material);
      const shape = this.shapeOf(part, positionsAtKeys(part, keys), shader, mesh.item);
      const shading =
        part.topology === 'triangles'
          ? this.surfaceMaterialOf(shader, part, copies)
          : { finish: this.addStrokeMaterial(shader) };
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

  /** Surfaces share a material if they have the same samples for it. */
  private surfaceMaterialOf(
    base: Shader,
    { features: { color, tangent } }: GeometryPart,
    copies?: MeshCopies,
  ): Pick<Group, 'finish' | 'features'> {
    const item = base.placed?.item.id ?? null;
    const features = new Map<string, Float32Array>();
    const isOnCopies = (name: string): boolean => {
      const column = features.get(name) ?? (copies && columnOf(copies, name));
      if (column) features.set(name, column);
      return column !== undefined;
    };
    const key = JSON.stringify([item, !color, !tangent, !copies]);
    const variants = this.known.get(key) ?? [];
    this.known.set(key, variants);
    const same = variants.find(({ found }) =>
      [...found].every(([name, isThere]) => isOnCopies(name) === isThere),
    );
    if (same) return { finish: same.finish, features };

    const found = new Map<string, boolean>();
    const has = (name: string): boolean => {
      if (!isNamedSample(name)) return !!color || !name.startsWith('vertex');
      found.set(name, isOnCopies(name));
      return features.has(name);
    };
    // Tinting adds samples to a shader, and so each use has its own.
    const shader = new Shader(base.fields.evaluator, { item });
    const made = worldMaterialOf(shader, { isCopy: !!copies, hasTangents: !!tangent, has });
    const finish = this.materials.push(made) - 1;
    variants.push({ finish, found });
    return { finish, features };
  }

  private addStrokeMaterial(shader: Shader): number {
    return this.materials.push(strokeMaterialOf(shader)) - 1;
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

function columnOf(copies: MeshCopies, name: string): Float32Array | undefined {
  const part = TINT.indexOf(name);
  if (part < 0) return sampleOfCopies(copies, name);
  const colors = colorsOfCopies(copies);
  return new Float32Array(copies.count).map((_, at) => colors?.[4 * at + part] ?? 1);
}
