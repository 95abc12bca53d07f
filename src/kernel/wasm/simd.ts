// The SIMD back end: an expression graph to WebAssembly text that computes four elements at once, in
// f32. Whatever is the same for all elements is hoisted: the code reads it from a table, which the
// scalar back end fills.

import { assignBlocks, type Block } from '../blocks.ts';
import { expandElementary } from '../elementary.ts';
import { input, type Expression, type Scalar } from '../expression.ts';
import { COLUMN, hoist, isHoisted, WHOLE_COLUMN } from '../hoist.ts';
import { SINGLE } from '../precision.ts';
import { HASH_FACTORS, type Arithmetic } from '../primitives.ts';
import { switchOn } from './switch.ts';

/** A case with more statements than this is skipped when no lane takes it. */
const WORTH_SKIPPING = 10;

/**
 * V8 interleaves all of a long block, and runs out of registers. A branch that is never taken, but would
 * use a value, makes it finish that value first.
 */
const LONG_BLOCK = 150;
const FENCE_SPACING = 8;

const AS_INTEGERS: Record<string, string> = {
  add: 'i32x4.add',
  sub: 'i32x4.sub',
  mul: 'i32x4.mul',
  max: 'i32x4.max_s',
};

/** One vector of the table: a value in all four lanes, as f32 or as i32. */
export interface Entry {
  readonly value: Scalar;
  readonly isWhole: boolean;
}

/** A branch that all lanes take alike. Its selector is an i32 in the table. */
export interface Switch {
  readonly node: Expression;
  readonly address: number;
  readonly caseCount: number;
}

export interface SimdCode {
  readonly locals: ReadonlySet<string>;
  /** Given the case that each of `switches` takes, it has no code for the others. */
  statements(choices?: readonly number[]): string;
  readonly switches: readonly Switch[];
  readonly results: string[];
  /** Entry n must be in the local `$tn`. The i32 `$never` must be 0, and `$scratch` the address of 64 spare bytes. */
  readonly table: Entry[];
}

/** A value that is nearly always zero. It is computed only when the alarm of some lane is not. */
export type Signal = readonly [alarm: Scalar, value: Scalar];

type Branch = Expression & { op: 'branch' };

/** `load` gives the instruction that reads four elements of a column, and `raise` what takes a signal. */
export function emitSimd(
  values: readonly Scalar[],
  load: (column: number) => string,
  [signal, raise]: readonly [Signal, (value: string) => string] | [] = [],
  tableAt = 0,
): SimdCode {
  const { roots, hoisted } = hoist([...values, ...(signal ?? [])], (node) =>
    node.op === 'pow' ? undefined : expandElementary(node, SINGLE),
  );
  const emitter = new Emitter(hoisted, load, tableAt);
  if (raise) {
    const [alarm, value] = roots.splice(-2);
    const node: Branch = { op: 'branch', args: [alarm, 0, value], width: 1 };
    emitter.alarm = { node, raise };
    roots.push(node);
  }
  const general = emitter.block(assignBlocks(roots));
  const statements: SimdCode['statements'] = (choices) => {
    if (!choices) return general;
    emitter.chosen = new Map(emitter.switches.map(({ node }, index) => [node, choices[index]]));
    return emitter.block(assignBlocks(roots, emitter.chosen));
  };
  const results = roots.slice(0, values.length).map((root) => emitter.float(root));
  const { locals, table, switches } = emitter;
  return { locals, statements, results, table, switches };
}

/** The code calls this, which is too long to repeat for each math node that might be set to `pow`. */
export function emitPower(): string {
  const power = expandElementary({ op: 'pow', args: [input(COLUMN, 0), input(COLUMN, 1)] }, SINGLE);
  const { locals, table, statements, results } = emitSimd(
    [power as Scalar],
    (param) => `(local.get ${param})`,
  );
  const constants = table.flatMap(({ value, isWhole }, index) => {
    const [bits] = isWhole
      ? Int32Array.of(value as number)
      : new Int32Array(Float32Array.of(value as number).buffer);
    return locals.has(`$t${index}`)
      ? `(local.set $t${index} (v128.const i32x4 ${`${bits} `.repeat(4)}))`
      : [];
  });
  return `(func $pow (param v128 v128) (result v128) (local $never i32)
    ${[...locals].map((name) => `(local ${name} v128)`).join(' ')}
    ${constants.join(' ')} ${statements()} ${results[0]})`;
}

class Emitter {
  readonly table: Entry[] = [];
  readonly locals = new Set(['$bits']);
  readonly switches: Switch[] = [];
  chosen?: ReadonlyMap<Expression, number>;
  alarm?: { node: Branch; raise: (value: string) => string };
  private readonly ids = new Map<Scalar, number>();
  private readonly entries = [new Map<Scalar, number>(), new Map<Scalar, number>()];

  constructor(
    private readonly hoisted: Expression[],
    private readonly load: (column: number) => string,
    private readonly tableAt: number,
  ) {}

  block({ statements }: Block): string {
    let length = 0;
    const lines = statements.map(({ node, cases }) => {
      const line = this.statement(node, cases);
      const isPlain = line && node.op !== 'branch' && node.op !== 'texel';
      if (!isPlain || statements.length < LONG_BLOCK || ++length % FENCE_SPACING) return line;
      return `${line} (if (local.get $never) (then (v128.store (i32.const 0) (local.get ${this.local(node)}))))`;
    });
    return lines.join('\n');
  }

  float(node: Scalar): string {
    if (typeof node === 'number' || isHoisted(node)) return this.fromTable(node, false);
    if (node.op === 'pick') return `(local.get ${this.local(node.args[0], node.part)})`;
    const held = `(local.get ${this.local(node)})`;
    if (isWhole(node)) return `(f32x4.convert_i32x4_s ${held})`;
    return isMask(node) ? `(v128.and ${held} ${this.float(1)})` : held;
  }

  /** Only for the cell of a lattice may a number that i32 cannot hold come out as any integer. */
  private whole(node: Scalar, isCell = false): string {
    if (typeof node === 'number' || isHoisted(node)) return this.fromTable(node, true);
    if (isWhole(node)) return `(local.get ${this.local(node)})`;
    if (isMask(node)) return `(i32x4.neg (local.get ${this.local(node)}))`;
    // Converting is slow, so the cells of a lattice are converted once and then stepped as integers.
    if (node.op in AS_INTEGERS && this.isIntegral(node, isCell)) {
      return `(${AS_INTEGERS[node.op]} ${node.args.map((arg) => this.whole(arg, isCell)).join(' ')})`;
    }
    return `(i32x4.trunc_sat_f32x4_s ${this.float(node)})`;
  }

  private isIntegral(given: Scalar, isCell: boolean, depth = 5): boolean {
    if (typeof given === 'number') return Math.abs(given) < 2 ** 24 && Number.isInteger(given);
    const node = isHoisted(given) ? this.hoisted[(given as { part: number }).part] : given;
    if ((isCell && node.op === 'floor') || isMask(node)) return true;
    return (
      depth > 0 &&
      node.op in AS_INTEGERS &&
      node.args.every((arg) => this.isIntegral(arg, isCell, depth - 1))
    );
  }

  private fromTable(node: Scalar, isWhole: boolean): string {
    const name = `$t${this.entryOf(node, isWhole)}`;
    this.locals.add(name);
    return `(local.get ${name})`;
  }

  private entryOf(node: Scalar, isWhole: boolean): number {
    const value = typeof node === 'number' ? node : this.hoisted[(node as { part: number }).part];
    const entries = this.entries[Number(isWhole)];
    if (!entries.has(value)) entries.set(value, this.table.push({ value, isWhole }) - 1);
    return entries.get(value) as number;
  }

  private local(node: Scalar, part: number | string = 0): string {
    if (!this.ids.has(node)) this.ids.set(node, this.ids.size);
    const name = `$v${this.ids.get(node)}_${part}`;
    this.locals.add(name);
    return name;
  }

  private statement(node: Expression, cases: Block[]): string {
    if (node.op === 'pick' || isHoisted(node)) return '';
    if (node.op === 'texel') return this.lookUp(node);
    if (node === this.alarm?.node) {
      const [alarm, , value] = node.args.map((arg) => this.float(arg));
      return `(if (v128.any_true ${alarm}) (then ${this.block(cases[1])} ${this.alarm.raise(value)}))`;
    }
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
    if (op === 'min' || op === 'max') return this.extreme(node);
    if (op === 'powerOfTwo') {
      return `(i32x4.shl (i32x4.add ${this.whole(node.args[0])} ${this.whole(127)}) (i32.const 23))`;
    }
    const [a, b = ''] = node.args.map((arg) => this.float(arg));
    if (op === 'exponentOf') {
      return `(i32x4.sub (i32x4.shr_u (f32x4.abs ${a}) (i32.const 23)) ${this.whole(127)})`;
    }
    if (node.op === 'pow') return `(call $pow ${a} ${b})`;
    if (op === 'div') return `(v128.and (f32x4.div ${a} ${b}) (f32x4.ne ${b} ${this.float(0)}))`;
    const renamed: Partial<Record<Arithmetic, string>> = { less: 'lt', equal: 'eq' };
    return `(f32x4.${renamed[op] ?? op} ${a} ${b})`;
  }

  /**
   * `f32x4.min` and `max` take eight instructions on x86. `pmin` and `pmax` take one, but pass on only a
   * NaN in their first operand. So one that cannot be NaN goes second, or else a mask of ones is laid over.
   */
  private extreme({ op, args }: Expression): string {
    const ordered = isNeverNaN(args[0]) ? args.toReversed() : args;
    const [a, b] = ordered.map((arg) => this.float(arg));
    const pseudo = `(f32x4.p${op} ${a} ${b})`;
    return isNeverNaN(ordered[1]) ? pseudo : `(v128.or ${pseudo} (f32x4.ne ${b} ${b}))`;
  }

  /** The host finds U and V at `$scratch`, and leaves the colours there. */
  private lookUp(node: Expression & { op: 'texel' }): string {
    const at = (part: number): string => `offset=${16 * part} (local.get $scratch)`;
    return [
      ...node.args.map((arg, part) => `(v128.store ${at(part)} ${this.float(arg)})`),
      `(call $texel (i32.const ${node.part}) (local.get $scratch))`,
      ...[0, 1, 2, 3].map(
        (part) => `(local.set ${this.local(node, part)} (v128.load ${at(part)}))`,
      ),
    ].join(' ');
  }

  private hash([a, b]: readonly Scalar[]): string {
    const [first, second, third] = HASH_FACTORS.map((factor) => this.whole(factor | 0));
    const scramble = (bits: string, shift: number): string =>
      `(v128.xor (local.tee $bits ${bits}) (i32x4.shr_u (local.get $bits) (i32.const ${shift})))`;
    const sum = `(i32x4.add (i32x4.add (i32x4.mul ${this.whole(a, true)} ${first}) ${this.whole(b, true)}) ${first})`;
    const once = scramble(`(i32x4.mul ${scramble(sum, 16)} ${second})`, 15);
    return `(i32x4.shr_u ${scramble(`(i32x4.mul ${once} ${third})`, 16)} (i32.const 8))`;
  }

  /** All lanes take the same case, so it is a real branch. */
  private jump(node: Branch, cases: Block[]): string {
    const bodyOf = (index: number): string => this.block(cases[index]) + this.assign(node, index);
    if (this.chosen) return bodyOf(this.chosen.get(node) as number);
    const address = this.tableAt + 16 * this.entryOf(node.args[0], true);
    this.switches.push({ node, address, caseCount: cases.length });
    return switchOn(
      `(i32.load (i32.const ${address}))`,
      cases.map((_, index) => bodyOf(index)),
    );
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

/** These stay as integers or as masks in their locals, until a float is asked of them. */
const isMask = ({ op }: Expression): boolean => op === 'less' || op === 'equal';
const isWhole = (node: Expression): boolean =>
  node.op === 'hash' ||
  node.op === 'exponentOf' ||
  (node.op === 'input' && node.index === WHOLE_COLUMN);
const isNeverNaN = (node: Scalar): boolean =>
  typeof node === 'number' ? !Number.isNaN(node) : isMask(node) || isWhole(node);

function sizeOf({ statements }: Block): number {
  return statements.reduce(
    (sum, { cases }) => cases.reduce((all, block) => all + sizeOf(block), sum + 1),
    0,
  );
}
