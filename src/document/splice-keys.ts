// Edits of packed keys. Each gives a new curve, which shares with the old one all but the keys near the edit.

import type { Key } from './key.ts';
import {
  blockIndexOf,
  blockOf,
  entryAt,
  keyAt,
  keyframesOf,
  listKeys,
  packBlock,
  type Column,
  type KeyBlock,
  type KeyField,
  type Keyframes,
} from './keyframes.ts';

/** Up to this many keys on either side of an edit are packed again with it. More stay where they are. */
const NEIGHBOURS = 48;

/** The curve with other keys in place of those from `start` up to `end`. They must keep the order of time. */
export function spliceKeys(
  keys: Keyframes,
  start: number,
  end: number,
  inserted: readonly Key[] = [],
): Keyframes {
  const { blocks, starts, length } = keys;
  const first = blockIndexOf(keys, start - 1);
  const last = end < length ? blockIndexOf(keys, end) : blocks.length;
  const from = starts[first] ?? 0;
  const to = starts[last + 1] ?? length;
  const keepsHead = start - from > NEIGHBOURS;
  const keepsTail = to - end > NEIGHBOURS;
  const middle = [
    ...(keepsHead ? [] : listKeys(keys, from, start)),
    ...inserted,
    ...(keepsTail ? [] : listKeys(keys, end, to)),
  ];
  return keyframesOf(
    blocks
      .slice(0, Math.max(0, first))
      .concat(
        keepsHead ? sliceBlock(blocks[first], 0, start - from) : [],
        middle.length ? packBlock(middle) : [],
        keepsTail ? sliceBlock(blocks[last], end - starts[last], blocks[last].length) : [],
        blocks.slice(last + 1),
      ),
  );
}

/** The curve with some fields of one key changed. */
export function changeKey(keys: Keyframes, index: number, change: Partial<Key>): Keyframes {
  return spliceKeys(keys, index, index + 1, [{ ...(keyAt(keys, index) as Key), ...change }]);
}

/** The same keys at other times, which must be in order. All else is shared. */
export function withTimes({ blocks, starts }: Keyframes, times: Float64Array): Keyframes {
  return keyframesOf(
    blocks.map((block, at) => {
      const numbers = times.subarray(starts[at], starts[at] + block.length);
      return { ...block, time: { numbers, stride: 1, options: undefined } };
    }),
  );
}

/** The indexes of the keys that have a field. */
export function indexesWith({ blocks, starts }: Keyframes, field: KeyField): number[] {
  const found: number[] = [];
  blocks.forEach((block, index) => {
    const column = block[field];
    for (let at = 0; column && at < block.length; at++)
      if (entryAt(column, at) !== undefined) found.push(starts[index] + at);
  });
  return found;
}

/** It shares the block's arrays. */
function sliceBlock(block: KeyBlock, start: number, end: number): KeyBlock {
  if (end - start === block.length) return block;
  return blockOf(end - start, (field) => {
    const column = block[field];
    if (!column?.stride) return column;
    const { numbers, stride, options } = column;
    const slice = { numbers: numbers.subarray(start * stride, end * stride), stride, options };
    return hasEntry(slice, end - start) ? slice : undefined;
  });
}

function hasEntry(column: Column, length: number): boolean {
  for (let at = 0; at < length; at++) if (entryAt(column, at) !== undefined) return true;
  return false;
}
