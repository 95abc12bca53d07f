// Fields over the elements of a geometry. A program is traced once for each wiring, and is then given
// new uniforms and images each time that it runs.

import { Lru } from '../core/lru.ts';
import { firstNotFinite } from '../geometry/geometry.ts';
import type { Sites } from '../geometry/sites.ts';
import { input, texel, type Scalar } from '../kernel/expression.ts';
import { fold, substitute } from '../kernel/graph.ts';
import { UNIFORM } from '../kernel/hoist.ts';
import { Inputs } from '../kernel/inputs.ts';
import { IDENTITY, transformNormal, transformPoint } from '../kernel/matrix.ts';
import { add } from '../kernel/scalar.ts';
import type { Vector } from '../kernel/vector.ts';
import { NO_IMAGE } from '../kit/define-shading.ts';
import type { Field } from '../kit/field.ts';
import type { Texture } from '../media/images/texture.ts';
import { parseSample } from './binding.ts';
import type { ImageUse, Uniform } from './inputs.ts';
import { Program, type Intermediates, type Sampled } from './program.ts';
import { derivedSample } from './samples.ts';
import { siteElements } from './site-elements.ts';

const PROGRAMS_KEPT = 32;

export const isOfNormal = (sample: string): boolean =>
  /^(normal|objectNormal|faceNormal)\./.test(sample);

/** Fields and lists of numbers, in the order that a program's `trace` asked for them. */
export type Arguments = readonly (Field | readonly number[])[];

/** A program that any number of fields and numbers are traced into. */
export class MeshProgram extends Inputs<Uniform, ImageUse> {
  private compiled?: Program;
  private readonly roots: Vector;
  private readonly intermediates: Intermediates[] = [];
  /** The sum of the checks of all fields so far. */
  private check: Scalar = 0;
  private numbers: ArrayLike<number> = [];
  private textures: readonly (Texture | null)[] = [];

  /** A mesh that is at rest is spared a second copy of its positions. */
  constructor(
    private readonly isAtRest: boolean,
    trace: (program: MeshProgram) => Vector,
  ) {
    super(derivedSample);
    this.roots = trace(this);
  }

  /** Its SIMD loops. What only the graphics card runs is never compiled to them. */
  get program(): Program {
    const { roots, check, intermediates } = this;
    return (this.compiled ??= new Program(this, roots, { check, intermediates }));
  }

  /** Its results and then its check, as one graph that no `endLoop` cuts. */
  joined(): Scalar[] {
    return this.intermediates.reduceRight(
      (roots: Scalar[], stored) =>
        substitute(
          roots,
          (index, part) =>
            (index === UNIFORM ? undefined : stored.get(this.samples[part])) ?? input(index, part),
        ),
      [...this.roots, this.check],
    );
  }

  /** Sets its uniforms and images, and gives those that its result depends on. */
  load(given: Arguments): unknown[] {
    this.numbers = given.flatMap((entry) => ('uniforms' in entry ? entry.uniforms : entry));
    this.textures = given.flatMap((entry) => ('images' in entry ? entry.images : []));
    return [...this.program.needs.uniforms.map((uniform) => uniform.read()), ...this.textures];
  }

  /** Sets its uniforms alone, from all the numbers of its arguments in their order. */
  loadNumbers(numbers: ArrayLike<number>): void {
    this.numbers = numbers;
  }

  /**
   * Ends a loop, and gives these values as the next one finds them. Over a chunk that is in the cache, short
   * loops are quicker than one long one, since the processor can then overlap their rounds.
   */
  endLoop(results: Vector): Vector {
    const values = this.check === 0 ? results : [...results, this.check];
    const names = values.map((_, part) => `:loop ${this.intermediates.length} ${part}`);
    this.intermediates.push(new Map(names.map((name, part) => [name, values[part]])));
    const stored = names.map((name) => this.sample(name));
    this.check = stored[results.length] ?? 0;
    return stored.slice(0, results.length);
  }

  /** The next argument, which is a list of so many numbers. */
  nextNumbers(count: number): Scalar[] {
    return Array.from({ length: count }, () => {
      const at = this.uniforms.length;
      return this.uniform({ isTimed: false, read: () => this.numbers[at] });
    });
  }

  /** @internal The next argument, which is a field, at a position in the space of a mesh with this world matrix. */
  nextField({ shape, uniforms, images }: Field, position: Vector, matrix: Vector): Scalar[] {
    const own = this.nextNumbers(uniforms.length);
    const firstImage = this.images.length;
    for (let at = firstImage; at < firstImage + images.length; at++)
      this.images.push({ isTimed: false, fallback: NO_IMAGE, read: () => this.textures[at] });
    const samples = shape.samples.map((name) => this.sampleAt(name, position, matrix));
    const [check, ...values] = fold(
      [shape.check ?? 0, ...shape.values],
      (index, part) => (index === UNIFORM ? own[part] : samples[part]),
      (image, [u, v]) => texel(firstImage + image, u, v),
    );
    this.check = add(this.check, check);
    return values;
  }

  /** Positions are those that the deformers so far have left, and the loop itself takes them to the world. */
  private sampleAt(name: string, position: Vector, matrix: Vector): Scalar {
    const { attribute, component } = parseSample(name);
    if (attribute === 'objectPos') return position[component];
    if (attribute === 'restPos' && this.isAtRest) return this.vector('objectPos')[component];
    if (attribute === 'pos') return transformPoint(matrix, position)[component];
    if (attribute !== 'normal' && attribute !== 'faceNormal') return this.sample(name);
    return transformNormal(matrix, this.vector('objectNormal'))[component];
  }
}

const programs = new Lru<string, MeshProgram>(PROGRAMS_KEPT);

export function programFor(
  wiring: string,
  isAtRest: boolean,
  trace: (program: MeshProgram) => Vector,
): MeshProgram {
  return programs.getOrCreate(`${isAtRest} ${wiring}`, () => new MeshProgram(isAtRest, trace));
}

/** A field's numbers at each site, side by side. The matrix says where the mesh is in the world. */
export function sampleField(
  field: Field,
  sites: Sites,
  matrix: readonly number[] = IDENTITY,
): Float32Array {
  const { rows, isFaulty } = sampleChecked(field, sites, matrix);
  field.isFaulty ||= isFaulty;
  return rows;
}

export function sampleChecked(field: Field, sites: Sites, matrix: readonly number[]): Sampled {
  const { constant, shape } = field;
  if (constant) {
    const rows = new Float32Array(constant.length * sites.count);
    for (let at = 0; at < rows.length; at++) rows[at] = constant[at % constant.length];
    return { rows, isFaulty: false };
  }
  const traced = programFor(shape.key, !sites.geometry.rest, (program) =>
    program.nextField(field, program.vector('objectPos'), program.nextNumbers(16)),
  );
  traced.load([matrix, field]);
  const sampled = traced.program.rows(siteElements(sites));
  if (firstNotFinite(sampled.rows) >= 0)
    throw new Error('what is wired to it gives a number that is not finite');
  return sampled;
}
