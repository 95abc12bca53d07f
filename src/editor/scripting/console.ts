// The editor's JavaScript console. It outlasts scenes, and `scene` is always the open one.

import { untilCancelled } from '../../commands/script/scripts.ts';
import { sourceAmong } from '../../scene/files/source.ts';
import { messageOf } from '../../core/errors.ts';
import * as library from '../../index.ts';
import { findName } from '../../core/names.ts';
import { linesOf } from '../../core/log.ts';
import { Console } from '../../commands/script/console.ts';
import { show } from '../../commands/script/show.ts';
import type { Prompts } from '../commands/prompts.svelte.ts';
import type { Scenes } from '../scenes.svelte.ts';
import { t } from '../locale.svelte.ts';
import { compileExpression, LIBRARIES } from './modules.ts';
import type { Scripts } from './scripts.svelte.ts';
import { Transcript } from './transcript.svelte.ts';

export interface EditorConsole {
  readonly entries: Console;
  readonly transcript: Transcript;
  enter(code: string): void;
}

let shared: EditorConsole | undefined;

/** There is one for the page, made when its panel first opens. */
export function openConsole(
  scenes: Pick<Scenes, 'editor'>,
  scripts: Scripts,
  prompts: Prompts,
): EditorConsole {
  if (shared) return shared;
  const { session } = scenes.editor.scene;
  const transcript = new Transcript();
  const printer =
    (kind: 'note' | 'error') =>
    (...values: unknown[]): void =>
      transcript.add(
        kind,
        values.map((value) => (typeof value === 'string' ? value : show(value))).join(' '),
      );
  const scope = {
    ...library,
    get scene() {
      return scenes.editor.scene;
    },
    console: {
      ...console,
      log: printer('note'),
      info: printer('note'),
      warn: printer('error'),
      error: printer('error'),
    },
  };
  const entries = new Console(
    {
      compile: compileExpression,
      importModule: async (name) =>
        LIBRARIES.get(name)?.() ??
        session.importModule?.(sourceAmong(name.replace(/^\.\//, ''), scripts.files)),
      runCommand: (line) => scenes.editor.scene.run(line),
      hasAlias: (name) => !!findName(session.aliases, name),
    },
    scope,
  );

  async function evaluate(code: string): Promise<void> {
    const { scene } = scenes.editor;
    const options = prompts.runOptions();
    transcript.add('input', code);
    const stop = session.log.listen(
      (entry) => entry?.level === 'info' && printer('note')(linesOf(entry).join('\n')),
    );
    try {
      const value = await (entries.isCommand(code)
        ? scene.perform(code, options)
        : scene.job(t('Console'), (job) =>
            scene.block(t('Console'), () => untilCancelled(entries.evaluate(code), job), {
              ...options,
              job,
            }),
          ));
      if (value !== undefined) transcript.add('answer', show(value));
    } catch (error) {
      transcript.add('error', messageOf(error));
    }
    stop();
  }
  let last = Promise.resolve();
  const enter = (code: string): void => {
    last = last.then(() => evaluate(code));
  };
  shared = { entries, transcript, enter };
  return shared;
}
