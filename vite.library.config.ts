import { defineConfig } from 'vite';
import { alias } from './vite.config.ts';

/** The three entry points and the command. They share chunks, and so share their registries. */
export default defineConfig({
  publicDir: false,
  resolve: { alias },
  // The tracer's threads start from one file that holds all they need, wherever a bundler puts it.
  base: './',
  worker: {
    format: 'es',
    rolldownOptions: {
      output: {
        entryFileNames: 'chunks/tracer-[hash].js',
        chunkFileNames: 'chunks/[name]-[hash].js',
      },
    },
  },
  build: {
    target: 'es2023',
    minify: false,
    outDir: 'dist',
    emptyOutDir: false,
    lib: {
      entry: {
        index: 'src/index.ts',
        three: 'src/three.ts',
        kit: 'src/kit.ts',
        cli: 'src/cli/main.ts',
        hooks: 'src/cli/hooks.ts',
      },
      formats: ['es'],
    },
    rolldownOptions: {
      external: (id) => /^[@a-z]/.test(id) && !/^(src|rigwire)\/|^[a-z]:/.test(id),
      output: {
        chunkFileNames: 'chunks/[name]-[hash].js',
        banner: ({ name }) => (name === 'cli' ? '#!/usr/bin/env node' : ''),
      },
    },
  },
});
