// Instances as three.js's instanced meshes: one for each part of each mesh that is copied.

import { InstancedMesh, LineSegments, Points, type Material, type Object3D } from 'three';
import { cached, gather, sequence } from '../core/arrays.ts';
import { mat4 } from '../core/vec.ts';
import type { Elements } from '../fields/elements.ts';
import type { GeometryPart } from '../geometry/part.ts';
import type { InstancesDrawable } from '../scene/drawables/drawable.ts';
import {
  attributeSourcesOf,
  colorsOfCopies,
  flattenInstances,
  forEachCopy,
} from '../scene/drawables/flatten.ts';
import type { Level, MeshCopies } from '../scene/drawables/flatten.ts';
import { totalInstancesOf } from '../scene/drawables/instance-counts.ts';
import { shadedPartsOf } from '../scene/drawables/list.ts';
import { copyElements } from '../shade/attributes.ts';
import type { DrawableView, ShownCopies, ViewContext } from './drawable-view.ts';
import { InstanceBudget } from './instance-budget.ts';

/** With room for fewer, three.js would hold the matrices as uniforms. */
const LEAST_ROOM = 2000;
const MOST_SPARE_ROOM = 1_000_000;

/** The copies that are mirrored, or those that are not. */
interface Side {
  readonly isMirrored: boolean;
  /** In rising order. Left out, it is all of them. */
  readonly indexes?: Uint32Array;
}

/** An instanced mesh, and what it was last filled from. */
interface DrawCall {
  readonly mesh: InstancedMesh;
  levels?: readonly Level[];
  material?: Material;
}

export class InstancesView implements DrawableView<InstancesDrawable> {
  omitted = 0;
  copied: ShownCopies[] = [];
  private readonly calls = new Map<string, DrawCall>();

  constructor(private readonly parent: Object3D) {}

  update(drawable: InstancesDrawable, { resources, limits }: ViewContext): void {
    const { item } = drawable;
    const budget = new InstanceBudget(limits);
    this.omitted = totalInstancesOf(drawable) - budget.fit(drawable).instances;
    const used = new Set<string>();
    this.copied = [];
    flattenInstances(drawable, (each) => budget.fit(each).sets).forEach((copies, meshIndex) => {
      const parts = shadedPartsOf(copies.mesh);
      sidesOf(copies).forEach((side, sideIndex) => {
        parts.forEach(({ part, material }, partIndex) => {
          const key = `${meshIndex} ${sideIndex} ${partIndex} ${part.topology}`;
          used.add(key);
          const call = this.callWithRoom(key, part, side.indexes?.length ?? copies.count);
          if (!partIndex) this.copied.push({ geometry: copies.mesh.geometry, copies: call.mesh });
          const use = part.topology === 'triangles' ? 'copies' : 'copied strokes';
          const binding = resources.binding(item.evaluator, material, use, `${key} ${item.id}`);
          const bound = binding.bind(part);
          const geometry = resources.geometry(bound.part);
          const hasMoved = !call.levels || !areAlike(call.levels, copies.levels);
          if (hasMoved) writeMatrices(call.mesh, copies, side);
          if (hasMoved || geometry !== call.mesh.geometry)
            call.mesh.boundingBox = call.mesh.boundingSphere = null;
          if (hasMoved || bound.material !== call.material)
            binding.writeElements(elementsOf(copies, side));
          call.levels = copies.levels;
          call.material = bound.material;
          Object.assign(call.mesh, { geometry, material: bound.material }, binding.shadows);
        });
      });
    });
    for (const key of this.calls.keys()) if (!used.has(key)) this.drop(key);
  }

  dispose(): void {
    for (const key of this.calls.keys()) this.drop(key);
  }

  private drop(key: string): void {
    this.calls.get(key)?.mesh.removeFromParent().dispose();
    this.calls.delete(key);
  }

  /** An instanced mesh cannot grow, and each new one builds a shader again. So it has room to spare. */
  private callWithRoom(key: string, { topology }: GeometryPart, count: number): DrawCall {
    const old = this.calls.get(key);
    if (old && old.mesh.instanceMatrix.count >= count) return old;
    const room = Math.max(count + Math.min(2 * count, MOST_SPARE_ROOM), LEAST_ROOM);
    const mesh = new InstancedMesh(undefined, undefined, room);
    Object.assign(mesh, { matrixAutoUpdate: false, frustumCulled: false, parent: this.parent });
    if (topology !== 'triangles') drawAsStrokes(mesh, topology === 'lines');
    const { children } = this.parent;
    children[old ? children.indexOf(old.mesh) : children.length] = mesh;
    old?.mesh.dispose();
    const call = { mesh };
    this.calls.set(key, call);
    return call;
  }
}

/** three.js has no classes for instanced lines and points, but its renderer goes by these flags. */
export function drawAsStrokes(mesh: InstancedMesh, isLine: boolean): void {
  Object.assign(mesh, { isMesh: false, isLine, isLineSegments: isLine, isPoints: !isLine });
  mesh.raycast = (raycaster, hits) => {
    const copy = isLine ? new LineSegments(mesh.geometry) : new Points(mesh.geometry);
    for (let instanceId = 0; instanceId < mesh.count; instanceId++) {
      mesh.getMatrixAt(instanceId, copy.matrixWorld);
      copy.matrixWorld.premultiply(mesh.matrixWorld);
      for (const hit of raycaster.intersectObject(copy))
        hits.push({ ...hit, object: mesh, instanceId });
    }
  };
}

function areAlike(before: readonly Level[], now: readonly Level[]): boolean {
  return (
    before.length === now.length &&
    now.every(
      ({ set, piece }, depth) =>
        set === before[depth].set &&
        piece.matrix.every((x, at) => x === before[depth].piece.matrix[at]),
    )
  );
}

const hasNegative = cached((scales: Float32Array): boolean => {
  for (let at = 0; at < scales.length; at++) if (scales[at] < 0) return true;
  return false;
});

/** three.js turns faces over for a mirrored mesh, but not for a mirrored instance. So those are drawn apart. */
function sidesOf(copies: MeshCopies): Side[] {
  const { levels, count } = copies;
  if (!levels.some(({ set }) => hasNegative(set.scales))) {
    const mirrors = levels
      .flatMap(({ set, piece }) => [set.matrix, piece.matrix])
      .filter((matrix) => matrix && mat4.mirrors(matrix));
    return [{ isMirrored: mirrors.length % 2 === 1 }];
  }
  const marks = new Uint8Array(count);
  forEachCopy(copies, (matrix, copy) => (marks[copy] = Number(mat4.mirrors(matrix))));
  return [false, true].map((isMirrored) => ({
    isMirrored,
    indexes: sequence(count).filter((copy) => marks[copy] === Number(isMirrored)),
  }));
}

/** The copies of one side, as their material reads them. */
function elementsOf(copies: MeshCopies, { indexes }: Side): Elements {
  const sources = attributeSourcesOf(copies);
  const colors = colorsOfCopies(copies);
  if (!indexes) return copyElements(copies.count, sources, colors);
  const chosen = sources.map((source) => ({
    ...source,
    indexes: gather(source.indexes, 1, indexes),
  }));
  return copyElements(indexes.length, chosen, colors && gather(colors, 4, indexes));
}

/** Mirrored copies are mirrored back along X, and their mesh is mirrored instead. */
function writeMatrices(mesh: InstancedMesh, copies: MeshCopies, side: Side): void {
  const { array } = mesh.instanceMatrix;
  const { indexes } = side;
  const sign = side.isMirrored ? -1 : 1;
  let count = 0;
  forEachCopy(copies, (matrix, copy) => {
    if (indexes && indexes[count] !== copy) return;
    const first = 16 * count++;
    for (let column = 0; column < 16; column += 4) {
      array[first + column] = sign * matrix[column];
      array[first + column + 1] = matrix[column + 1];
      array[first + column + 2] = matrix[column + 2];
      array[first + column + 3] = matrix[column + 3];
    }
  });
  mesh.count = count;
  mesh.matrix.makeScale(sign, 1, 1);
  mesh.matrixWorldNeedsUpdate = true;
  mesh.instanceMatrix.needsUpdate = true;
}
