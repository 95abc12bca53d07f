// The scripts and macros that the user has added to this browser.

import {
  isScriptName,
  requireScriptName,
  RUNNABLE_EXTENSIONS,
} from '../../commands/script/scripts.ts';
import type { Session } from '../../commands/session.ts';
import { unzippedMacro } from '../../commands/syntax/zipped-macro.ts';
import { writeZip } from '../../formats/rigwire/write-zip.ts';
import { hasExtension, sourceAmong } from '../../scene/files/source.ts';
import type { Files } from '../files.ts';
import { UserDatabase } from '../storage/user-database.ts';
import { warnIfNotStored } from './plugins.svelte.ts';

export class Scripts {
  /** The files that `@name` finds. */
  files = $state.raw<Files>(new Map());
  private readonly table = new UserDatabase().scripts;

  constructor(private readonly session: Session) {
    session.importModule = async (source) => {
      const { bundleOf } = await import('../../commands/script/bundle.ts');
      return (await import('./modules.ts')).importBundle(await bundleOf(source));
    };
  }

  async start(): Promise<void> {
    const stored = await this.table.toArray().catch(() => []);
    this.files = new Map(stored.map(({ name, bytes }) => [name, bytes]));
  }

  /**
   * Keeps the script among some chosen files, and gives its name. A macro is zipped with the files
   * that it opens, so that they come and go with it.
   */
  async add(files: Files): Promise<string | undefined> {
    const names = [...files.keys()];
    if (!names.length) return undefined;
    const scripts = RUNNABLE_EXTENSIONS.flatMap((extension) =>
      names.filter((name) => hasExtension(name, [extension]) && isScriptName(name)),
    );
    const main = scripts[0] ?? names.find(isScriptName) ?? names[0];
    requireScriptName(main);
    // A zip that holds no macro is refused before it is kept.
    unzippedMacro(sourceAmong(main, files));

    const isZipped = /\.lxm$/i.test(main) && scripts.length === 1 && files.size > 1;
    const name = isZipped ? `${main}.zip` : main;
    if (isZipped) await this.remove(main);
    await this.store(isZipped ? new Map([[name, writeZip(files, () => true)]]) : files);
    return name;
  }

  private async store(files: Files): Promise<void> {
    this.files = new Map([...this.files, ...files]);
    await warnIfNotStored(
      this.session.log,
      this.table.bulkPut([...files].map(([name, bytes]) => ({ name, bytes }))),
    );
  }

  async remove(name: string): Promise<void> {
    this.files = new Map([...this.files].filter(([other]) => other !== name));
    await warnIfNotStored(this.session.log, this.table.delete(name));
  }
}
