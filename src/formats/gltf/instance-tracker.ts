// Follows the instances of one item through time. A replicator's prototypes keep their order, but a geometry may
// gain, lose and reorder its own, so those are recognised by their shapes.

import { partsOf } from '../../geometry/bins.ts';
import { countOf, type Geometry } from '../../geometry/geometry.ts';
import { keyOfShape } from '../../geometry/shape-keys.ts';
import type { InstancesDrawable, InstanceSet, Piece } from '../../scene/drawables/drawable.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { drawablesOf } from '../../scene/drawables/list.ts';
import { POSING, setsOf } from '../../scene/drawables/replicas.ts';

type Prototype = readonly Piece[];

/** What an item has at one time, by the index of each prototype among all that it has had. */
interface Current {
  readonly revision: number;
  readonly sets: (InstanceSet | undefined)[];
  readonly prototypes: (Prototype | undefined)[];
}

const instancesAmong = (pieces: Prototype = []): InstancesDrawable | undefined =>
  pieces.map(({ drawable }) => drawable).find((drawable) => drawable.kind === 'instances');

/** Of a prototype's own mesh, or if it has none, of those nested in it. */
function keyOf(pieces: Prototype, keyOfMesh: (geometry: Geometry) => string): string {
  const [first] = pieces.map(({ drawable }) => drawable);
  if (first?.kind === 'instances') return `(${keyOf(first.prototypes[0], keyOfMesh)})`;
  const tags = first ? partsOf(first.geometry).map(({ tag }) => tag) : [];
  return JSON.stringify([first && keyOfMesh(first.geometry), pieces.length, tags]);
}

const exactKey = (pieces: Prototype): string => keyOf(pieces, keyOfShape);
const topologyKey = (pieces: Prototype): string =>
  keyOf(pieces, (mesh) => `${countOf(mesh, 'point')} ${countOf(mesh, 'corner')}`);

export class InstanceTracker {
  /** All that it has had at the times when it was asked, each as it first was. */
  readonly prototypes: Prototype[] = [];
  /** Whether a geometry's prototype has been seen in another shape than its first. */
  hasReshaped = false;
  private current?: Current;

  private constructor(
    readonly item: DrawnItem,
    private readonly find: () => InstancesDrawable | undefined,
  ) {}

  /** The evaluator must stand at the start of the range. */
  static of(item: DrawnItem): InstanceTracker {
    const find = (isForAllTimes = false): InstancesDrawable | undefined =>
      drawablesOf(item, isForAllTimes).find((drawable) => drawable.kind === 'instances');
    const tracker = new InstanceTracker(item, find);
    if (tracker.isReplicator) tracker.prototypes.push(...(find(true)?.prototypes ?? []));
    return tracker;
  }

  get isReplicator(): boolean {
    return this.item.draws.kind === 'replicas';
  }

  get isTimed(): boolean {
    return this.item.isTimed(this.item.contentPath, ...(this.isReplicator ? POSING : []));
  }

  /** At the evaluator's time, by prototype. */
  sets(): readonly (InstanceSet | undefined)[] {
    return this.now().sets;
  }

  /** Follows the instances that are a piece of one of the prototypes. */
  nested(prototype: number, { drawable, top }: Piece): InstanceTracker {
    if (top) return InstanceTracker.of(drawable.item);
    return new InstanceTracker(this.item, () => instancesAmong(this.now().prototypes[prototype]));
  }

  private now(): Current {
    const { revision } = this.item.evaluator;
    if (this.current?.revision === revision) return this.current;
    const drawable = this.find();
    const prototypes = drawable?.prototypes ?? [];
    const indexes = this.isReplicator ? [...prototypes.keys()] : this.recognise(prototypes);
    const current: Current = { revision, sets: [], prototypes: [] };
    (drawable ? setsOf(drawable) : []).forEach((set, at) => {
      current.sets[indexes[at]] = set;
      current.prototypes[indexes[at]] = prototypes[at];
    });
    this.current = current;
    return current;
  }

  /** Each is the known one of the same shape, or else of the same topology, or else a new one. */
  private recognise(prototypes: readonly Prototype[]): number[] {
    const indexes: (number | undefined)[] = [];
    for (const keyFor of [exactKey, topologyKey]) {
      const taken = new Set(indexes);
      const free = new Map<string, number[]>();
      this.prototypes.forEach((pieces, index) => {
        if (taken.has(index)) return;
        const key = keyFor(pieces);
        const same = free.get(key) ?? [];
        same.push(index);
        free.set(key, same);
      });
      prototypes.forEach((pieces, at) => {
        if (indexes[at] !== undefined) return;
        indexes[at] = free.get(keyFor(pieces))?.shift();
        if (keyFor === topologyKey && indexes[at] !== undefined) this.hasReshaped = true;
      });
    }
    return prototypes.map((pieces, at) => indexes[at] ?? this.prototypes.push(pieces) - 1);
  }
}
