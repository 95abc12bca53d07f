// npm runs this when the package is installed from a git URL, which has no dist/ yet.

import { existsSync } from 'node:fs';

// scripts/install.js leaves building to the script that called it.
if (!process.env.RIGWIRE_BUILDS_LATER && !existsSync('dist/cli.js')) await import('./build.js');
