// How loud a clip is around a time, in all and by frequency.

import { playedAt, sampleAfter, type Clip } from './clip.ts';

const MAX_WINDOW = 2 ** 17;

export interface Spectrum {
  /** The root of the mean square. */
  readonly level: number;
  readonly peak: number;
  /** The level of what lies from one frequency up to another. The squares of all bands sum to that of `level`. */
  band(low: number, high: number): number;
}

/** Many nodes listen to one clip, each for its own band. */
const latest = new WeakMap<Clip, { time: number; window: number; spectrum: Spectrum }>();

/**
 * How loud a clip is around a time: its `level`, `peak` and `band(low, high)` in hertz. It uses a Hann window of so
 * many seconds, and averages the channels' powers.
 */
export function listen(clip: Clip | null, time: number, window: number): Spectrum {
  if (!clip) return { level: 0, peak: 0, band: () => 0 };
  const last = latest.get(clip);
  if (last?.time === time && last.window === window) return last.spectrum;
  const spectrum = analyse(clip, time, window);
  latest.set(clip, { time, window, spectrum });
  return spectrum;
}

function analyse(clip: Clip, time: number, window: number): Spectrum {
  const { sound, pitch, gain } = clip;
  const rate = sound.rate * pitch;
  const middle = playedAt(clip, time);
  const half = Math.min(Math.max(window * rate, 4), MAX_WINDOW - 2) / 2;
  const from = Math.ceil(middle - half);
  const weights = new Float64Array(Math.floor(middle + half) - from + 1 || 0);
  let energy = 0;
  for (let at = 0; at < weights.length; at++) {
    weights[at] = (1 + Math.cos((Math.PI * (from + at - middle)) / half)) / 2;
    energy += weights[at] * weights[at];
  }
  const size = 2 ** Math.ceil(Math.log2(Math.max(weights.length, 2)));
  const scale = (gain * gain) / (size * sound.channels.length * (energy || 1));

  const powers = new Float64Array(size / 2 + 1);
  let peak = 0;
  for (const samples of sound.channels) {
    const real = new Float64Array(size);
    const imaginary = new Float64Array(size);
    for (let at = 0; at < weights.length; at++) {
      const index = sampleAfter(clip, from + at);
      if (index < 0) continue;
      peak = Math.max(peak, Math.abs(samples[index] * gain));
      real[at] = samples[index] * weights[at];
    }
    fft(real, imaginary);
    for (let bin = 0; bin < size; bin++)
      powers[Math.min(bin, size - bin)] += (real[bin] ** 2 + imaginary[bin] ** 2) * scale;
  }
  // A bin that a band's edge passes through is shared between the bands on either side.
  const band = (low: number, high: number): number => {
    const start = low > 0 ? (low * size) / rate : -1;
    const end = (high * size) / rate;
    let sum = 0;
    for (
      let bin = Math.max(0, Math.round(start));
      bin < Math.min(powers.length, end + 0.5);
      bin++
    ) {
      sum += powers[bin] * Math.max(0, Math.min(end, bin + 0.5) - Math.max(start, bin - 0.5));
    }
    return Math.sqrt(sum);
  };
  return { level: band(0, Infinity), peak, band };
}

/** The twiddle factors, by the size of the transform. */
const twiddles = new Map<number, Float64Array[]>();

/** A radix-2 fast Fourier transform, in place. `imaginary` must start as zeros. */
function fft(real: Float64Array, imaginary: Float64Array): void {
  const size = real.length;
  const [cosines, sines] =
    twiddles.get(size) ??
    [Math.cos, Math.sin].map((wave) =>
      Float64Array.from({ length: size / 2 }, (_, at) => wave((-2 * Math.PI * at) / size)),
    );
  twiddles.set(size, [cosines, sines]);
  for (let at = 1, reversed = 0; at < size; at++) {
    let bit = size >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
    if (at >= reversed) continue;
    const swapped = real[at];
    real[at] = real[reversed];
    real[reversed] = swapped;
  }
  for (let span = 1; span < size; span *= 2) {
    for (let start = 0; start < size; start += 2 * span) {
      for (let a = start, turn = 0; a < start + span; a++, turn += size / (2 * span)) {
        const b = a + span;
        const x = real[b] * cosines[turn] - imaginary[b] * sines[turn];
        const y = real[b] * sines[turn] + imaginary[b] * cosines[turn];
        real[b] = real[a] - x;
        imaginary[b] = imaginary[a] - y;
        real[a] += x;
        imaginary[a] += y;
      }
    }
  }
}
