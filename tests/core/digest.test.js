import { expect, test } from 'vitest';
import { Digest } from '../../src/core/digest.ts';

test('digests are those of the first release, by which stored frames are found', () => {
  expect(new Digest().hex()).toBe('63d343714344360833e5e4e7334eb6db');
  const digest = new Digest().text('Größe 😀'.repeat(100)).array(Float64Array.of(0.1, -0));
  expect(digest.hex()).toBe('499e4b83445857c37ea5554afeb64435');
});

test.each([0, 1, 255, 256, 257, 1000])('a text of %i characters counts as its codes', (length) => {
  const codes = Uint32Array.from({ length }, (_, at) => 7 * at);
  const text = String.fromCharCode(...codes);
  expect(new Digest().text(text).hex()).toBe(new Digest().array(codes).hex());
});
