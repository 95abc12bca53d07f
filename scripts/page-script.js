// A Vite plug-in that gives src/view/page, bundled with all that it needs, as the text `virtual:page-script`.

import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const NAME = 'virtual:page-script';
/** Each build in a process loads this module anew. */
const MEMO = Symbol.for(NAME);

async function bundle(alias) {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    root: fileURLToPath(new URL('..', import.meta.url)),
    publicDir: false,
    resolve: { alias },
    define: { 'process.env.NODE_ENV': '"production"' },
    build: {
      target: 'es2023',
      write: false,
      license: true,
      lib: { entry: 'src/view/page/main.ts', formats: ['es'] },
      rolldownOptions: {
        external: /^node:/,
        output: { codeSplitting: false, minify: true, comments: false },
      },
    },
  });
  const [{ code }, { source: licences }] = [
    output.find(({ isEntry }) => isEntry),
    output.find(({ fileName }) => /license/.test(fileName)),
  ];
  // It is a classic script, since a page that is opened as a file can start no module as a worker.
  const classic = `'use strict';(()=>{${code.replaceAll('import.meta.url', 'location.href')}})();`;
  // Within a script element, these would end it or hide its end.
  return `${classic}/*\n${String(licences).replaceAll('*/', '* /')}*/`.replace(
    /<(?=\/script|!--)/gi,
    '\\x3c',
  );
}

export const pageScript = (alias) => ({
  name: NAME,
  resolveId: (id) => (id === NAME ? `\0${NAME}` : undefined),
  load: async (id) =>
    id === `\0${NAME}`
      ? `export default ${JSON.stringify(await (globalThis[MEMO] ??= bundle(alias)))}`
      : undefined,
});
