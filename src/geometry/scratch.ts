// Small WebAssembly loops over a cloud's columns, and the one memory that the columns are copied into for them.

import { createMemory, importOfMemory, reserve } from '../kernel/wasm/loop.ts';
import { assemble } from '../kernel/wasm/operation.ts';

let memory: WebAssembly.Memory | undefined;
let views = { words: new Uint32Array(), floats: new Float32Array() };

/** The memory, with room for so many words and a few past the end. What it holds lasts until the next call. */
export function scratch(length: number): typeof views {
  if (!memory || views.words.length < length + 8) {
    reserve((memory ??= createMemory()), 4 * (length + 8));
    views = { words: new Uint32Array(memory.buffer), floats: new Float32Array(memory.buffer) };
  }
  return views;
}

/** Gives functions on that memory, which are compiled when they are first asked for. They take addresses in bytes. */
export function scratchLoops<Loops>(text: string): () => Loops {
  let loops: Loops | undefined;
  return () => {
    if (loops) return loops;
    const module = assemble(`(module ${importOfMemory(false)} ${text})`);
    const machine = { memory: (memory ??= createMemory()) };
    return (loops = new WebAssembly.Instance(module, { machine }).exports as Loops);
  };
}

/** The text that adds a constant to an integer variable. */
export const increment = (name: string, by: number): string =>
  `(local.set $${name} (i32.add (local.get $${name}) (i32.const ${by})))`;
