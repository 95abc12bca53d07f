// Installs Chromium for the tests, unless there is a browser already.

import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findBrowser } from './browser.js';

function install(source, command) {
  console.error(`No Chrome or Chromium was found. Installing Chromium from ${source}.`);
  spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
}

try {
  if (!findBrowser())
    install("Playwright's site", 'npx playwright-core install chromium --no-shell');
  // A container often reaches its package mirror and nothing else.
  if (!findBrowser() && process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
    install(
      'the system packages',
      'apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium',
    );
  }
  if (!findBrowser()) {
    throw new Error(
      'Chromium could not be installed. Install it, or set RIGWIRE_BROWSER to its path.',
    );
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
