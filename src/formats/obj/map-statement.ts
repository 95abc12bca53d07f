// What follows a keyword such as map_Kd: a file's name, which may have spaces, with options before or after it.

export interface MapStatement {
  /** The likeliest first. After an option that is not known, it is in doubt where the name starts. */
  readonly paths: readonly string[];
  /** In lower case, without the dash. */
  readonly options: ReadonlyMap<string, readonly string[]>;
}

const OPTION = /^-[a-z]\w*$/i;
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const IMAGE = /\.(png|jpe?g|webp|hdr|exr|tga|bmp|tiff?|dds|gif|psd|ktx2?)"?$/i;
/** The options that take one word, and the most that each of the others takes of numbers. */
const WORDY = ['blendu', 'blendv', 'cc', 'clamp', 'imfchan', 'type', 'colorspace', 'texres'];
const NUMERIC = new Map(Object.entries({ bm: 1, boost: 1, mm: 2, o: 3, s: 3, t: 3 }));
const MOST_GUESSES = 4;

const isKnown = (name: string): boolean => WORDY.includes(name) || NUMERIC.has(name);
const nameOf = (option: string): string => option.slice(1).toLowerCase();

/** Without its quotes, and the backslashes before its spaces. */
export const plainPath = (text: string): string =>
  text.replace(/^"|"$/g, '').replaceAll('\\ ', ' ');

export function parseMapStatement(text: string): MapStatement {
  const matches = [...text.matchAll(/"[^"]*"(?!\S)|(?:\\ |\S)+/g)];
  const words = matches.map(([word]) => word);
  const options = new Map<string, string[]>();
  /** Gives the place after the option and its values. */
  const readOption = (at: number, end: number): number => {
    const name = nameOf(words[at]);
    const values: string[] = [];
    const takes = (word: string): boolean => {
      if (WORDY.includes(name)) return !values.length;
      if (values.length === NUMERIC.get(name)) return false;
      return NUMBER.test(word) || (!NUMERIC.has(name) && /^(on|off)$/i.test(word));
    };
    while (++at < end && takes(words[at])) values.push(words[at].toLowerCase());
    options.set(name, values);
    return at;
  };

  const end = endOfName(words);
  let first = 0;
  let isInDoubt = false;
  while (first < end - 1) {
    let next = first;
    while (next < end - 1 && !OPTION.test(words[next])) next++;
    if (next === end - 1 || (next > first && !(isInDoubt && isKnown(nameOf(words[next]))))) break;
    isInDoubt = !isKnown(nameOf(words[next]));
    first = readOption(next, end - 1);
  }
  for (let at = end; at < words.length && !words[at].startsWith('#');)
    at = OPTION.test(words[at]) ? readOption(at, words.length) : at + 1;

  const from = (word: number): string =>
    plainPath(text.slice(matches[word].index, matches[end - 1].index + words[end - 1].length));
  const count = isInDoubt ? Math.min(end - first, MOST_GUESSES) : 1;
  return { options, paths: Array.from({ length: count }, (_, skipped) => from(first + skipped)) };
}

/** The place after its last word: the one with an image's extension, or else with any. */
function endOfName(words: readonly string[]): number {
  const isLast = (at: number): boolean => /^(-[a-z]|#|$)/i.test(words[at + 1] ?? '');
  for (const ending of [IMAGE, /\.[a-z]\w*"?$/i]) {
    const last = words.findIndex((word, at) => ending.test(word) && isLast(at));
    if (last >= 0) return last + 1;
  }
  return words.length;
}
