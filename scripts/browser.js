// Finds the browser that the tests drive.

import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

/** The path of Chrome or Chromium, or nothing. The setting RIGWIRE_BROWSER comes first. */
export function findBrowser() {
  const { RIGWIRE_BROWSER: chosen, PATH = '' } = process.env;
  if (chosen && !existsSync(chosen)) throw new Error(`RIGWIRE_BROWSER: there is no file ${chosen}`);
  const onPath = PATH.split(delimiter).flatMap((folder) =>
    NAMES.flatMap((name) => [join(folder, name), join(folder, `${name}.exe`)]),
  );
  return chosen || [...onPath, ...USUAL_PLACES, chromium.executablePath()].find(existsSync);
}
