// A replicator whose copies the graphics card poses, from the frames of its particles as the simulation left them.

import type { Box3, Object3D } from 'three';
import { mat4 } from '../../core/vec.ts';
import { partsOf } from '../../geometry/bins.ts';
import { AXES, EMPTY_CLOUD, rangeOf, type Cloud, type Particles } from '../../geometry/cloud.ts';
import { vertexCount } from '../../geometry/part.ts';
import { poseUniformsOf, type Posing } from '../../geometry/replica-pose.ts';
import type { InstancesDrawable, Piece } from '../../scene/drawables/drawable.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { flattenInstances, type MeshCopies } from '../../scene/drawables/flatten.ts';
import { shadedPartsOf } from '../../scene/drawables/list.ts';
import { branchesOf } from '../../scene/drawables/prototypes.ts';
import { POSING, posingOf } from '../../scene/drawables/replicas.ts';
import { TINT } from '../../shade/attributes.ts';
import type { ShownCopies, ViewContext } from '../drawable-view.ts';
import { InstanceBudget } from '../instance-budget.ts';
import type { CardReplicas } from '../instances/card-replicas.ts';
import { CopyMatrices } from '../instances/copy-matrices.ts';
import { widened, type MatrixList } from '../instances/matrix-list.ts';
import { Placer } from '../instances/placer.ts';
import type { Resources } from '../resources.ts';
import type { SurfaceMaterial } from '../surface-material.ts';
import { PoseShader } from './pose-shader.ts';
import { particleSamplesOf, PosedCall, type OnDemand } from './posed-call.ts';
import { ReplicaOrder, type Span } from './replica-order.ts';

/** The card poses a replica again for each of its vertices. With more, that costs it more than it saves the processor. */
const MOST_VERTICES = 256;

/** Mirrored copies need draw calls of their own, and nested or deformed ones a vertex stage of their own. */
function suitsCard({ drawable, matrix }: Piece): boolean {
  if (drawable.kind !== 'mesh' || drawable.undeformed || mat4.mirrors(matrix)) return false;
  const parts = partsOf(drawable.geometry);
  return parts.reduce((sum, part) => sum + vertexCount(part), 0) <= MOST_VERTICES;
}

const mayMirror = (cloud: Cloud, { size }: Posing): boolean =>
  size < 0 || (rangeOf(cloud, 'size')?.[0] ?? 1) < 0;

/** Whether time changes nothing that it draws but its particles. */
function isSteady(replicator: DrawnItem): boolean {
  const changes = (member: DrawnItem): boolean => {
    const { draws, placed, contentPath } = member;
    const materials = draws.kind === 'geometry' ? [draws.material, draws.partMaterials] : [];
    const own = ['worldMatrix', 'visible'].filter((path) => placed.layout.ports.has(path));
    return member.isTimed(contentPath, ...materials, ...own);
  };
  return (
    !replicator.isTimed('prototypes', ...POSING) &&
    !branchesOf(replicator, true).flat().some(changes)
  );
}

/** The copies of one mesh. */
interface Copied extends OnDemand {
  copies: MeshCopies<Span>;
  calls: PosedCall[];
  /** Its matrices in this frame, once something has asked. */
  list?: MatrixList;
}

export class ReplicasView implements CardReplicas {
  omitted = 0;
  copied: ShownCopies[] = [];
  private readonly order = new ReplicaOrder();
  private shader?: PoseShader;
  private readonly meshes: Copied[] = [];
  /** For the matrices that are asked for. */
  private readonly placer = new Placer();
  private item!: DrawnItem;
  private posing!: Posing;
  private particles?: Particles | null;
  private share = 1;
  /** Up to so many replicas, a frame needs no new drawable. */
  private steadyUpTo = -1;

  constructor(private readonly parent: Object3D) {}

  update(drawable: InstancesDrawable, { resources, limits }: ViewContext): boolean {
    const { item, prototypes } = drawable;
    this.item = item;
    this.posing = posingOf(item);
    const cloud = this.readCloud();
    const suits = prototypes.length && prototypes.flat().every(suitsCard);
    if (!suits || mayMirror(cloud, this.posing)) return false;

    const budget = new InstanceBudget(limits, (_, share) => {
      this.share = share;
      return this.order.write(cloud, prototypes.length, this.posing.seed, share);
    });
    const { sets, instances, room } = budget.fit(drawable);
    this.omitted = cloud.count - instances;
    this.steadyUpTo = isSteady(item) && this.share === 1 ? room : -1;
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

  advance(): boolean {
    const cloud = this.readCloud();
    if (cloud.count > this.steadyUpTo || mayMirror(cloud, this.posing)) return false;
    this.order.write(cloud, this.order.spans.length, this.posing.seed, 1);
    this.show(cloud);
    return true;
  }

  dispose(): void {
    this.dropShader();
    this.order.dispose();
  }

  private readCloud(): Cloud {
    this.particles = this.item.read<Particles | null>('particles');
    return this.cloud();
  }

  /** That of the time which is shown. It is asked for anew, since its arrays may have been reused. */
  private cloud(): Cloud {
    return this.particles?.cloud() ?? EMPTY_CLOUD;
  }

  private show(cloud: Cloud): void {
    this.shader?.write(cloud, poseUniformsOf(cloud, this.posing));
    for (const mesh of this.meshes) {
      mesh.list = undefined;
      for (const call of mesh.calls) call.show(mesh.copies.levels[0].set);
    }
  }

  /** Gives each part its material and buffers. If a material reads what the shader lacks, it starts again with a new one. */
  private bind(resources: Resources): void {
    const { item } = this;
    const shader = (this.shader ??= new PoseShader(TINT.slice(0, 3), this.order));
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
        for (const { part } of parts) calls.push(new PosedCall(shader, copied, part, this.parent));
      }
      for (const [at, { part, material }] of parts.entries()) {
        const call = calls[at];
        const use = part.topology === 'triangles' ? 'copies' : 'copied strokes';
        const binding = resources.binding(item.evaluator, material, use, call.mesh.uuid);
        const bound = binding.bind(part);
        const surface = bound.material as SurfaceMaterial;
        if (!surface.positionNode) {
          const samples = [...new Set([...shader.samples, ...particleSamplesOf(surface)])];
          if (samples.length > shader.samples.length) {
            this.dropShader();
            this.shader = new PoseShader(samples, this.order);
            return this.bind(resources);
          }
          call.adopt(surface);
        }
        const isChanging = mesh.item.isTimed(mesh.item.contentPath);
        const geometry = resources.geometry(bound.part, isChanging ? call.mesh : undefined);
        Object.assign(call.mesh, { geometry, material: surface }, binding.shadows);
        call.piece.value.fromArray(copies.levels[0].piece.matrix);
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

  private dropShader(): void {
    for (const { calls } of this.meshes) for (const call of calls.splice(0)) call.dispose();
    this.shader?.dispose();
  }

  private createCopied(copies: MeshCopies<Span>): Copied {
    const matrices = new CopyMatrices();
    const place = (): MatrixList => {
      const { spans } = this.order;
      const [{ set: span, piece }] = copied.copies.levels;
      const sets = this.placer.placeReplicas(this.cloud(), this.posing, spans.length, this.share);
      matrices.update([{ set: sets[spans.indexOf(span)], piece }]);
      return matrices.sides[0];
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
    const largest = this.posing.size * (rangeOf(cloud, 'size')?.[1] ?? 1);
    return widened(bounds.expandByScalar(reach * largest));
  }
}
