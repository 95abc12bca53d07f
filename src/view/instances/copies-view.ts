// All the copies of one mesh that are reached through the same prototypes: a draw call for each of its parts.

import type { Material, Object3D } from 'three';
import type { GeometryPart } from '../../geometry/part.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import type { Level, MeshCopies } from '../../scene/drawables/flatten.ts';
import type { ShownCopies } from '../drawable-view.ts';
import type { MaterialBinding } from '../material-binding.ts';
import type { Resources } from '../resources.ts';
import { ShownShape } from '../shown-shape.ts';
import { elementsOfCopies } from './copy-elements.ts';
import { CopyMatrices } from './copy-matrices.ts';
import { DrawCall, watchMaterial } from './draw-call.ts';
import { MIRROR_X, type MatrixList } from './matrix-list.ts';
import type { PlacedSet } from './placer.ts';

/** A draw call, with the place of its matrices among the sides. */
interface Bound {
  readonly call: DrawCall;
  readonly side: number;
  readonly binding: MaterialBinding;
}

export class CopiesView {
  private readonly shape = new ShownShape();
  private readonly matrices = new CopyMatrices();
  private calls = new Map<string, DrawCall>();
  private bound: Bound[] = [];
  private levels: readonly Level<PlacedSet>[] = [];

  /** `index` is its place among those of its item. `onOtherMaterial` hears that what the card deforms was drawn undeformed. */
  constructor(
    private readonly parent: Object3D,
    private readonly index: number,
    private readonly onOtherMaterial: () => void,
  ) {}

  update(
    item: DrawnItem,
    { mesh, levels }: MeshCopies<PlacedSet>,
    resources: Resources,
  ): ShownCopies[] {
    const { shape, matrices, calls: earlier } = this;
    const parts = shape.update(mesh);
    const { deformation } = shape;
    const hasOwnBuffers = deformation || mesh.item.isTimed(mesh.item.contentPath);
    const sources = levels.map(({ set }) => set.source);
    const shown: ShownCopies[] = [];
    matrices.update(levels);
    this.calls = new Map();
    this.bound = [];
    this.levels = levels;
    matrices.sides.forEach((side, isMirrored) =>
      parts.forEach(({ part, material }, partIndex) => {
        const key = `${isMirrored} ${partIndex} ${part.topology} ${!deformation}`;
        let call = earlier.get(key);
        if (!call && matrices.isSplit && !side.count) return;
        earlier.delete(key);
        if (!call?.canShow(side)) call = this.createCall(side, part, call);
        this.calls.set(key, call);

        const object = call.mesh;
        const use = part.topology === 'triangles' ? 'copies' : 'copied strokes';
        const binding = resources.binding(
          item.evaluator,
          material,
          use,
          `${this.index} ${key} ${item.id}`,
        );
        const bound = binding.bind(part, deformation?.shader);
        const geometry = resources.geometry(bound.part, hasOwnBuffers ? object : undefined);
        if (hasOwnBuffers || geometry !== object.geometry) call.forgetBounds();
        Object.assign(object, { geometry, material: bound.material }, binding.shadows);
        deformation?.attach(object, partIndex);
        call.deformation = deformation;
        object.matrix.fromArray(levels[0].set.matrix ?? IDENTITY);
        if (isMirrored) object.matrix.multiply(MIRROR_X);
        object.matrixWorldNeedsUpdate = true;

        const written = call.elementsOf;
        const isWritten =
          written?.material === bound.material &&
          sources.every((source, at) => source === written.sources[at]);
        const entry = { call, side: isMirrored, binding };
        this.bound.push(entry);
        if (call.follow() || !isWritten) this.writeElements(entry);
        call.elementsOf = { material: bound.material, sources };
        if (!partIndex)
          shown.push({
            copies: object,
            get geometry() {
              return mesh.geometry;
            },
          });
      }),
    );
    for (const call of earlier.values()) call.dispose();
    return shown;
  }

  /** For when its sets have been placed anew, and nothing else has changed. Says whether its draw calls can show them. */
  advance(): boolean {
    const { matrices } = this;
    matrices.update(this.levels);
    // A side that had no copies may have no call.
    const isShown = ({ count }: MatrixList, at: number): boolean =>
      !count || this.bound.some(({ side }) => side === at);
    if (matrices.isSplit && !matrices.sides.every(isShown)) return false;
    for (const entry of this.bound) {
      const side = matrices.sides.at(entry.side);
      if (!side || !entry.call.canShow(side)) return false;
      if (entry.call.follow()) this.writeElements(entry);
    }
    return true;
  }

  dispose(): void {
    for (const call of this.calls.values()) call.dispose();
    this.calls.clear();
    this.shape.dispose();
  }

  private createCall(list: MatrixList, part: GeometryPart, earlier?: DrawCall): DrawCall {
    const call = new DrawCall(list, part, this.parent, earlier);
    const deforming = (): Material | undefined => call.deformation && call.elementsOf?.material;
    watchMaterial(call.mesh, deforming, this.onOtherMaterial);
    return call;
  }

  private writeElements({ side, binding }: Bound): void {
    const { sides, isSplit } = this.matrices;
    const list = sides[side];
    binding.writeElements(elementsOfCopies(this.levels, list.count, isSplit ? list : undefined));
  }
}
