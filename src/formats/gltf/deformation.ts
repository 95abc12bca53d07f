// What a mesh's deformers amount to in glTF. A skin at the top of the stack, and morphs just under it,
// stay what they are. Whatever else changes becomes a sequence: a morph target for each frame.

import { deform } from '../../fields/deformer-stack.ts';
import { mat4 } from '../../core/vec.ts';
import { CLOSED, KIND, moved, type Geometry } from '../../geometry/geometry.ts';
import { hasMesh } from '../../geometry/instances.ts';
import { realized } from '../../geometry/realize.ts';
import { keyOfShape } from '../../geometry/shape-keys.ts';
import { reversed } from '../../geometry/transform.ts';
import type { Deformer, Displacer, Joint } from '../../kit/deformer.ts';
import type { DrawsGeometry } from '../../kit/draws.ts';
import { Field } from '../../kit/field.ts';
import { TIME_SLOT } from '../../graph/plan/graph.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { areEqual } from './bake.ts';
import { isExportedAttribute } from './export-attributes.ts';
import { isFixedStack } from './fixed-stack.ts';
import { keepHandedness } from './handedness.ts';
import type { Lanes } from './keyed-sampler.ts';
import { frameTimesIn } from './sample-times.ts';
import { isSkinMirrored } from './skin-space.ts';
import type { Take, Takes } from './takes.ts';

const MAX_TARGETS = 1000;
const MAX_SEQUENCE_BYTES = 256e6;
/** A position and a normal. */
const BYTES_A_POINT = 24;
const INSIDE_OUT =
  'the joints of these are mirrored for only part of the range, so they are inside out for some of it; key the mirror on a parent of both mesh and joints';

export interface Target {
  readonly name: string;
  readonly shape: Geometry;
  /** The map of offsets that came with a morph's normals. */
  readonly normals?: Float32Array;
}

export interface Deformation {
  readonly base: Geometry | null;
  readonly targets: readonly Target[];
  /** As the evaluator stands now. */
  weights(): number[];
  /** Given where the weights are the morphs' strengths. */
  readonly direct?: Lanes;
  readonly skin?: { readonly joints: readonly Joint[]; readonly normalize: boolean };
}

const isKind = ({ method }: Deformer, kind: Displacer['exportsAs']): boolean =>
  'exportsAs' in method && method.exportsAs === kind;

const isPlainMorph = (deformer: Deformer): boolean =>
  isKind(deformer, 'morph') && deformer.falloff.constant !== undefined;

function isPlainSkin(deformer: Deformer): boolean {
  const { falloff, weightMap, inputs } = deformer;
  if (!isKind(deformer, 'skin') || falloff.constant?.[0] !== 1 || weightMap) return false;
  const joints = inputs.joints as Joint[];
  return (
    joints.length > 0 &&
    joints.every(({ world }) => world) &&
    new Set(joints.map(({ item }) => item)).size === joints.length
  );
}

/** A key for everything about a stack that glTF cannot animate, which must therefore stay the same. */
function outlineOf(stack: readonly Deformer[]): string {
  return JSON.stringify(
    stack.map((deformer) => {
      const { item, weightMap, inputs } = deformer;
      if (isPlainMorph(deformer)) return [item, weightMap, inputs.map];
      return isPlainSkin(deformer)
        ? [item, inputs.normalize, (inputs.joints as Joint[]).map(({ map, bind }) => [map, bind])]
        : item;
    }),
  );
}

const haveSamePolygons = (a: Geometry, b: Geometry): boolean =>
  a.points.length === b.points.length &&
  areEqual(a.polygons.starts, b.polygons.starts) &&
  areEqual(a.polygons.corners, b.polygons.corners);

const haveSameMaps = (a: Geometry, b: Geometry): boolean =>
  a.maps.every(
    ({ kind, values }, at) =>
      !/^(uv|color|tag)$/.test(kind) || areEqual(values, b.maps[at]?.values ?? []),
  );

/** Of the attributes that are written under their own names. */
const haveSameData = (a: Geometry, b: Geometry): boolean =>
  a.maps.every(
    (map, at) =>
      !isExportedAttribute(map) ||
      map === b.maps[at] ||
      areEqual(map.values, b.maps[at]?.values ?? []),
  );

export class Deformations {
  /** Whether its geometry has been seen to hold instances that stay instances. */
  hasInstances = false;
  /** Deformers turn instances into a mesh. */
  private readonly realizes: boolean;
  private readonly frames: [take: Take, time: number][];

  constructor(
    private readonly takes: Takes,
    private readonly owner: DrawnItem,
    private readonly draws: DrawsGeometry,
    private readonly omit: (cause: string) => void,
  ) {
    this.realizes = this.stack().length > 0 && !this.shown()?.instances?.length;
    this.frames = owner.isTimed(owner.contentPath)
      ? takes.all.flatMap((take) =>
          frameTimesIn(take.range).map((time): [Take, number] => [take, time]),
        )
      : [];
  }

  /** The evaluator must stand at the start of the scene, and is left there. */
  find(): Deformation {
    const { owner } = this;
    const stack = this.stack();
    const outline = outlineOf(stack);
    const source = this.source();
    const { undeformed } = this.draws;
    const isFixed = !undeformed || isFixedStack(owner, undeformed.deformers, stack);
    const isSteady = isFixed || this.holdsThroughout(() => outlineOf(this.stack()) === outline);
    // A skinned mesh ignores its node, so scaling that to nothing would not hide it.
    const maySkin =
      !owner.isTimed(owner.visiblePort?.path) &&
      !source?.polygons.kinds?.some((kind) => kind % CLOSED > KIND.polyline);
    const top = stack.at(-1);
    const skin =
      isSteady && maySkin && top && isPlainSkin(top) && this.suitsMirrors(top)
        ? (top.inputs as Deformation['skin'])
        : undefined;
    const end = stack.length - Number(skin !== undefined);
    let first = end;
    while (isSteady && first && isPlainMorph(stack[first - 1])) first--;

    const under = (count: number): Geometry | null => {
      const geometry = this.source();
      return (
        geometry &&
        deform(geometry, this.stack().slice(0, isSteady ? count : undefined), owner.worldMatrix())
      );
    };
    const base = under(first);
    const isUnchanged = (): boolean => {
      const shape = under(first);
      return (
        shape === base ||
        (!!shape &&
          !!base &&
          areEqual(shape.points, base.points) &&
          haveSamePolygons(shape, base) &&
          haveSameMaps(shape, base) &&
          haveSameData(shape, base))
      );
    };
    const isBare = isSteady && first === 0 && undeformed && !owner.isTimed(undeformed.source);
    const isStill = isBare || this.holdsThroughout(isUnchanged);
    return {
      skin,
      ...(isStill ? this.morphs(base, first, end, isFixed) : this.sequence(() => under(end))),
    };
  }

  /** Whether some points of the mesh as it is shown ever lie elsewhere than those of `base` do. */
  departsFrom(base: Geometry, pointsOf: (shape: Geometry) => Float32Array): boolean {
    const own = pointsOf(base);
    const slack = 1e-5 * own.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    const stays = (): boolean => {
      const points = pointsOf(this.shown() ?? base);
      return points === own || points.every((x, at) => Math.abs(x - own[at]) <= slack);
    };
    return !stays() || !this.holdsThroughout(stays);
  }

  /**
   * The faces of a skin cannot turn round when a mirror comes or goes. Those of a sequence do, if its node
   * is mirrored at the same time, and then the mesh is better off as one.
   */
  private suitsMirrors(skin: Deformer): boolean {
    const items = (skin.inputs.joints as Joint[]).map(({ item }) => item);
    if (keepHandedness(this.takes, [this.owner.id, ...items])) return true;
    const world = (): readonly number[] => this.owner.worldMatrix();
    const isMirrored = (): boolean =>
      isSkinMirrored(world(), this.stack().at(-1)?.inputs.joints as Joint[]);
    if (this.staysSame(isMirrored)) return true;
    if (this.staysSame(() => isMirrored() === mat4.mirrors(world()))) return false;
    this.omit(INSIDE_OUT);
    return true;
  }

  private staysSame(valueNow: () => boolean): boolean {
    const atFirst = valueNow();
    return this.holdsThroughout(() => valueNow() === atFirst);
  }

  stack(): Deformer[] {
    const { undeformed } = this.draws;
    return undeformed ? this.owner.read<Deformer[]>(undeformed.deformers) : [];
  }

  private shown(): Geometry | null {
    return this.owner.read(this.owner.contentPath ?? this.draws.geometry);
  }

  /** The mesh under the deformers, or null if the geometry has none. */
  private source(): Geometry | null {
    const { undeformed, geometry: path } = this.draws;
    const geometry = this.owner.read<Geometry | null>(undeformed?.source ?? path);
    if (geometry && this.realizes) return realized(geometry);
    if (geometry?.instances?.length) this.hasInstances = true;
    return geometry && hasMesh(geometry) ? geometry : null;
  }

  private holdsThroughout(test: (frame: number) => boolean, frames = this.frames): boolean {
    const { takes } = this;
    const holds = frames.every(([take, time], frame) => {
      if (takes.shown !== take) takes.show(take);
      takes.evaluator.setTime(time);
      return test(frame);
    });
    if (frames.length) takes.show(takes.seen);
    return holds;
  }

  private morphs(base: Geometry | null, first: number, end: number, isFixed: boolean): Deformation {
    const targets = this.stack()
      .slice(first, base ? end : 0)
      .map((morph): Target => {
        const name = morph.inputs.map as string;
        const whole = {
          ...morph,
          item: `${morph.item} in full`,
          falloff: new Field([1]),
          inputs: { ...morph.inputs, strength: 1 },
        };
        const own = base?.maps.find((map) => map.kind === 'morphNormal' && map.name === name);
        return {
          name,
          shape: deform(base as Geometry, [whole], this.owner.worldMatrix()),
          normals: morph.weightMap || base?.rest ? undefined : own?.values,
        };
      });
    const weights = (): number[] =>
      this.stack()
        .slice(first, end)
        .map(({ inputs, falloff }) => (inputs.strength as number) * (falloff.constant?.[0] ?? 1));
    const { evaluator } = this.owner;
    const morphs = this.stack().slice(first, end);
    const lanes = morphs.flatMap(({ item, falloff }) => {
      const placed = evaluator.plan.items.get(item);
      return placed && falloff.constant?.[0] === 1
        ? { item: { evaluator, placed }, path: 'strength' }
        : [];
    });
    const isDirect = isFixed && lanes.length === morphs.length;
    return { base, targets, weights, direct: isDirect ? { lanes } : undefined };
  }

  private sequence(shapeNow: () => Geometry | null): Deformation {
    const { takes, omit } = this;
    const base = shapeNow();
    const room = Math.min(
      MAX_TARGETS,
      Math.floor(MAX_SEQUENCE_BYTES / ((BYTES_A_POINT * (base?.points.length ?? 3)) / 3)),
    );
    const stride = Math.ceil(this.frames.length / Math.max(room, 2));
    const isEnd = (at: number): boolean =>
      [-1, 1].some((side) => this.frames[at + side]?.[0] !== this.frames[at][0]);
    const frames = this.frames.filter((_, at) => at % stride === 0 || isEnd(at));

    const targets: Target[] = [];
    const numbers = new Map(base ? [[keyOfShape(base), -1]] : []);
    const played = new Map<Take, [time: number, target: number][]>(
      takes.all.map((take) => [take, []]),
    );
    const fits = this.holdsThroughout((frame) => {
      let shape = shapeNow();
      if (shape && base && !shape.isReversed !== !base.isReversed) {
        omit(INSIDE_OUT);
        shape = reversed(shape);
      }
      if (!shape || !base || !haveSamePolygons(shape, base)) return false;
      if (!haveSameMaps(shape, base))
        omit('UVs, colours and tags that change are as at the start of the range');
      if (!haveSameData(shape, base))
        omit('attributes that change are as at the start of the range');
      const own = moved(base, shape.points);
      if (!numbers.has(keyOfShape(own)))
        numbers.set(
          keyOfShape(own),
          targets.push({ name: `frame ${targets.length + 1}`, shape: own }) - 1,
        );
      played
        .get(frames[frame][0])
        ?.push([frames[frame][1], numbers.get(keyOfShape(own)) as number]);
      return true;
    }, frames);
    if (!fits) omit('geometry whose polygons change is as at the start of the range');
    else if (stride > 1)
      omit(`to keep the file small, deformation is taken only once in ${stride} frames`);

    const weights = (): number[] => {
      const list = played.get(takes.shown) ?? played.get(takes.seen) ?? [];
      const time = takes.evaluator.readSlot(TIME_SLOT) as number;
      const at = Math.max(
        list.findLastIndex(([own]) => own <= time),
        0,
      );
      const [[from, before], [to, after] = [Infinity, before]] = list.slice(at, at + 2);
      const share = before === after ? 0 : Math.max((time - from) / (to - from), 0);
      return targets.map((_, target) =>
        target === before ? 1 - share : target === after ? share : 0,
      );
    };
    return { base, targets: fits ? targets : [], weights };
  }
}
