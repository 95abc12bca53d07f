// What the user is told: the log as the panels see it, the jobs under way, and the notices that pop up.
// A warning stays until it is dismissed, its edit is taken back or its scene is closed, and the others go by themselves.

import { isQuietFailure } from '../commands/run/dispatch.ts';
import type { History, Step } from '../commands/history.ts';
import type { Session } from '../commands/session.ts';
import type { Watcher } from '../commands/run/transactions.ts';
import { messageOf } from '../core/errors.ts';
import type { Job } from '../core/jobs.ts';
import { isAtLeast, type Log, type LogEntry } from '../core/log.ts';
import { Deferred } from './deferred.ts';
import { Observed } from './reactivity.svelte.ts';
import { inWords, type WordedScene } from './wording.ts';

export interface Notice {
  readonly kind: 'done' | 'info' | 'warning' | 'error';
  readonly text: string;
  readonly details: readonly LogEntry[];
}

const SECONDS_SHOWN = { done: 4, info: 8, error: 12, warning: Infinity };
const MAX_SHOWN = 20;
/** The subsystems that the engine writes to. What a script logs is shown as it is. */
const REWORDED = ['commands', 'editor', 'files', 'simulation'];
/** The subsystems whose plain entries are only for looking up. */
const UNANNOUNCED = ['editor', 'plugins', 'simulation'];
/** The subsystems in which an edit says what it has done. */
const OF_EDITS = ['commands', 'files'];

export class Notices {
  list = $state.raw<Notice[]>([]);
  jobs = $state.raw<Pick<Job, 'label' | 'share' | 'cancel'>[]>([]);
  private readonly observedLog: Observed<Log>;
  /** The open scene, whose names messages are worded with. */
  scene?: WordedScene;
  /** How many scenes are being read. Messages that arrive meanwhile are about those, not the open one. */
  private readings = 0;
  /** The notices that are about no scene, and so outlast it. */
  private readonly lasting = new WeakSet<Notice>();
  /** Log entries are worded as they arrive, while the items that they name are there. */
  private readonly worded = new WeakMap<LogEntry, LogEntry>();
  /** The notices that came up while the next scene was read. */
  private ofNextScene: Notice[] = [];
  /** The warnings of the edit that is running. */
  private ofEdit?: Set<Notice>;
  private infoTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly session: Session) {
    const { log, jobs } = session;
    this.observedLog = new Observed(log);
    jobs.listen(() => (this.jobs = jobs.running.map((job) => ({ ...job }))));
    const notifying = new Deferred(() => this.observedLog.notify());
    log.listen((entry) => {
      notifying.schedule();
      if (entry) this.receive(entry);
    });
  }

  /** Its readers hear of changes at most once a frame. */
  get log(): Log {
    return this.observedLog.current;
  }

  /** The notices that come up during `read` stay when the scene that it gives is shown. */
  async reading<T>(read: () => Promise<T>): Promise<T> {
    if (!this.readings++) this.ofNextScene = [];
    try {
      return await read();
    } catch (error) {
      this.ofNextScene = [];
      throw error;
    } finally {
      this.readings--;
    }
  }

  /** The open scene gives way to another, and its notices and statuses go with it. */
  leaveScene(): void {
    this.list = this.list.filter((own) => this.lasting.has(own) || this.ofNextScene.includes(own));
    this.ofNextScene = [];
    while (this.session.log.statuses.size) this.clearStatus();
  }

  /** It takes away the warnings of an edit that fails or is undone, since they are no longer true. */
  watcher(history: History): Watcher {
    const byStep = new WeakMap<Step, ReadonlySet<Notice>>();
    let depth = 0;
    let lastStep: Step | undefined;
    return {
      enter: () => {
        if (depth++) return;
        this.ofEdit = new Set();
        lastStep = history.state.past?.step;
      },
      leave: (_, failure) => {
        if (--depth) return;
        const { past, future } = history.state;
        const said = this.ofEdit;
        this.ofEdit = undefined;
        if (!failure && said?.size && past && past.step !== lastStep) byStep.set(past.step, said);
        const untrue = failure ? said : future && byStep.get(future.step);
        if (this.list.some((own) => untrue?.has(own)))
          this.list = this.list.filter((own) => !untrue?.has(own));
      },
    };
  }

  /** A log entry as the editor shows it. */
  shown(entry: LogEntry): LogEntry {
    return this.worded.get(entry) ?? entry;
  }

  /** The latest status line. */
  get status(): string | undefined {
    return [...this.log.statuses.values()].at(-1);
  }

  clearStatus(): void {
    const { log } = this.session;
    log.roll([...log.statuses.keys()].at(-1) ?? '');
  }

  show(kind: Exclude<Notice['kind'], 'info'>, text: string): void {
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
      const last = this.session.log.entries().at(-1);
      if (last?.text === text) this.popUp('error', this.shown(last).text);
      else this.show('error', text);
      return false;
    }
  }

  private receive(entry: LogEntry): void {
    const { subsystem, level, isQuiet } = entry;
    const scene = this.readings ? undefined : this.scene;
    // The details are lists of a file's or a user's own names, and stay as they are.
    if (REWORDED.includes(subsystem))
      this.worded.set(entry, { ...entry, text: inWords(entry.text, scene) });
    const least = UNANNOUNCED.includes(subsystem) ? 'warning' : 'info';
    if (isQuiet || !isAtLeast(level, least)) return;
    const { text, children } = this.shown(entry);
    const notice = this.popUp(level as Notice['kind'], text, children);
    if (subsystem === 'plugins') this.lasting.add(notice);
    if (level === 'warning' && OF_EDITS.includes(subsystem)) this.ofEdit?.add(notice);
  }

  /** Of the log's plain lines only the latest is shown, since a script may write thousands. */
  private popUp(kind: Notice['kind'], text: string, details: Notice['details'] = []): Notice {
    const notice = { kind, text, details };
    const isReplaced = (other: Notice): boolean =>
      other.text === text || (kind === 'info' && other.kind === 'info');
    this.list = [...this.list.filter((other) => !isReplaced(other)), notice].slice(-MAX_SHOWN);
    if (this.readings) this.ofNextScene = [...this.ofNextScene, notice].slice(-MAX_SHOWN);
    if (kind === 'info') clearTimeout(this.infoTimer);
    if (kind === 'warning') return notice;
    const timer = setTimeout(() => this.dismiss(notice), 1000 * SECONDS_SHOWN[kind]);
    if (kind === 'info') this.infoTimer = timer;
    return notice;
  }
}
