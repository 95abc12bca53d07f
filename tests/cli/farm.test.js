import { readdirSync, readFileSync } from 'node:fs';
import { Queue } from 'bullmq';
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
  const hire = (lease = 6) =>
    launch(`worker --redis ${redis.url} --threads 1 --lease ${lease}`, workplace().folder).says(
      /Waiting/,
    );
  return {
    ...place,
    redis,
    client,
    launch,
    hire,
    render: (line) => launch(`render ${line} --redis ${redis.url}`),
  };
}

const reportsOf = ({ stdout }) => stdout.trim().split('\n').map(JSON.parse);

describe.skipIf(!hasRedis)('a farm', () => {
  test('gives the files of a local render, though a worker is killed, and simulates nothing again', async () => {
    const { launch, hire, render, path, client } = await farm();
    const doomed = await hire(2);
    const job = render('scene.lxm -o farm/f.png --frames 6:11 --samples 24');
    while (!(await client.llen('rigwire:render:active')))
      await new Promise((done) => setTimeout(done, 10));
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
