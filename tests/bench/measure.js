import { GCProfiler } from 'node:v8';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * The median milliseconds for one call of each contender. They take turns in short rounds, so that a
 * slow moment of the machine falls on all of them alike.
 */
export async function race(contenders, { rounds = 15, roundTime = 40 } = {}) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  let tick = 0;
  for (let round = -3; round < rounds; round++) {
    for (const [name, step] of Object.entries(contenders)) {
      const start = performance.now();
      let calls = 0;
      for (let batch = 1; performance.now() - start < roundTime; batch *= 2) {
        for (const end = calls + batch; calls < end; calls++) {
          const pending = step(++tick);
          if (pending instanceof Promise) await pending;
        }
      }
      if (round >= 0) samples[name].push((performance.now() - start) / calls);
    }
  }
  return Object.fromEntries(Object.entries(samples).map(([name, times]) => [name, median(times)]));
}

export const figure = (value) =>
  Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 6 });

export function verdict(isMet, goal) {
  if (!isMet) process.exitCode = 1;
  return `${isMet ? 'meets' : 'MISSES'} ${goal}`;
}

/** `goals` gives, for a peer, the least ratio that Rigwire must reach against it. */
export function report(title, times, goals) {
  console.log(`\n${title}`);
  for (const [name, time] of Object.entries(times)) {
    const ratio = time / times.Rigwire;
    const goal = goals[name] ? `, ${verdict(ratio >= goals[name], `${goals[name]}×`)}` : '';
    const comparison = name === 'Rigwire' ? '' : `Rigwire is ${figure(ratio)}× as fast${goal}`;
    console.log(`  ${name.padEnd(40)}${figure(time).padStart(10)} ms   ${comparison}`);
  }
}

/**
 * The bytes that one call of `step` allocates once it is warm, in objects and in array buffers. It is the
 * median of several batches, and a batch in which garbage was collected is tried again with fewer calls.
 */
export function bytesPerCall(step, { calls = 64, batches = 9, warmUp = 500 } = {}) {
  let tick = 0;
  const allocatedBy = (count) => {
    const profiler = new GCProfiler();
    profiler.start();
    const before = process.memoryUsage();
    for (let call = 0; call < count; call++) step(++tick);
    const after = process.memoryUsage();
    const { statistics } = profiler.stop();
    const freed = ({ beforeGC, afterGC }) =>
      beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
    const objects = statistics.reduce(
      (sum, gc) => sum + freed(gc),
      after.heapUsed - before.heapUsed,
    );
    const buffers = Math.max(0, after.arrayBuffers - before.arrayBuffers);
    return { bytes: objects + buffers, wasCollected: statistics.length > 0 };
  };
  for (const start = performance.now(); performance.now() - start < warmUp;) step(++tick);

  const overhead = median(Array.from({ length: batches }, () => allocatedBy(0).bytes));
  const samples = [];
  while (samples.length < batches) {
    const { bytes, wasCollected } = allocatedBy(calls);
    if (wasCollected && calls > 1) calls >>= 1;
    else samples.push(Math.max(0, bytes - overhead) / calls);
  }
  return Math.round(median(samples));
}

/** Prints what each contender allocates in a frame. */
export function reportBytes(contenders, options) {
  for (const [name, step] of Object.entries(contenders)) {
    const bytes = figure(bytesPerCall(step, options));
    console.log(`  ${name.padEnd(40)}${bytes.padStart(10)} bytes allocated in a frame`);
  }
}
