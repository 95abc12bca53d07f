// The ENVL chunks, as keys.

import type { End, Key } from '../../document/types.ts';
import { shortest } from '../common/model.ts';
import type { Cursor } from './cursor.ts';

/** How a curve goes on past its ends. The last three differ from earlier ones only in how Modo finds its automatic slopes. */
const ENDS: readonly End[] = [
  ...(['reset', 'constant', 'repeat', 'oscillate', 'offsetRepeat', 'linear'] as const),
  ...(['constant', 'oscillate', 'offsetRepeat'] as const),
];
const STEPPED = 32;
const BREAKS_VALUE = 1;
const BREAKS_SLOPE = 2;
const BREAKS_WEIGHT = 4;
/** A key with two values becomes two keys, this far apart. */
const JUMP = 1e-5;

interface Side {
  readonly isStepped: boolean;
  readonly slope: number;
  /** How far its tangent reaches, in time. */
  readonly reach: number;
  readonly value: number;
}

interface RawKey {
  readonly time: number;
  readonly value: number;
  readonly isWhole: boolean;
  breaks: number;
  into?: Side;
  from?: Side;
}

export function readEnvelopes(chunks: readonly Cursor[]): Map<number, Key[]> {
  return new Map(chunks.map((chunk) => [chunk.index(), readEnvelope(chunk)]));
}

function readEnvelope(chunk: Cursor): Key[] {
  chunk.skip(4);
  const raw: RawKey[] = [];
  const ends: Partial<Record<string, End>> = {};
  for (const part of chunk.chunks(2)) {
    const last = (): RawKey => raw.at(-1) ?? part.fail('no key comes before it');
    if (part.tag === 'KEY ' || part.tag === 'IKEY') {
      const time = finite(part);
      const isWhole = part.tag === 'IKEY';
      raw.push({ time, isWhole, value: isWhole ? part.i32() : finite(part), breaks: 0 });
    } else if (part.tag === 'TANI') last().into = readSide(part);
    else if (part.tag === 'TANO')
      Object.assign(last(), { breaks: part.u32(), from: readSide(part) });
    else if (part.tag === 'PRE ' || part.tag === 'POST') {
      const number = part.u16();
      const end = ENDS[number] ?? part.fail(`there is no end behaviour ${number}`);
      if (end !== 'constant') ends[part.tag] = end;
    }
  }
  const byTime = new Map(raw.map((key) => [key.time, key]));
  const keys = [...byTime.values()].sort((a, b) => a.time - b.time).flatMap(keysOf);
  if (keys.length && ends['PRE ']) keys[0] = { ...keys[0], before: ends['PRE '] };
  if (keys.length && ends.POST) keys.push({ ...(keys.pop() as Key), after: ends.POST });
  return keys;
}

function finite(part: Cursor): number {
  const value = part.f32();
  return Number.isFinite(value) ? shortest(value) : part.fail('a number is not finite');
}

function readSide(part: Cursor): Side {
  const isStepped = (part.u16() & STEPPED) > 0;
  part.skip(2);
  return { isStepped, slope: finite(part), reach: finite(part), value: finite(part) };
}

/** The file holds the slopes and weights that Modo worked out, whichever way they were set. */
function keysOf(key: RawKey, at: number, all: readonly RawKey[]): Key[] {
  const { time, value, breaks, into, from } = key;
  if (key.isWhole) return [{ time, value, interpolation: 'stepped' }];
  if (!into) return [{ time, value }];
  const leaving = (flag: number): Side => (breaks & flag && from ? from : into);
  const share = ({ reach }: Side, other?: RawKey): number | undefined => {
    const weight = other && Math.min(reach / Math.abs(other.time - time), 1);
    return weight && weight > 0 && Math.abs(weight - 1 / 3) > 1e-4 ? weight : undefined;
  };
  const arrival = { in: into.slope, inWeight: share(into, all[at - 1]) };
  const departure = {
    out: leaving(BREAKS_SLOPE).slope,
    outWeight: share(leaving(BREAKS_WEIGHT), all[at + 1]),
    interpolation: leaving(BREAKS_SLOPE).isStepped ? ('stepped' as const) : undefined,
  };
  const earlier = time - JUMP;
  const later = breaks & BREAKS_VALUE && from ? from.value : value;
  if (later === value || earlier === time || earlier <= all[at - 1]?.time) {
    const broken = (breaks & (BREAKS_SLOPE | BREAKS_WEIGHT)) > 0 || undefined;
    return [{ time, value: later, ...arrival, ...departure, broken }];
  }
  return [
    { time: earlier, value, ...arrival, interpolation: 'stepped' },
    { time, value: later, ...departure },
  ];
}
