// WAV files: whole numbers of 8 to 32 bits, floats of 32 or 64, A-law and µ-law; RIFF, RIFX and RF64.

import { InputError } from '../../core/errors.ts';

export interface Sound {
  /** Samples a second. */
  readonly rate: number;
  /** Full scale is −1 to 1. */
  readonly channels: readonly Float32Array[];
  /** WAVE's channel mask: a bit for each speaker that has a channel, if the file says. */
  readonly speakers?: number;
  /** What was wrong with the file, though it could be read. */
  readonly flaw?: string;
}

const PCM = 1;
const FLOAT = 3;
const A_LAW = 6;
const MU_LAW = 7;
const EXTENSIBLE = 0xfffe;
const UNKNOWN_LENGTH = 0xffffffff;
const MOST_PADDING = 4096;

const tagAt = (bytes: Uint8Array, at: number): string =>
  String.fromCharCode(...bytes.subarray(at, at + 4));

export function isWav(bytes: Uint8Array): boolean {
  return ['RIFF', 'RIFX', 'RF64'].includes(tagAt(bytes, 0)) && tagAt(bytes, 8) === 'WAVE';
}

export function readWav(bytes: Uint8Array): Sound {
  if (!isWav(bytes)) throw new InputError('not a WAV file: it does not start with RIFF and WAVE');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const isLittle = tagAt(bytes, 0) !== 'RIFX';
  const chunks = new Map<string, { at: number; size: number }>();
  for (let at = 12; at + 8 <= bytes.length && chunks.size < 1000;) {
    const tag = tagAt(bytes, at);
    const size = view.getUint32(at + 4, isLittle);
    if (!chunks.has(tag)) chunks.set(tag, { at: at + 8, size });
    at += 8 + size + (size % 2);
  }
  const [format, data, long] = ['fmt ', 'data', 'ds64'].map((tag) => chunks.get(tag));
  if (!format || !data)
    throw new InputError(
      `it has no "${format ? 'data' : 'fmt '}" chunk, so it is damaged or cut short`,
    );
  const fail = (cause: string): never => {
    throw new InputError(`byte ${format.at}: ${cause}`);
  };
  const word = (offset: number): number =>
    offset + 2 <= Math.min(format.size, bytes.length - format.at)
      ? view.getUint16(format.at + offset, isLittle)
      : fail('the format chunk is too short');

  const count = word(2);
  const stride = word(12);
  const bits = word(14);
  const rate = view.getUint32(format.at + 4, isLittle);
  const code = word(0) === EXTENSIBLE ? word(24) || word(26) : word(0);
  if (!count || !rate) fail(`it has ${count} channels at ${rate} samples a second`);
  const size = stride / count;
  const read =
    readerOf(view, code, size, isLittle) ??
    fail(`encoding ${code} with ${bits} bits is not read; save it as PCM or float`);

  const present = bytes.length - data.at;
  const isLong = data.size === UNKNOWN_LENGTH && long && long.at + 16 <= bytes.length;
  const given = isLong ? Number(view.getBigUint64(long.at + 8, true)) : data.size;
  const after = data.at + given + (given % 2);
  const endsThere =
    after + 8 > bytes.length ||
    (/^[\w ]{4}$/.test(tagAt(bytes, after)) &&
      after + 8 + view.getUint32(after + 4, isLittle) <= bytes.length);
  // A recorder fills in the length when it stops, if it gets to.
  const stated = given || (endsThere ? 0 : present);
  const length = Math.floor(Math.min(stated, present) / stride);
  const channels = Array.from({ length: count }, (_, channel) => {
    const samples = new Float32Array(length);
    for (let index = 0, at = data.at + channel * size; index < length; index++, at += stride) {
      samples[index] = read(at);
      if (!Number.isFinite(samples[index]))
        throw new InputError(`byte ${at}: a sample is not a finite number`);
    }
    return samples;
  });
  const speakers = word(0) === EXTENSIBLE ? view.getUint32(format.at + 20, isLittle) : undefined;
  let flaw: string | undefined;
  if (stated > present && stated !== UNKNOWN_LENGTH)
    flaw = `it is cut short: ${present} of ${stated} bytes of sound are there`;
  else if (present - stated > MOST_PADDING && !endsThere && !tagAt(bytes, after).startsWith('ID3'))
    flaw = `its header says that the sound has ${stated} bytes, so the ${present - stated} after those are left out`;
  return { rate, channels, speakers, flaw };
}

function readerOf(
  view: DataView,
  code: number,
  size: number,
  isLittle: boolean,
): ((at: number) => number) | undefined {
  if (code === FLOAT && size === 4) return (at) => view.getFloat32(at, isLittle);
  if (code === FLOAT && size === 8) return (at) => view.getFloat64(at, isLittle);
  if (code === A_LAW && size === 1) return (at) => fromALaw(view.getUint8(at) ^ 0x55) / 2 ** 15;
  if (code === MU_LAW && size === 1) return (at) => fromMuLaw(~view.getUint8(at)) / 2 ** 15;
  if (code !== PCM) return undefined;
  if (size === 1) return (at) => (view.getUint8(at) - 128) / 128;
  if (size === 2) return (at) => view.getInt16(at, isLittle) / 2 ** 15;
  if (size === 4) return (at) => view.getInt32(at, isLittle) / 2 ** 31;
  const [high, low] = isLittle ? [2, 0] : [0, 1];
  return size === 3
    ? (at) => (view.getInt8(at + high) * 2 ** 16 + view.getUint16(at + low, isLittle)) / 2 ** 23
    : undefined;
}

function fromALaw(byte: number): number {
  const segment = (byte >> 4) & 7;
  const step = ((byte & 15) << 4) + 8;
  return (byte & 128 ? 1 : -1) * (segment ? (step + 256) << (segment - 1) : step);
}

function fromMuLaw(byte: number): number {
  return (byte & 128 ? -1 : 1) * (((((byte & 15) << 3) + 132) << ((byte >> 4) & 7)) - 132);
}

/** As 16-bit PCM. What is louder than full scale is cut to it. */
export function writeWav({ rate, channels }: Sound): Uint8Array {
  const stride = 2 * channels.length;
  const length = channels[0].length;
  const bytes = new Uint8Array(44 + stride * length);
  const view = new DataView(bytes.buffer);
  for (const [at, tag] of [
    [0, 'RIFF'],
    [8, 'WAVEfmt '],
    [36, 'data'],
  ] as const)
    bytes.set(new TextEncoder().encode(tag), at);
  for (const [at, value] of [
    [4, bytes.length - 8],
    [16, 16],
    [24, rate],
    [28, rate * stride],
    [40, stride * length],
  ])
    view.setUint32(at, value, true);
  for (const [at, value] of [
    [20, PCM],
    [22, channels.length],
    [32, stride],
    [34, 16],
  ])
    view.setUint16(at, value, true);
  channels.forEach((samples, channel) => {
    for (let index = 0; index < length; index++) {
      const level = Math.max(-32768, Math.min(32767, Math.round(samples[index] * 32768)));
      view.setInt16(44 + index * stride + 2 * channel, level, true);
    }
  });
  return bytes;
}
