// A step of a flock beside a plain JavaScript one, and flocks, mesh colliders and emitters on one thread and on two.

import assert from 'node:assert/strict';
import { createScene } from 'rigwire';
import { figure, race, report, verdict } from './measure.js';

const STEP = 1 / 60;
const ROUNDS = { rounds: 7, roundTime: 120 };
const RULES = { radius: 0.5, separation: 1, alignment: 1, cohesion: 1, speed: 1 };
const QUOTA = 8;

const add = (type, id, values = {}) => [
  `item.create ${type} ${id}`,
  ...Object.entries(values).map(([name, value]) =>
    String(value).includes(':')
      ? `channel.link add {${value}} {${id}:${name}}`
      : `channel.value {${value}} channel:{${id}:${name}}`,
  ),
];
const filter = (type, id, values, sim = 'sim') => [
  add(type, id, values),
  `channel.link add {${id}:filter} {${sim}:filters}`,
];

async function simulation(values, commands, threads) {
  const scene = createScene({ threads });
  const lines = [add('particleSim', 'sim', { gravity: '0 0 0', ...values }), commands];
  await scene.run(lines.flat(Infinity).join('\n'));
  const count = scene.channel('sim:count');
  count.get();
  let steps = 0;
  const step = () => {
    scene.setTime(++steps * STEP);
    return count.get();
  };
  return Object.assign(step, { scene, hash: () => scene.channel('sim:particles').get().hash });
}

/** The columns are private, and are read here only to check that the peer does the same work. */
function columnsOf({ scene }, name) {
  const { columns } = scene.simulator.simulationOf(scene.evaluation.version, 'sim').live;
  return [...'XYZ'].map((axis) => columns.get(`${name}.${axis}`).slice());
}

/** The same rules on a wrapping grid, with typed arrays, birds sorted by cell, and no allocation. */
function plainFlock(pos, vel, size) {
  const { radius, separation, alignment, cohesion, speed } = RULES;
  const count = pos[0].length;
  const [xs, ys, zs] = pos;
  const cells = new Uint32Array(count);
  const order = new Uint32Array(count);
  const starts = new Uint32Array(size ** 3 + 2);
  const birds = new Float32Array(6 * count);
  const sum = new Float64Array(3);
  const cellOf = (x, y, z) =>
    (x & (size - 1)) + size * ((y & (size - 1)) + size * (z & (size - 1)));
  const floor = (x) => Math.floor(x / radius);

  function sort() {
    starts.fill(0);
    for (let i = 0; i < count; i++) {
      cells[i] = cellOf(floor(xs[i]), floor(ys[i]), floor(zs[i]));
      starts[cells[i] + 2]++;
    }
    for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
    for (let i = 0; i < count; i++) order[starts[cells[i] + 1]++] = i;
    [...pos, ...vel].forEach((column, part) => {
      for (let at = 0; at < count; at++) birds[6 * at + part] = column[order[at]];
    });
  }

  function steer(own) {
    const x = birds[6 * own];
    const y = birds[6 * own + 1];
    const z = birds[6 * own + 2];
    const vx = birds[6 * own + 3];
    const vy = birds[6 * own + 4];
    const vz = birds[6 * own + 5];
    const [cx, cy, cz] = [floor(x), floor(y), floor(z)];
    let [neighbours, pullX, pullY, pullZ, pushX, pushY, pushZ] = [0, 0, 0, 0, 0, 0, 0];
    for (let k = -1; k < 2; k++) {
      for (let j = -1; j < 2; j++) {
        for (let i = -1; i < 2; i++) {
          const cell = cellOf(cx + i, cy + j, cz + k);
          const end = Math.min(starts[cell + 1], starts[cell] + QUOTA);
          for (let other = starts[cell]; other < end; other++) {
            const dx = birds[6 * other] - x;
            const dy = birds[6 * other + 1] - y;
            const dz = birds[6 * other + 2] - z;
            const square = dx * dx + dy * dy + dz * dz;
            if (square > radius * radius || other === own) continue;
            const push = square && separation * (1 / Math.sqrt(square) - 1 / radius);
            neighbours++;
            pullX += cohesion * dx + alignment * (birds[6 * other + 3] - vx);
            pullY += cohesion * dy + alignment * (birds[6 * other + 4] - vy);
            pullZ += cohesion * dz + alignment * (birds[6 * other + 5] - vz);
            pushX += push * dx;
            pushY += push * dy;
            pushZ += push * dz;
          }
        }
      }
    }
    const urge = 2 * (speed / Math.sqrt(vx * vx + vy * vy + vz * vz) - 1);
    const share = neighbours && 1 / neighbours;
    sum[0] = urge * vx + share * pullX - pushX;
    sum[1] = urge * vy + share * pullY - pushY;
    sum[2] = urge * vz + share * pullZ - pushZ;
  }

  return () => {
    sort();
    for (let own = 0; own < count; own++) {
      steer(own);
      for (let axis = 0; axis < 3; axis++) {
        pos[axis][order[own]] += (birds[6 * own + 3 + axis] + (sum[axis] * STEP) / 2) * STEP;
        vel[axis][order[own]] += sum[axis] * STEP;
      }
    }
  };
}

/** The birds start in a box, at 24 to the cubic metre whatever their number. */
async function flocking(count) {
  const side = Math.cbrt(count / 24);
  const commands = [
    filter('volumeEmitter', 'box', { rate: 0, burst: count, speed: 1, radius: side / 2 }),
    filter('flock', 'birds', RULES),
  ];
  const one = await simulation({}, commands, 1);
  const two = await simulation({}, commands, 2);
  const vel = columnsOf(one, 'vel');
  const size = 2 ** Math.ceil(Math.log2(side / RULES.radius + 2));
  const plain = plainFlock(columnsOf(one, 'pos'), vel, size);
  for (const step of [one, two, plain]) step();
  // Where a grid wraps around, far birds take up some of a cell's quota. So a few may see other neighbours.
  const [ours] = columnsOf(one, 'vel');
  assert(ours.filter((speed, at) => Math.abs(speed - vel[0][at]) < 1e-5).length > 0.95 * count);
  for (let step = 0; step < 5; step++) for (const run of [one, two, plain]) run();
  assert.equal(one.hash(), two.hash());

  // A flock changes as it flies, so all take the same steps.
  const times = await inTurns({ Rigwire: one, 'a plain JavaScript grid': plain, two }, 25);
  const { two: shared, ...alone } = times;
  report(`A step of a flock of ${figure(count)}`, alone, { 'a plain JavaScript grid': 3 });
  console.log(
    `  Two threads take ${figure(shared)} ms: ${figure(times.Rigwire / shared)}× as fast, same bits`,
  );
  for (const { scene } of [one, two]) scene.dispose();
  return times.Rigwire;
}

/** The median milliseconds of a step, when each contender takes so many. */
const inTurns = (contenders, rounds) => race(contenders, { rounds, roundTime: 0.05 });

const mesh = (type, values) => [
  add(type, 'shape', values),
  add('mesh', 'mesh', { geometry: 'shape:geometry' }),
];
const surface = 'mesh:surface';
/** Each particle lasts for one step or two, so a step is mostly births. */
const BRIEF = { ageMax: STEP };
const births = (count) => ({ rate: count / STEP });
const OTHERS = {
  'Mesh collider, 100,000 in a ball': [
    {},
    mesh('sphere', { radius: 1, sides: 96, rings: 48 }),
    filter('volumeEmitter', 'box', { rate: 0, burst: 100_000, speed: 2, radius: 0.55 }),
    filter('meshCollider', 'walls', { surface, bounce: 1, friction: 0 }),
  ],
  'Radial emitter, 100,000 births': [BRIEF, filter('radialEmitter', 'e', births(100_000))],
  'Surface emitter, 100,000 births': [
    BRIEF,
    mesh('torus'),
    filter('surfaceEmitter', 'e', { surface, ...births(100_000) }),
  ],
  'Volume of a mesh, 10,000 births': [
    BRIEF,
    mesh('torus'),
    filter('volumeEmitter', 'e', { surface, ...births(10_000) }),
  ],
  'Curve emitter, 50,000 births': [
    BRIEF,
    mesh('helix'),
    filter('curveEmitter', 'e', { curve: surface, ...births(50_000) }),
  ],
  'Trails of 100,000, 100,000 births': [
    BRIEF,
    add('particleSim', 'parents'),
    filter('radialEmitter', 'first', { rate: 0, burst: 100_000 }, 'parents'),
    filter('sourceEmitter', 'e', { source: 'parents:particles', rate: 1 / STEP }),
  ],
};

async function others() {
  console.log(`\n${'A step, in ms'.padEnd(38)}One thread        Two`);
  for (const [name, [values, ...commands]] of Object.entries(OTHERS)) {
    const one = await simulation(values, commands, 1);
    const two = await simulation(values, commands, 2);
    for (let step = 0; step < 10; step++) for (const run of [one, two]) run();
    assert.equal(one.hash(), two.hash());
    const times = await race({ one, two }, ROUNDS);
    const cells = [times.one, times.two].map((time) => figure(time).padStart(11)).join('');
    console.log(`  ${name.padEnd(35)}${cells}   ${figure(times.one / times.two)}×, same bits`);
    for (const { scene } of [one, two]) scene.dispose();
  }
}

export async function flock() {
  const small = await flocking(20_000);
  const large = await flocking(200_000);
  console.log(
    `  Ten times the birds take ${figure(large / small)}× the time, ${verdict(large <= 15 * small, '15×')}`,
  );
  await others();
}
