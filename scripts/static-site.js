// A Vite plug-in that makes the built editor a site of its own: a content security policy, and a service worker.

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';

/** The user's scripts and plug-ins run as blobs, and only those may ask other hosts for anything. */
const POLICY = [
  "default-src 'self'",
  "script-src 'self' blob: 'wasm-unsafe-eval'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self' data:",
  "connect-src 'self' data: blob: https:",
  "object-src 'none'",
  "base-uri 'none'",
].join('; ');

export const staticSite = () => ({
  name: 'static-site',
  apply: 'build',
  enforce: 'post',
  transformIndexHtml: () => [
    { tag: 'meta', attrs: { 'http-equiv': 'Content-Security-Policy', content: POLICY } },
  ],
  generateBundle(_, bundle) {
    const files = [
      ...Object.keys(bundle),
      ...readdirSync(this.environment.config.publicDir),
    ].sort();
    const version = createHash('sha256')
      .update(files + bundle['index.html'].source)
      .digest('hex')
      .slice(0, 16);
    const code = readFileSync(new URL('../src/editor/service-worker.js', import.meta.url), 'utf8');
    this.emitFile({
      type: 'asset',
      fileName: 'service-worker.js',
      source: `const SITE = ${JSON.stringify({ version, files })};\n${code}`,
    });
  },
});
