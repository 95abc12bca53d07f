import { expect, test } from 'vitest';
import { parseJson } from '../../src/core/json.ts';

test.each([
  ['{\n  "a": 1,\n}', /^line 3, column 1: not valid JSON: property name expected$/],
  ['{\n  "a": NaN\n}', /^line 2, column 8: not valid JSON: invalid symbol$/],
  ['{\n  "a": "b', /^line 2, column 8: .* \(is the file cut short\?\)$/],
  ['{\n  "a": {}', /^line 2, column 10: .* \(is the file cut short\?\)$/],
])('the mistake in %j is given with its place', (text, message) =>
  expect(parseJson(text)).rejects.toThrow(message),
);
