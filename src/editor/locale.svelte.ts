// The user's language and units. Whatever is shown through these follows a change of them.

import type { Preferences } from '../commands/session.ts';
import { labelOf, type Port } from '../kit/ports.ts';
import { Translator } from '../core/messages/messages.ts';
import { NumberStyle } from '../core/messages/numbers.ts';

class Locale {
  preferences = $state.raw<Preferences>({ language: 'en', distance: 'm', angle: 'deg' });
  translator = $state.raw(new Translator('en'));
  readonly numbers = $derived(new NumberStyle(this.translator.tag));

  async adopt(preferences: Preferences): Promise<void> {
    this.preferences = preferences;
    const translator = await Translator.load(preferences.language);
    if (preferences !== this.preferences) return;
    this.translator = translator;
    document.documentElement.lang = translator.tag;
  }
}

export const locale = new Locale();

/** A sentence or caption of the editor. `%1` and so on stand for the arguments. */
export const t = (english: string, ...args: (string | number)[]): string =>
  locale.translator.say('editor', english, args);

/** Marks a text for the tables, where `t` is called on it later. */
export const message = <const Text extends string>(english: Text): Text => english;

/** The name of a node, channel, option, command, category or menu. */
export const named = (english: string): string => locale.translator.find('names', english);

/** Help marks names as the manual does, with backticks. */
export const explained = (help: string): string =>
  locale.translator.find('help', help).replace(/`([^`]*)`/g, (_, name: string) => t('“%1”', name));

export function portLabel(port: Port): string {
  if (port.role === 'user') return labelOf(port);
  return named(labelOf(port.whole)) + (port === port.whole ? '' : ` ${port.path.at(-1)}`);
}
