// `npm run bench [name…]`: Rigwire beside its peers in one run, through the built public library.

import { cpus } from 'node:os';
import { baking } from './baking.js';
import { characters } from './characters.js';
import { deforming } from './deforming.js';
import { editor } from './editor.js';
import { effects } from './effects.js';
import { flock } from './flock.js';
import { hierarchy } from './hierarchy.js';
import { importing } from './importing.js';
import { keys } from './keys.js';
import { limbs } from './limbs.js';
import { modifiers } from './modifiers.js';
import { modo } from './modo.js';
import { particles } from './particles.js';
import { player } from './player.js';
import { rendering } from './rendering.js';
import { replicas } from './replicas.js';
import { scaling } from './scaling.js';
import { schematic } from './schematic.js';

const benchmarks = {
  characters,
  effects,
  replicas,
  keys,
  flock,
  player,
  modifiers,
  hierarchy,
  limbs,
  scaling,
  particles,
  editor,
  schematic,
  baking,
  rendering,
  deforming,
  importing,
  modo,
};
const wanted = process.argv.slice(2);

console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}`);
for (const [name, run] of Object.entries(benchmarks)) {
  if (!wanted.length || wanted.includes(name)) await run();
}
