// JavaScript and commands, typed or piped in. Each entry is finished before the next is read.

import { createInterface } from 'node:readline';
import { runInThisContext } from 'node:vm';
import { completeCommand } from '../commands/completion.ts';
import { messageOf } from '../core/errors.ts';
import * as library from '../index.ts';
import { findName } from '../core/names.ts';
import { saveScene } from '../commands/scene/saving.ts';
import { Console, type ConsoleHost } from '../commands/script/console.ts';
import { show } from '../commands/script/show.ts';
import { startScene, type WorkOptions } from './run.ts';
import { cancelJobs, complain, print, session } from './terminal.ts';

export async function repl(
  file: string | undefined,
  options: WorkOptions,
  importModule: ConsoleHost['importModule'],
): Promise<void> {
  const scene = await startScene({ ...options, scene: file });
  const entries = new Console(
    {
      compile: (code) => runInThisContext(code),
      importModule,
      runCommand: (line) => scene.run(line),
      hasAlias: (name) => !!findName(session.aliases, name),
    },
    { ...library, scene },
  );

  const completer = (line: string): [string[], string] => {
    const code = entries.complete(line);
    const command = completeCommand(line, scene.runner.context);
    const offered = [
      ...(command.command ? [] : code.names.map((name) => line.slice(0, code.start) + name)),
      ...command.offers.map(({ text }) => line.slice(0, command.start) + text),
    ].filter((whole) => whole.startsWith(line));
    return [
      [...new Set(offered)].map((whole) => whole.slice(command.start)),
      line.slice(command.start),
    ];
  };
  const isTyped = process.stdin.isTTY;
  const lines = createInterface({
    input: process.stdin,
    output: isTyped ? process.stderr : undefined,
    completer,
    historySize: 1000,
    crlfDelay: Infinity,
  });
  let code = '';
  let number = 0;
  let failures = 0;
  const prompt = (): void => {
    lines.setPrompt(code ? '… ' : '> ');
    if (isTyped) lines.prompt();
  };
  lines.on('SIGINT', () => {
    if (session.jobs.running.length) return cancelJobs();
    code = '';
    lines.write(null, { ctrl: true, name: 'u' });
    complain('\nPress Ctrl+D to leave.');
    prompt();
  });
  const evaluate = async (): Promise<void> => {
    try {
      const value = await entries.evaluate(code);
      if (value !== undefined) print(show(value));
    } catch (error) {
      failures++;
      complain(`${isTyped ? '' : `line ${number}: `}${messageOf(error)}`);
    }
    code = '';
  };

  if (isTyped)
    complain('Type JavaScript on `scene`, or a command. Tab completes, and Ctrl+D leaves.');
  prompt();
  for await (const line of lines) {
    number++;
    if (!code && line.trim() === '.exit') break;
    if (code || !/^\s*(#|$)/.test(line)) code += `${line}\n`;
    if (code && !entries.isUnfinished(code)) await evaluate();
    prompt();
  }
  lines.close();
  if (code) await evaluate();
  if (failures && !isTyped) process.exitCode = 1;
  else if (options.output) await saveScene(scene, options.output);
}
