// The lines of a macro, with the blocks that Modo marks by comments.

import { InputError, located } from '../../core/errors.ts';
import { decodeText, splitLines } from '../../core/text.ts';
import { parseMadeItem, type MadeItem } from './made-items.ts';
import { parseCommand, type Invocation } from './parse.ts';
import type { Source } from '../../scene/files/source.ts';
import { unzippedMacro } from './zipped-macro.ts';

export const MAX_NESTING = 32;
/** Macros that each call another twice would never end, and nothing can cancel the opening of a scene. */
export const MAX_SANDBOXED_MACROS = 2000;
const MAX_BYTES = 200e6;
const MARKER = /^\s*#\s*Command Block (Begin|End)\b:?(.*)/i;

/** Lines of text, commands that a program has built, or a macro file. */
export type Script = string | readonly Invocation[] | Source;

export type Statement = { readonly line?: number } & (
  | { readonly invocation: Invocation; made?: MadeItem[] }
  | { readonly label: string; readonly body: Statement[] }
);

export interface Macro {
  readonly statements: readonly Statement[];
  readonly file?: Source;
  readonly lineCount: number;
}

export function locatedIn(
  { file, lineCount }: Macro,
  line: number | undefined,
  error: unknown,
): unknown {
  if (file) return located(`${file.name}, line ${line}`, error);
  return lineCount > 1 ? located(`line ${line}`, error) : error;
}

function linesOf({ name, bytes }: Source): string[] {
  try {
    if (bytes.length > MAX_BYTES)
      throw new InputError(`a macro may have ${MAX_BYTES / 1e6} MB at most`);
    return splitLines(decodeText(bytes));
  } catch (error) {
    throw located(name, error);
  }
}

/** All of it is read before any of it runs. */
export function parseMacro(script: Script): Macro {
  if (typeof script === 'object' && !('bytes' in script))
    return { statements: script.map((invocation) => ({ invocation })), lineCount: 0 };
  const file = typeof script === 'string' ? undefined : unzippedMacro(script);
  const lines = file ? linesOf(file) : splitLines(script as string);
  const open = [{ line: 0, label: '', body: [] as Statement[] }];
  const macro = { statements: open[0].body, file, lineCount: lines.length };

  lines.forEach((text, index) => {
    const line = index + 1;
    const { body } = open[open.length - 1];
    try {
      const invocation = parseCommand(text);
      if (invocation) {
        body.push({ line, invocation });
        return;
      }
      const made = parseMadeItem(text);
      const last = body.at(-1);
      const [, edge, label] = MARKER.exec(text) ?? [];
      if (made && last && 'invocation' in last) (last.made ??= []).push(made);
      else if (edge?.toLowerCase() === 'begin') {
        if (open.length > MAX_NESTING)
          throw new InputError(`blocks nest more than ${MAX_NESTING} deep`);
        open.push({ line, label: label.trim() || 'Block', body: [] });
        body.push(open[open.length - 1]);
      } else if (edge && open.length > 1) open.pop();
      else if (edge) throw new InputError('a command block ends here, and none has begun');
    } catch (error) {
      throw locatedIn(macro, line, error);
    }
  });
  if (open.length > 1)
    throw locatedIn(macro, open.at(-1)?.line, new InputError('this command block never ends'));
  return macro;
}
