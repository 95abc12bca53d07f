// The evaluated scene as things to draw. The viewport and the exporters both read it, so they agree
// on what each kind of item means, and neither reads the other.

import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import { partsOf } from '../geometry/bins.ts';
import { EMPTY_CLOUD, type Cloud, type Particles } from '../geometry/cloud.ts';
import type { Geometry } from '../geometry/geometry.ts';
import type { GeometryPart } from '../geometry/part.ts';
import { materialOfPart, type Material } from '../kit/material.ts';
import { requirePort } from '../kit/registry.ts';
import { roleOf, type Role } from '../kit/roles.ts';
import type { PlacedItem } from '../graph/plan/graph.ts';

export { roleOf, type Role };

export interface Lens {
  readonly orthographic: boolean;
  /** From the bottom of the picture to its top: an angle, or for an orthographic camera a length. */
  readonly height: number;
  /** 0 leaves the shape of the picture to the viewer. */
  readonly aspect: number;
  readonly near: number;
  /** Infinity if nothing is too far. */
  readonly far: number;
}

export interface Glow {
  readonly color: readonly number[];
  readonly intensity: number;
  /** 0 if the light has no limit. */
  readonly range: number;
  readonly innerAngle: number;
  readonly outerAngle: number;
}

export class Actor {
  constructor(
    readonly evaluator: Evaluator,
    readonly placed: PlacedItem,
    readonly role: Role,
  ) {}

  get id(): string {
    return this.placed.item.id;
  }

  /** The channel's value, within its range. */
  read<T = number>(path: string): T {
    const port = requirePort(this.placed.item, path);
    const value = this.evaluator.read(this.placed, port);
    const { range } = port.spec;
    if (!range) return value as T;
    const limit = (x: unknown): number => Math.min(Math.max(x as number, range[0]), range[1]);
    return (Array.isArray(value) ? value.map(limit) : limit(value)) as T;
  }

  isTimed(...paths: string[]): boolean {
    const { evaluator, placed } = this;
    return paths.some((path) => evaluator.isTimed(placed, requirePort(placed.item, path)));
  }

  /** The channel of a mesh that holds what is shown. Without deformers it does not depend on the mesh's place. */
  get shapePath(): string {
    return this.placed.item.links.has('deformers') ? 'shape' : 'geometry';
  }

  shape(): Geometry | null {
    return this.read<Geometry | null>(this.shapePath);
  }

  /** The parts of a mesh's shape, and a material for each. */
  surface(geometry = this.shape()): { parts: GeometryPart[]; materials: Material[] } {
    const whole = this.read<Material | null>('material');
    const byPart = this.read<Material[]>('partMaterials');
    const parts = geometry ? partsOf(geometry) : [];
    return { parts, materials: parts.map((part) => materialOfPart(part, whole, byPart)) };
  }

  /** The particles of a source or a replicator. */
  cloud(): Cloud {
    return this.read<Particles | null>('particles')?.cloud() ?? EMPTY_CLOUD;
  }

  lens(): Lens {
    const orthographic = this.read<string>('projection') === 'orthographic';
    const angle = 2 * Math.atan2(this.read('filmHeight') / 2, this.read('focalLength'));
    const near = Math.max(this.read('near'), orthographic ? 0 : 1e-6);
    const far = this.read('far');
    return {
      orthographic,
      height: orthographic ? this.read('viewHeight') : angle,
      aspect: this.read('aspect'),
      near,
      far: far > near ? far : Infinity,
    };
  }

  /** What a light gives off. */
  glow(): Glow {
    const isSpot = this.role === 'spotLight';
    const outerAngle = isSpot ? this.read('outerAngle') : 0;
    return {
      color: this.read<number[]>('color'),
      intensity: this.read('intensity'),
      range: isSpot || this.role === 'pointLight' ? this.read('range') : 0,
      innerAngle: isSpot ? Math.min(this.read('innerAngle'), outerAngle * 0.9999) : 0,
      outerAngle,
    };
  }
}

/** Particles that another item has taken over have no actor of their own. */
export function actorsOf(evaluator: Evaluator): Actor[] {
  const roles = new Map<string, Role | undefined>();
  const actors: Actor[] = [];
  const taken = new Set<string>();
  for (const placed of evaluator.plan.items.values()) {
    const { item } = placed;
    if (!roles.has(item.type)) roles.set(item.type, roleOf(item));
    const role = roles.get(item.type);
    if (role) actors.push(new Actor(evaluator, placed, role));
    if (role || !item.bypassed) for (const id of takenOverBy({ evaluator, placed })) taken.add(id);
  }
  return actors.filter(({ id, role }) => role !== 'points' || !taken.has(id));
}

/** The ids of the sources that an item shows in their place. */
export function takenOverBy({
  evaluator: { plan },
  placed: { item, layout, base },
}: Pick<Actor, 'evaluator' | 'placed'>): string[] {
  if (!item.links.size) return [];
  // The plan knows where a wire starts, however many assemblies it passes through.
  return [...item.links.keys()].flatMap((path) => {
    const port = layout.ports.get(path);
    return (
      (port?.spec.takesOver &&
        plan.operations[plan.producer[plan.root[base + port.index]]]?.owner.item.id) ||
      []
    );
  });
}
