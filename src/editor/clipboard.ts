// Shares the clipboard among this browser's tabs, through its database.

import { clipboard, type Copied } from '../commands/clipboard.ts';
import { fragmentOf } from '../commands/edit/fragment.ts';
import { readScene } from '../scene/files/readers.ts';
import type { Session } from '../commands/session.ts';
import { sourceAmong } from '../scene/files/source.ts';
import { messageOf } from '../core/errors.ts';
import { Store } from '../document/store.ts';
import { OpenScene } from '../commands/scene/scene.ts';
import { exportScene } from '../commands/scene/writers.ts';
import { UserDatabase } from './storage/user-database.ts';
import { t } from './locale.svelte.ts';

const NAME = 'clipboard.rigwire.zip';

/** `onChange` hears when another tab's copy has arrived. */
export function shareClipboard(session: Session, onChange: () => void): void {
  const table = new UserDatabase().clipboard;
  const tabs = new BroadcastChannel('rigwire-clipboard');
  const note = (text: string): void =>
    session.log.add({ subsystem: 'clipboard', text, level: 'debug' });
  let stamp: string | undefined;

  async function publish({ document, ids }: Copied): Promise<void> {
    const own = `${Date.now()} ${Math.random()}`;
    stamp = own;
    // What the copy loses by leaving this tab is said where it is pasted.
    const warnings: string[] = [];
    const warn = (text: string): void => void warnings.push(text);
    const fragment = fragmentOf(new Store(document), ids, { has: () => false, warn });
    const { bytes } = await exportScene(new OpenScene(fragment, { onWarning: note }), NAME);
    if (own !== stamp) return;
    await table.put({ bytes, ids, losses: { cuts: fragment.cuts, warnings }, stamp }, 0);
    tabs.postMessage(stamp);
  }

  async function fetchLatest(): Promise<void> {
    const before = stamp;
    const latest = await table.get(0);
    if (!latest || latest.stamp === stamp) return;
    const document = await readScene(sourceAmong(NAME, new Map([[NAME, latest.bytes]])), note);
    if (stamp !== before) return;
    stamp = latest.stamp;
    clipboard.content = { document, ids: latest.ids, losses: latest.losses };
    onChange();
  }

  const quietly = (work: Promise<void>): void => void work.catch((error) => note(messageOf(error)));
  clipboard.onCopy = (copied) =>
    void publish(copied).catch((error) => {
      const text = t('This copy can only be pasted in this tab: %1', messageOf(error));
      session.log.add({ subsystem: 'clipboard', text });
    });
  tabs.onmessage = () => quietly(fetchLatest());
  quietly(fetchLatest());
}
