// A step of a simulation: set the time one step on, and read the count.

import assert from 'node:assert/strict';
import { createScene } from 'rigwire';
import { figure, race, report, verdict } from './measure.js';
import { GRAVITY, plainLoop, quarks, STEP } from './particle-peers.js';

const MILLION = 1_000_000;
const SLOW = { rounds: 7, roundTime: 100 };
const add = (type, id, values = {}) =>
  [
    `item.create ${type} ${id}`,
    ...Object.entries(values).map(
      ([name, value]) => `channel.value {${value}} channel:{${id}:${name}}`,
    ),
  ].join('\n');
const filter = (type, id, values) =>
  `${add(type, id, values)}\nchannel.link add {${id}:filter} {sim:filters}`;

const CHAIN = [['mul', 0.9], ['add', 0.5], ['min', 40], ['avg'], ['max', -40]];
const HEAVY = [
  filter('turbulenceForce', 'eddies', { strength: 5, drift: '0 0 0' }),
  filter('particleOperator', 'operator'),
  add('particle', 'p'),
  ...Array.from({ length: 20 }, (_, i) => {
    const [operation, input2] = CHAIN[i % CHAIN.length];
    const second = input2
      ? `channel.value ${input2} channel:{m${i}:input2}`
      : `channel.link add {p:pos.X} {m${i}:input2}`;
    return `${add('math', `m${i}`, { operation })}\n${second}\nchannel.link add {${i ? `m${i - 1}:output` : 'p:pos.Y'}} {m${i}:input1}`;
  }),
  'channel.link add {m19:output} {operator:size}',
].join('\n');
const FLOCK = `${filter('flock', 'birds')}\nchannel.value {0 0 0} channel:{sim:gravity}`;

/** The particles start in a box, at 24 to the cubic metre whatever their number. */
async function simulation(count, filters = '', threads = 1) {
  const scene = createScene({ threads });
  const box = { rate: 0, burst: count, speed: 1, radius: Math.cbrt(count / 24) / 2 };
  await scene.run(
    [add('particleSim', 'sim'), filter('volumeEmitter', 'box', box), filters].join('\n'),
  );
  const alive = scene.channel('sim:count');
  let steps = 0;
  assert.equal(alive.get(), count);
  const step = () => (scene.setTime(++steps * STEP), alive.get());
  return Object.assign(step, { scene });
}

/** The columns are private, and are read here only to check that the peer does the same work. */
function columnsOf({ scene }) {
  const { columns } = scene.simulator.simulationOf(scene.evaluation.version, 'sim').live;
  return (name) =>
    [...'XYZ'].map((axis) => (columns.get(`${name}.${axis}`) ?? columns.get(name)).slice());
}

async function falling() {
  const [ours, theirs] = [await simulation(MILLION), quarks(MILLION)];
  const before = theirs.particles[0].velocity.y;
  theirs.update(STEP);
  assert.equal(theirs.particleNum, MILLION);
  assert(Math.abs(theirs.particles[0].velocity.y - before - GRAVITY * STEP) < 1e-9);
  const times = await race({ Rigwire: ours, 'three.quarks': () => theirs.update(STEP) }, SLOW);
  report('A step of 1,000,000 particles under gravity', times, { 'three.quarks': 50 });
}

async function heavy() {
  const [one, two] = [await simulation(MILLION, HEAVY), await simulation(MILLION, HEAVY, 2)];
  const [pos, vel, [size]] = ['pos', 'vel', 'size'].map(columnsOf(one));
  const plain = plainLoop(pos, vel, size, 5);
  for (let step = 0; step < 10; step++) for (const run of [one, two, plain]) run();
  const [[sizes], speeds] = ['size', 'vel'].map(columnsOf(one));
  assert(
    sizes.every(
      (x, i) => Math.abs(x - size[i]) < 1e-3 && Math.abs(speeds[0][i] - vel[0][i]) < 1e-3,
    ),
  );
  assert.deepEqual(...[one, two].map(({ scene }) => scene.channel('sim:particles').get()));

  const times = await race(
    { Rigwire: one, 'a plain loop': plain, two },
    { rounds: 11, roundTime: 200 },
  );
  const { two: shared, ...alone } = times;
  report('With turbulence and an operator of 20 nodes', alone, { 'a plain loop': 3 });
  const gain = times.Rigwire / shared;
  console.log(
    `  Two threads take ${figure(shared)} ms: ${figure(gain)}× as fast, ${verdict(gain >= 1.6, '1.6×')}, same bits`,
  );
}

async function memory() {
  const stream = `channel.value ${MILLION} channel:{box:rate}\nchannel.value 1 channel:{sim:ageMax}`;
  const step = await simulation(0, stream);
  while (step.scene.time < 2) step();
  const { columns, frame } = step.scene.simulator.simulationOf(step.scene.evaluation.version, 'sim')
    .solver.stepper;
  const raw = 4 * frame.count * (frame.columns.size + 1);
  const held = columns.memory.buffer.byteLength + frame.events.buffer.byteLength;
  console.log(`\nA stream of ${figure(frame.count)} live particles holds ${figure(held / 1e6)} MB`);
  console.log(`  ${figure(held / raw)}× its raw columns, ${verdict(held <= 2 * raw, '2×')}`);
}

async function growth() {
  console.log('\nA step, in ms                      100,000  1,000,000');
  for (const [name, filters] of Object.entries({
    'Turbulence and operator': HEAVY,
    Flocking: FLOCK,
  })) {
    const contenders = {
      small: await simulation(MILLION / 10, filters),
      large: await simulation(MILLION, filters),
    };
    const { small, large } = await race(contenders, { rounds: 3, roundTime: 50 });
    const cells = [small, large].map((time) => figure(time).padStart(11)).join('');
    console.log(
      `  ${name.padEnd(29)}${cells}   ${figure(large / small)}×, ${verdict(large <= 15 * small, '15×')}`,
    );
  }
}

export async function particles() {
  for (const part of [falling, heavy, memory, growth]) {
    await part();
    globalThis.gc();
  }
}
