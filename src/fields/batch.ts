// Runs expressions over many samples on the SIMD back end, a chunk at a time.

import { flatSampler, samplerOfTexture } from '../media/images/sample.ts';
import type { Scalar } from '../kernel/expression.ts';
import { sub } from '../kernel/scalar.ts';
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

function samplerOfUse(use: ImageUse): Sampler {
  const texture = use.read();
  return texture ? samplerOfTexture(texture, isSrgb(use, texture)) : flatSampler(use.fallback);
}

/** Samples that a loop of their own computes for the later ones, by name. */
export type Stage = ReadonlyMap<string, Scalar>;

/** One loop, and its copy for the way that its switches last stood. */
class Pass {
  private readonly general: LoopExports;
  private special?: { choices: string; loop: LoopExports };

  constructor(
    private readonly code: Loop,
    private readonly memory: WebAssembly.Memory,
    private readonly samplers: readonly Sampler[],
  ) {
    this.general = instantiateLoop(moduleOfLoop(code, false), memory, samplers);
  }

  /** Gives the loop that suits so many elements. */
  choose(uniformsAt: number, count: number): LoopExports {
    const { code, memory, general } = this;
    if (count < WORTH_SPECIALIZING || !code.switches.length) return general;
    general.prepare(uniformsAt);
    const choices = choicesOf(code, memory);
    if (this.special?.choices !== choices.join()) {
      const module = moduleOfLoop(code.specialize(choices), false);
      this.special = {
        choices: choices.join(),
        loop: instantiateLoop(module, memory, this.samplers),
      };
    }
    return this.special.loop;
  }
}

export class Batch {
  readonly memory: WebAssembly.Memory;
  /** The address of room for three columns, which are the caller's to use. */
  readonly spare: number;
  readonly needs: ReturnType<Inputs['needsOf']>;
  private readonly passes: Pass[];
  private readonly samplers: Sampler[] = [];
  private readonly uniformsAt: number;
  private readonly base: number;
  private readonly inputCount: number;

  /** `run` tells whether `check` is finite. */
  constructor(
    private readonly fields: Inputs,
    private readonly roots: readonly Scalar[],
    stages: readonly Stage[] = [],
    check: Scalar = 0,
  ) {
    this.inputCount = fields.samples.length;
    const needs = fields.needsOf([
      ...stages.flatMap((stage) => [...stage.values()]),
      ...roots,
      check,
    ]);
    this.needs = {
      ...needs,
      samples: needs.samples.filter((name) => !stages.some((stage) => stage.has(name))),
    };
    const loops = [
      ...stages.map((stage) =>
        emitLoop([...stage].map(([name, value]) => [fields.samples.indexOf(name), value])),
      ),
      emitLoop(
        roots.map((root, at) => [this.inputCount + at, root]),
        check === 0 ? undefined : [this.inputCount + roots.length, [sub(check, check), 0]],
      ),
    ];
    this.uniformsAt = Math.max(...loops.map(({ tableSize }) => tableSize));
    this.base = 64 * Math.ceil((this.uniformsAt + 8 * fields.uniforms.length) / 64);
    this.spare = this.base + (this.inputCount + roots.length) * STRIDE;
    const initial = Math.ceil((this.spare + 3 * STRIDE) / 65536);
    this.memory = new WebAssembly.Memory({ initial, maximum: MAX_PAGES });
    this.passes = loops.map((loop) => new Pass(loop, this.memory, this.samplers));
  }

  /** `take` gets a column for each root, which lasts until it returns. Says whether the check was finite throughout. */
  run(
    count: number,
    fill: Fill,
    take: (results: Float32Array[], first: number) => void,
    samplerOf = samplerOfUse,
  ): boolean {
    const { fields, needs, memory, base, uniformsAt } = this;
    const uniforms = new Float64Array(memory.buffer, uniformsAt);
    for (const uniform of needs.uniforms)
      uniforms[fields.uniforms.indexOf(uniform)] = uniform.read();
    for (const use of needs.images) this.samplers[fields.images.indexOf(use)] = samplerOf(use);
    const loops = this.passes.map((pass) => pass.choose(uniformsAt, count));

    let isFinite = true;
    for (let first = 0; first < count; first += CHUNK) {
      const length = Math.min(CHUNK, count - first);
      const column = (index: number): Float32Array =>
        new Float32Array(memory.buffer, base + index * STRIDE, length);
      for (const name of needs.samples) {
        const values = column(fields.samples.indexOf(name));
        if (!fill(name, values, first)) values.fill(defaultSample(name));
      }
      // A loop takes four elements at a time, and those past the end must not fail the check.
      for (const name of length % 4 ? needs.samples : []) {
        const padded = new Float32Array(
          memory.buffer,
          base + fields.samples.indexOf(name) * STRIDE,
          length + 3,
        );
        padded.fill(padded[length - 1], length);
      }
      for (const loop of loops) {
        // All have their tables at one address.
        if (!first || loops.length > 1) loop.prepare(uniformsAt);
        if (loop.run(0, length, base, STRIDE)) isFinite = false;
      }
      take(
        this.roots.map((_, at) => column(this.inputCount + at)),
        first,
      );
    }
    return isFinite;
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
