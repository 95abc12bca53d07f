// Runs expressions over many samples on the SIMD back end, a chunk at a time.

import { flatSampler, samplerOfTexture } from '../images/sample.ts';
import type { Scalar } from '../kernel/expression.ts';
import {
  choicesOf,
  emitLoop,
  instantiateLoop,
  MAX_PAGES,
  moduleOfLoop,
  WORTH_SPECIALIZING,
} from '../kernel/wasm/loop.ts';
import type { Loop, LoopExports, Sampler } from '../kernel/wasm/loop.ts';
import { isSrgb, type ImageUse, type Inputs } from './inputs.ts';
import { defaultSample } from './samples.ts';

/** It keeps the columns in the processor's cache. */
const CHUNK = 2048;
const STRIDE = 4 * CHUNK + 64;

/** Fills a column with a sample from the element `first` on, or says that it has no such sample. */
export type Fill = (name: string, column: Float32Array, first: number) => boolean;

export function samplerOfUse(use: ImageUse): Sampler {
  const texture = use.read();
  return texture ? samplerOfTexture(texture, isSrgb(use, texture)) : flatSampler(use.fallback);
}

export class Batch {
  readonly memory: WebAssembly.Memory;
  /** The address of room for three columns, which are the caller's to use. */
  readonly spare: number;
  private readonly code: Loop;
  private readonly loop: LoopExports;
  private special?: { choices: string; loop: LoopExports };
  private readonly samplers: Sampler[] = [];
  readonly needs: ReturnType<Inputs['needsOf']>;
  private readonly uniformsAt: number;
  private readonly base: number;
  private readonly inputCount: number;

  constructor(
    private readonly fields: Inputs,
    private readonly roots: readonly Scalar[],
  ) {
    this.inputCount = fields.samples.length;
    this.needs = fields.needsOf(roots);
    const loop = (this.code = emitLoop(roots.map((root, at) => [this.inputCount + at, root])));
    this.uniformsAt = loop.tableSize;
    this.base = 64 * Math.ceil((loop.tableSize + 8 * fields.uniforms.length) / 64);
    this.spare = this.base + (this.inputCount + roots.length) * STRIDE;
    const initial = Math.ceil((this.spare + 3 * STRIDE) / 65536);
    this.memory = new WebAssembly.Memory({ initial, maximum: MAX_PAGES });
    this.loop = instantiateLoop(moduleOfLoop(loop, false), this.memory, this.samplers);
  }

  /** `take` gets a column for each root, which lasts until it returns. */
  run(
    count: number,
    fill: Fill,
    take: (results: Float32Array[], first: number) => void,
    samplerOf = samplerOfUse,
  ): void {
    const { fields, needs, memory, base } = this;
    const uniforms = new Float64Array(memory.buffer, this.uniformsAt);
    for (const uniform of needs.uniforms)
      uniforms[fields.uniforms.indexOf(uniform)] = uniform.read();
    for (const use of needs.images) this.samplers[fields.images.indexOf(use)] = samplerOf(use);
    this.loop.prepare(this.uniformsAt);
    const loop = count < WORTH_SPECIALIZING ? this.loop : this.specialized();

    for (let first = 0; first < count; first += CHUNK) {
      const length = Math.min(CHUNK, count - first);
      const column = (index: number): Float32Array =>
        new Float32Array(memory.buffer, base + index * STRIDE, length);
      for (const name of needs.samples) {
        const values = column(fields.samples.indexOf(name));
        if (!fill(name, values, first)) values.fill(defaultSample(name));
      }
      loop.run(0, length, base, STRIDE);
      take(
        this.roots.map((_, at) => column(this.inputCount + at)),
        first,
      );
    }
  }

  /** A whole column for each root. */
  all(count: number, fill: Fill, samplerOf = samplerOfUse): Float32Array[] {
    const columns = this.roots.map(() => new Float32Array(count));
    this.run(
      count,
      fill,
      (results, first) => results.forEach((result, at) => columns[at].set(result, first)),
      samplerOf,
    );
    return columns;
  }

  private specialized(): LoopExports {
    const { code, memory } = this;
    const choices = choicesOf(code, memory);
    if (choices.length && this.special?.choices !== choices.join()) {
      const module = moduleOfLoop(code.specialize(choices), false);
      this.special = {
        choices: choices.join(),
        loop: instantiateLoop(module, memory, this.samplers),
      };
    }
    return this.special?.loop ?? this.loop;
  }
}

/** Takes samples from whole columns, each asked for once. */
export function fillFrom(columnOf: (name: string) => Float32Array | undefined): Fill {
  const columns = new Map<string, Float32Array | undefined>();
  return (name, column, first) => {
    if (!columns.has(name)) columns.set(name, columnOf(name));
    const whole = columns.get(name);
    if (whole) column.set(whole.subarray(first, first + column.length));
    return whole !== undefined;
  };
}
