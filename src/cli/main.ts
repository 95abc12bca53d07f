// The `rigwire` command. Results go to standard output, and everything else to standard error.

import '../builtins.ts';
import { delimiter } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { Command, CommanderError, Option } from 'commander';
import { version } from '../../package.json';
import { messageOf } from '../core/errors.ts';
import { LEVELS, type Level } from '../core/log.ts';
import { saveScene } from '../commands/scene/saving.ts';
import { requireWriter } from '../commands/scene/writers.ts';
import { bake, loadSimulating, parseThreads, type SimulationOptions } from './bake.ts';
import { evaluate, parseFrames, parseNumber, parseTimes } from './eval.ts';
import { info } from './info.ts';
import { importNamed, importScript, loadPlugin } from './modules.ts';
import { open, parsePort } from './open.ts';
import { guardOutput } from './output.ts';
import { plan } from './plan.ts';
import { LEASE, QUEUE, redisFlag, RENDER_FLAGS } from './render-flags.ts';
import { run } from './run.ts';
import { complain, session, showSession } from './terminal.ts';

const BAD_INPUT = 1;
const BAD_USAGE = 2;
const SCENE = 'a .rigwire.json or .rigwire.zip scene, a .lxm macro, or a model';

const FRAMES = new Option(
  '--frames <first:last>',
  'a span of frames, both ends included',
).argParser(parseFrames);
const CACHE = new Option('--cache <folder>', 'take frames from a folder that bake has filled');
const THREADS = new Option(
  '--threads <number>',
  'how many do the work; by default, one for each core',
).argParser(parseThreads);

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const program = new Command('rigwire')
  .description('A node graph for procedural 3D.')
  .version(version)
  .showHelpAfterError('Run rigwire --help for the usage.')
  .option('--plugin <file>', 'load a plug-in; give it once for each', collect)
  .option('--path <folder>', 'look for scripts there too; give it once for each', collect)
  .addOption(
    new Option('--log <level>', 'the least level that is printed').choices(LEVELS).default('info'),
  )
  .configureHelp({ showGlobalOptions: true })
  .hook('preAction', async () => {
    const {
      plugin = [],
      path = [],
      log,
    } = program.opts<{ plugin?: string[]; path?: string[]; log: Level }>();
    showSession(log);
    session.scriptPaths = [
      ...path,
      ...(process.env.RIGWIRE_PATH?.split(delimiter).filter(Boolean) ?? []),
    ];
    session.importModule = importScript;
    for (const file of plugin) await loadPlugin(file);
  })
  .exitOverride();

program
  .command('open')
  .description('serve the editor on loopback')
  .argument('[scene]', SCENE)
  .option('--port <number>', 'the port; 0 takes any free one', parsePort)
  .option('--no-browser', 'do not open a browser')
  .action((file, options) => open(file, { ...options, plugins: program.opts().plugin }));

program
  .command('run')
  .description('run a script; each query of a macro prints a line of JSON')
  .argument('<script>', 'a .lxm macro, or a .mjs module')
  .argument('[args...]', "what %1 to %9 stand for, or what the module's function is given")
  .option('--scene <scene>', 'the scene to start from')
  .option('-o, --output <file>', 'save the result; the format follows the extension')
  .action(run);

program
  .command('repl')
  .description('type JavaScript and commands')
  .argument('[scene]', SCENE)
  .option('-o, --output <file>', 'save the result on leaving')
  .action(async (file, options) => (await import('./repl.ts')).repl(file, options, importNamed));

program
  .command('eval')
  .description('print the values of channels, a line for each time')
  .argument('<scene>', SCENE)
  .requiredOption('--channel <item:channel>', 'a channel; give it once for each', collect)
  .addOption(new Option('--time <seconds,…>', 'times').argParser(parseTimes).conflicts('frames'))
  .addOption(FRAMES)
  .option('--csv', 'print a table, with a column for each number')
  .addOption(CACHE)
  .addOption(THREADS)
  .action(evaluate);

program
  .command('info')
  .description("list a scene's items, links and diagnostics")
  .argument('<scene>', SCENE)
  .option('--json', 'print JSON')
  .action(info);

program
  .command('plan')
  .description('print the evaluation plan')
  .argument('<scene>', SCENE)
  .option('--timings <seconds>', 'print instead how long each node takes at that time', parseNumber)
  .action(plan);

program
  .command('export')
  .description('write a scene in another format')
  .argument('<scene>', SCENE)
  .requiredOption(
    '-o, --output <file>',
    'a .glb, .rigwire.glb, .gltf, .html, .obj, .stl, .ply, .csv, .wav, .rigwire.json or .rigwire.zip file',
  )
  .addOption(
    new Option('--time <seconds>', 'when points are taken; by default, at the start')
      .argParser(parseNumber)
      .conflicts('frame'),
  )
  .option('--frame <number>', 'the same, as a frame', parseNumber)
  .addOption(CACHE)
  .addOption(THREADS)
  .action(
    async (
      file: string,
      options: SimulationOptions & { output: string; time?: number; frame?: number },
    ) => {
      const { output, time, frame } = options;
      requireWriter(output);
      const scene = await loadSimulating(file, options);
      scene.setTime(frame === undefined ? (time ?? scene.range.start) : frame / scene.range.fps);
      await scene.job('Exporting', () => saveScene(scene, output));
    },
  );

program
  .command('bake')
  .description('simulate into a folder, going on from the frames that are there')
  .argument('<scene>', SCENE)
  .requiredOption('-o, --output <folder>', 'where the frames go')
  .addOption(FRAMES)
  .addOption(THREADS)
  .action(bake);

RENDER_FLAGS.reduce((command, flag) => command.addOption(flag), program.command('render'))
  .description('path trace pictures, going on from those that are finished')
  .argument('<scene>', SCENE)
  .requiredOption('-o, --output <file>', 'a .png or .exr file; #### stands for the frame')
  .addOption(FRAMES)
  .addOption(CACHE)
  .addOption(THREADS)
  .action(async (file, options) => (await import('./render.ts')).render(file, options));

program
  .command('worker')
  .description('render frames for a farm, until it is stopped')
  .addOption(redisFlag().makeOptionMandatory())
  .addOption(QUEUE)
  .addOption(LEASE)
  .addOption(THREADS)
  .action(async (options) => {
    // The worker's thread runs this same command line, and so has the same plug-ins.
    if (isMainThread) await (await import('./farm/worker.ts')).work(options, import.meta.url);
    else await (await import('./farm/render-thread.ts')).serve(options);
  });

guardOutput(() => ['eval', 'info', 'plan'].includes(program.args[0]));

// A script may fail in work that it does not await, or await what never comes.
let isFinished = false;
process.on('uncaughtException', (error) => {
  complain(`rigwire: ${messageOf(error)}`);
  if (program.args[0] !== 'repl') process.exit(BAD_INPUT);
});
process.once('beforeExit', () => {
  if (isFinished) return;
  complain('rigwire: a script or plug-in waits for something that can never happen');
  process.exit(BAD_INPUT);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode ? BAD_USAGE : 0;
  else {
    complain(`rigwire: ${messageOf(error)}`);
    process.exitCode = BAD_INPUT;
  }
}
isFinished = true;
