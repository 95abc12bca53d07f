import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noImportCycles } from './scripts/no-import-cycles.js';

/** A folder of src/ imports only from those before it. */
const LAYERS = [
  'core',
  'document',
  'kernel',
  'geometry',
  'media',
  'kit',
  'graph',
  'fields',
  'simulate',
  'shade',
  'scene',
  'commands',
  'formats',
  'render',
  'view',
  'api',
  'editor',
  'cli',
];

/** Packages that only some folders may know. */
const CONFINED = {
  '^(svelte|rete|@lucide|dexie)': ['editor'],
  '^three': [
    'kernel',
    'geometry',
    'media',
    'shade',
    'scene',
    'formats',
    'render',
    'view',
    'editor',
  ],
  '^(node:|bullmq|ioredis)': ['cli'],
};

const restrict = (files, patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

const layerRules = LAYERS.map((layer, index) =>
  restrict(
    [`src/${layer}/**/*.{ts,svelte}`],
    [
      {
        regex: `^(\\.\\./)+(${[...LAYERS.slice(index + 1), 'nodes'].join('|')})/`,
        message: `${layer}/ comes before that folder in the order of imports.`,
      },
      ...Object.entries(CONFINED)
        .filter(([, allowed]) => !allowed.includes(layer))
        .map(([regex, allowed]) => ({
          regex,
          message: `Only ${allowed.join(' and ')} may import it.`,
        })),
    ],
  ),
);

export default typescript.config(
  { ignores: ['dist'] },
  js.configs.recommended,
  typescript.configs.recommended,
  svelte.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    rules: { 'no-eval': 'error', 'no-new-func': 'error', eqeqeq: 'error' },
  },
  {
    files: ['**/*.svelte', '**/*.svelte.ts'],
    languageOptions: { parserOptions: { parser: typescript.parser } },
    // The editor's large maps are plain on purpose: `Observed` and `ReactiveScene` make each reactive as a whole.
    rules: { 'svelte/prefer-svelte-reactivity': 'off' },
  },
  {
    files: ['{src,nodes}/**/*.{ts,svelte}'],
    plugins: { rigwire: { rules: { 'no-import-cycles': noImportCycles } } },
    rules: {
      'rigwire/no-import-cycles': 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-restricted-syntax': [
        'error',
        {
          selector: 'TSAsExpression > TSNeverKeyword',
          message: 'A cast to never hides a wrong type: mend the type.',
        },
        {
          selector:
            "UnaryExpression[operator='void']:not([argument.type=/^(Call|Await|Assignment)Expression$/], [argument.expression.type='CallExpression'])",
          message: 'Do not read a value only for its effect: make what is used reactive.',
        },
        {
          selector: "VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression']",
          message: 'One statement does one thing: declare each name by itself.',
        },
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  layerRules,
  restrict(
    ['nodes/**/*.ts'],
    [
      {
        regex:
          '^(?!rigwire/kit$|\\.\\./\\.\\./src/api/internal\\.ts$|\\./|\\.\\./\\w+/[\\w-]+\\.ts$)',
        message: 'Nodes use only rigwire/kit, and a few the private entry.',
      },
    ],
  ),
);
