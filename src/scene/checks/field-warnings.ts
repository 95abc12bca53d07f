// Finds the inputs that a field takes out of their range, and those of materials where it is not finite,
// by probing each on the elements that it is now read for.

import { cached } from '../../core/arrays.ts';
import { cloudElements, vertexElements, type Elements } from '../../fields/elements.ts';
import { partsOf } from '../../geometry/bins.ts';
import { BORN, type Cloud, type Particles } from '../../geometry/cloud.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import type { GeometryPart } from '../../geometry/part.ts';
import type { Surface } from '../../geometry/surface.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { slotVaries } from '../../graph/plan/fields.ts';
import { slotsOf, type Diagnostic, type PlacedItem } from '../../graph/plan/graph.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import type { Deformer } from '../../kit/deformer.ts';
import type { DrawsGeometry, DrawsPoints } from '../../kit/draws.ts';
import { drawsOf } from '../../kit/draws.ts';
import { materialOfPart, type Material } from '../../kit/material.ts';
import type { Port } from '../../kit/ports.ts';
import { requirePort, typeOf } from '../../kit/registry.ts';
import { membersOf } from '../../simulate/particles/filter-capture.ts';
import { solverOf } from '../../simulate/node-solver.ts';
import { ParticleSolver } from '../../simulate/particles/solver.ts';
import { DrawnItem } from '../drawables/drawn-item.ts';
import { FieldProbe, someOf, type VaryingInput } from './field-probe.ts';

const isRanged = ({ role, width, spec }: Port): boolean =>
  role !== 'output' && width === 1 && Boolean(spec.range ?? spec.clampsTo);

const searchOf = cached((evaluator: Evaluator) => new Search(evaluator));

/** It looks only at the meshes and particles that are up to date, and so runs no costly node (E5). */
export function fieldWarningsIn(evaluator: Evaluator): Diagnostic[] {
  return evaluator.plan.samples.size ? searchOf(evaluator).run() : [];
}

class Search {
  /** By item whose inputs are read for each element: the inputs that are tried for it. */
  private readonly varying = new Map<string, VaryingInput[]>();
  /** The items that may have elements. */
  private readonly owners: PlacedItem[] = [];
  private readonly probes = new Map<string, FieldProbe>();
  private readonly found = new Map<string, Diagnostic>();

  constructor(private readonly evaluator: Evaluator) {
    for (const placed of evaluator.plan.items.values()) {
      const { item } = placed;
      if (!item.links.size) continue;
      const inputs = [...varyingBehind(evaluator, placed), ...shadedInputsOf(evaluator, placed)];
      if (inputs.length) this.varying.set(item.id, inputs);
      if (inputs.length || drawsOf(typeOf(item))) this.owners.push(placed);
    }
  }

  run(): Diagnostic[] {
    this.found.clear();
    for (const placed of this.varying.size ? this.owners : []) {
      const draws = drawsOf(typeOf(placed.item));
      if (draws?.kind === 'geometry') this.tryMesh(placed, draws);
      // A mesh's geometry only passes through it, to its deformers.
      if (draws?.kind !== 'geometry' || !draws.undeformed) this.tryOperation(placed);
      if (draws?.kind === 'points') this.tryParticles(placed, draws);
    }
    return [...this.found.values()];
  }

  private tryMesh(placed: PlacedItem, draws: DrawsGeometry): void {
    const mesh = new DrawnItem(this.evaluator, placed, draws);
    const shape = this.current<Geometry>(placed, mesh.contentPath ?? draws.geometry);
    if (!shape) return;
    const matrix = mesh.worldMatrix();
    const { undeformed, material, partMaterials } = draws;
    if (undeformed) {
      const deformers = mesh.read<(Deformer | null)[]>(undeformed.deformers);
      this.tryOn(
        deformers.flatMap((deformer) => deformer?.item ?? []),
        () => verticesOf(partsOf(mesh.read(undeformed.source)), matrix),
      );
    }

    const whole = material ? mesh.read<Material | null>(material) : null;
    const byPart = partMaterials ? mesh.read<Material[]>(partMaterials) : [];
    const mayVary = (own: Material): boolean =>
      Boolean(own.byTag) || this.itemsOf(own).some((id) => this.varying.has(id));
    for (const part of [whole ?? [], byPart].flat().some(mayVary) ? partsOf(shape) : [])
      this.tryOn(this.itemsOf(materialOfPart(part, whole, byPart)), () =>
        verticesOf([part], matrix),
      );
  }

  /** Such as a scatter, which reads its density on the shape that it is given. */
  private tryOperation(placed: PlacedItem): void {
    const { channels } = placed.layout;
    const given = channels.find(
      ({ role, type }) => role === 'input' && (type === 'geometry' || type === 'surface'),
    );
    const result = channels.find(
      ({ role, type }) => role === 'output' && (type === 'geometry' || type === 'particles'),
    );
    if (!given || !result || !this.current(placed, result.path)) return;
    this.tryOn([placed.item.id], () => {
      const value = this.read<Geometry | Surface | null>(placed, given.path);
      if (!value) return [];
      const { geometry, matrix } =
        'geometry' in value ? value : { geometry: value, matrix: IDENTITY };
      return verticesOf(partsOf(geometry), matrix);
    });
  }

  private tryParticles(source: PlacedItem, draws: DrawsPoints): void {
    const particles = this.current<Particles>(source, draws.particles);
    if (!particles) return;
    const material = draws.material && this.read<Material | null>(source, draws.material);
    if (material) this.tryOn(this.itemsOf(material), () => [particlesOf(particles.cloud())]);
    if (solverOf(source.item) !== ParticleSolver) return;
    const seed = this.read<number>(source, 'seed');
    const { fps } = this.evaluator.version.document.settings;
    for (const { placed, passes } of membersOf(this.evaluator, source)) {
      if (!this.varying.has(placed.item.id) || !this.read(placed, 'enable')) continue;
      const isAtBirth =
        passes.some(({ kind }) => kind === 'newParticle') &&
        !passes.some(({ stage }) => stage === 'post');
      const cloud = particles.cloud();
      const all = isAtBirth ? birthsOf(cloud, 1 / fps) : [particlesOf(cloud)];
      this.tryOn([placed.item.id], () => all, seed);
    }
  }

  /** A material's own, and its component shaders. */
  private itemsOf({ item }: Material): string[] {
    const placed = item === null ? undefined : this.evaluator.plan.items.get(item);
    if (!placed) return [];
    const hasShaders = placed.item.links.has('shaders');
    return [placed.item.id, ...(hasShaders ? this.read<string[]>(placed, 'shaders') : [])];
  }

  private tryOn(items: readonly string[], elementsOf: () => Elements[], seed = 0): void {
    const inputs = items.flatMap((id) => this.varying.get(id) ?? []);
    const all = inputs.length ? elementsOf() : [];
    for (const input of inputs) {
      const item = input.placed.item.id;
      const channel = input.leaf.whole.path;
      for (const elements of all) {
        const message = this.probeOf(input, seed).warningFor(elements);
        if (message)
          this.found.set(`${item}:${channel} ${message}`, {
            severity: 'warning',
            item,
            channel,
            message,
          });
      }
    }
  }

  private probeOf(input: VaryingInput, seed: number): FieldProbe {
    const key = `${input.placed.base + input.leaf.index} ${input.fault} ${seed}`;
    const probe = this.probes.get(key) ?? new FieldProbe(this.evaluator, input, seed);
    this.probes.set(key, probe);
    return probe;
  }

  private read<T>(placed: PlacedItem, path: string): T {
    return this.evaluator.read(placed, requirePort(placed.item, path)) as T;
  }

  /** Nothing, if a costly node would have to run for it. */
  private current<T>(placed: PlacedItem, path: string): T | null {
    const { evaluator } = this;
    const [slot] = slotsOf(placed, requirePort(placed.item, path));
    return evaluator.isCurrent(evaluator.plan.root[slot])
      ? this.read<T | null>(placed, path)
      : null;
  }
}

/** An item's own inputs that are read for each element, and those of the nodes that they are wired from. */
function varyingBehind({ plan }: Evaluator, start: PlacedItem): VaryingInput[] {
  const inputs = new Map<number, VaryingInput>();
  const note = (placed: PlacedItem, leaf?: Port): void => {
    const slot = placed.base + (leaf?.index ?? 0);
    // One that follows its own sample has no wire.
    if (leaf && !plan.samples.has(slot) && slotVaries(plan, plan.root[slot]))
      inputs.set(slot, { placed, leaf, fault: 'outOfRange' });
  };
  for (const leaf of start.layout.leaves) if (leaf.spec.mayVary) note(start, leaf);
  for (const slot of inputs.keys()) {
    const operation = plan.operations[plan.producer[plan.root[slot]]];
    for (const arg of operation?.args ?? [])
      note(operation.owner, operation.owner.layout.leaves[arg - operation.owner.base]);
  }
  return [...inputs.values()].filter(({ leaf }) => isRanged(leaf));
}

/** Deformers, modeling nodes and particle filters report a number that is not finite as they run. */
function shadedInputsOf({ plan }: Evaluator, placed: PlacedItem): VaryingInput[] {
  const { item, layout } = placed;
  const isMaterial = layout.channels.some(
    ({ role, type }) => role === 'output' && type === 'material',
  );
  if (!isMaterial && !typeOf(item)?.shader) return [];
  const varies = (slot: number): boolean => slotVaries(plan, plan.root[slot]);
  return layout.channels
    .filter((port) => port.spec.mayVary && slotsOf(placed, port).some(varies))
    .map(({ leaves }) => ({ placed, leaf: leaves[0], fault: 'notFinite' }));
}

const verticesOf = (parts: readonly GeometryPart[], matrix: readonly number[]): Elements[] =>
  parts.map((part) => someOf(vertexElements(part, matrix)));

const particlesOf = (cloud: Cloud, first = 0): Elements => someOf(cloudElements(cloud), first);

/** What is still known of how particles were born: the id of each, and the place of those younger than `age`. */
function birthsOf(cloud: Cloud, age: number): Elements[] {
  const births = cloud.columns.get(BORN) ?? [];
  let first = cloud.count;
  while (first && cloud.time - births[first - 1] < age) first--;
  const only = (pattern: RegExp, { count, column }: Elements): Elements => ({
    count,
    column: (sample) => (pattern.test(sample) ? column(sample) : undefined),
  });
  return [
    only(/^id$/, particlesOf(cloud)),
    only(/^(id$|(pos|objectPos|restPos)\.)/, particlesOf(cloud, first)),
  ];
}
