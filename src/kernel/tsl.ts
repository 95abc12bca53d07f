// The TSL back end: an expression graph to three.js shader nodes, in f32. Hoisted values are uniforms.
// The elementary functions are the other back ends' own, since a graphics card's may be far off.

import * as TSL from 'three/tsl';
import { ConvertNode, Vector4, type Node, type UniformNode } from 'three/webgpu';
import { assignBlocks, type Block } from './blocks.ts';
import { expandElementary } from './elementary.ts';
import { input, type Expression, type Scalar } from './expression.ts';
import { expressionsOf, rewrite } from './graph.ts';
import { COLUMN, hoist, isHoisted } from './hoist.ts';
import { SINGLE } from './precision.ts';
import { HASH_FACTORS, type Arithmetic } from './primitives.ts';
import { Tape, type TapeInputs } from './tape.ts';

export type Float = Node<'float'>;

export interface Sources {
  column(part: number): Float;
  texel(image: number, u: Float, v: Float): Node<'vec4'>;
  /** Four of the numbers that `writeHoisted` gives. Left out, they are the uniforms that `update` sets. */
  hoisted?(vector: number): Node<'vec4'>;
  /** Chooses the branches that become an `if`. The others compute all their cases. Left out, all become one. */
  jumpsOf?(top: Block): ReadonlySet<Expression>;
}

const { float, int, uint, Fn } = TSL;

// three.js declares no type for what a bit cast gives. A conversion to the same type adds no code.
const bitsOf = (x: Float): Node<'int'> => new ConvertNode<'int'>(TSL.floatBitsToInt(x), 'int');
const fromBits = (bits: Node<'int'>): Float =>
  new ConvertNode<'float'>(TSL.intBitsToFloat(bits), 'float');

/** A shader language has no name for infinity or NaN, and WGSL refuses a constant that comes to one. */
function constant(value: number): Float {
  const [bits] = new Int32Array(Float32Array.of(value).buffer);
  return Number.isFinite(Math.fround(value)) ? float(value) : fromBits(int(bits).toVar());
}

function declare(
  name: string,
  arity: number,
  body: (...args: Float[]) => Float,
): (...args: Float[]) => Float {
  const inputs = ['a', 'b'].slice(0, arity).map((name) => ({ name, type: 'float' }));
  const call = Fn(([a, b]: Float[]) => body(a, b)).setLayout({
    name: `rigwire_${name}`,
    type: 'float',
    inputs,
  });
  return (...args) => call(...(args as [Float, Float]));
}

/** `yes` where `truth` is 1, and `no` where it is 0. Unlike three.js's `select`, it makes no `if`. */
function select(truth: Node<'int'>, yes: Float, no: Float): Float {
  const other = bitsOf(no);
  return fromBits(other.bitXor(other.bitXor(bitsOf(yes)).bitAnd(truth.negate())));
}

/** By its bits, since a shader compiler may assume that no number is NaN. */
const isNotANumber = (x: Float): Node<'int'> =>
  int(bitsOf(x).bitAnd(int(0x7fffffff)).greaterThan(int(0x7f800000)));

/** A graphics card's own minimum and maximum drop a NaN. */
const keepingNaN = (a: Float, b: Float, result: Float): Float =>
  select(isNotANumber(a).bitOr(isNotANumber(b)), a.add(b), result);

/** The largest f32 that an i32 holds. */
const LARGEST_WHOLE = 2 ** 31 - 128;

/** As `toInt32`. The card's own conversion is undefined outside the range. */
function integerOf(x: Float): Node<'int'> {
  const within = int(select(isNotANumber(x), float(0), x.clamp(-(2 ** 31), LARGEST_WHOLE)));
  return within.add(int(x.greaterThan(LARGEST_WHOLE)).mul(int(127)));
}

const ARITHMETIC: Record<Arithmetic, (...args: Float[]) => Float> = {
  add: (a, b) => a.add(b),
  sub: (a, b) => a.sub(b),
  mul: (a, b) => a.mul(b),
  div: declare('div', 2, (a, b) => select(int(b.equal(0)), float(0), a.div(b))),
  min: declare('min', 2, (a, b) => keepingNaN(a, b, a.min(b))),
  max: declare('max', 2, (a, b) => keepingNaN(a, b, a.max(b))),
  pmin: declare('pmin', 2, (a, b) => select(int(b.lessThan(a)), b, a)),
  pmax: declare('pmax', 2, (a, b) => select(int(a.lessThan(b)), b, a)),
  abs: (a) => a.abs(),
  floor: (a) => a.floor(),
  trunc: (a) => a.trunc(),
  sqrt: (a) => a.sqrt(),
  less: (a, b) => float(a.lessThan(b)),
  equal: (a, b) => float(a.equal(b)),
  hash: declare('hash', 2, (a, b) => {
    const [first, second, third] = HASH_FACTORS.map((factor) => uint(factor));
    const scramble = (bits: Node<'uint'>, shift: number): Node<'uint'> =>
      bits.bitXor(bits.shiftRight(uint(shift)));
    const sum = uint(integerOf(a))
      .mul(first)
      .add(uint(integerOf(b)))
      .add(first);
    return float(
      scramble(scramble(scramble(sum, 16).mul(second), 15).mul(third), 16).shiftRight(uint(8)),
    );
  }),
  exponentOf: (a) => float(bitsOf(a.abs()).shiftRight(int(23)).sub(127)),
  powerOfTwo: (n) => fromBits(integerOf(n).add(127).shiftLeft(int(23))),
};

const functions = new Map<string, (...args: Float[]) => Float>(Object.entries(ARITHMETIC));

/** A flat one has no `if`. */
function functionOf({ op, args }: Expression, isFlat: boolean): (...args: Float[]) => Float {
  const expanded = (...given: Float[]): Float => {
    const call = { op, args: args.map((_, part) => input(COLUMN, part)) } as Expression;
    const roots = rewrite([call], (node) => expandElementary(node, SINGLE));
    return emit(roots, (node) => given[node.part], isFlat ? () => new Set() : undefined)[0];
  };
  const name = isFlat && !(op in ARITHMETIC) ? `flat_${op}` : op;
  const found = functions.get(name) ?? declare(name, args.length, expanded);
  functions.set(name, found);
  return found;
}

/** It adds statements to the TSL function that is being built. */
function emit(
  roots: readonly Scalar[],
  load: (node: Expression & { op: 'input' }) => Float,
  jumpsOf?: Sources['jumpsOf'],
  texel?: Sources['texel'],
): Float[] {
  const top = assignBlocks(roots);
  const jumps = jumpsOf?.(top);
  const values = new Map<Scalar, Float[]>();
  const valueOf = (node: Scalar): Float => {
    if (typeof node === 'number') return constant(node);
    return (
      node.op === 'pick' ? values.get(node.args[0])?.[node.part] : values.get(node)?.[0]
    ) as Float;
  };

  const branch = (node: Expression & { op: 'branch' }, cases: Block[]): Float[] => {
    const { args, width } = node;
    const results = Array.from({ length: width }, () => float(0).toVar());
    const body = (index: number) => (): void => {
      run(cases[index]);
      results.forEach((result, part) => result.assign(valueOf(args[1 + index * width + part])));
    };
    const [selector] = args;
    const isTruth = typeof selector !== 'number' && ['less', 'equal'].includes(selector.op);
    const chosen = (isTruth ? int(valueOf(selector)) : integerOf(valueOf(selector))).toVar();
    const isCase = (index: number): Node<'bool'> => chosen.equal(index);
    if (jumps && !jumps.has(node)) {
      body(cases.length - 1)();
      cases.slice(0, -1).forEach((block, index) => {
        run(block);
        results.forEach((result, part) =>
          result.assign(
            select(int(isCase(index)), valueOf(args[1 + index * width + part]), result),
          ),
        );
      });
      return results;
    }
    let chain = TSL.If(isCase(0), body(0));
    for (let index = 1; index < cases.length - 1; index++)
      chain = chain.ElseIf(isCase(index), body(index));
    chain.Else(body(cases.length - 1));
    return results;
  };

  function run({ statements }: Block): void {
    for (const { node, cases } of statements) {
      if (node.op === 'pick') continue;
      if (node.op === 'input') values.set(node, [load(node)]);
      else if (node.op === 'branch') values.set(node, branch(node, cases));
      else if (node.op === 'texel') {
        const { x, y, z, w } = (texel as Sources['texel'])(
          node.part,
          valueOf(node.args[0]),
          valueOf(node.args[1]),
        ).toVar();
        values.set(node, [x, y, z, w]);
      } else values.set(node, [functionOf(node, !!jumps)(...node.args.map(valueOf)).toVar()]);
    }
  }

  run(top);
  return roots.map(valueOf);
}

/** Some expressions, compiled for the graphics card. */
export class ShaderProgram {
  private readonly roots: Scalar[];
  /** The hoisted values that the shader reads, by their `part`, in the order of its uniforms. */
  private readonly parts: number[];
  private readonly hoisted: Tape;
  private readonly uniforms: UniformNode<'vec4', Vector4>[];

  constructor(values: readonly Scalar[]) {
    const { roots, hoisted } = hoist(values);
    this.roots = roots;
    this.parts = expressionsOf(roots).flatMap((node) =>
      node.op === 'input' && isHoisted(node) ? node.part : [],
    );
    this.hoisted = new Tape(this.parts.map((part) => hoisted[part]));
    this.uniforms = Array.from({ length: Math.ceil(this.parts.length / 4) }, () =>
      TSL.uniform(new Vector4()),
    );
  }

  /** New values compile nothing. */
  update(inputs: TapeInputs): void {
    const { values, results } = this.hoisted;
    this.hoisted.run(inputs);
    for (let at = 0; at < results.length; at++)
      this.uniforms[at >> 2].value.setComponent(at % 4, values[results[at]]);
  }

  /** How many vectors of four numbers are hoisted. */
  get hoistedLength(): number {
    return this.uniforms.length;
  }

  /** As `update`, for a shader whose users each keep their own numbers. */
  writeHoisted(inputs: TapeInputs, into: Float32Array): void {
    const { values, results } = this.hoisted;
    this.hoisted.run(inputs);
    for (let at = 0; at < results.length; at++) into[at] = values[results[at]];
  }

  /** Within a TSL function: gives the results at these places, and computes only what they need. */
  build(sources: Sources, wanted: readonly number[]): Float[] {
    const load = (node: Expression & { op: 'input' }): Float => {
      if (!isHoisted(node)) return sources.column(node.part);
      const at = this.parts.indexOf(node.part);
      return (sources.hoisted?.(at >> 2) ?? this.uniforms[at >> 2])['xyzw'[at % 4] as 'x'];
    };
    return emit(
      wanted.map((at) => this.roots[at]),
      load,
      sources.jumpsOf,
      sources.texel,
    );
  }
}
