// A replicator whose copies the graphics card poses, from the frames of its particles as the simulation left them.

import type { Box3, Object3D } from 'three';
import { mat4 } from '../../core/vec.ts';
import { AXES, rangeOf, type Cloud } from '../../geometry/cloud.ts';
import { poseUniformsOf, type Posing } from '../../geometry/replica-pose.ts';
import type { InstancesDrawable, Piece } from '../../scene/drawables/drawable.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { flattenInstances, type MeshCopies } from '../../scene/drawables/flatten.ts';
import { shadedPartsOf } from '../../scene/drawables/list.ts';
import type { ShownCopies, ViewContext } from '../drawable-view.ts';
import { InstanceBudget } from '../instance-budget.ts';
import type { CardReplicas } from '../instances/card-replicas.ts';
import { MatrixList, MIRROR_X, single, widened } from '../instances/matrix-list.ts';
import { Placer } from '../instances/placer.ts';
import type { Resources } from '../resources.ts';
import type { SurfaceMaterial } from '../surface-material.ts';
import { PoseTexture } from './pose-texture.ts';
import { PosedCall, type OnDemand } from './posed-call.ts';
import { ReplicaOrder, type Span } from './replica-order.ts';

/** Nested or deformed copies need a vertex stage of their own. */
const suitsCard = ({ drawable }: Piece): boolean =>
  drawable.kind === 'mesh' && !drawable.undeformed;

/** Such particles mirror their copies, which would have to be sorted into draw calls of their own. */
const hasNegativeSizes = (cloud: Cloud): boolean => (rangeOf(cloud, 'size')?.[0] ?? 1) < 0;

/** The copies of one mesh. */
interface Copied extends OnDemand {
  copies: MeshCopies<Span>;
  calls: PosedCall[];
  /** Its matrices in this frame, once something has asked. */
  list?: MatrixList;
}

export class ReplicasView implements CardReplicas {
  omitted = 0;
  room = 0;
  copied: ShownCopies[] = [];
  private readonly order = new ReplicaOrder();
  private readonly poses = new PoseTexture(this.order);
  private readonly meshes: Copied[] = [];
  /** For the matrices that are asked for. */
  private readonly placer = new Placer();
  private item!: DrawnItem;
  private posing!: Posing;
  /** That of the time which is shown. It is asked for anew, since its arrays may have been reused. */
  private cloud!: () => Cloud;
  private share = 1;

  /** `onUnposed` hears that the copies were drawn unposed: with another material, or by a card that cannot pose them. */
  constructor(
    private readonly parent: Object3D,
    private readonly onUnposed: () => void,
  ) {}

  update(drawable: InstancesDrawable, { resources, limits }: ViewContext): boolean {
    const { item, prototypes, source } = drawable;
    if ('sets' in source) return false;
    this.item = item;
    this.posing = source.posing;
    this.cloud = source.cloud;
    const cloud = this.cloud();
    const suits = prototypes.length && prototypes.flat().every(suitsCard);
    if (!suits || hasNegativeSizes(cloud)) return false;

    const budget = new InstanceBudget(limits, (_, share) => {
      this.share = share;
      return this.order.write(cloud, prototypes.length, this.posing.seed, share);
    });
    const { sets, instances, room } = budget.fit(drawable);
    this.omitted = cloud.count - instances;
    this.room = room;
    const all = flattenInstances(drawable, () => sets);
    for (const { calls } of this.meshes.splice(all.length))
      for (const call of calls) call.dispose();
    all.forEach((copies, at) => {
      this.meshes[at] ??= this.createCopied(copies);
      this.meshes[at].copies = copies;
    });
    this.bind(resources);
    this.show(cloud);
    return true;
  }

  advance(source: () => Cloud): boolean {
    this.cloud = source;
    const cloud = source();
    if (hasNegativeSizes(cloud)) return false;
    this.order.write(cloud, this.order.spans.length, this.posing.seed, 1);
    this.show(cloud);
    return true;
  }

  dispose(): void {
    for (const { calls } of this.meshes) for (const call of calls) call.dispose();
    this.poses.dispose();
    this.order.dispose();
  }

  private show(cloud: Cloud): void {
    this.poses.write(cloud, poseUniformsOf(cloud, this.posing));
    for (const mesh of this.meshes) {
      mesh.list = undefined;
      for (const call of mesh.calls) call.show(mesh.copies.levels[0].set);
    }
  }

  /** Gives each part its material and buffers. */
  private bind(resources: Resources): void {
    const { item } = this;
    this.copied = [];
    for (const copied of this.meshes) {
      const { calls, copies } = copied;
      const { mesh } = copies;
      const parts = shadedPartsOf(mesh);
      const fits =
        calls.length === parts.length &&
        parts.every(({ part }, at) => part.topology === calls[at].part.topology);
      if (!fits) {
        for (const call of calls.splice(0)) call.dispose();
        for (const { part } of parts)
          calls.push(new PosedCall(this.poses, copied, part, this.parent, this.onUnposed));
      }
      for (const [at, { part, material }] of parts.entries()) {
        const call = calls[at];
        const use = part.topology === 'triangles' ? 'copies' : 'copied strokes';
        const binding = resources.binding(item.evaluator, material, use, call.mesh.uuid);
        const bound = binding.bind(part);
        const surface = bound.material as SurfaceMaterial;
        if (!surface.positionNode) call.adopt(surface);
        const isChanging = mesh.item.isTimed(mesh.item.contentPath);
        const geometry = resources.geometry(bound.part, isChanging ? call.mesh : undefined);
        Object.assign(call.mesh, { geometry, material: surface }, binding.shadows);
        call.material = surface;
        call.setPiece(copies.levels[0].piece.matrix, this.isMirrored(copies));
      }
      if (calls.length)
        this.copied.push({
          geometry: mesh.geometry,
          get copies() {
            return calls[0].asOrdinary();
          },
        });
    }
  }

  private isMirrored({ levels: [{ piece }] }: MeshCopies<Span>): boolean {
    return mat4.mirrors(piece.matrix) !== this.posing.size < 0;
  }

  private createCopied(copies: MeshCopies<Span>): Copied {
    const placed = new MatrixList();
    const mirrored = new MatrixList();
    const place = (): MatrixList => {
      const { spans } = this.order;
      const [{ set: span, piece }] = copied.copies.levels;
      const sets = this.placer.placeReplicas(this.cloud(), this.posing, spans.length, this.share);
      placed.multiply(sets[spans.indexOf(span)], single(piece.matrix));
      if (!this.isMirrored(copied.copies)) return placed;
      mirrored.multiply(single(MIRROR_X.elements), placed);
      return mirrored;
    };
    const copied: Copied = {
      copies,
      calls: [],
      matrices: () => (copied.list ??= place()),
      bound: (reach, bounds) => this.bound(reach, bounds),
    };
    return copied;
  }

  private bound(reach: number, bounds: Box3): Box3 {
    const cloud = this.cloud();
    AXES.forEach((axis, at) => {
      const [least, greatest] = rangeOf(cloud, `pos.${axis}`) ?? [0, 0];
      bounds.min.setComponent(at, least);
      bounds.max.setComponent(at, greatest);
    });
    const largest = Math.abs(this.posing.size) * (rangeOf(cloud, 'size')?.[1] ?? 1);
    return widened(bounds.expandByScalar(reach * largest));
  }
}
