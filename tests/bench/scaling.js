// Time and memory at 10,000 and 100,000 nodes. Each sample is a process of its own, so that none
// inherits a warm or a full heap from another.

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { figure, median, verdict } from './measure.js';

const SAMPLES = 3;
const worker = fileURLToPath(new URL('scaling-sample.js', import.meta.url));

function measure(count) {
  const samples = Array.from({ length: SAMPLES }, () =>
    JSON.parse(execFileSync(process.execPath, ['--expose-gc', worker, String(count)])),
  );
  return Object.keys(samples[0]).map((name) => [name, median(samples.map((s) => s[name]))]);
}

export function scaling() {
  const [small, large] = [measure(10_000), measure(100_000)];
  console.log(`\n${'Growth with the size of a scene'.padEnd(42)}    10,000   100,000`);
  small.forEach(([name, value], index) => {
    const ratio = large[index][1] / value;
    const columns = [value, large[index][1]].map((x) => figure(x).padStart(10)).join('');
    console.log(
      `  ${name.padEnd(40)}${columns}   ${figure(ratio)}×, ${verdict(ratio <= 15, '15×')}`,
    );
  });
}
