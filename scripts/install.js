// Installs the dependencies if they are missing or out of date, so that a fresh clone needs no step
// before `npm start` or `npm test`.

import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const packagesOf = (file) => JSON.parse(readFileSync(file, 'utf8')).packages;

function isCurrent() {
  try {
    const installed = packagesOf('node_modules/.package-lock.json');
    return Object.entries(packagesOf('package-lock.json')).every(
      ([path, { version, optional }]) => !path || optional || installed[path]?.version === version,
    );
  } catch {
    return false;
  }
}

if (!isCurrent()) {
  console.error('Installing dependencies.');
  execSync('npm ci --include=dev --no-audit --no-fund', {
    stdio: ['ignore', 2, 2],
    env: { ...process.env, RIGWIRE_BUILDS_LATER: '1' },
  });
}
