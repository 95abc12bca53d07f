// Runs cases through the built library, in a process of its own, and prints a line of JSON for each.

import { readFileSync, writeFileSync, writeSync } from 'node:fs';
import { createScene, exportScene, openScene } from '../../dist/index.js';

/** An error that the engine raised, anywhere among the causes, is a fault of ours and not of the input. */
function isCrash(error) {
  for (let cause = error; cause instanceof Error; cause = cause.cause)
    if (/^(Type|Range|Reference|Syntax|Runtime|Compile)Error$/.test(cause.name)) return true;
  return error?.name !== 'InputError';
}

async function attempt({ files = {}, open, run, time = 0, read, exports = [], isQuiet }) {
  const outcome = { warnings: [], diagnostics: [] };
  const options = { onWarning: (text) => outcome.warnings.push(text) };
  for (const [name, content] of Object.entries(files)) writeFileSync(name, content, 'base64');
  try {
    const scene = open ? await openScene(open, options) : createScene(options);
    if (run) outcome.answer = await scene.run(run);
    scene.setTime(time);
    if (read) outcome.value = scene.channel(read).get();
    if (!isQuiet) outcome.diagnostics = scene.diagnostics().map(({ message }) => message);
    for (const name of exports) await exportScene(scene, name);
  } catch (error) {
    outcome.error = String(error?.message);
    let root = error;
    while (root?.cause) root = root.cause;
    if (isCrash(error)) outcome.crash = String(root?.stack).slice(0, 600);
  }
  return outcome;
}

const results = Number(process.argv[3]);
for (const job of JSON.parse(readFileSync(process.argv[2], 'utf8'))) {
  const outcome = await attempt(job);
  if (Object.keys(Object.prototype).length) outcome.crash = 'Object.prototype has been changed';
  writeSync(results, `${JSON.stringify(outcome)}\n`);
}
