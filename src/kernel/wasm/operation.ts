// One WebAssembly function for each kernel, which runs any number of nodes of its kind.
//
// A scheduled operation is a flag byte and a record. The function runs the operation whose flag it
// is given, then the ones after it for as long as their flags are raised. An output that really
// changed raises the flags of its readers. A flag that is never raised ends each row.

import compile from 'watr/compile';
import type { Kernel } from '../expression.ts';
import { constant, emitScalar } from './scalar.ts';

export const RAISED = 0xff;

/** Byte offsets into an operation's record, which opens with a u16: its kernel's table index. */
export interface RecordLayout {
  /** u16: one more than the index of the output that was not finite in the last run, or 0. */
  readonly fault: number;
  /** i32 each: the addresses of the inputs. */
  readonly inputs: number;
  /** Two i32 for each output: its first reader's flag, and a zero-ended list of the others. */
  readonly readers: number;
  /** f64: the values of each output. */
  readonly outputs: readonly number[];
  readonly size: number;
}

export const FAULT_OFFSET = 2;
export const INPUTS_OFFSET = 4;

export function recordLayout({ inputCount, outputs }: Kernel): RecordLayout {
  const readers = INPUTS_OFFSET + 4 * inputCount;
  let size = Math.ceil((readers + 8 * outputs.length) / 8) * 8;
  const offsets = outputs.map(({ values }) => (size += 8 * values.length) - 8 * values.length);
  return { fault: FAULT_OFFSET, inputs: INPUTS_OFFSET, readers, outputs: offsets, size };
}

/**
 * A kernel over a table of segments, each of which opens with its start and end times. Input 0 is
 * the time and input 1 is the segment that holds it; inputs 2 and 3 locate and count the segments.
 * A table with a count of 0 is filled as it plays: unless the next segment holds the time, the
 * machine's `seek` gives the one that does.
 */
export interface PiecewiseKernel extends Kernel {
  readonly segmentLength: number;
}

const field = (offset: number): string => `(i32.load offset=${offset} (local.get $record))`;
const inputField = (index: number): string => field(INPUTS_OFFSET + 4 * index);
const raise = (flag: string): string => `(i32.store8 ${flag} (i32.const ${RAISED}))`;
const advance = (name: string, by: number): string =>
  `(local.tee ${name} (i32.add (local.get ${name}) (i32.const ${by})))`;

/** Playback stays in one segment for many frames, so the search starts only when time leaves it. */
function findSegment({ segmentLength }: PiecewiseKernel): string {
  const time = `(f64.load ${inputField(0)})`;
  const middle = `(i32.add (local.get $at) (i32.mul (local.get $half) (i32.const ${8 * segmentLength})))`;
  const misses = (segment: string): string =>
    `(i32.or (f64.lt ${time} (f64.load ${segment})) (f64.ge ${time} (f64.load offset=8 ${segment})))`;
  return `
    (if ${misses(inputField(1))}
      (then
        (local.set $at ${inputField(2)})
        (local.set $count ${inputField(3)})
        (if (i32.eqz (local.get $count))
          (then
            (local.set $at (i32.add ${inputField(1)} (i32.const ${8 * segmentLength})))
            (if ${misses('(local.get $at)')}
              (then (local.set $at (call $seek ${inputField(2)} ${inputField(0)}))))))
        (loop $halve
          (local.set $half (i32.shr_u (local.get $count) (i32.const 1)))
          (if (f64.ge ${time} (f64.load ${middle})) (then (local.set $at ${middle})))
          (local.set $count (i32.sub (local.get $count) (local.get $half)))
          (br_if $halve (i32.gt_u (local.get $count) (i32.const 1))))
        (i32.store offset=${INPUTS_OFFSET + 4} (local.get $record) (local.get $at))))`;
}

function storeOutput(kernel: Kernel, index: number, results: string[]): string {
  const layout = recordLayout(kernel);
  const { values, fallback } = kernel.outputs[index];
  const at = (part: number): string =>
    `offset=${layout.outputs[index] + 8 * part} (local.get $record)`;
  const value = (part: number): string => `(local.get $out${part})`;
  const parts = values.map((_, part) => part);
  const computed = parts.filter((part) => !Number.isFinite(values[part]));
  const sum = (terms: string[]): string =>
    terms.length < 2
      ? (terms[0] ?? constant(0))
      : `(f64.add ${sum(terms.slice(0, terms.length >> 1))} ${sum(terms.slice(terms.length >> 1))})`;
  // Adding zero turns −0 into 0, which the test for a change could not tell apart.
  const result = (part: number): string =>
    values.length > 1 ? results[part] : `(f64.add ${results[part]} (f64.const 0))`;
  const readers = layout.readers + 8 * index;
  return `
    ${parts.map((part) => `(local.set $out${part} ${result(part)})`).join('')}
    (if (f64.ne (f64.mul ${sum(computed.map(value))} (f64.const 0)) (f64.const 0))
      (then
        ${parts.map((part) => `(local.set $out${part} ${constant(fallback[part])})`).join('')}
        (i32.store16 offset=${layout.fault} (local.get $record) (i32.const ${index + 1}))))
    (block $same
      (block $changed
        ${parts.map((part) => `(br_if $changed (f64.ne ${value(part)} (f64.load ${at(part)})))`).join('')}
        (br $same))
      ${parts.map((part) => `(f64.store ${at(part)} ${value(part)})`).join('')}
      ${raise(field(readers))}
      (br_if $same (i32.eqz (local.tee $at ${field(readers + 4)})))
      (loop $others
        ${raise('(i32.load (local.get $at))')}
        (br_if $others (i32.load ${advance('$at', 4)}))))`;
}

function operationText(kernel: Kernel | PiecewiseKernel): string {
  const layout = recordLayout(kernel);
  const code = emitScalar(
    kernel.outputs.flatMap(({ values }) => values),
    (index, part) => `(f64.load offset=${8 * part} ${inputField(index)})`,
  );
  const stores = kernel.outputs.map(({ values }, index) =>
    storeOutput(kernel, index, code.results.splice(0, values.length)),
  );
  return `(module
    (import "machine" "memory" (memory 1))
    (import "machine" "seek" (func $seek (param i32 i32) (result i32)))
    (func (export "run") (param $flag i32) (param $record i32) (result i32)
      (local $at i32) (local $count i32) (local $half i32)
      ${Array.from({ length: 16 }, (_, part) => `(local $out${part} f64)`).join(' ')}
      ${code.locals}
      (loop $next
        (i32.store8 (local.get $flag) (i32.const 0))
        (i32.store16 offset=${layout.fault} (local.get $record) (i32.const 0))
        ${'segmentLength' in kernel ? findSegment(kernel) : ''}
        ${code.statements}
        ${stores.join('\n')}
        (drop ${advance('$record', layout.size)})
        (br_if $next (i32.load8_u ${advance('$flag', 1)})))
      (local.get $flag)))`;
}

export function assemble(text: string): WebAssembly.Module {
  return new WebAssembly.Module(compile(text) as BufferSource);
}

const modules = new WeakMap<Kernel, WebAssembly.Module>();

/** Each kernel is compiled once in a process, when a scene first uses it. */
export function moduleOf(kernel: Kernel): WebAssembly.Module {
  const module = modules.get(kernel) ?? assemble(operationText(kernel));
  modules.set(kernel, module);
  return module;
}
