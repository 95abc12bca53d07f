// Whatever was edited and read before, a scene gives what a fresh copy of it gives (E1). The naive
// evaluator checks the values of a few types; this checks the caches of all.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inCommandUnits } from '../../src/commands/syntax/value-text.ts';
import { keyPorts } from '../../src/kit/ports.ts';
import { OpenScene } from '../../src/commands/scene/scene.ts';
import {
  inputsOf,
  outputsOf,
  sceneWith,
  sourcesFor,
  TYPES,
  valueFor,
} from '../support/every-type.js';

const SEED = Number(process.env.FUZZ_SEED ?? 20261224);
const EDITS_FOR_A_TYPE = 14 * Number(process.env.FUZZ_SCALE ?? 1);
const TIMES = [0, 0.05, 0.1, 0.125, 0.2, 0.31, -0.1];
const TEXTS = { expression: ['A*B+C', 'sin(A)+D', '1/A'], keep: ['pathLength', ''] };

const pick = (list, roll) => list[roll % list.length];
const typed = (port, value) => [inCommandUnits(port, value)].flat().join(' ');

/** Each gives a command, or nothing if it cannot apply. */
const EDITS = {
  value(scene, type, [a, b]) {
    const port = pick(
      inputsOf(type).filter(({ initial, type }) => initial !== null && type !== 'file'),
      a,
    );
    if (!port) return undefined;
    const value = port.width
      ? typed(port, valueFor(type, port, b))
      : pick(TEXTS[port.path] ?? ['top', '', port.initial], b);
    return `channel.value {${value}} channel:{x:${port.path}}`;
  },
  key(scene, type, [a, b, c]) {
    const port = pick(inputsOf(type).flatMap(keyPorts), a);
    const kind = pick(['linear', 'stepped', 'curve'], c >> 4);
    return (
      port &&
      `channel.key ${pick(TIMES, c)} {${typed(port, valueFor(type, port, b))}} {x:${port.path}} ${kind}`
    );
  },
  link(scene, type, [a, b]) {
    const port = pick(inputsOf(type), a);
    const sources = port ? sourcesFor(type, port) : [];
    const source = port?.spec.mayVary && b % 2 ? 'fade:weight' : pick(sources, b >> 1);
    return source && `channel.link add {${source}} {x:${port.path}}`;
  },
  unlink(scene, type, [a]) {
    const link = pick(
      scene.links('x').filter(({ to }) => to.startsWith('x:')),
      a,
    );
    return link && `channel.link rem {${link.from}} {${link.to}}`;
  },
  /** An edit to something that the node is wired from. */
  upstream(scene, _, [a, b, c]) {
    const sources = scene.links().map(({ from }) => from.split(':')[0]);
    const id = pick(
      sources.filter((id) => id !== 'x'),
      a,
    );
    const type = id && TYPES.find((own) => own.type === scene.store.find(id).type);
    const port =
      type &&
      pick(
        inputsOf(type).filter(({ width }) => width === 1),
        b,
      );
    if (port && c % 3 && scene.store.find(id).keys.size) {
      const [path] = scene.store.find(id).keys.keys();
      return `channel.key ${pick(TIMES, c >> 2)} ${(b % 7) / 4} {${id}:${path}}`;
    }
    return (
      port && `channel.value {${typed(port, valueFor(type, port, c))}} channel:{${id}:${port.path}}`
    );
  },
  bypass: (scene) => `item.bypass ${!scene.store.find('x').bypassed} x`,
  undo: () => 'app.undo',
  redo: () => 'app.redo',
};
const KINDS = [
  ...Object.keys(EDITS),
  'value',
  'value',
  'value',
  'key',
  'key',
  'link',
  'link',
  'upstream',
];
const roll = fc.noBias(fc.nat(1 << 20));

function stateOf(scene, time) {
  scene.setTime(time);
  const outputs = outputsOf(scene);
  return {
    outputs,
    diagnostics: scene
      .diagnostics()
      .map((entry) => JSON.stringify(entry))
      .sort(),
  };
}

test.each(TYPES.map((type, at) => [type.type, type, at]))(
  'E1: %s gives after edits what a fresh scene gives',
  async (_, type, at) => {
    const sources = inputsOf(type).flatMap((port) => sourcesFor(type, port));
    const scene = await sceneWith(type, {}, [
      'fade',
      ...sources.map((source) => source.split(':')[0]),
    ]);
    const steps = fc.sample(fc.tuple(roll, fc.tuple(roll, roll, roll), roll), {
      seed: SEED + at,
      numRuns: EDITS_FOR_A_TYPE,
    });
    const done = [];
    stateOf(scene, 0.2);
    for (const [kind, rolls, look] of steps) {
      const command = EDITS[pick(KINDS, kind)](scene, type, rolls);
      // Some are refused, such as an undo with nothing to undo, or a value for a linked input.
      if (command)
        await scene.run(command).then(
          () => done.push(command),
          () => {},
        );
      const time = look % 3 ? pick(TIMES, look >> 2) : scene.time;
      done.push(`(time ${time})`);
      // Some edits are only partly observed, which leaves stale results about.
      if (look % 5 < 2 && look !== steps.at(-1)[2]) {
        scene.setTime(time);
        outputsOf(scene, (_, index) => (index + look) % 3 === 0);
        continue;
      }
      const fresh = new OpenScene(scene.store.snapshot());
      expect(stateOf(scene, time), done.join('\n')).toEqual(stateOf(fresh, time));
    }
    if (inputsOf(type).length) expect(done.length).toBeGreaterThan(steps.length);
  },
);
