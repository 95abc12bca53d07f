// The solver of the manual, as a plug-in of the built command.

import { readFileSync } from 'node:fs';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { workplace } from '../support/cli.js';
import { NodeIO } from '@gltf-transform/core';
import { expectClose } from '../support/scenes.js';
import { middleAfter, middleAt, SOLVER_FILES, SOLVER_RUNS } from '../support/solvers.js';

/** It reports how often `step` was called, so the count does not rest on the host's own. */
const COUNTING = `${SOLVER_FILES['beads.mjs'].replace('{ duration }) {', '$& calls++;')}
let calls = 0;
process.on('exit', () => console.error('calls', calls));`;

test('a plug-in of under 60 lines adds a solver, whose baking prints what the manual says', () => {
  expect(SOLVER_FILES['beads.mjs'].split('\n').length).toBeLessThan(60);
  expect(SOLVER_RUNS).toHaveLength(2);
  const { rigwire } = workplace(SOLVER_FILES);
  for (const { line, output } of SOLVER_RUNS) expect(rigwire(line).stdout).toBe(output);
});

test('eval, export and render show it from a baked folder, and compute no baked step again', async () => {
  const lit = `item.create camera eye\nchannel.value {0 0 4} {eye:pos}\nchannel.value 0.3 {string:size}`;
  const { rigwire, path } = workplace({
    'beads.mjs': COUNTING,
    'ride.lxm': `${SOLVER_FILES['ride.lxm']}${lit}`,
  });
  const run = (line) => rigwire(`${line} --plugin beads.mjs`);
  expect(run('bake ride.lxm -o frames').stderr).toBe('calls 120\n');

  const values = run('eval ride.lxm --cache frames --channel ball:pos.Y --time 2,0.25,1');
  expect(values.stderr).toBe('calls 0\n');
  const heights = values.stdout.trim().split('\n');
  expectClose(
    heights.map((line) => JSON.parse(line).values['ball:pos.Y']),
    [120, 15, 60].map((steps) => middleAfter(steps)),
  );

  // A curve is sampled between frames too, which takes the 121 − 73 steps that no frame shows.
  expect(run('export ride.lxm --cache frames -o ride.glb').stderr).toMatch(/calls 48\n$/);
  const [clip] = (
    await new NodeIO().registerExtensions(ALL_EXTENSIONS).readBinary(readFileSync(path('ride.glb')))
  )
    .getRoot()
    .listAnimations();
  const track = clip.listChannels().find((own) => own.getTargetNode().getName() === 'ball');
  const times = [...track.getSampler().getInput().getArray()];
  expect(times.length).toBeGreaterThan(20);
  const keyed = times.map((_, at) => track.getSampler().getOutput().getElement(at, [])[1]);
  expectClose(keyed, times.map(middleAt), 1e-5);

  // At 1 s the string has swung from above the axis to below it.
  const picture = run(
    'render ride.lxm --cache frames --frames 24:24 --size 32x32 --samples 1 -o low.png',
  );
  expect(picture.stderr).toMatch(/calls 0\n$/);
  const { data, channels } = decode(readFileSync(path('low.0024.png')));
  const middleOf = (row) => String(data.slice(channels * (32 * row + 16)).slice(0, 3));
  const rows = Array.from({ length: 32 }, (_, row) => row);
  const covered = rows.filter((row) => middleOf(row) !== middleOf(0));
  expect(covered.length).toBeGreaterThan(0);
  expect(Math.min(...covered)).toBeGreaterThan(16);
});
