import { readFileSync } from 'node:fs';
import { runsIn } from './tutorial.js';

const page = readFileSync('docs/solvers.md', 'utf8');

/** The plug-in and the macro of the manual's page on solvers. */
export const SOLVER_FILES = Object.fromEntries(
  [...page.matchAll(/```\w*\n((?:\/\/|#) (\w+\.(?:mjs|lxm))\n[^]*?)```/g)].map(([, code, name]) => [
    name,
    code,
  ]),
);

export const SOLVER_RUNS = runsIn(page);

/**
 * The height of that string's middle after so many steps. Half a sine is a normal mode of a chain of 20 links, with
 * ω² = 4k sin²(π/40), and semi-implicit Euler from rest gives cos((n + ½)θ) / cos(θ/2), where sin(θ/2) = ωh/2.
 */
export function middleAfter(steps, { pluck = 0.5, tension = 400 } = {}) {
  const half = Math.asin((Math.sqrt(tension) * Math.sin(Math.PI / 40)) / 60);
  return (pluck * Math.cos((2 * steps + 1) * half)) / Math.cos(half);
}

/** The same at any time, on the straight line between two steps. */
export function middleAt(time) {
  const step = Math.floor(60 * time);
  return middleAfter(step) + (60 * time - step) * (middleAfter(step + 1) - middleAfter(step));
}
