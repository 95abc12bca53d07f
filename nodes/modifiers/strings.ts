import { channel, defineNode } from 'rigwire/kit';

const MAX_LENGTH = 1_000_000;
const strings = {
  category: 'Text',
  keywords: 'string text',
  outputs: { output: channel.string('The result.') },
};
const input = channel.string('The text.');
const PLACEHOLDER = /%(0?)(\d{0,2})(?:\.(\d{1,2}))?([sdf%])/g;

function checkLength(length: number): void {
  if (length > MAX_LENGTH)
    throw new Error(`the text would have ${length} characters, and the limit is ${MAX_LENGTH}`);
}

defineNode({
  ...strings,
  type: 'stringCompose',
  label: 'Compose text',
  help: 'Fills a pattern. `%s`, `%d` and `%f` each take the next link of their kind; `%04d` pads, and `%.2f` rounds.',
  inputs: {
    pattern: channel.string('Such as `frame %03d`. `%%` is a percent sign.', { default: '%s' }),
    strings: channel.ordered(channel.string('For `%s`.')),
    integers: channel.ordered(channel.integer('For `%d`.')),
    floats: channel.ordered(channel.float('For `%f`.')),
  },
  evaluate({ pattern, strings, integers, floats }) {
    const waiting = { s: [...strings], d: [...integers], f: [...floats] };
    let length = pattern.length;
    const fill = (
      found: string,
      zero: string,
      width: string,
      decimals: string | undefined,
      kind: 's' | 'd' | 'f' | '%',
      at: number,
    ): string => {
      if (kind === '%') return kind;
      const value = waiting[kind].shift();
      if (value === undefined) throw new Error(`column ${at + 1}: nothing is linked for ${found}`);
      const text =
        kind === 'f' && decimals ? Number(value).toFixed(Number(decimals)) : String(value);
      length += text.length;
      checkLength(length);
      const [, sign, rest] = (zero ? /^(-?)(.*)$/s.exec(text) : null) ?? ['', '', text];
      return sign + rest.padStart(Number(width) - sign.length, zero || ' ');
    };
    return { output: pattern.replace(PLACEHOLDER, fill) };
  },
});

defineNode({
  ...strings,
  type: 'stringReplace',
  label: 'Replace in text',
  help: 'Replaces every occurrence of one text with another. Both are taken literally.',
  inputs: {
    input,
    find: channel.string('What to look for.'),
    replace: channel.string('What to put in its place.'),
  },
  evaluate({ input, find, replace }) {
    const pieces = find ? input.split(find) : [input];
    checkLength(input.length + (pieces.length - 1) * (replace.length - find.length));
    return { output: pieces.join(replace) };
  },
});

defineNode({
  ...strings,
  type: 'stringPart',
  label: 'Part of text',
  help: 'Some of the characters of a text.',
  inputs: {
    input,
    start: channel.integer('From 0. Below 0, it counts from the end.'),
    length: channel.integer('How many at most.', { default: 1, range: [0, Infinity] }),
  },
  evaluate: ({ input, start, length }) => ({
    output: [...input].slice(start).slice(0, length).join(''),
  }),
});

defineNode({
  ...strings,
  type: 'stringSwitch',
  label: 'Text switch',
  help: 'Passes on one of any number of texts; or none, if the switch names none.',
  inputs: {
    inputs: channel.ordered(channel.string('The texts.')),
    switch: channel.integer('Which of them, from 0.'),
  },
  evaluate: ({ inputs, switch: index }) => ({ output: inputs[index] ?? '' }),
});

defineNode({
  ...strings,
  type: 'stringMeasure',
  label: 'Measure text',
  help: 'Numbers from a text.',
  inputs: { input, find: channel.string('Another text.') },
  outputs: {
    length: channel.integer('Its characters.'),
    number: channel.float('The number that it starts with, or 0.'),
    index: channel.integer('Where the other first occurs in it, from 0; or −1.'),
    isEqual: channel.boolean('Whether the two are the same.'),
  },
  evaluate({ input, find }) {
    const at = input.indexOf(find);
    const number = parseFloat(input);
    return {
      length: [...input].length,
      number: Number.isFinite(number) ? number : 0,
      index: at < 0 ? at : [...input.slice(0, at)].length,
      isEqual: input === find,
    };
  },
});
