// Loads the user's settings and plug-ins, and chooses the first scene.

import type { Bundle } from '../commands/script/bundle.ts';
import { sourceAmong } from '../scene/files/source.ts';
import type { Application } from './application.svelte.ts';
import { EXAMPLES } from './examples.ts';
import { locale, t } from './locale.svelte.ts';
import { restorePreferences } from './preferences.ts';
import type { Scenes } from './scenes.svelte.ts';

/** Opens a link's scene, or what `rigwire open` was given, or this tab's last scene, or an example. */
export async function start(app: Application): Promise<void> {
  const { session, notices, storage, scenes, plugins } = app;
  session.save = app.prompts.runOptions().save;
  const [stored, offer, offeredPlugins] = await Promise.all([
    storage.start().then(() => storage.list()),
    fetchJson<{ id: string; name: string } | null>('offer.json', null),
    fetchJson<Bundle[]>('plugins.json', []),
    restorePreferences(session),
    app.scripts.start(),
  ]);
  await plugins.start(offeredPlugins);
  // They may have brought translations.
  if (plugins.loaded.length) await locale.adopt(session.preferences);
  const isKept = (wanted: unknown): boolean => stored.some(({ id }) => id === wanted);
  if (await openLink(scenes)) return;
  if (offer && !isKept(offer.id) && !isKept(history.state?.scene)) {
    await notices.attempt(async () => {
      const bytes = new Uint8Array(await (await fetch('offer.rigwire.zip')).arrayBuffer());
      await scenes.open(sourceAmong(offer.name, new Map([[offer.name, bytes]])), offer);
    });
  } else {
    const wanted: unknown = history.state?.scene ?? offer?.id;
    const last = stored.find(({ id }) => id === wanted) ?? stored.at(0);
    if (last) await notices.attempt(() => scenes.openStored(last));
  }
  if (!scenes.editor) await scenes.openExample(EXAMPLES[0]);
}

/** Opens the scene that the address holds, if it holds one, as a new scene. Says whether it did. */
export async function openLink(scenes: Scenes): Promise<boolean> {
  const { hash, pathname, search } = location;
  if (!/[#&]scene=/.test(hash)) return false;
  history.replaceState(history.state, '', pathname + search);
  return scenes.notices.attempt(async () => {
    const { source, name } = (await import('../formats/html/link.ts')).readLink(hash);
    await scenes.open(source, { name: name || t('Untitled') });
  });
}

function fetchJson<T>(file: string, otherwise: T): Promise<T> {
  return fetch(file)
    .then((response) => response.json())
    .catch(() => otherwise);
}
