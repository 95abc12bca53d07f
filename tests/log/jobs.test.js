import { expect, onTestFinished, test, vi } from 'vitest';
import { Jobs } from '../../src/core/jobs.ts';
import { Log } from '../../src/core/log.ts';

test('a job in a hidden tab goes on hearing events', async () => {
  let clock = 0;
  vi.stubGlobal('document', { hidden: true });
  vi.spyOn(performance, 'now').mockImplementation(() => (clock += 200));
  onTestFinished(() => (vi.unstubAllGlobals(), vi.restoreAllMocks()));
  let isHeard = false;
  setImmediate(() => (isHeard = true));
  const wasHeardInTime = await new Jobs(new Log()).run('Counting', async (job) => {
    for (let slice = 0; slice < 100 && !isHeard; slice++) await job.progress();
    return isHeard;
  });
  expect(wasHeardInTime).toBe(true);
});
