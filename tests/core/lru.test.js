import { expect, test } from 'vitest';
import { Lru } from '../../src/core/lru.ts';

const kept = (cache) => [...'abcd'].filter((key) => cache.has(key)).join('');

test('the entry that was used longest ago goes first, and asking whether it is there is no use', () => {
  const cache = new Lru(3);
  for (const key of 'abc') cache.set(key, key);
  cache.get('a');
  cache.has('b');
  expect(cache.getOrCreate('c', () => 'again')).toBe('c');
  cache.set('d', 'd');
  expect(kept(cache)).toBe('acd');
});

test('sizes count, a value that has grown is measured again, and some entries always stay', () => {
  const dropped = [];
  const cache = new Lru(10, {
    sizeOf: (list) => list.length,
    atLeast: 2,
    onDrop: (_, key) => dropped.push(key),
  });
  const growing = cache.set('a', [0]);
  cache.set('b', Array(4));
  cache.set('c', Array(4));
  growing.push(1, 2);
  cache.set('a', growing);
  expect(kept(cache)).toBe('ac');
  cache.set('d', Array(99));
  expect(kept(cache)).toBe('ad');
  cache.clear();
  expect([kept(cache), dropped]).toEqual(['', [...'bcad']]);
});
