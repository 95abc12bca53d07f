import { version } from '../../../package.json';
import { defineService, entryOf, subject } from '../define-service.ts';
import { FORMAT_VERSION } from '../../document/schema.ts';
import { node } from '../../scene/files/locations.ts';

/** A page has none. */
function folders(): [name: string, path: string][] {
  const os = node?.('node:os');
  return os ? Object.entries({ cwd: process.cwd(), user: os.homedir(), temp: os.tmpdir() }) : [];
}

const path = subject<[string, string]>({
  name: 'path',
  help: 'its name, or its number from 0',
  find: (selector) => entryOf(folders(), selector, 'path', ([name]) => name),
  attributes: { name: ([name]) => name, path: ([, folder]) => folder },
});

defineService({
  name: 'platformservice',
  help: 'Rigwire itself, and what it runs on.',
  attributes: {
    appname: () => 'Rigwire',
    appversion: () => version,
    formatversion: () => FORMAT_VERSION,
    isheadless: () => globalThis.document === undefined,
    runtime: () => (node ? `Node ${process.versions.node}` : navigator.userAgent),
    osname: () => (node ? process.platform : navigator.platform),
    cores: () => node?.('node:os').availableParallelism() ?? navigator.hardwareConcurrency,
    paths: () => folders().map(([name]) => name),
    importpaths: ({ context }) => context.session.scriptPaths,
  },
  subjects: [path],
});
