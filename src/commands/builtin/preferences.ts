import { InputError, quote } from '../../core/errors.ts';
import { languages, tagOf } from '../../core/messages/messages.ts';
import { argument, nameArgument } from '../arguments.ts';
import { defineCommand } from '../define-command.ts';
import { parseChoice } from '../syntax/value-text.ts';

export const UNIT_CHOICES = { distance: ['m', 'cm', 'mm', 'in', 'ft'], angle: ['deg', 'rad'] };

function parseLanguage(text: string): string {
  try {
    return tagOf(text);
  } catch {
    throw new InputError(`${quote(text)} is no locale; write one such as en or de_AT`);
  }
}

defineCommand({
  name: 'pref.value',
  label: 'Set a preference',
  category: 'Commands',
  class: 'sideEffect',
  isUnrecorded: true,
  help: 'Sets the language and the units that the editor shows. Commands and files are the same in all.',
  example: 'pref.value language de_AT',
  args: {
    name: argument.choice('Which.', ['language', 'distance', 'angle']),
    value: nameArgument('A locale, a unit, or ?.', ({ name }) =>
      name === 'distance' || name === 'angle' ? UNIT_CHOICES[name] : languages(),
    ),
  },
  run({ name, value }, { session }) {
    const parsed =
      name === 'language' ? parseLanguage(value) : parseChoice(value, UNIT_CHOICES[name]);
    session.preferences = { ...session.preferences, [name]: parsed };
  },
  queries: { value: ({ name }, { session }) => session.preferences[name] },
});
