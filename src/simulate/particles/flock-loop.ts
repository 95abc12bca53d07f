// The steering of a flock, as a SIMD loop over birds that are sorted by cell. The birds of a cell share one
// list of candidates. A rough test in f32 thins it out, four at a time, and the rest is done in f64, two at a
// time. The terms are added one by one in the list's order, so the sum has the bits of a plain loop's.

import type { Loop } from '../../kernel/wasm/loop.ts';

/** In a crowd a bird reacts to only this many from each cell, which keeps the cost linear. */
const QUOTA = 8;
/** The loop reads so many birds past the last. */
export const PADDING = 8;

/** The loop's `base` is the address of a header, which has these as f64: numbers, and then integers. */
const NUMBERS = ['radius', 'separation', 'alignment', 'cohesion', 'speed'];
const SIZES = ['width', 'height', 'depth', 'count'];
/** Where each cell starts in the grid's order, and the rows that take the forces. */
const ARRAYS = ['scratch', 'starts', 'rows'];
/** Columns in that order. After the last bird comes one that is infinitely far away. */
const BIRDS = ['x', 'y', 'z', 'vx', 'vy', 'vz'];
const INTEGERS = [...SIZES, ...ARRAYS, ...BIRDS, 'cells'];
const HEADER = [...NUMBERS, ...INTEGERS];
export const HEADER_LENGTH = HEADER.length;

// A thread's scratch space has lists of the candidates' X, Y, Z and places, of the places of those that
// pass the rough test, and of the terms of each two of those. A place is an offset into the birds' columns.
const LIST = 1024;
const PLACES = 3 * LIST;
const FOUND = 4 * LIST;
const SHUFFLES = 5 * LIST;
const TERMS = 6 * LIST;
export const SCRATCH_SIZE = 18 * LIST;

const axes = (code: (axis: string, index: number) => string): string =>
  [...'xyz'].map(code).join('\n');
const locals = (type: string, names: readonly string[] | string): string =>
  `${names}`.replace(/(\w+),?/g, `(local $$$1 ${type})`);
const step = (name: string, by: number | string): string =>
  `(local.tee $${name} (i32.add @${name} ${typeof by === 'number' ? `(i32.const ${by})` : by}))`;
const words = (count: string): string => `(i32.shl ${count} (i32.const 2))`;
const entry = (array: string, index: string): string => `(i32.add @${array} ${words(index)})`;
const wrapped = (index: string, size: string): string =>
  `(i32.and ${index} (i32.sub @${size} (i32.const 1)))`;
const square = (shape: string, name: string): string =>
  `${axes((axis) => `(${shape}.mul @${name}${axis} @${name}${axis}) ${axis === 'x' ? '' : `${shape}.add`}`)}`;
/** Runs the code with `name` at −1, 0 and 1. */
const around = (name: string, code: string): string =>
  `(local.set $${name} (i32.const -1)) (loop ${code} (br_if 0 (i32.ne ${step(name, 1)} (i32.const 2))))`;
/** Runs the code with `$at` going through the scratch space, from its start up to `end`. */
const upTo = (end: string, by: number, code: string): string =>
  `(local.set $at @scratch) (loop ${code} (br_if 0 (i32.lt_u ${step('at', by)} @${end})))`;

/** For each set of four lanes, the bytes that move those lanes to the front. */
const writeShuffles = Array.from({ length: 16 }, (_, set) => {
  const lanes = [0, 1, 2, 3].sort((a, b) => ((set >> b) & 1) - ((set >> a) & 1));
  const bytes = lanes.map((lane) => 0x03020100 + lane * 0x04040404);
  return `(v128.store offset=${SHUFFLES + 16 * set} @scratch (v128.const i32x4 ${bytes.join(' ')}))`;
}).join('\n');

/** Appends the birds from the place `$a` up to `$b`, eight at a time. The next run overwrites what was too much. */
const appendRun = `
  (local.set $at @listEnd)
  (drop ${step('listEnd', '(i32.sub @b @a)')})
  (loop
    ${[0, 16]
      .map(
        (half) => `
        ${axes((axis, index) => `(v128.store offset=${index * LIST + half} @at (v128.load offset=${half} (i32.add @${axis} @a)))`)}
        (v128.store offset=${PLACES + half} @at
          (i32x4.add (i32x4.splat @a) (v128.const i32x4 ${half} ${half + 4} ${half + 8} ${half + 12})))`,
      )
      .join('')}
    (drop ${step('at', 32)})
    (br_if 0 (i32.lt_u ${step('a', 32)} @b)))`;

/** Where a cell starts, counted from the one at `$at`. */
const start = (cell: number): string => `(i32.load offset=${4 * cell} @at)`;
const isCrowded = (cell: number): string =>
  `(i32.gt_u (i32.sub ${start(cell + 1)} ${start(cell)}) (i32.const ${QUOTA}))`;
const seekCell = (shift: string): string =>
  `(local.set $at ${entry('starts', `(i32.add @row ${wrapped(`(i32.add @cell ${shift})`, 'width')})`)})
  (local.set $a ${words(start(0))})`;

/** Three cells in a row are one run, unless the grid wraps around between them or one is over its quota. */
const appendRow = `
  ${seekCell('(i32.const -1)')}
  (if (i32.or (i32.or @wraps ${isCrowded(0)}) (i32.or ${isCrowded(1)} ${isCrowded(2)}))
    (then ${around(
      'i',
      `${seekCell('@i')}
      (local.set $b (select (i32.add @a (i32.const ${4 * QUOTA})) ${words(start(1))} ${isCrowded(0)}))
      ${appendRun}`,
    )})
    (else (local.set $b ${words(start(3))}) ${appendRun}))`;

const listCandidates = `
  (local.set $cell (i32.load ${entry('cells', '@bird')}))
  (local.set $cellEnd (i32.load offset=4 ${entry('starts', '@cell')}))
  (local.set $wraps (i32.lt_u ${wrapped('(i32.add @cell (i32.const 1))', 'width')} (i32.const 2)))
  (local.set $cellY (i32.shr_u @cell (i32.ctz @width)))
  (local.set $cellZ (i32.shr_u @cellY (i32.ctz @height)))
  (local.set $listEnd @scratch)
  ${around(
    'k',
    around(
      'j',
      `(local.set $row (i32.mul @width (i32.add ${wrapped('(i32.add @cellY @j)', 'height')}
        (i32.mul @height ${wrapped('(i32.add @cellZ @k)', 'depth')}))))
      ${appendRow}`,
    ),
  )}
  (v128.store offset=${PLACES} @listEnd (i32x4.splat ${words('@count')}))`;

const findRoughly = `
  ${axes((axis) => `(local.set $own${axis} (v128.load32_splat ${entry(axis, '@bird')}))`)}
  (local.set $self (i32x4.splat ${words('@bird')}))
  (local.set $foundEnd @scratch)
  ${upTo(
    'listEnd',
    16,
    `${axes((axis, index) => `(local.set $gap${axis} (f32x4.sub (v128.load offset=${index * LIST} @at) @own${axis}))`)}
    (local.set $places (v128.load offset=${PLACES} @at))
    ${square('f32x4', 'gap')} @roughReach f32x4.le (i32x4.ne @places @self) v128.and i32x4.bitmask local.set $a
    (v128.store offset=${FOUND} @foundEnd
      (i8x16.swizzle @places (v128.load offset=${SHUFFLES} (i32.add @scratch (i32.shl @a (i32.const 4))))))
    (drop ${step('foundEnd', words('(i32.popcnt @a)'))})`,
  )}
  (v128.store offset=${FOUND} @foundEnd (i32x4.splat ${words('@count')}))`;

/** What a column has for the birds `$a` and `$b`, less what it has for this one. */
const difference = (column: string): string => `(f64x2.sub (f64x2.promote_low_f32x4
  (v128.load32_lane 1 (i32.add @${column} @b) (v128.load32_zero (i32.add @${column} @a)))) @own${column})`;

/** Each neighbour's pull, which is yet to be divided by their number, and its push. Both are 0 for any other bird. */
const weighNeighbours = `
  ${BIRDS.map((column) => `(local.set $own${column} (f64x2.splat (f64.promote_f32 (f32.load ${entry(column, '@bird')}))))`).join('')}
  (local.set $neighbours (i32.const 0))
  (local.set $term @scratch)
  ${upTo(
    'foundEnd',
    8,
    `(local.set $a (i32.load offset=${FOUND} @at))
    (local.set $b (i32.load offset=${FOUND + 4} @at))
    ${axes((axis) => `(local.set $gap${axis} ${difference(axis)})`)}
    ${square('f64x2', 'gap')} local.set $square
    (local.set $isNear (f64x2.le @square @reach))
    (drop ${step('neighbours', '(i32.popcnt (i64x2.bitmask @isNear))')})
    (local.set $push (v128.and (f64x2.ne @square @zero)
      (f64x2.mul @separation (f64x2.sub (f64x2.div @one (f64x2.sqrt @square)) @nearness))))
    ${axes(
      (axis, index) => `
      (v128.store offset=${TERMS + 32 * index} @term (v128.and @isNear
        (f64x2.add (f64x2.mul @cohesion @gap${axis}) (f64x2.mul @alignment ${difference(`v${axis}`)}))))
      (v128.store offset=${TERMS + 32 * index + 16} @term (v128.and @isNear (f64x2.mul @push @gap${axis})))`,
    )}
    (drop ${step('term', 96)})`,
  )}`;

/** The sums start with the urge to keep the speed. Only their first lanes count. */
const addForce = `
  ${square('f64x2', 'ownv')} f64x2.sqrt local.set $pace
  (local.set $urge (f64x2.sub (f64x2.div @speed @pace) @one))
  (local.set $urge (v128.and (f64x2.add @urge @urge) (v128.and (f64x2.ne @speed @zero) (f64x2.ne @pace @zero))))
  ${axes((axis) => `(local.set $sum${axis} (f64x2.mul @urge @ownv${axis}))`)}
  (local.set $divisor (f64x2.convert_low_i32x4_s (i32x4.splat (select @neighbours (i32.const 1) @neighbours))))
  ${upTo(
    'term',
    96,
    axes(
      (axis, index) => `
      (local.set $pair (f64x2.sub (f64x2.div (v128.load offset=${TERMS + 32 * index} @at) @divisor)
        (v128.load offset=${TERMS + 32 * index + 16} @at)))
      (local.set $sum${axis} (f64x2.add (f64x2.add @sum${axis} @pair) (f64x2.splat (f64x2.extract_lane 1 @pair))))`,
    ),
  )}
  (local.set $row (i32.add @rows (i32.shl @bird (i32.const 5))))
  ${axes((axis, index) => `(v128.store64_lane offset=${8 * index} 0 @row @sum${axis})`)}`;

/** `@name` is short for `(local.get $name)`. */
const text = `
  (func (export "prepare") (param i32))
  (func (export "run") (param $bird i32) (param $end i32) (param $base i32) (param i32) (result i32)
    ${locals('i32', INTEGERS)}
    ${locals('i32', 'cell cellY cellZ cellEnd wraps row i j k at a b listEnd foundEnd term neighbours')}
    ${locals('v128', [...NUMBERS, ...BIRDS.map((column) => `own${column}`)])}
    ${locals(
      'v128',
      axes((axis) => `gap${axis} sum${axis}`),
    )}
    ${locals('v128', 'zero one reach roughReach nearness self places square isNear push pace urge divisor pair')}
    ${HEADER.map((name, index) => `(local.set $${name} (${index < NUMBERS.length ? 'f64x2.splat' : 'i32.trunc_f64_s'} (f64.load offset=${8 * index} @base)))`).join('')}
    (drop ${step('scratch', `(i32.mul (global.get $thread) (i32.const ${SCRATCH_SIZE}))`)})
    ${writeShuffles}
    (local.set $one (v128.const f64x2 1 1))
    (local.set $nearness (f64x2.div @one @radius))
    (local.set $reach (f64x2.pmin (f64x2.mul @radius @radius) (v128.const f64x2 1e300 1e300)))
    (local.set $roughReach (f32x4.splat (f32.demote_f64 (f64.mul (f64x2.extract_lane 0 @reach) (f64.const 1.00001)))))
    (loop
      (if (i32.ge_u @bird @cellEnd) (then ${listCandidates}))
      ${findRoughly} ${weighNeighbours} ${addForce}
      (br_if 0 (i32.lt_u ${step('bird', 1)} @end)))
    (i32.const 0))`.replace(/@(\w+)/g, '(local.get $$$1)');

export const steering: Loop = { text, tableSize: 0, switches: [], specialize: () => steering };
