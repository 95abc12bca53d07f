// A glTF material cannot read an attribute. So instances are grouped by the values that their materials read, and
// each group gets those materials with its values as constants.

import { distinct, interleave, sequence } from '../../core/arrays.ts';
import { arrayOfSample, type Elements } from '../../fields/elements.ts';
import { Program } from '../../fields/program.ts';
import type { InstanceSet } from '../../scene/drawables/drawable.ts';
import { copyElements } from '../../shade/attributes.ts';
import { Shader } from '../../shade/shader.ts';
import { splitBaseColor } from '../../shade/tint.ts';
import type { MeshWriter } from './export-meshes.ts';
import { instanceInputsOf, type PlacedPart } from './material-binder.ts';

const MAX_VARIANTS = 256;
/** Each of these has textures of its own. */
const MAX_BAKED_VARIANTS = 16;

/** The values of samples, by name. */
export type Constants = ReadonlyMap<string, number>;

export interface Variant {
  readonly constants: Constants;
  /** The indexes of its instances. */
  readonly members: Uint32Array;
}

export function elementsOfSet(set: InstanceSet): Elements {
  const { count, particles } = set;
  const level = particles
    ? { elements: particles.cloud, indexes: particles.indexes }
    : { elements: set, indexes: sequence(count) };
  return copyElements(count, [level]);
}

/** Instances that take what they lack from those around them. */
export const inheriting = (instances: Elements, outer?: Constants): Elements => ({
  count: instances.count,
  column: (sample) => instances.column(sample) ?? outer?.get(sample),
});

/** RGB for each instance, if all that their attributes do to the part's material is to multiply its base colour. */
export function instanceColorsOf(part: PlacedPart, instances: Elements): Float32Array | undefined {
  const shader = new Shader(part.mesh.item.evaluator, part.material);
  const split = splitBaseColor(shader, instanceInputsOf([part]));
  const columns = split && new Program(shader.fields, split.factor).columns(instances);
  return columns && interleave(columns).map((x) => x || 0);
}

/** Past the limit, instances with near values share their mean, and `name` is warned of. */
export function variantsOf(
  { exporter: { omissions }, binder }: MeshWriter,
  instances: Elements,
  parts: readonly PlacedPart[],
  name: string,
): Variant[] {
  const { count } = instances;
  const found = instanceInputsOf(parts).flatMap((sample) => {
    const values = arrayOfSample(instances, sample)?.map((x) => (Number.isFinite(x) ? x : 0));
    return values ? [{ sample, values }] : [];
  });
  if (!found.length) return [{ constants: new Map(), members: sequence(count) }];

  const isBaked = parts.some((part) => instanceInputsOf([part]).length && binder.isBaked(part));
  const limit = isBaked ? MAX_BAKED_VARIANTS : MAX_VARIANTS;
  const columns = found.map(({ values }) => values);
  let groups = distinct(interleave(columns), columns.length);
  if (groups.firsts.length > limit)
    omissions.add(
      `the attributes that a material reads are rounded to ${limit} sets of values`,
      name,
    );
  for (let steps = limit; groups.firsts.length > limit; steps = Math.floor(0.75 * steps)) {
    const rounded = columns.map((column) => quantized(column, steps));
    groups = distinct(interleave(rounded), columns.length);
  }
  const lists = Array.from(groups.firsts, (): number[] => []);
  groups.numbers.forEach((group, index) => lists[group].push(index));
  return lists.map((members) => {
    const meanOf = (values: Float32Array): number =>
      Math.fround(members.reduce((sum, index) => sum + values[index], 0) / members.length);
    return {
      members: Uint32Array.from(members),
      constants: new Map(found.map(({ sample, values }) => [sample, meanOf(values)])),
    };
  });
}

/** Which of so many equal steps, from the least value to the greatest, each lies in. */
function quantized(values: Float32Array, steps: number): Float32Array {
  const least = values.reduce((a, b) => Math.min(a, b));
  const span = values.reduce((a, b) => Math.max(a, b)) - least || 1;
  return values.map((x) => Math.min(Math.floor((steps * (x - least)) / span), steps - 1));
}
