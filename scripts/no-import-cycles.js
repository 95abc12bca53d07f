// An ESLint rule: no file imports itself, however indirectly. Imports of types and `import()` count,
// since a reader must follow them too. The published rules skip the first, or cannot read Svelte.

import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const SCRIPTS = /<script[^>]*>([^]*?)<\/script>/g;
const known = new Map();

function importsIn(file, text) {
  const scripts = file.endsWith('.svelte') ? [...text.matchAll(SCRIPTS)] : [[text, text]];
  return scripts
    .flatMap(([, code]) => ts.preProcessFile(code).importedFiles)
    .map(({ fileName }) => fileName)
    .filter((name) => /^\..*\.(ts|svelte)$/.test(name))
    .map((name) => ({ name, path: resolve(dirname(file), name) }))
    .filter(({ path }) => existsSync(path));
}

function importsOf(file) {
  if (!known.has(file)) known.set(file, importsIn(file, readFileSync(file, 'utf8')));
  return known.get(file);
}

/** The shortest chain of imports from one file to another, by breadth-first search. */
function chainBetween(first, last) {
  const chains = new Map([[first, [first]]]);
  for (const [file, chain] of chains) {
    if (file === last) return chain;
    for (const { path } of importsOf(file))
      if (!chains.has(path)) chains.set(path, [...chain, path]);
  }
}

export const noImportCycles = {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      known.set(filename, importsIn(filename, sourceCode.text));
      for (const { name, path } of known.get(filename)) {
        const chain = chainBetween(path, filename);
        if (!chain) continue;
        context.report({
          loc: sourceCode.getLocFromIndex(sourceCode.text.indexOf(name)),
          message: `This import closes a cycle: ${chain.map((file) => relative(cwd, file)).join(' → ')}`,
        });
      }
    },
  }),
};
