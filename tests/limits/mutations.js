// Seeded damage to bytes, to text and to JSON. Each mutation takes a source of choices and gives a changed copy.

/** Mulberry32. */
export function chooser(seed) {
  const below = (count) => {
    seed = (seed + 0x6d2b79f5) | 0;
    let bits = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    bits = (bits + Math.imul(bits ^ (bits >>> 7), 61 | bits)) ^ bits;
    return ((bits ^ (bits >>> 14)) >>> 0) % Math.max(count, 1);
  };
  return { below, among: (list) => list[below(list.length)] };
}

const WORDS = [0, 1, 2, 3, 8, 0x7f, 0xff, 0xffff, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 0x7fc00000];
const NAMES = ['', '__proto__', 'constructor', 'toString', 'length', '../a', 'a:b', '\0', '\ud800'];
const NUMBERS = [0, 1, -1, 2, 3, 0.5, 255, 2 ** 32, -(2 ** 31), 1e30, -1e300, 1e308, 5e-324];
const VALUES = [...NUMBERS, ...NAMES, null, true, [], {}, [null], [[]], [0], { toString: 0 }];
const TOKENS = [...NUMBERS.map(String), ...NAMES, ...'\n\r\t "{}[]()?#$%@\\/,;:.-+*^e!', 'nan'];

export function damageBytes({ below, among }, seed) {
  const bytes = Buffer.from(seed);
  // Most of what steers a reader is near one end.
  const at = among([below(64), below(300), bytes.length - below(150), below(bytes.length)]);
  const [before, after] = [bytes.subarray(0, Math.max(at, 0)), bytes.subarray(Math.max(at, 0))];
  const word = Buffer.from(Uint32Array.of(among(WORDS)).buffer);
  return among([
    () => before,
    () => Buffer.concat([before, after.subarray(1 + below(8))]),
    () => Buffer.concat([before, after.subarray(0, below(40)), after]),
    () => (word.copy(after, 0, 0, among([1, 2, 4])), bytes),
    () => (word.reverse().copy(after), bytes),
    () => ((after[0] ^= 1 << below(8)), bytes),
    () => ((after[0] = below(256)), bytes),
  ])();
}

export function damageText({ below, among }, seed) {
  const tokens = String(seed).match(/[\w.]+|[^]/g) ?? [];
  const word = () => {
    const at = below(tokens.length);
    return tokens[at] === ' ' ? at + 1 : at;
  };
  const at = word();
  among([
    () => tokens.splice(at, 1 + below(3)),
    () => tokens.splice(at, 1, among(TOKENS)),
    () => tokens.splice(at, 1, String(among(NUMBERS))),
    () => tokens.splice(at, 1, tokens[word()] ?? ''),
    () => tokens.splice(at, 0, among(TOKENS)),
    () => tokens.splice(at, 0, ...tokens.slice(at, at + below(20))),
  ])();
  return tokens.join('');
}

/** It stays JSON, so it reaches what lies behind the syntax. */
export function damageJson({ below, among }, seed) {
  const root = JSON.parse(String(seed));
  const places = [];
  const gather = (holder) => {
    for (const [key, value] of Object.entries(holder).slice(0, Array.isArray(holder) ? 30 : 99)) {
      places.push([holder, key]);
      if (value && typeof value === 'object') gather(value);
    }
  };
  gather(root);
  const [[holder, key], old] = ((place) => [place, place[0][place[1]]])(among(places));
  const alike = places.map(([own, name]) => own[name]).filter((x) => typeof x === typeof old);
  const put = (name, value) =>
    Object.defineProperty(holder, name, { value: structuredClone(value), enumerable: true });
  const remove = () => (Array.isArray(holder) ? holder.splice(key, 1) : delete holder[key]);
  among([
    remove,
    () => put(key, among(VALUES)),
    () => put(key, among(alike)),
    () => put(key, among(typeof old === 'number' ? [...NUMBERS, below(9)] : NAMES)),
    () => (remove(), Array.isArray(holder) ? holder.push(old, old) : put(among(NAMES), old)),
  ])();
  return JSON.stringify(root);
}
