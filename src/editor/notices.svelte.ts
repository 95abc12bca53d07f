// What the user is told: the log as the panels see it, the jobs under way, and the notices that pop up.
// A warning stays until it is dismissed, and the others go by themselves.

import { isQuietFailure } from '../commands/dispatch.ts';
import type { Session } from '../commands/session.ts';
import { messageOf } from '../document/errors.ts';
import type { Job } from '../log/jobs.ts';
import { isAtLeast, type LogEntry } from '../log/log.ts';

export interface Notice {
  readonly kind: 'done' | 'warning' | 'error';
  readonly text: string;
  readonly details: readonly LogEntry[];
}

const SECONDS_SHOWN = { done: 4, error: 12, warning: Infinity };
const MAX_SHOWN = 20;

export class Notices {
  list = $state.raw<Notice[]>([]);
  jobs = $state.raw<Pick<Job, 'label' | 'share' | 'cancel'>[]>([]);
  /** Rises, at most once a frame, when the log has changed. */
  revision = $state(0);
  private frame?: number;

  constructor(private readonly session: Session) {
    const { log, jobs } = session;
    jobs.listen(() => (this.jobs = jobs.running.map((job) => ({ ...job }))));
    log.listen((entry) => {
      this.frame ??= requestAnimationFrame(() => {
        this.frame = undefined;
        this.revision++;
      });
      if (entry && !entry.isQuiet && isAtLeast(entry.level, 'warning'))
        this.popUp(entry.level as Notice['kind'], entry.text, entry.children);
    });
  }

  /** The latest rolling message. */
  get status(): string | undefined {
    void this.revision;
    return [...this.session.log.statuses.values()].at(-1);
  }

  clearStatus(): void {
    const { log } = this.session;
    log.roll([...log.statuses.keys()].at(-1) ?? '');
  }

  show(kind: Notice['kind'], text: string): void {
    this.session.log.add({ subsystem: 'editor', level: kind === 'done' ? 'info' : kind, text });
    if (kind === 'done') this.popUp(kind, text);
  }

  dismiss(notice: Notice): void {
    this.list = this.list.filter((other) => other !== notice);
  }

  /** Does some work, shows its failure if it fails, and says whether it succeeded. */
  async attempt(work: () => Promise<unknown>): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (error) {
      const text = messageOf(error);
      if (isQuietFailure(error)) return false;
      // A scene has logged the failure of its commands.
      if (this.session.log.entries().at(-1)?.text === text) this.popUp('error', text);
      else this.show('error', text);
      return false;
    }
  }

  private popUp(kind: Notice['kind'], text: string, details: Notice['details'] = []): void {
    const notice = { kind, text, details };
    this.list = [...this.list.filter((other) => other.text !== text), notice].slice(-MAX_SHOWN);
    if (kind !== 'warning') setTimeout(() => this.dismiss(notice), 1000 * SECONDS_SHOWN[kind]);
  }
}
