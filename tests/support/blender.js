import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** As in `Blender 3.4.1`, or nothing if it is not installed. */
export const blenderVersion = () =>
  spawnSync('blender', ['--version'], { encoding: 'utf8' }).stdout?.split('\n')[0];

/** Runs the script at a URL, and gives the rest of the line that it prints after `word`. */
export function askBlender(script, word, ...args) {
  const flags = ['-b', '--factory-startup', '--python-exit-code', '1', '-P', fileURLToPath(script)];
  const output = execFileSync('blender', [...flags, '--', ...args], { maxBuffer: 1e9 });
  return new RegExp(`^${word} (.*)`, 'm').exec(output)[1];
}
