// Runs commands, the only way that a document is edited. A run happens whole or not at all.

import { InputError, located, type Warn } from '../document/errors.ts';
import type { Store } from '../document/store.ts';
import { decodeText, splitLines } from '../document/text.ts';
import type { Item } from '../document/types.ts';
import type { Evaluation } from '../evaluate/evaluation.ts';
import { loadTypes, typeOf } from '../kit/registry.ts';
import { matchArguments } from './arguments.ts';
import { requireCommand, type CommandContext, type Selection } from './define-command.ts';
import { ChangeSet, History } from './history.ts';
import { Mirrors } from './mirrors.ts';
import { parseCommand, type Invocation } from './parse.ts';
import type { Source } from './source.ts';

const MAX_NESTING = 32;

export interface RunOptions {
  /** Makes the whole run one undo step with this label. Otherwise each command is a step. */
  readonly step?: string;
  /** Runs in a row with the same gesture are undone together. */
  readonly gesture?: object;
  /** With a gesture: its earlier runs are taken back first, so each run says the whole change. */
  readonly refires?: boolean;
  /** What `%1`, `%2` and so on stand for in a macro. */
  readonly parameters?: readonly string[];
  readonly onAnswer?: (value: unknown) => void;
  readonly warn: Warn;
  readonly open: (file: string) => Promise<Source>;
  readonly save?: CommandContext['save'];
}

/** Lines of text, commands that a program has built, or a macro file. */
export type Script = string | readonly Invocation[] | Source;

export class Runner {
  readonly history: History;
  readonly selection: Selection = { ids: [], type: 'item', elements: new Map() };
  private readonly mirrors: Mirrors;
  private journal?: ChangeSet;
  /** Items whose types may have something to load. */
  private readonly arrived: Item[] = [];
  private unfinished = 0;
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly store: Store,
    private readonly evaluation: Evaluation,
  ) {
    this.history = new History(store);
    this.mirrors = new Mirrors(store);
    store.observe((change) => {
      this.journal?.add(change);
      if (change.kind === 'item' && change.after && typeOf(change.after)?.load)
        this.arrived.push(change.after);
    });
  }

  /** Runs take turns. When none is waiting for a file, the edits are made before this returns. */
  run(script: Script, options: RunOptions): Promise<unknown> {
    const start = (): Promise<unknown> => this.transact(script, options);
    return (this.last = this.unfinished++ ? this.last.then(start, start) : start());
  }

  private async transact(script: Script, options: RunOptions): Promise<unknown> {
    const journal = (this.journal = new ChangeSet());
    const { state } = this.history;
    const { time, isSetup } = this.evaluation;
    const selection = { ...this.selection };
    try {
      if (options.refires) this.history.retract(options.gesture);
      const pending = this.play(script, options, 0);
      const answer = pending instanceof Promise ? await pending : pending;
      if (options.step) this.history.close(options.step, options.gesture);
      return answer;
    } catch (error) {
      this.journal = undefined;
      journal.revert(this.store);
      this.history.reset(state);
      Object.assign(this.evaluation, { time, isSetup });
      Object.assign(this.selection, selection);
      throw error;
    } finally {
      this.journal = undefined;
      this.unfinished--;
    }
  }

  /** Gives the last answer; as a promise only if a command had to wait. */
  private play(script: Script, options: RunOptions, nesting: number): unknown {
    if (nesting > MAX_NESTING) throw new InputError(`macros nest more than ${MAX_NESTING} deep`);
    const file = typeof script === 'object' && 'bytes' in script ? script : undefined;
    const text = file ? decodeText(file.bytes) : script;
    const lines = typeof text === 'string' ? splitLines(text) : (text as readonly Invocation[]);
    const context = this.contextFor(file ? { ...options, open: opener(file) } : options, nesting);

    let answer: unknown;
    let index = 0;
    const fail = (error: unknown): never => {
      if (file) throw located(`${file.name}, line ${index + 1}`, error);
      throw typeof text === 'string' && lines.length > 1
        ? located(`line ${index + 1}`, error)
        : error;
    };
    const onAnswer = (value: unknown): void => {
      answer = value;
      options.onAnswer?.(value);
    };
    const finish = ({ name }: Invocation): void => {
      try {
        this.mirrors.settle();
      } catch (error) {
        throw located(name, error);
      }
      if (!nesting && !options.step) this.history.close(name);
    };
    const resume = (invocation: Invocation): unknown => {
      finish(invocation);
      index++;
      return proceed();
    };

    const proceed = (): unknown => {
      for (; index < lines.length; index++) {
        try {
          const line = lines[index];
          const invocation = typeof line === 'string' ? parseCommand(line) : line;
          if (!invocation) continue;
          const load = (): Promise<unknown> | undefined => loadTypes(this.arrived.splice(0));
          const waiting =
            execute(invocation, context, options.parameters, onAnswer)?.then(load) ?? load();
          if (waiting) return waiting.then(() => resume(invocation), fail);
          finish(invocation);
        } catch (error) {
          fail(error);
        }
      }
      return answer;
    };
    return proceed();
  }

  private contextFor(options: RunOptions, nesting: number): CommandContext {
    const { store, evaluation, history, selection } = this;
    const { warn, open, save } = options;
    const run = async (script: Script): Promise<unknown> =>
      this.play(script, { warn, open, save }, nesting + 1);
    // A macro that is imported as a scene writes no file.
    const runMacro = async (macro: Source): Promise<unknown> =>
      this.play(macro, { warn, open }, nesting + 1);
    const composed = (): Store => evaluation.store;
    return { store, composed, selection, evaluation, history, warn, open, save, run, runMacro };
  }
}

function opener(macro: Source): RunOptions['open'] {
  return macro.open ?? (async (name) => ({ ...macro, name, bytes: await macro.beside(name) }));
}

function execute(
  invocation: Invocation,
  context: CommandContext,
  parameters: readonly string[] | undefined,
  onAnswer: (value: unknown) => void,
): Promise<void> | undefined {
  const command = requireCommand(invocation.name);
  const fail = (error: unknown): never => {
    throw located(command.name, error);
  };
  try {
    const values: Record<string, unknown> = {};
    let asked: string | undefined;
    for (const [name, { text, wrapped }] of matchArguments(command, invocation.args)) {
      if (text === '?' && !wrapped) asked = name;
      else values[name] = command.args[name].parse(substitute(text, parameters), context);
    }
    if (asked === undefined) return command.run(values, context)?.catch(fail);
    const query = command.queries?.[asked];
    if (!query) throw new InputError(`${asked} cannot be queried`);
    return void onAnswer(query(values, context));
  } catch (error) {
    return fail(error);
  }
}

/** Parameters go in after the line is split, so their text is never read as syntax. */
function substitute(text: string, parameters: readonly string[] | undefined): string {
  if (!parameters) return text;
  return text.replace(/%([1-9])(?!\d)/g, (_, digit: string) => {
    const parameter = parameters[Number(digit) - 1];
    if (parameter !== undefined) return parameter;
    throw new InputError(`the macro needs argument %${digit}, and was given ${parameters.length}`);
  });
}
