import { readFileSync } from 'node:fs';

const page = readFileSync('docs/plug-ins.md', 'utf8');

/** The tutorial's files: each block of code whose first line is a comment with its name. */
export const TUTORIAL_FILES = Object.fromEntries(
  [...page.matchAll(/```\w*\n((?:\/\/|#) (\w+\.(?:mjs|lxm))\n[^]*?)```/g)].map(([, code, name]) => [
    name,
    code,
  ]),
);

/** Its commands, each with what it is said to print. */
export const TUTORIAL_RUNS = [...page.matchAll(/^\$ npx rigwire (.*)\n((?:[^$`].*\n)*)/gm)].map(
  ([, line, output]) => ({ line, output }),
);
