// Between three numbers side by side, as a mesh holds its points, and the three columns that a loop wants.

import { shuffle } from './loop.ts';
import { importOfMemory } from './memory.ts';
import { assemble } from './operation.ts';

/** All are addresses but `count`. Each does four points at a time, so it may go up to three past the end. */
export interface Transposer {
  split(rows: number, count: number, x: number, y: number, z: number): void;
  /** Gives 1 if some number, perhaps one past the end, is not finite. */
  join(rows: number, count: number, x: number, y: number, z: number): number;
}

/** Four of the twelve numbers in `$a`, `$b` and `$c`. */
function picked(lanes: readonly number[]): string {
  const early = lanes.map((lane) => lane % 8);
  const late = lanes.map((lane, at) => (lane < 8 ? at : lane - 4));
  return shuffle(late, shuffle(early, '(local.get $a)', '(local.get $b)'), '(local.get $c)');
}

function moving(
  name: string,
  from: readonly string[],
  to: readonly string[],
  laneOf: (number: number) => number,
): string {
  const step = (local: string, by: number): string =>
    `(local.set $${local} (i32.add (local.get $${local}) (i32.const ${by})))`;
  return `(func (export "${name}") (param $rows i32) (param $count i32) (param $x i32) (param $y i32) (param $z i32) (result i32)
    (local $notFinite v128) (local $a v128) (local $b v128) (local $c v128)
    (loop $next
      ${from.map((address, at) => `(local.set $${'abc'[at]} (v128.load ${address}))`).join(' ')}
      ${to.map((address, at) => `(v128.store ${address} ${picked([0, 1, 2, 3].map((lane) => laneOf(4 * at + lane)))})`).join(' ')}
      ${[...'abc'].map((name) => `(local.set $notFinite (v128.or (local.get $notFinite) (f32x4.sub (local.get $${name}) (local.get $${name}))))`).join(' ')}
      ${step('rows', 48)} ${step('x', 16)} ${step('y', 16)} ${step('z', 16)} ${step('count', -4)}
      (br_if $next (i32.gt_s (local.get $count) (i32.const 0))))
    (v128.any_true (local.get $notFinite)))`;
}

const modules = new Map<boolean, WebAssembly.Module>();
const transposers = new WeakMap<WebAssembly.Memory, Transposer>();

function assembleTransposer(isShared: boolean): WebAssembly.Module {
  const rows = [0, 16, 32].map((offset) => `offset=${offset} (local.get $rows)`);
  const columns = [...'xyz'].map((axis) => `(local.get $${axis})`);
  return assemble(`(module ${importOfMemory(isShared)}
    ${moving('split', rows, columns, (number) => 3 * (number % 4) + (number >> 2))}
    ${moving('join', columns, rows, (number) => 4 * (number % 3) + Math.floor(number / 3))})`);
}

export function transposerOn(memory: WebAssembly.Memory): Transposer {
  if (!transposers.has(memory)) {
    const isShared = !(memory.buffer instanceof ArrayBuffer);
    const module = modules.get(isShared) ?? assembleTransposer(isShared);
    modules.set(isShared, module);
    const { exports } = new WebAssembly.Instance(module, { machine: { memory } });
    transposers.set(memory, exports as unknown as Transposer);
  }
  return transposers.get(memory) as Transposer;
}
