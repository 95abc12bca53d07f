// Keeps the session's preferences in the browser, and the editor's language in step with them.

import { UNIT_CHOICES } from '../commands/builtin/preferences.ts';
import type { Preferences, Session } from '../commands/session.ts';
import { locale } from './locale.svelte.ts';
import { loadSetting, saveSetting } from './settings.svelte.ts';

/** Until the user has chosen, the language is the browser's. */
export async function restorePreferences(session: Session): Promise<void> {
  const { language = navigator.language, ...units } = loadSetting<Partial<Preferences>>(
    'preferences',
    {},
  );
  const [distance, angle] = (['distance', 'angle'] as const).map(
    (name) => UNIT_CHOICES[name].find((unit) => unit === units[name]) ?? UNIT_CHOICES[name][0],
  );
  const adopt = (tag: string): Promise<void> => {
    session.preferences = { language: tag, distance, angle };
    return locale.adopt(session.preferences);
  };
  await adopt(language).catch(() => adopt('en'));
}

export function savePreferences({ preferences }: Session): void {
  if (preferences === locale.preferences) return;
  saveSetting('preferences', preferences);
  void locale.adopt(preferences);
}
