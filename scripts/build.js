// Builds the library, its types, the command and the editor into dist/.

import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'vite';

const compiler = createRequire(import.meta.url).resolve('typescript/lib/tsc.js');

rmSync('dist', { recursive: true, force: true });
await build({ configFile: 'vite.library.config.ts', logLevel: 'warn' });
await build({ configFile: 'vite.config.ts', logLevel: 'warn' });
execFileSync(process.execPath, [compiler, '-p', 'tsconfig.types.json'], { stdio: 'inherit' });
chmodSync('dist/cli.js', 0o755);
