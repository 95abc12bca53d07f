import { readFileSync } from 'node:fs';

/** A page's commands, each with what it is said to print. */
export const runsIn = (page) =>
  [...page.matchAll(/^\$ npx rigwire (.*)\n((?:[^$`].*\n)*)/gm)].map(([, line, output]) => ({
    line,
    output,
  }));

const page = readFileSync('docs/plug-ins.md', 'utf8');

/** The files of the tutorial on plug-ins: each block of code whose first line is a comment with its name. */
export const TUTORIAL_FILES = Object.fromEntries(
  [...page.matchAll(/```\w*\n((?:\/\/|#) (\w+\.(?:mjs|lxm))\n[^]*?)```/g)].map(([, code, name]) => [
    name,
    code,
  ]),
);

export const TUTORIAL_RUNS = runsIn(page);
