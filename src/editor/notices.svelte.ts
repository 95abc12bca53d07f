// Messages to the user. Errors and warnings stay until they have been read.

import { messageOf } from '../document/errors.ts';

export interface Notice {
  readonly kind: 'done' | 'warning' | 'error';
  readonly text: string;
}

const SECONDS_SHOWN = { done: 4, error: 12, warning: Infinity };

export class Notices {
  list = $state.raw<Notice[]>([]);

  show(kind: Notice['kind'], text: string): void {
    const notice = { kind, text };
    this.list = [...this.list.filter((other) => other.text !== text), notice];
    if (kind !== 'warning') setTimeout(() => this.dismiss(notice), 1000 * SECONDS_SHOWN[kind]);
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
      this.show('error', messageOf(error));
      return false;
    }
  }
}
