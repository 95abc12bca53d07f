// The SIMD back end: an expression graph to WebAssembly text that computes four elements at once, in
// f32. Whatever is the same for all elements is hoisted: the code reads it from a table, which the
// scalar back end fills.

import { expandElementary } from '../elementary.ts';
import type { Expression, Scalar } from '../expression.ts';
import { rewrite } from '../graph.ts';
import { SINGLE } from '../precision.ts';
import { HASH_FACTORS, type Arithmetic } from '../primitives.ts';
import { assignBlocks, switchOn, type Block } from './blocks.ts';

/** The `index` of an input says what its `part` counts. A whole column holds integers. */
export const [UNIFORM, COLUMN, WHOLE_COLUMN] = [0, 1, 2];
const HOISTED = 3;

/** A case with more statements than this is skipped when no lane takes it. */
const WORTH_SKIPPING = 10;

/** One vector of the table: a value in all four lanes, as f32 or as i32. */
export interface Entry {
  readonly value: Scalar;
  readonly isWhole: boolean;
}

export interface SimdCode {
  readonly locals: string;
  readonly statements: string;
  readonly results: string[];
  /** It lies at address 0. */
  readonly table: Entry[];
}

type Branch = Expression & { op: 'branch' };

/** `load` gives the instruction that reads four elements of a column. */
export function emitSimd(values: readonly Scalar[], load: (column: number) => string): SimdCode {
  const { roots, hoisted } = hoist(values);
  const emitter = new Emitter(hoisted, load);
  const statements = emitter.block(assignBlocks(roots));
  const results = roots.map((root) => emitter.float(root));
  const locals = ['$bits', ...emitter.locals].map((name) => `(local ${name} v128)`).join(' ');
  return { locals, statements, results, table: emitter.table };
}

/** Cuts the graph where uniform values meet varying ones. Only what varies is expanded in f32. */
function hoist(values: readonly Scalar[]): { roots: Scalar[]; hoisted: Expression[] } {
  const varying = new Map<Scalar, boolean>();
  const varies = (node: Scalar): boolean => {
    if (typeof node === 'number') return false;
    const answer =
      varying.get(node) ?? (node.op === 'input' ? node.index !== UNIFORM : node.args.some(varies));
    varying.set(node, answer);
    return answer;
  };
  const expanded = rewrite(values, (node) =>
    varies(node) ? expandElementary(node, SINGLE) : undefined,
  );
  const hoisted: Expression[] = [];
  const roots = rewrite(expanded, (node) =>
    varies(node)
      ? undefined
      : { op: 'input', args: [], index: HOISTED, part: hoisted.push(node) - 1 },
  );
  return { roots, hoisted };
}

class Emitter {
  readonly table: Entry[] = [];
  readonly locals = new Set<string>();
  private readonly ids = new Map<Scalar, number>();
  private readonly addresses = [new Map<Scalar, number>(), new Map<Scalar, number>()];

  constructor(
    private readonly hoisted: Expression[],
    private readonly load: (column: number) => string,
  ) {}

  block({ statements }: Block): string {
    return statements.map(({ node, cases }) => this.statement(node, cases)).join('\n');
  }

  float(node: Scalar): string {
    if (typeof node === 'number' || isHoisted(node)) return this.fromTable(node, false);
    if (node.op === 'pick') return `(local.get ${this.local(node.args[0], node.part)})`;
    const held = `(local.get ${this.local(node)})`;
    if (isWhole(node)) return `(f32x4.convert_i32x4_s ${held})`;
    return isMask(node) ? `(v128.and ${held} ${this.float(1)})` : held;
  }

  private whole(node: Scalar): string {
    if (typeof node === 'number' || isHoisted(node)) return this.fromTable(node, true);
    if (isWhole(node)) return `(local.get ${this.local(node)})`;
    return `(i32x4.trunc_sat_f32x4_s ${this.float(node)})`;
  }

  private fromTable(node: Scalar, isWhole: boolean, instruction = 'v128.load'): string {
    const value = typeof node === 'number' ? node : this.hoisted[(node as { part: number }).part];
    const addresses = this.addresses[Number(isWhole)];
    if (!addresses.has(value)) addresses.set(value, 16 * (this.table.push({ value, isWhole }) - 1));
    return `(${instruction} offset=${addresses.get(value)} (i32.const 0))`;
  }

  private local(node: Scalar, part: number | string = 0): string {
    if (!this.ids.has(node)) this.ids.set(node, this.ids.size);
    const name = `$v${this.ids.get(node)}_${part}`;
    this.locals.add(name);
    return name;
  }

  private statement(node: Expression, cases: Block[]): string {
    if (node.op === 'pick' || isHoisted(node)) return '';
    if (node.op === 'branch') {
      const [selector] = node.args;
      const isUniform = typeof selector === 'number' || isHoisted(selector);
      return isUniform ? this.jump(node, cases) : this.blend(node, cases);
    }
    return `(local.set ${this.local(node)} ${this.instruction(node)})`;
  }

  private instruction(node: Expression): string {
    if (node.op === 'input') {
      // Only 24 bits survive the way through f32.
      const lanes = this.load(node.part);
      return isWhole(node) ? `(v128.and ${lanes} ${this.whole(2 ** 24 - 1)})` : lanes;
    }
    const op = node.op as Arithmetic;
    if (op === 'hash') return this.hash(node.args);
    if (op === 'powerOfTwo') {
      return `(i32x4.shl (i32x4.add ${this.whole(node.args[0])} ${this.whole(127)}) (i32.const 23))`;
    }
    const [a, b = ''] = node.args.map((arg) => this.float(arg));
    if (op === 'exponentOf') {
      return `(i32x4.sub (i32x4.shr_u (f32x4.abs ${a}) (i32.const 23)) ${this.whole(127)})`;
    }
    if (op === 'div') return `(v128.and (f32x4.div ${a} ${b}) (f32x4.ne ${b} ${this.float(0)}))`;
    const renamed: Partial<Record<Arithmetic, string>> = {
      min: 'pmin',
      max: 'pmax',
      less: 'lt',
      equal: 'eq',
    };
    return `(f32x4.${renamed[op] ?? op} ${a} ${b})`;
  }

  private hash([a, b]: readonly Scalar[]): string {
    const [first, second, third] = HASH_FACTORS.map((factor) => this.whole(factor | 0));
    const scramble = (bits: string, shift: number): string =>
      `(v128.xor (local.tee $bits ${bits}) (i32x4.shr_u (local.get $bits) (i32.const ${shift})))`;
    const sum = `(i32x4.add (i32x4.add (i32x4.mul ${this.whole(a)} ${first}) ${this.whole(b)}) ${first})`;
    const once = scramble(`(i32x4.mul ${scramble(sum, 16)} ${second})`, 15);
    return `(i32x4.shr_u ${scramble(`(i32x4.mul ${once} ${third})`, 16)} (i32.const 8))`;
  }

  /** All lanes take the same case, so it is a real branch. */
  private jump(node: Branch, cases: Block[]): string {
    const bodies = cases.map((block, index) => this.block(block) + this.assign(node, index));
    return switchOn(this.fromTable(node.args[0], true, 'i32.load'), bodies);
  }

  /** Each case is computed for all lanes, and kept for those that take it. */
  private blend(node: Branch, cases: Block[]): string {
    const selector = node.args[0] as Expression;
    const index = this.whole(selector);
    const last = cases.length - 1;
    const masks = cases.map((_, at) => {
      if (last === 1) {
        const isSet = isMask(selector)
          ? `(local.get ${this.local(selector)})`
          : `(i32x4.ne ${index} ${this.whole(0)})`;
        return at ? isSet : `(v128.not ${isSet})`;
      }
      return `(i32x4.${at === last ? 'ge_u' : 'eq'} ${index} ${this.whole(at)})`;
    });
    return cases
      .map((block, at) => {
        const body = this.block(block) + this.assign(node, at, at ? masks[at] : undefined);
        if (sizeOf(block) <= WORTH_SKIPPING) return body;
        // Something must be assigned even so, or the last round's value would be carried along.
        const skipped = at ? '' : `(else ${this.assign(node, -1)})`;
        return `(if (v128.any_true ${masks[at]}) (then ${body}) ${skipped})`;
      })
      .join('\n');
  }

  /** Sets a branch's results to those of one case, or to zeros; with a mask, in its lanes only. */
  private assign(node: Branch, index: number, mask?: string): string {
    return Array.from({ length: node.width }, (_, part) => {
      const value = this.float(index < 0 ? 0 : node.args[1 + index * node.width + part]);
      const name = this.local(node, part);
      return `(local.set ${name} ${mask ? `(v128.bitselect ${value} (local.get ${name}) ${mask})` : value})`;
    }).join('');
  }
}

const isHoisted = (node: Expression): boolean => node.op === 'input' && node.index === HOISTED;

/** These stay as integers or as masks in their locals, until a float is asked of them. */
const isMask = ({ op }: Expression): boolean => op === 'less' || op === 'equal';
const isWhole = (node: Expression): boolean =>
  node.op === 'hash' ||
  node.op === 'exponentOf' ||
  (node.op === 'input' && node.index === WHOLE_COLUMN);

function sizeOf({ statements }: Block): number {
  return statements.reduce(
    (sum, { cases }) => cases.reduce((all, block) => all + sizeOf(block), sum + 1),
    0,
  );
}
