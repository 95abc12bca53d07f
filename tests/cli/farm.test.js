import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { Queue } from 'bullmq';
import { decode } from 'fast-png';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { workplace } from '../support/cli.js';
import { hasRedis, PASSWORD, start, startRedis } from '../support/farm.js';
import { ENCODERS, WAVES } from '../support/images.js';
import { item } from '../support/particles.js';
import { floor, thing } from '../support/rendering.js';

const SCENE = [
  'scene.import waves.png',
  floor({ baseColor: 'waves:color' }, { scl: '0.02 1 0.02' }),
  thing('drop', ['cube', { size: 0.2 }], {}, { visible: false }),
  item('radialEmitter', 'jet', { speed: 3, spread: 40 }),
  item('particleSim', 'sim', { filters: 'jet:filter' }),
  item('replicator', 'drops', { particles: 'sim:particles', prototypes: 'drop:item' }),
  item('render', 'settings', { width: 48, height: 32, samples: 8, shutter: 0.5, outputs: 'depth' }),
  'scene.range 0 1',
].join('\n');

async function farm(files) {
  const [redis, place] = [
    await startRedis(),
    workplace({ 'scene.lxm': SCENE, 'waves.png': ENCODERS.png(WAVES), ...files }),
  ];
  const client = new Redis(redis.url, { retryStrategy: null });
  const launch = (line, cwd = place.folder, env) => {
    const running = start(line, cwd, env);
    onTestFinished(() => running.kill());
    return running;
  };
  onTestFinished(() => (client.disconnect(), redis.stop()));
  /** A worker in a folder of its own. The first of its files is a plug-in. */
  const hire = (lease = 6, own = {}) => {
    const [plugin] = Object.keys(own);
    const flags = `--threads 1 --lease ${lease}${plugin ? ` --plugin ${plugin}` : ''}`;
    return launch(`worker --redis ${redis.url} ${flags}`, workplace(own).folder).says(/Waiting/);
  };
  return {
    ...place,
    redis,
    client,
    launch,
    hire,
    render: (line) => launch(`render ${line} --redis ${redis.url}`),
  };
}

/** A plug-in whose node `level` gives what a file outside the plug-in's folder computes. */
const levelPlugin = (body) => ({
  'nodes/level.mjs': `import { channel, defineNode } from 'rigwire/kit';
    import { level } from '../level.mjs';
    defineNode({ type: 'level', label: 'Level', category: 'Math', help: 'A level.',
      outputs: { value: channel.float('It.') }, evaluate: () => ({ value: level() }) });`,
  'level.mjs': `export function level() {\n${body}\n}`,
});
const LIT = [item('level', 'level'), item('pointLight', 'lamp', { 'pos.Y': 'level:value' })].join(
  '\n',
);
const SMALL = '--size 8x8 --samples 1';

async function until(holds) {
  while (!(await holds())) await new Promise((done) => setTimeout(done, 10));
}

const reportsOf = ({ stdout }) => stdout.trim().split('\n').map(JSON.parse);

describe.skipIf(!hasRedis)('a farm', () => {
  test('gives the files of a local render, though a worker is killed, and simulates nothing again', async () => {
    const { launch, hire, render, path, client } = await farm();
    const doomed = await hire(2);
    const job = render('scene.lxm -o farm/f.png --frames 6:11 --samples 24');
    await until(() => client.llen('rigwire:render:active'));
    await doomed.kill();
    const [held] = await client.lrange('rigwire:render:active', 0, 0);
    const { frame } = JSON.parse(await client.hget(`rigwire:render:${held}`, 'data')).shot;
    const [heir] = await Promise.all([
      hire(),
      launch('render scene.lxm -o local/f.png --frames 6:11 --samples 24 --threads 1').ended,
      job.ended,
    ]);

    expect([job.status, job.stderr.replace(/^Rendering.*\n/gm, '')]).toEqual([0, '']);
    const names = readdirSync(path('local'));
    expect([names.length, readdirSync(path('farm'))]).toEqual([12, names]);
    for (const name of names)
      expect(
        readFileSync(path(`farm/${name}`)).equals(readFileSync(path(`local/${name}`))),
        name,
      ).toBe(true);
    expect(reportsOf(heir).map((report) => report.frame)).toContain(frame);
    expect(reportsOf(job).filter(({ steps }) => steps)).toEqual([]);
    // The scene and its image stay for the next job.
    expect(await client.keys('rigwire:files:shared:*')).toHaveLength(2);
    expect((await heir.kill('SIGTERM')).status).toBe(0);
  });

  test("sends a long curve's file of keys with the scene", async () => {
    const keys = Array.from({ length: 200 }, (_, at) => `channel.key ${at} ${at + 1} {lamp:pos.Y}`);
    const { launch, hire, render, path } = await farm({
      'lit.lxm': [floor({}), item('pointLight', 'lamp'), ...keys].join('\n'),
    });
    await hire();
    await Promise.all([
      render(`lit.lxm -o farm.png ${SMALL}`).ended,
      launch(`render lit.lxm -o local.png ${SMALL}`).ended,
    ]);
    expect(readFileSync(path('farm.png')).equals(readFileSync(path('local.png')))).toBe(true);
  });

  test('renders the rest pose in setup mode, over a picture of the animation', async () => {
    const posed = `${thing('box', ['cube'], {})}\nitem.create camera eye\nchannel.value 4 {eye:pos.Z}\nchannel.key 0 9 {box:pos.X}`;
    const { launch, hire, render, path } = await farm({
      'posed.lxm': posed,
      'rest.lxm': `${posed}\naction.setup 1`,
    });
    await Promise.all([
      hire(),
      launch(`render posed.lxm -o farm.png ${SMALL}`).ended,
      launch(`render rest.lxm -o local.png ${SMALL}`).ended,
    ]);
    const pixelsOf = (name) => decode(readFileSync(path(name))).data;
    expect(pixelsOf('farm.png')).not.toEqual(pixelsOf('local.png'));
    await render(`rest.lxm -o farm.png ${SMALL}`).ended;
    expect(pixelsOf('farm.png')).toEqual(pixelsOf('local.png'));
  });

  test('runs no code from a job, refuses what it cannot render, and goes on', async () => {
    const plugin =
      "import { defineNode } from 'rigwire/kit'; defineNode({ type: 'odd', label: 'Odd', category: 'Math', help: 'Odd.' });";
    const { hire, render, client } = await farm({
      'odd.mjs': plugin,
      'odd.lxm': 'item.create odd',
    });
    const [worker, queue] = [
      await hire(),
      new Queue('render', { connection: client, prefix: 'rigwire' }),
    ];
    const { version } = JSON.parse(readFileSync('package.json'));
    await queue.add('shot', { version: '0.0.0' });
    await queue.add('shot', { version, scene: 'script.run evil.mjs' });
    await queue.close();
    const refused = await render('odd.lxm -o odd.png --plugin odd.mjs').ended;
    expect([refused.status, refused.stderr]).toEqual([
      1,
      expect.stringContaining(
        'the worker has no node type "odd"; start it with the job\'s --plugin',
      ),
    ]);
    expect(worker.stderr).toMatch(
      /the job is from Rigwire "0.0.0"[^]*the job is not one of Rigwire's: scene/,
    );
    expect((await render('scene.lxm -o good.exr').ended).status).toBe(0);
  });

  test("refuses a job whose plug-in code is not the worker's", async () => {
    const code = levelPlugin('return 0.25;');
    const { hire, render, path } = await farm({
      ...code,
      'lit.lxm': LIT,
      'placeholder.rigwire.json': JSON.stringify({
        format: 'rigwire',
        version: 1,
        items: [{ id: 'a', type: 'level' }],
      }),
    });
    const line = `lit.lxm -o f.png ${SMALL} --plugin nodes/level.mjs`;
    const other = await hire(6, levelPlugin('return 0.75;'));
    const refused = await render(line).ended;
    expect([refused.status, existsSync(path('f.png'))]).toEqual([1, false]);
    expect(refused.stderr).toContain(`plug-in "level" has other code than the job's`);
    const without = await render(`placeholder.rigwire.json -o f.png ${SMALL}`).ended;
    expect(without.stderr).toContain('"level" would change the scene');
    await other.kill();

    await hire(6, {
      'nodes/renamed.mjs': code['nodes/level.mjs'],
      'level.mjs': code['level.mjs'].replaceAll('\n', '\r\n'),
    });
    expect((await render(line).ended).status).toBe(0);
  });

  test('keeps its lease while a scene evaluates, and goes on when its thread ends', async () => {
    // On a worker, the node blocks its thread for as long as there is a file named `hold`.
    const code = levelPlugin(`const fs = process.getBuiltinModule('node:fs');
      if (fs.existsSync('fatal') && process.argv.includes('worker')) process.exit(3);
      while (fs.existsSync('hold') && process.argv.includes('worker'))
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
      return 1;`);
    const { launch, render, client, redis, write } = await farm({ ...code, 'lit.lxm': LIT });
    const plugin = '--plugin nodes/level.mjs';
    const hold = write('hold', '');
    const worker = launch(`worker --redis ${redis.url} --threads 1 --lease 1 ${plugin}`);
    const job = render(`lit.lxm -o f.png ${SMALL} ${plugin}`);
    await until(() => client.llen('rigwire:render:active'));
    const [id] = await client.lrange('rigwire:render:active', 0, 0);
    for (let renewal = 0; renewal < 3; renewal++) {
      await client.pexpire(`rigwire:render:${id}:lock`, 60_000);
      await until(async () => (await client.pttl(`rigwire:render:${id}:lock`)) <= 1000);
    }
    expect(await client.exists(`rigwire:render:${id}:lock`)).toBe(1);
    rmSync(hold);
    expect((await job.ended).status).toBe(0);

    const another = `lit.lxm -o g.png --size 4x4 --samples 1 ${plugin}`;
    const fatal = write('fatal', '');
    const failed = await render(another).ended;
    expect([failed.status, failed.stderr]).toEqual([
      1,
      expect.stringContaining('thread has failed'),
    ]);
    rmSync(fatal);
    expect((await render(another).ended).status).toBe(0);
    expect((await worker.kill('SIGTERM')).status).toBe(0);
  });

  test('keeps what waits, leaves nothing for ever when it is cut off, and resumes without queuing twice', async () => {
    const { client, hire, render } = await farm();
    const waiting = /waiting for a worker/;
    const line = `scene.lxm -o f.png --frames 2:5 ${SMALL}`;
    const lifetimes = async () =>
      Promise.all((await client.keys('*')).map((key) => client.ttl(key)));
    const queued = () => client.llen('rigwire:render:wait');
    const first = await render(line).says(waiting);
    await until(async () => (await queued()) === 4);
    // As if most of a day had passed.
    const keys = await client.keys('*');
    await Promise.all(keys.map((key) => client.expire(key, 600)));
    await until(async () => (await lifetimes()).every((seconds) => seconds > 600));
    expect(await client.exists(keys)).toBe(keys.length);

    await client.client('KILL', 'TYPE', 'normal');
    expect((await first.ended).status).toBe(1);
    expect(await lifetimes()).not.toContain(-1);

    const unwanted = await render(`scene.lxm -o other.png --frames 9:9 ${SMALL}`).says(waiting);
    await until(async () => (await queued()) === 5);
    await unwanted.kill();
    const resumed = await render(line).says(waiting);
    await until(async () => (await client.pubsub('CHANNELS')).length === 4);
    expect(await queued()).toBe(5);
    const worker = await hire();
    expect((await resumed.ended).status).toBe(0);
    await until(async () => !(await queued()));
    await worker.kill('SIGTERM');
    expect(reportsOf(worker).map(({ frame }) => frame)).toEqual([2, 3, 4, 5]);
    expect(await lifetimes()).not.toContain(-1);

    const flushed = await render(`${line} --force`).says(waiting);
    await until(async () => (await queued()) === 4);
    await client.flushall();
    expect((await flushed.ended).stderr).toContain('Redis no longer holds the frames');
  });

  test('takes its frames back when it is cancelled, and says when Redis refuses, goes or is not there', async () => {
    const { redis, client, launch, render } = await farm();
    const waiting = /waiting for a worker/;
    const [cancelled, orphan] = await Promise.all([
      render('scene.lxm -o f.png --frames 0:3').says(waiting),
      launch(`render scene.lxm -o f.png --queue other --redis ${redis.name}`, undefined, {
        RIGWIRE_REDIS_PASSWORD: PASSWORD,
      }).says(waiting),
    ]);
    expect(await client.llen('rigwire:render:wait')).toBe(4);
    expect([
      (await cancelled.kill('SIGINT')).status,
      await client.llen('rigwire:render:wait'),
    ]).toEqual([1, 0]);

    const wrong = await launch(`worker --redis ${redis.url.replace(PASSWORD, 'guess')}`).ended;
    await redis.stop();
    const [lost, absent] = await Promise.all([orphan.ended, render('scene.lxm -o f.png').ended]);
    expect(
      [wrong, lost, absent].map(({ status, stderr }) => [status, stderr.trim().split('\n').at(-1)]),
    ).toEqual([
      [1, `rigwire: Redis at ${redis.name} cannot be reached: it needs a password, or another one`],
      [1, `rigwire: scene.lxm: the connection to Redis at ${redis.name} was lost`],
      [
        1,
        expect.stringMatching(
          /^rigwire: scene.lxm: Redis at redis:..127.0.0.1:\d+ cannot be reached: .*ECONNREFUSED/,
        ),
      ],
    ]);
  });
});
