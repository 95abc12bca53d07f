// The scalar back end: an expression graph to WebAssembly text that computes it in f64.

import { assignBlocks, type Block } from '../blocks.ts';
import { expandElementary } from '../elementary.ts';
import type { Expression, Scalar } from '../expression.ts';
import { expressionsOf, rewrite } from '../graph.ts';
import { HASH_FACTORS, type Arithmetic } from '../primitives.ts';
import { switchOn } from './switch.ts';

const instruction =
  (name: string) =>
  (...args: string[]): string =>
    `(f64.${name} ${args.join(' ')})`;
const toInteger = (x: string): string => `(i32.trunc_sat_f64_s ${x})`;
const scramble = (bits: string, shift: number): string =>
  `(i32.xor (local.tee $bits ${bits}) (i32.shr_u (local.get $bits) (i32.const ${shift})))`;
const times = (bits: string, factor: number): string => `(i32.mul ${bits} (i32.const ${factor}))`;

const INSTRUCTIONS: Record<Arithmetic, (...args: string[]) => string> = {
  add: instruction('add'),
  sub: instruction('sub'),
  mul: instruction('mul'),
  div: (a, b) => `(select (f64.div ${a} ${b}) (f64.const 0) (f64.ne ${b} (f64.const 0)))`,
  min: instruction('min'),
  max: instruction('max'),
  pmin: (a, b) => `(select ${b} ${a} (f64.lt ${b} ${a}))`,
  pmax: (a, b) => `(select ${b} ${a} (f64.lt ${a} ${b}))`,
  abs: instruction('abs'),
  floor: instruction('floor'),
  trunc: instruction('trunc'),
  sqrt: instruction('sqrt'),
  less: (a, b) => `(f64.convert_i32_s (f64.lt ${a} ${b}))`,
  equal: (a, b) => `(f64.convert_i32_s (f64.eq ${a} ${b}))`,
  hash(a, b) {
    const [first, second, third] = HASH_FACTORS;
    const sum = `(i32.add (i32.add ${times(toInteger(a), first)} ${toInteger(b)}) (i32.const ${first}))`;
    const mixed = scramble(times(scramble(times(scramble(sum, 16), second), 15), third), 16);
    return `(f64.convert_i32_s (i32.shr_u ${mixed} (i32.const 8)))`;
  },
  exponentOf: (x) =>
    `(f64.convert_i64_s (i64.sub (i64.shr_u (i64.reinterpret_f64 (f64.abs ${x})) (i64.const 52)) (i64.const 1023)))`,
  powerOfTwo: (n) =>
    `(f64.reinterpret_i64 (i64.shl (i64.add (i64.trunc_sat_f64_s ${n}) (i64.const 1023)) (i64.const 52)))`,
};

export function constant(value: number): string {
  const text = Number.isNaN(value) ? 'nan' : String(value).replace('Infinity', 'inf');
  return `(f64.const ${text})`;
}

export interface ScalarCode {
  /** Declarations for the top of the function. */
  locals: string;
  statements: string;
  /** For each root, an instruction that gives its value once the statements have run. */
  results: string[];
}

/** `load` gives the instruction that reads one number of one input. */
export function emitScalar(
  values: readonly Scalar[],
  load: (index: number, part: number) => string,
): ScalarCode {
  const roots = rewrite(values, (node) => expandElementary(node));
  const expressions = expressionsOf(roots);
  const ids = new Map(expressions.map((node, id) => [node, id]));
  const local = (node: Scalar, part = 0): string => `$v${ids.get(node as Expression)}_${part}`;

  const value = (node: Scalar): string => {
    if (typeof node === 'number') return constant(node);
    return `(local.get ${node.op === 'pick' ? local(node.args[0], node.part) : local(node)})`;
  };

  const selector = (node: Scalar): string =>
    typeof node !== 'number' && (node.op === 'less' || node.op === 'equal')
      ? `(f64.${node.op === 'less' ? 'lt' : 'eq'} ${node.args.map(value).join(' ')})`
      : toInteger(value(node));

  const emitBranch = (node: Expression & { op: 'branch' }, cases: Block[]): string => {
    const bodies = cases.map((block, index) => {
      const results = node.args.slice(1 + index * node.width, 1 + (index + 1) * node.width);
      const sets = results.map(
        (result, part) => `(local.set ${local(node, part)} ${value(result)})`,
      );
      return emitBlock(block) + sets.join('');
    });
    return switchOn(selector(node.args[0]), bodies);
  };

  const emitBlock = (block: Block): string =>
    block.statements
      .map(({ node, cases }) => {
        if (node.op === 'pick') return '';
        if (node.op === 'branch') return emitBranch(node, cases);
        const code =
          node.op === 'input'
            ? load(node.index, node.part)
            : INSTRUCTIONS[node.op as Arithmetic](...node.args.map(value));
        return `(local.set ${local(node)} ${code})`;
      })
      .join('\n');

  const names = expressions.flatMap((node) =>
    Array.from({ length: node.op === 'branch' ? node.width : 1 }, (_, part) => local(node, part)),
  );
  return {
    locals: `(local $bits i32) ${names.map((name) => `(local ${name} f64)`).join(' ')}`,
    statements: emitBlock(assignBlocks(roots)),
    results: roots.map(value),
  };
}
