// What the editor gives to the commands that the user types or chooses: dialogs, files and downloads.

import type { CommandContext } from '../../commands/context.ts';
import type { RunOptions } from '../../commands/run/options.ts';
import { expand, missingIn, textsOf, type Call } from '../../commands/run/resolve.ts';
import { modelExtensions } from '../../commands/script/scripts.ts';
import { baseName, sourceAmong } from '../../scene/files/source.ts';
import { InputError, quote } from '../../core/errors.ts';
import { downloadWritten, exportFile } from '../downloads.ts';
import { chooseFiles, mainFiles } from '../files.ts';
import type { Scenes } from '../scenes.svelte.ts';
import type { Scripts } from '../scripting/scripts.svelte.ts';

export interface Question {
  readonly call: Call;
  readonly context: CommandContext;
  /** Opens the file picker for an argument, and gives the name of what was chosen. */
  chooseFile(argument: string): Promise<string | undefined>;
  answer(call?: Call): void;
}

const withText = ({ command, given }: Call, name: string, text: string): Call => ({
  command,
  given: new Map(given).set(name, { text, wrapped: true }),
});

/** What a dialog starts with for an argument that is not given. */
export function suggestionFor(
  call: Call,
  name: string,
  context: CommandContext,
): string | undefined {
  try {
    return call.command.args[name].suggest?.(expand(call, context)[0] ?? textsOf(call), context);
  } catch {
    return undefined;
  }
}

export class Prompts {
  question = $state.raw<Question>();

  constructor(
    private readonly scripts: Scripts,
    private readonly scenes: Pick<Scenes, 'editor'>,
  ) {}

  /** For one run. It finds the user's scripts, and the files that they choose on the way. */
  runOptions(): Pick<RunOptions, 'ask' | 'open' | 'save'> {
    const { scripts, scenes } = this;
    const chosen = new Map<string, Uint8Array>();
    const chooseFile = async ({ command }: Call, argument: string): Promise<string | undefined> => {
      const { extensions } = command.args[argument];
      const isScript = command.name === 'script.run';
      // A macro is chosen together with the files that it opens.
      const accepted = extensions && [...extensions, ...(isScript ? modelExtensions() : [])];
      const files = await chooseFiles(accepted);
      if (isScript) return scripts.add(files);
      for (const [name, bytes] of files) chosen.set(name, bytes);
      return mainFiles(files).at(0);
    };
    return {
      ask: async (call, context, isForced) => {
        const [name, ...others] = isForced ? [] : missingIn(call);
        const type = others.length ? undefined : call.command.args[name]?.type;
        if (type === 'file' || type === 'output') {
          const text =
            type === 'file' ? await chooseFile(call, name) : suggestionFor(call, name, context);
          return text === undefined ? undefined : withText(call, name, text);
        }
        return new Promise<Call | undefined>((answer) => {
          this.question = {
            call,
            context,
            answer,
            chooseFile: (argument) => chooseFile(call, argument),
          };
        }).finally(() => (this.question = undefined));
      },
      async open(name) {
        try {
          return sourceAmong(name, new Map([...scripts.files, ...chosen]));
        } catch {
          throw new InputError(
            `a page cannot look for ${quote(name)} on the disk; leave the name out, and choose the file`,
          );
        }
      },
      async save(file, content) {
        const name = baseName(file);
        const { editor } = scenes;
        downloadWritten(
          editor.notices,
          name,
          'bytes' in content ? content : await exportFile(editor, name, content),
        );
      },
    };
  }
}
