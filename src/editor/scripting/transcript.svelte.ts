// What a panel has shown so far, up to a limit. It is drawn at most once a frame.

import { formatCommand } from '../../commands/syntax/parse.ts';
import { invocationOf } from '../../commands/run/resolve.ts';
import type { Span, Watcher } from '../../commands/run/transactions.ts';
import { Deferred } from '../deferred.ts';

const MAX_LINES = 400;
const MAX_TEXT = 20_000;

export interface Line {
  readonly kind: 'input' | 'answer' | 'note' | 'error';
  readonly text: string;
}

export class Transcript {
  lines = $state.raw<readonly Line[]>([]);
  private all: (Line & { gesture?: object })[] = [];
  private readonly showing = new Deferred(() => (this.lines = this.all.slice(-MAX_LINES)));

  add(kind: Line['kind'], text: string, gesture?: object): void {
    this.all.push({
      kind,
      text: text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text,
      gesture,
    });
    if (this.all.length > 2 * MAX_LINES) this.all = this.all.slice(-MAX_LINES);
    this.showing.schedule();
  }

  /** It writes down the commands of a scene, as they begin. Of a drag, only the last are left. */
  watcher(): Watcher {
    const isLeaf = (span: Span): boolean => span.kind === 'command' && !span.command.isFrontEnd;
    let depth = 0;
    let gesture: object | undefined;
    let running: Line | undefined;
    return {
      enter: (span) => {
        if (span.kind === 'block' && span.gesture) {
          gesture = span.gesture;
          while (this.all.at(-1)?.gesture === gesture) this.all.pop();
        }
        if (span.kind !== 'command' || !isLeaf(span) || depth++) return;
        this.add('input', formatCommand(invocationOf(span)), gesture);
        running = this.all.at(-1);
      },
      leave: (span, failure) => {
        if (span.kind === 'block' && span.gesture) gesture = undefined;
        if (!isLeaf(span) || --depth || !failure) return;
        this.all = this.all.filter((line) => line !== running);
        this.showing.schedule();
      },
    };
  }
}
