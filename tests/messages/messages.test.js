import { expect, test } from 'vitest';
import { defineMessages } from '../../src/kit.ts';
import { TABLES, Translator } from '../../src/core/messages/messages.ts';
import { NumberStyle } from '../../src/core/messages/numbers.ts';
import { englishTexts, literalTexts } from '../support/messages.js';

const english = englishTexts();
const patternOf = (text, count = 0) => text.replace(/\d+/g, () => `%${++count}`);
const marksOf = (text) => (text.match(/%[1-9]|`[^`]*`/g) ?? []).sort();

test('no words stand in a template outside the tables', () => {
  expect(literalTexts()).toEqual([]);
});

test.each(TABLES)(
  'German has all of the table %s and no more, with the same arguments and names',
  async (table) => {
    const { default: german } = await import(`../../src/core/messages/de/${table}.json`);
    const used = new Set(english[table].flatMap((text) => [text, patternOf(text)]));
    expect(english[table].filter((text) => !german[text] && !german[patternOf(text)])).toEqual([]);
    expect(Object.keys(german).filter((text) => !used.has(text))).toEqual([]);
    for (const [text, message] of Object.entries(german))
      for (const form of typeof message === 'string' ? [message] : Object.values(message))
        expect(marksOf(form), text).toEqual(marksOf(text));
  },
);

test('a message falls back from de_AT to de to en', async () => {
  defineMessages({ locale: 'de_AT', table: 'editor', messages: { Save: 'Sichern' } });
  defineMessages({
    locale: 'en',
    table: 'editor',
    messages: { '%1 ducks': { one: 'a duck', other: '%1 ducks' } },
  });
  const says = async (locale) => {
    const translator = await Translator.load(locale);
    return [['Save'], ['Open'], ['%1 ducks', [1]], ['constructor']].map((asked) =>
      translator.say('editor', ...asked),
    );
  };
  expect(await says('de_AT')).toEqual(['Sichern', 'Öffnen', 'a duck', 'constructor']);
  expect(await says('de-CH')).toEqual(['Speichern', 'Öffnen', 'a duck', 'constructor']);
  expect(await says('fr')).toEqual(['Save', 'Open', 'a duck', 'constructor']);
});

test('arguments stay text, and numbers take the form and marks of the locale', async () => {
  const german = await Translator.load('de');
  expect([1, 12345].map((count) => german.say('editor', '%1 points', [count]))).toEqual([
    '1 Punkt',
    '12.345 Punkte',
  ]);
  expect(german.say('editor', '%1, a child of %2', ['%2 $&', 'b'])).toBe('%2 $&, ein Kind von b');
  expect(german.find('names', 'Stop 3')).toBe('Stützstelle 3');
});

test.each([
  ['de', '1,5 m', '1.5 m'],
  ['de', '1.25', '1.25'],
  ['de', '0.125', '0.125'],
  ['de', '1.250', '1250'],
  ['de', '1.234.567,8', '1234567.8'],
  ['de', '1,250', '1.250'],
  ['de', '2*,5 + 1,5e-3', '2*.5 + 1.5e-3'],
  ['en', '1,250', '1250'],
  ['en', '1,5', '1.5'],
  ['en', '1.234,5', '1234.5'],
  ['de-CH', '1’234.5', '1234.5'],
  ['fr', '−1\u202f234,5', '-1234.5'],
])('in %s, %s is typed for %s', (tag, typed, plain) => {
  expect(new NumberStyle(tag).normalize(typed)).toBe(plain);
});

test('what is shown reads back as the same number', () => {
  for (const style of ['en', 'de', 'de-AT', 'fr', 'sv', 'ar-EG'].map((tag) => new NumberStyle(tag)))
    for (const value of [0, -1.25, 1.234, 1234.567, 125.125, 2.5e9])
      expect(Number(style.normalize(style.format(value, 3)))).toBe(value);
});
