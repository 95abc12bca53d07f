// The engine words its messages for the command line: with ids, channel paths, commands and seconds.
// This finds those in a message, so that another interface can say them in its own terms.
//
// A message keeps a user's text in quotes, as `quote` writes it, and what is quoted is never reworded.

/** How an interface says things. Where one gives nothing, the message keeps its own word. */
export interface Vocabulary {
  /** Of the channel `item:path` that `rest` starts with: its words, and the length of the path. */
  address(item: string, rest: string): { words: string; length: number } | undefined;
  /** An item, by its id. */
  item(id: string): string | undefined;
  /** A channel whose item is not named. */
  channel(path: string): string | undefined;
  /** A type of node. */
  type(name: string): string | undefined;
  /** A command that has failed. */
  title(command: string): string | undefined;
  /** A command to use. `takesNext` says whether the word after it is its argument. */
  advice(command: string, next?: string): { words: string; takesNext: boolean } | undefined;
  time(seconds: number): string;
  number(value: number): string;
  /** The names of items and files, which a message may hold without quotes. */
  names(): Iterable<string>;
}

interface Mention {
  readonly words: string;
  readonly length: number;
}

/** Looks at the start of `rest`. `before` is the message up to there. */
type Finder = (rest: string, before: string, vocabulary: Vocabulary) => Mention | undefined;

const MAX_ID_LENGTH = 400;
/** Each word, and each opening quote. A word does not start within a file's name or a path. */
const STARTS = /["“„]|(?<![^\s(])[^\s(]/g;
const QUOTED = /^(?:"(?:[^"\\]|\\.)*"|“[^”]*”|„[^“]*“)/;
const NUMBER = String.raw`-?\d+(?:\.\d+)?(?:e[-+]?\d+)?`;
const END = String.raw`(?=[,;:.)]?(?:\s|$))`;
const TIME = new RegExp(`^at (?:time (${NUMBER})(?: s)?|(${NUMBER}) s)${END}`);
const RAW_FLOAT = new RegExp(String.raw`^-?\d+\.\d{9,}(?:e[-+]?\d+)?${END}`);
const WORD = new RegExp(String.raw`^[a-z]\w*(?:\.\w+)*${END}`);
const NEXT_WORD = new RegExp(String.raw`^ (\w+)${END}`);
/** From here on it is about lines that the user has written, so their words are the right ones. */
const AS_WRITTEN = /^(?:line \d+|usage|\S+\.(?:lxm|m?js)): /i;

const findAddress: Finder = (rest, _, vocabulary) => {
  for (const { index } of rest.slice(0, MAX_ID_LENGTH).matchAll(/:(?=\S)/g)) {
    const found = vocabulary.address(rest.slice(0, index), rest.slice(index + 1));
    if (found) return { words: found.words, length: index + 1 + found.length };
  }
};

/** A diagnostic that is passed on as a warning starts with its item's id. A file's name has an extension. */
const findItem: Finder = (rest, before, vocabulary) => {
  const id = before ? '' : rest.slice(0, Math.max(rest.indexOf(': '), 0));
  const words = id && !/\.\w+$/.test(id) ? vocabulary.item(id) : undefined;
  return words === undefined ? undefined : { words, length: id.length };
};

const findTime: Finder = (rest, _, vocabulary) => {
  const [text, bare, withUnit] = TIME.exec(rest) ?? [];
  if (text)
    return { words: `at ${vocabulary.time(Number(bare ?? withUnit))}`, length: text.length };
};

/** What was `found` is what the user gave, and rounding could make it look right. */
const findFloat: Finder = (rest, before, vocabulary) => {
  const [text] = RAW_FLOAT.exec(rest) ?? [];
  if (text && !before.endsWith('found '))
    return { words: vocabulary.number(Number(text)), length: text.length };
};

const findCommand: Finder = (rest, before, vocabulary) => {
  const [name] = WORD.exec(rest) ?? [];
  if (!name) return undefined;
  if (rest[name.length] === ':' && (!before || name.includes('.'))) {
    const words = vocabulary.title(name);
    return words === undefined ? undefined : { words, length: name.length };
  }
  const [spaced = '', next] = NEXT_WORD.exec(rest.slice(name.length)) ?? [];
  const found = name.includes('.') ? vocabulary.advice(name, next) : undefined;
  return found && { words: found.words, length: (found.takesNext ? name + spaced : name).length };
};

/** A plain word such as `size` counts as a channel only as the subject of a clause. */
const findTypeOrChannel: Finder = (rest, before, vocabulary) => {
  const [name] = WORD.exec(rest) ?? [];
  if (!name) return undefined;
  const isIdentifier = /[A-Z]/.test(name);
  const isSubject =
    /(^|: )$/.test(before) && /^ (is|has|takes|must|can|cannot) /.test(rest.slice(name.length));
  const type = isIdentifier && /\ban? $/.test(before) ? vocabulary.type(name) : undefined;
  const words = type ?? (isIdentifier || isSubject ? vocabulary.channel(name) : undefined);
  return words === undefined ? undefined : { words, length: name.length };
};

const FINDERS = [findAddress, findItem, findTime, findFloat, findCommand, findTypeOrChannel];

export function reword(message: string, vocabulary: Vocabulary): string {
  let result = '';
  let done = 0;
  let names: string[] | undefined;
  for (const { index } of message.matchAll(STARTS)) {
    if (index < done) continue;
    const rest = message.slice(index);
    if (AS_WRITTEN.test(rest)) break;
    const quoted = findQuoted(rest);
    const mention = quoted ?? findMention(message, index, vocabulary);
    if (!mention) continue;
    if (!quoted) {
      names ??= namesIn(message, vocabulary);
      if (names.some((name) => covers(message, name, index, mention.length))) continue;
    }
    result += message.slice(done, index) + mention.words;
    done = index + mention.length;
  }
  return result + message.slice(done);
}

/** A name such as `12" wheel` is shown without the backslash that `quote` has put in. */
function findQuoted(rest: string): Mention | undefined {
  const [text] = QUOTED.exec(rest) ?? [];
  if (!text) return undefined;
  const isEscaped = text.startsWith('"') && /\\["\\]/.test(text);
  const words = isEscaped ? `“${text.slice(1, -1).replace(/\\(["\\])/g, '$1')}”` : text;
  return { words, length: text.length };
}

function findMention(message: string, start: number, vocabulary: Vocabulary): Mention | undefined {
  const rest = message.slice(start);
  const before = message.slice(0, start);
  // A list holds names from a file or from the user, or else addresses.
  const isListed = /[:,] $/.test(before) && /^[^\s,]+(,|$)/.test(rest);
  for (const find of isListed ? [findAddress] : FINDERS) {
    const mention = find(rest, before, vocabulary);
    if (mention) return mention;
  }
}

/** An item is named after its type at first, so a name that is one identifier does not count. */
function namesIn(message: string, vocabulary: Vocabulary): string[] {
  const names: string[] = [];
  for (const name of vocabulary.names())
    if (message.includes(name) && /\W/.test(name)) names.push(name);
  return names;
}

function covers(message: string, name: string, start: number, length: number): boolean {
  const at = message.lastIndexOf(name, start);
  return at >= 0 && at + name.length >= start + length;
}
