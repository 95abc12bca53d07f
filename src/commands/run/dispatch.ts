// One command, from its arguments to its result.

import { InputError, located, messageOf } from '../../core/errors.ts';
import { Cancelled } from '../../core/jobs.ts';
import type { CommandContext } from '../context.ts';
import { usageOf, type Command, type Texts } from '../define-command.ts';
import type { RunOptions } from './options.ts';
import { hasOperator, operate, query } from './operators.ts';
import type { Sandbox } from '../../scene/public.ts';
import { expand, missingIn, parseAll, requireEnabled, type Call } from './resolve.ts';
import { wait, type Work } from './work.ts';

function requireComplete(call: Call): void {
  const [missing] = missingIn(call);
  if (missing) throw new InputError(`${missing} is missing; usage: ${usageOf(call.command)}`);
}

/** For several selected items it is a list. */
export function* answer(call: Call, name: string, context: CommandContext): Work<unknown> {
  requireComplete(call);
  const answers: unknown[] = [];
  for (const texts of expand(call, context))
    answers.push((yield* wait(query(call.command, name, texts, context))) ?? null);
  return answers.length === 1 ? answers[0] : answers;
}

/** Asks the user for arguments. A command that could not run anyway opens no dialog. */
export function* complete(
  call: Call,
  context: CommandContext,
  ask: NonNullable<RunOptions['ask']>,
  when: 'always' | 'if needed',
): Work<Call> {
  if (when !== 'always' && !missingIn(call).length) return call;
  if (when !== 'always') check(call, context);
  const completed = yield* wait(ask(call, context, when === 'always'));
  if (!completed) throw new Cancelled();
  return completed;
}

export function* execute(call: Call, context: CommandContext): Work<unknown> {
  requireComplete(call);
  const { command, given } = call;
  const results: unknown[] = [];
  const all = expand(call, context);
  if (command.runTogether && all.length > 1) {
    const values = all.map((texts) => parseAll(command, texts, context));
    for (const own of values) requireEnabled(command, own, context);
    command.runTogether(values, context);
    return all.map(() => undefined);
  }
  for (let texts of all) {
    for (const [name, arg] of given) {
      if (!hasOperator(arg)) continue;
      const value = yield* wait(query(command, name, texts, context));
      const domain = command.args[name].domain?.(texts, context) ?? {};
      texts = { ...texts, [name]: operate(arg.text, value, domain, context.store.settings.fps) };
    }
    const values = parseAll(command, texts, context);
    requireEnabled(command, values, context);
    results.push(yield* wait(command.run?.(values, context)));
  }
  return results.length === 1 ? results[0] : results;
}

/** Throws if the arguments that there are so far cannot work. */
function check(call: Call, context: CommandContext): void {
  const pending = [...call.given].flatMap(([name, arg]) => (hasOperator(arg) ? name : []));
  const unknown: Texts = Object.fromEntries(pending.map((name) => [name, undefined]));
  for (const texts of expand(call, context))
    requireEnabled(
      call.command,
      parseAll(call.command, { ...texts, ...unknown }, context),
      context,
    );
}

/** The reason why a command cannot run now, or nothing. */
export function whyDisabled(call: Call, context: CommandContext): string | undefined {
  try {
    requireAllowed(call.command, context.sandbox);
    check(call, context);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

const EFFECTS = {
  undoable: 'edits the scene',
  ui: 'changes what is shown',
  sideEffect: 'has side effects',
  history: 'changes the history',
};

/** `within` is the command that runs this one. */
export function requireAllowed(command: Command, sandbox?: Sandbox, within?: Command): void {
  const refuse = (cause: string): never => {
    throw new InputError(cause);
  };
  if (!command.run)
    refuse(`it can only be asked: give ? for ${Object.keys(command.queries ?? {}).join(' or ')}`);
  if (command.sandbox !== undefined) {
    if (!Object.hasOwn(sandbox?.objects ?? {}, command.sandbox))
      refuse(`it runs only in a sandbox that holds ${command.sandbox}`);
  } else if (sandbox && !command.isFrontEnd && !sandbox.allow?.includes(command.class))
    refuse(sandbox.refusal ?? `it ${EFFECTS[command.class]}, which this sandbox does not allow`);
  if (within?.class === 'ui' && command.class !== 'ui' && !command.isFrontEnd)
    refuse(`it ${EFFECTS[command.class]}, so the UI command ${within.name} cannot run it`);
}

const quietFailures = new WeakSet<object>();

/** The failure of a command, with its name in front. One that `isQuiet` goes to the log alone. */
export function failureOf(
  { name, isFrontEnd }: Command,
  error: unknown,
  isQuiet: boolean,
): unknown {
  const failure =
    isFrontEnd && error instanceof Error && error.cause ? error : located(name, error);
  if (isQuiet) quietFailures.add(failure);
  return failure;
}

export function isQuietFailure(error: unknown): boolean {
  return (
    error instanceof Error &&
    (quietFailures.has(error) || error instanceof Cancelled || isQuietFailure(error.cause))
  );
}
