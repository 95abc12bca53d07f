import { expect, test } from 'vitest';
import { Jobs } from '../../src/core/jobs.ts';
import { linesOf, Log } from '../../src/core/log.ts';

test('an entry holds pairs and children, which take its level', () => {
  const log = new Log();
  log.add({
    text: 'Import',
    level: 'warning',
    values: { faces: 3 },
    children: [{ text: 'a', children: [{ text: 'b', level: 'debug' }] }],
  });
  const [entry] = log.entries('scripts');
  expect(linesOf(entry)).toEqual(['Import', '  faces: 3', '  a', '    b']);
  expect([entry.children[0].level, entry.children[0].children[0].level]).toEqual([
    'warning',
    'debug',
  ]);
});

test('a noisy subsystem drops its own oldest, and no log grows past its limits', () => {
  const log = new Log();
  log.add({ subsystem: 'quiet', text: 'kept' });
  for (let at = 0; at < 3000; at++) log.add({ subsystem: 'noisy', text: `${at}` });
  expect([log.entries().length, log.entries()[0].text, log.entries('noisy')[0].text]).toEqual([
    1001,
    'kept',
    '2000',
  ]);
  for (let at = 0; at < 9000; at++) log.add({ subsystem: `s${at}`, text: '' });
  expect([log.entries().length, log.subsystems.length]).toEqual([5000, 5000]);

  const endless = { text: 'x'.repeat(1e6), children: [] };
  endless.children.push(endless, endless);
  log.add(endless);
  const lines = linesOf(log.entries().at(-1));
  expect([lines.length, lines[0].length]).toEqual([201, 4001]);
});

test('a status replaces the one before, and is no entry', () => {
  const log = new Log();
  for (const [subsystem, text] of [['a', '1'], ['b', '2'], ['a', '3'], ['c', '4'], ['c']])
    log.roll(subsystem, text);
  expect([[...log.statuses], log.entries()]).toEqual([
    [
      ['b', '2'],
      ['a', '3'],
    ],
    [],
  ]);
});

test('a job that never waits still hears that it is cancelled', async () => {
  const jobs = new Jobs(new Log());
  const running = jobs.run('Counting', async (job) => {
    for (;;) await job.progress(0.25);
  });
  setTimeout(() => jobs.running[0].cancel());
  expect(jobs.running).toMatchObject([{ label: 'Counting', share: 0.25 }]);
  await expect(running).rejects.toThrow('cancelled');
  expect(jobs.running).toEqual([]);
});
