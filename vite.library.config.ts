import { defineConfig, type Plugin } from 'vite';
import { pageScript } from './scripts/page-script.js';
import { alias } from './vite.config.ts';

/** The modules that do something by being loaded. Any other is left out of what does not use it, as the player must not get the commands. */
const REGISTERS =
  /\/(nodes|builtin|services|monitors|cli)\/|\/(builtins|format|codecs|document\/drafts|kit\/locator|rigwire\/readers|render\/commands)\.ts$/;

const registers = (id: string): boolean => REGISTERS.test(id.slice(import.meta.dirname.length));

/** Without it, package.json's broad list would win over `treeshake`. */
const sideEffects: Plugin = {
  name: 'side-effects',
  transform: (_, id) => ({ moduleSideEffects: registers(id) }),
};

/** What the player always needs, what most scenes do, and what most simulations do, each with its imports. Together they compress a tenth better than apart. */
const GROUPS = {
  engine:
    /\/src\/(scene\/(live-scene|files\/locations|files\/readers|drawables\/list|studio)|kit\/locator|shade\/(shader|points|tint)|fields\/(elements|inputs)|kernel\/tape|core\/json)\.ts$/,
  view: /\/src\/view\/scene-view\.ts$/,
  fields: /\/src\/(fields\/program|kit\/define-particles)\.ts$/,
  staples:
    /\/nodes\/(items\/(mesh|camera)|geometry\/(round-)?primitives|shaders\/material|modifiers\/(math|time))\.ts$/,
  // It comes before the particles, which import it, so that a spring does not load them.
  host: /\/src\/simulate\/(host|clock)\.ts$/,
  particles: /\/nodes\/particles\/(simulation|emitters|forces|falloffs)\.ts$/,
};

/** The four entry points and the command. They share chunks, and so share their registries. */
export default defineConfig({
  publicDir: false,
  plugins: [pageScript(alias), sideEffects],
  // An entry point keeps all that it exports together. Through a copy, each node gets only what it uses.
  resolve: { alias: { 'rigwire/kit': `${alias['rigwire/kit']}?copy` } },
  // The tracer's threads and the player's worker each start from one file that holds all it needs, wherever a bundler puts it.
  base: './',
  worker: {
    format: 'es',
    rolldownOptions: {
      external: /^node:/,
      output: {
        entryFileNames: ({ facadeModuleId }) =>
          `chunks/${facadeModuleId?.includes('/trace/') ? 'tracer' : 'simulator'}-[hash].js`,
        codeSplitting: false,
        minify: true,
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
        worker: 'src/worker.ts',
        cli: 'src/cli/main.ts',
        hooks: 'src/cli/hooks.ts',
        // As entries of their own, these two get a chunk each.
        'chunks/play-scene': 'src/view/player/player.ts',
        'chunks/show-scene': 'src/view/show-scene.ts',
      },
      formats: ['es'],
    },
    rolldownOptions: {
      treeshake: { moduleSideEffects: registers },
      external: (id) => /^[@a-z]/.test(id) && !/^(src|rigwire)\/|^([a-z]|virtual):/.test(id),
      output: {
        // package.json lists no side effects in `optional`. So an application that only plays scenes drops
        // `showScene`, and with it the card's deformers, which the player fetches when a scene has some.
        chunkFileNames: ({ name }) =>
          `${name === 'show-scene' ? 'optional' : 'chunks'}/[name]-[hash].js`,
        codeSplitting: { groups: Object.entries(GROUPS).map(([name, test]) => ({ name, test })) },
        banner: ({ name }) => (name === 'cli' ? '#!/usr/bin/env node' : ''),
      },
    },
  },
});
