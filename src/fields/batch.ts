// TRANSITION: use Program (program.ts) and Elements (elements.ts).
import type { Scalar } from '../kernel/expression.ts';
import type { Sampler } from '../kernel/wasm/loop.ts';
import type { Elements } from './elements.ts';
import type { FieldInputs, ImageUse } from './inputs.ts';
import { Program, type Take } from './program.ts';
import { defaultSample } from './samples.ts';

export type Fill = (name: string, column: Float32Array, first: number) => boolean;

const elementsOf = (count: number, fill: Fill): Elements => ({
  count,
  column: (name) => (into, first) => fill(name, into, first) || into.fill(defaultSample(name)),
});

export class Batch {
  private readonly program: Program;
  readonly needs: Program['needs'];

  constructor(fields: FieldInputs, roots: readonly Scalar[], _: [] = [], check: Scalar = 0) {
    this.program = new Program(fields, roots, { check });
    this.needs = this.program.needs;
  }

  run(count: number, fill: Fill, take: Take): boolean {
    return this.program.run(elementsOf(count, fill), take);
  }

  all(count: number, fill: Fill, samplerOf?: (use: ImageUse) => Sampler): Float32Array[] {
    return this.program.columns(elementsOf(count, fill), samplerOf);
  }
}

export function fillFrom(columnOf: (name: string) => Float32Array | undefined): Fill {
  const columns = new Map<string, Float32Array | undefined>();
  return (name, column, first) => {
    if (!columns.has(name)) columns.set(name, columnOf(name));
    const whole = columns.get(name);
    if (whole) column.set(whole.subarray(first, first + column.length));
    return whole !== undefined;
  };
}
