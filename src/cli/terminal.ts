// The log and the progress of jobs, on standard error. Ctrl+C cancels the jobs that are running.

import { Session } from '../commands/session.ts';
import type { Job } from '../core/jobs.ts';
import { isAtLeast, linesOf, type Level } from '../core/log.ts';

/** In milliseconds: the delay before progress is shown, and how often it is written to a file or pipe. */
const DELAY = 300;
const INTERVAL = 1000;

export const session = new Session();

function describe({ label, share, detail }: Job): string {
  return [
    label,
    share === undefined ? '' : ` ${Math.floor(100 * share)}%`,
    detail ? `: ${detail}` : '',
  ].join('');
}

/** A name from a file could hold a terminal's escape codes. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '�');

let isShown = false;

function clearProgress(): void {
  if (isShown) process.stderr.write('\r\x1b[K');
  isShown = false;
}

export function print(line: string): void {
  clearProgress();
  console.log(line);
}

export function complain(line: string): void {
  clearProgress();
  console.error(printable(line));
}

export function cancelJobs(): void {
  for (const job of session.jobs.running) job.cancel();
}

export function showSession(least: Level): void {
  const { log, jobs } = session;
  const { isTTY, columns } = process.stderr;
  let due = 0;
  let last = '';

  const showProgress = (): void => {
    const line = printable([...jobs.running.map(describe), ...log.statuses.values()].join(' · '));
    if (!jobs.running.length) return clearProgress();
    if (performance.now() < due || (line === last && !isTTY)) return;
    last = line;
    due = performance.now() + (isTTY ? 50 : INTERVAL);
    if (!isTTY) return console.error(line);
    process.stderr.write(`\r\x1b[K${line.replaceAll('\n', ' ').slice(0, (columns || 80) - 1)}`);
    isShown = true;
  };

  log.listen((entry) => {
    if (!entry) return showProgress();
    if (!isAtLeast(entry.level, least) || (entry.isQuiet && least !== 'debug')) return;
    complain((entry.level === 'info' ? '' : `${entry.level}: `) + linesOf(entry).join('\n'));
  });

  let isBusy = false;
  jobs.listen(() => {
    if (!isBusy) due = performance.now() + (isTTY ? DELAY : INTERVAL);
    // Only a job that reports its progress can be cancelled. Otherwise, and the second time, Ctrl+C kills the process.
    const isCancellable =
      isBusy && jobs.running.length > 0 && !jobs.running.some(({ signal }) => signal.aborted);
    isBusy = jobs.running.length > 0;
    if (!isCancellable) process.off('SIGINT', cancelJobs);
    else if (!process.listeners('SIGINT').includes(cancelJobs)) process.once('SIGINT', cancelJobs);
    showProgress();
  });
}
