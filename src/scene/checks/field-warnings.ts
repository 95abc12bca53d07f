// Finds the inputs that a field takes out of their range, and those of materials where it is not finite. Loops
// and shaders cannot afford to say so, so it is run again here, unclamped, on some of the elements that it now has.

import { clampMessage } from '../../graph/evaluate/clamps.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { partsOf } from '../../geometry/bins.ts';
import { BORN, type Cloud, type Particles } from '../../geometry/cloud.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { vertexCount, type GeometryPart } from '../../geometry/part.ts';
import type { Surface } from '../../geometry/surface.ts';
import { fallibleOf } from '../../kernel/graph.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import { random } from '../../kernel/noise.ts';
import { add } from '../../kernel/scalar.ts';
import type { Deformer } from '../../kit/define-deformer.ts';
import { NOT_FINITE } from '../../kit/field.ts';
import { materialOfPart, type Material } from '../../kit/material.ts';
import type { Port } from '../../kit/ports.ts';
import { isA, requirePort, typeOf } from '../../kit/registry.ts';
import { slotVaries } from '../../graph/plan/fields.ts';
import { slotsOf, type Diagnostic, type PlacedItem } from '../../graph/plan/graph.ts';
import { Batch, fillFrom } from '../../fields/batch.ts';
import { attributesOf } from '../../shade/canvas.ts';
import { Fields } from '../../fields/channel-fields.ts';
import { featureOf } from '../../fields/samples.ts';
import { membersOf } from '../../simulate/cast.ts';

/** Of one mesh part or cloud. They are spread evenly over it. */
const MOST_TRIED = 4096;
/** What single precision may add to a result that lies on a bound. */
const ROUNDING = 1e-4;

/** An input whose value differs from one element to the next. */
interface Varying {
  readonly placed: PlacedItem;
  readonly leaf: Port;
  /** What is looked for. `notFinite` covers the whole channel, and all the nodes that are wired to it. */
  readonly fault: 'outOfRange' | 'notFinite';
}

/** What a field is run for. */
interface Elements {
  readonly count: number;
  /** Nothing, if the sample cannot be known here. */
  columnOf(sample: string): Float32Array | undefined;
  /** Of the simulation that they are in. */
  readonly seed?: number;
}

const isRanged = ({ role, width, spec }: Port): boolean =>
  role !== 'output' && width === 1 && Boolean(spec.range ?? spec.clampsTo);

const searches = new WeakMap<Evaluator, Search>();

/** It looks only at the meshes and particles that are up to date, and so runs no costly node (E5). */
export function fieldWarningsIn(evaluator: Evaluator): Diagnostic[] {
  if (!evaluator.plan.samples.size) return [];
  const search = searches.get(evaluator) ?? new Search(evaluator);
  searches.set(evaluator, search);
  return search.run();
}

class Search {
  /** By item whose inputs are read for each element: the inputs that are tried for it. */
  private readonly varying = new Map<string, Varying[]>();
  /** The items that have elements. */
  private readonly owners: PlacedItem[] = [];
  private readonly probes = new Map<string, Probe>();
  private readonly found = new Map<string, Diagnostic>();

  constructor(private readonly evaluator: Evaluator) {
    for (const placed of evaluator.plan.items.values()) {
      const { item } = placed;
      if (!item.links.size) continue;
      const inputs = [...varyingBehind(evaluator, placed), ...shadedInputsOf(evaluator, placed)];
      if (inputs.length) this.varying.set(item.id, inputs);
      if (inputs.length || isA(item, 'mesh') || placed.layout.ports.has('pointSize'))
        this.owners.push(placed);
    }
  }

  run(): Diagnostic[] {
    this.found.clear();
    for (const placed of this.varying.size ? this.owners : []) {
      if (isA(placed.item, 'mesh')) this.tryMesh(placed);
      else this.tryOperation(placed);
      if (placed.layout.ports.has('pointSize')) this.tryParticles(placed);
    }
    return [...this.found.values()];
  }

  private tryMesh(mesh: PlacedItem): void {
    const isDeformed = mesh.item.links.has('deformers');
    const shape = this.current<Geometry>(mesh, isDeformed ? 'shape' : 'geometry');
    if (!shape) return;
    const matrix = this.read<number[]>(mesh, 'worldMatrix');
    const deformers = this.read<(Deformer | null)[]>(mesh, 'deformers');
    this.tryOn(
      deformers.flatMap((deformer) => deformer?.item ?? []),
      () => partsOf(this.read(mesh, 'geometry')).map((part) => verticesOf(part, matrix)),
    );

    const whole = this.read<Material | null>(mesh, 'material');
    const byPart = this.read<Material[]>(mesh, 'partMaterials');
    const mayVary = [whole ?? [], byPart]
      .flat()
      .some(
        (material) => material.byTag || this.itemsOf(material).some((id) => this.varying.has(id)),
      );
    for (const part of mayVary ? partsOf(shape) : [])
      this.tryOn(this.itemsOf(materialOfPart(part, whole, byPart)), () => [
        verticesOf(part, matrix),
      ]);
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
      return partsOf(geometry).map((part) => verticesOf(part, matrix));
    });
  }

  private tryParticles(source: PlacedItem): void {
    const particles = this.current<Particles>(source, 'particles');
    if (!particles) return;
    const material = this.read<Material | null>(source, 'material');
    if (material) this.tryOn(this.itemsOf(material), () => [particlesOf(particles.cloud())]);
    if (!isA(source.item, 'particleSim')) return;
    const seed = this.read<number>(source, 'seed');
    const { fps } = this.evaluator.version.document.settings;
    for (const { placed, passes } of membersOf(this.evaluator, source)) {
      if (!this.varying.has(placed.item.id) || !this.read(placed, 'enable')) continue;
      const isAtBirth =
        passes.some(({ kind }) => kind === 'newParticle') &&
        !passes.some(({ stage }) => stage === 'post');
      const cloud = particles.cloud();
      const all = (isAtBirth ? birthsOf(cloud, 1 / fps) : [particlesOf(cloud)]).map((own) => ({
        ...own,
        seed,
      }));
      this.tryOn([placed.item.id], () => all);
    }
  }

  /** A material's own, and its component shaders. */
  private itemsOf({ item }: Material): string[] {
    const placed = item === null ? undefined : this.evaluator.plan.items.get(item);
    if (!placed) return [];
    const hasShaders = placed.item.links.has('shaders');
    return [placed.item.id, ...(hasShaders ? this.read<string[]>(placed, 'shaders') : [])];
  }

  private tryOn(items: readonly string[], elementsOf: () => Elements[]): void {
    const inputs = items.flatMap((id) => this.varying.get(id) ?? []);
    const all = inputs.length ? elementsOf() : [];
    for (const input of inputs) {
      const item = input.placed.item.id;
      const channel = input.leaf.whole.path;
      for (const elements of all) {
        const message = this.probeOf(input, elements.seed).warningFor(elements);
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

  private probeOf(input: Varying, seed = 0): Probe {
    const key = `${input.placed.base + input.leaf.index} ${input.fault} ${seed}`;
    const probe = this.probes.get(key) ?? new Probe(this.evaluator, input, seed);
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
function varyingBehind({ plan }: Evaluator, start: PlacedItem): Varying[] {
  const inputs = new Map<number, Varying>();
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
function shadedInputsOf({ plan }: Evaluator, placed: PlacedItem): Varying[] {
  const { item, layout } = placed;
  if (!layout.ports.has('bakeSize') && !typeOf(item)?.shader) return [];
  const varies = (slot: number): boolean => slotVaries(plan, plan.root[slot]);
  return layout.channels
    .filter((port) => port.spec.mayVary && slotsOf(placed, port).some(varies))
    .map(({ leaves }) => ({ placed, leaf: leaves[0], fault: 'notFinite' }));
}

/** One input's field, as a loop of its own. */
class Probe {
  private readonly batch?: Batch;

  constructor(
    evaluator: Evaluator,
    private readonly input: Varying,
    seed: number,
  ) {
    const { placed, leaf, fault } = input;
    const fields = new Fields(evaluator);
    const read = fields.slotReader({
      sample: (name) => (name === 'random' ? random(seed, -1, fields.sample('id')) : undefined),
    });
    const values = slotsOf(placed, fault === 'notFinite' ? leaf.whole : leaf).flatMap(read);
    const roots = fault === 'notFinite' ? fallibleOf(fields.checks) : values;
    // The editor leaves images to the graphics card, and would stall if it decoded them for this.
    if (roots.length && (!evaluator.version.allowsDrafts || !fields.images.length))
      this.batch = new Batch(fields, [add(...roots)]);
  }

  warningFor({ count, columnOf }: Elements): string | undefined {
    const { batch } = this;
    const { leaf, fault } = this.input;
    const columns = new Map(batch?.needs.samples.map((name) => [name, columnOf(name)]));
    if (!batch || [...columns.values()].includes(undefined)) return undefined;
    const [values] = batch.all(
      count,
      fillFrom((name) => columns.get(name)),
    );
    if (fault === 'notFinite') return values.every(Number.isFinite) ? undefined : NOT_FINITE;
    const span = (leaf.spec.range ?? leaf.spec.clampsTo) as readonly number[];
    const [low, high] = span;
    if (values.some((value) => value < low - ROUNDING))
      return clampMessage(leaf, span, 'lower in places', low);
    if (values.some((value) => value > high + ROUNDING))
      return clampMessage(leaf, span, 'higher in places', high);
  }
}

/** At most `MOST_TRIED` indexes below `count`. The golden ratio keeps them out of step with a grid's rows. */
function spreadOver(count: number): number[] {
  const length = Math.min(count, MOST_TRIED);
  return Array.from({ length }, (_, at) =>
    Math.floor(((at + ((at * 0.618034) % 1)) * count) / length),
  );
}

function verticesOf(part: GeometryPart, matrix: readonly number[]): Elements {
  const indexes = spreadOver(vertexCount(part));
  const attributeOf = attributesOf(part, matrix);
  return {
    count: indexes.length,
    columnOf(sample) {
      const [array, first = 0, stride = 0] = attributeOf(sample) ?? [];
      return array && Float32Array.from(indexes, (index) => array[first + stride * index]);
    },
  };
}

function particlesOf(cloud: Cloud, indexes = spreadOver(cloud.count)): Elements {
  const count = indexes.length;
  const ids = Uint32Array.from(indexes, (index) => cloud.ids[index]);
  const columns = new Map(
    [...cloud.columns].map(([name, all]) => [
      name,
      Float32Array.from(indexes, (index) => all[index]),
    ]),
  );
  return { count, columnOf: (sample) => featureOf({ ...cloud, count, ids, columns }, sample) };
}

/** What is still known of how particles were born: the id of each, and the place of those younger than `age`. */
function birthsOf(cloud: Cloud, age: number): Elements[] {
  const births = cloud.columns.get(BORN) ?? [];
  let first = births.length;
  while (first && cloud.time - births[first - 1] < age) first--;
  const youngest = spreadOver(births.length - first).map((index) => first + index);
  const only = (pattern: RegExp, { count, columnOf }: Elements): Elements => ({
    count,
    columnOf: (sample) => (pattern.test(sample) ? columnOf(sample) : undefined),
  });
  return [
    only(/^id$/, particlesOf(cloud)),
    only(/^(id$|(pos|objectPos|restPos)\.)/, particlesOf(cloud, youngest)),
  ];
}
