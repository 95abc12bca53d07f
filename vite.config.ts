import { fileURLToPath } from 'node:url';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'vitest/config';
import { pageScript } from './scripts/page-script.js';
import { staticSite } from './scripts/static-site.js';

const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

export const alias = { 'rigwire/kit': path('src/kit.ts') };

// glTF-Transform and Manifold have code for Node, which the editor never calls.
const rolldownOptions = {
  external: ['node:fs', 'node:module', 'node:path'],
  checks: { pluginTimings: false, ineffectiveDynamicImport: false },
};

/** The editor, and the tests. The library and the command are built by vite.library.config.ts. */
export default defineConfig({
  root: path('src/editor'),
  base: './',
  publicDir: path('static'),
  plugins: [svelte({ configFile: path('svelte.config.js') }), pageScript(alias), staticSite()],
  resolve: { alias },
  // Rete's Svelte plugin ships its styles in an old dialect of Sass.
  css: {
    preprocessorOptions: {
      scss: { silenceDeprecations: ['import', 'global-builtin', 'color-functions'] },
    },
  },
  server: {
    host: '127.0.0.1',
    headers: {
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Embedder-Policy': 'require-corp',
    },
  },
  worker: { format: 'es', plugins: () => [pageScript(alias)], rolldownOptions },
  build: {
    outDir: path('dist/editor'),
    emptyOutDir: true,
    chunkSizeWarningLimit: 3000,
    license: { fileName: 'licences.md' },
    rolldownOptions,
  },
  test: {
    root: path('.'),
    testTimeout: 180_000,
    hookTimeout: 120_000,
    // A browser keeps all cores busy by itself, so its tests run afterwards, one file at a time.
    projects: [
      {
        extends: true,
        test: {
          name: 'node',
          root: path('.'),
          include: ['tests/**/*.test.js'],
          exclude: ['tests/browser/**'],
          maxWorkers: '100%',
          isolate: false,
          setupFiles: ['tests/support/setup.js'],
        },
      },
      {
        extends: true,
        test: {
          name: 'browser',
          root: path('.'),
          include: ['tests/browser/*.test.js'],
          maxWorkers: 1,
          isolate: false,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
