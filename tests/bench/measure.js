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
