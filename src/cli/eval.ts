import { once } from 'node:events';
import { InvalidArgumentError } from 'commander';
import { findChannel } from '../scene/target.ts';
import { csvRow } from '../core/csv.ts';
import { located } from '../core/errors.ts';
import { MAX_FRAMES } from '../core/limits.ts';
import type { Port } from '../kit/ports.ts';
import { nodeDiagnosticsOf } from '../scene/checks/diagnostics.ts';
import { loadSimulating, type SimulationOptions } from './bake.ts';
import { describe } from './files.ts';
import { complain } from './terminal.ts';

interface Options extends SimulationOptions {
  channel: string[];
  time?: number[];
  frames?: [number, number];
  csv?: boolean;
}

export function parseTimes(text: string, earlier: number[] = []): number[] {
  const times = text.split(',').map((word) => (word.trim() ? Number(word) : NaN));
  if (times.every(Number.isFinite)) return [...earlier, ...times];
  throw new InvalidArgumentError('Expected seconds with commas between them, such as 0,0.5,1.');
}

export function parseNumber(text: string): number {
  if (text.trim() && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Expected a number.');
}

export function parseFrames(text: string): [number, number] {
  const match = /^(-?\d+)(?::(-?\d+))?$/.exec(text);
  const first = Number(match?.[1]);
  const last = Number(match?.[2] ?? match?.[1]);
  if (!(first <= last && [first, last].every(Number.isSafeInteger)))
    throw new InvalidArgumentError('Expected first:last, such as 0:48.');
  if (last - first >= MAX_FRAMES)
    throw new InvalidArgumentError(`The limit is ${MAX_FRAMES} frames.`);
  return [first, last];
}

export async function evaluate(file: string, options: Options): Promise<void> {
  const scene = await loadSimulating(file, options);
  const channels = options.channel.map((name) => {
    try {
      return { name, ...findChannel(scene.composed, name), handle: scene.channel<unknown>(name) };
    } catch (error) {
      throw located(`${file}: --channel ${name}`, error);
    }
  });
  const [first, last] = options.frames ?? [0, 0];
  const { fps } = scene.range;
  const times =
    options.time ?? Array.from({ length: last - first + 1 }, (_, i) => (first + i) / fps);

  if (options.csv) {
    await print(csvRow(['time', ...channels.flatMap(({ name, port }) => columnsOf(name, port))]));
  }
  const reported = new Set<string>();
  for (const time of times) {
    scene.setTime(time);
    const values = channels.map(({ name, port, handle }) => ({ name, port, value: handle.get() }));
    if (options.csv) {
      const cells = values.flatMap(({ port, value }) =>
        port.width || typeof value !== 'object' ? value : JSON.stringify(value),
      );
      await print(csvRow([time, ...cells]));
    } else {
      const byName = Object.fromEntries(values.map(({ name, value }) => [name, value]));
      await print(JSON.stringify({ time, values: byName }));
    }
    for (const line of nodeDiagnosticsOf(scene.evaluation.evaluator, false).map(describe)) {
      if (!reported.has(line)) complain(`${file}, time ${time}: ${line}`);
      reported.add(line);
    }
  }
}

function columnsOf(name: string, port: Port): string[] {
  if (port.width === 16) return Array.from({ length: 16 }, (_, index) => `${name}[${index}]`);
  return port.leaves.map((leaf) => name + leaf.path.slice(port.path.length));
}

/** Output that fails ends the process before this hears of it. */
async function print(line: string): Promise<void> {
  if (!process.stdout.write(`${line}\n`)) await once(process.stdout, 'drain');
}
