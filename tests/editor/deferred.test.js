import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Deferred } from '../../src/editor/deferred.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** The times at which work with a delay of 100 runs, if these calls are made 60 apart. */
function runsAfter(...calls) {
  const start = Date.now();
  const times = [];
  const deferred = new Deferred(() => times.push(Date.now() - start), 100);
  for (const call of calls) {
    deferred[call]();
    vi.advanceTimersByTime(60);
  }
  vi.runAllTimers();
  return times;
}

test.each([
  ['schedule schedule schedule', [100, 220]],
  ['schedule postpone', [160]],
  ['schedule run', [60]],
  ['schedule cancel schedule', [220]],
  ['schedule dispose schedule', []],
])('after %s, deferred work runs at %j', (calls, times) => {
  expect(runsAfter(...calls.split(' '))).toEqual(times);
});
