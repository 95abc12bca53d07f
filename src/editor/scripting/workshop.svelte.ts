// The user's scripts and plug-ins in the editor. No code runs that they have not asked for or agreed to.

import { isScriptName, requireScriptName, RUNNABLE_EXTENSIONS } from '../../commands/scripts.ts';
import type { Session } from '../../commands/session.ts';
import { sourceAmong } from '../../scene/files/source.ts';
import { unzippedMacro } from '../../commands/zipped-macro.ts';
import { messageOf } from '../../core/errors.ts';
import { writeZip } from '../../formats/rigwire/write-zip.ts';
import { plugins, uninstall } from '../../core/plugins.ts';
import type { Bundle } from '../../commands/script/bundle.ts';
import { Shelf } from '../storage/shelf.ts';
import type { Files } from '../files.ts';
import { t } from '../locale.svelte.ts';

export interface Listed {
  readonly bundle: Bundle;
  /** Why it is not loaded. */
  readonly failure?: string;
  /** Whether `rigwire open` was given it, so that it is not kept. */
  readonly isOffered?: boolean;
}

const modules = (): Promise<typeof import('./modules.ts')> => import('./modules.ts');
const bundles = (): Promise<typeof import('../../commands/script/bundle.ts')> =>
  import('../../commands/script/bundle.ts');

export class Workshop {
  /** The files that `@name` finds. */
  scripts = $state.raw<Files>(new Map());
  plugins = $state.raw<readonly Listed[]>([]);
  /** A plug-in that waits for the user's word. */
  candidate = $state.raw<Bundle>();
  private readonly shelf = new Shelf();

  /** `onChange` opens the scene again with the node types that there are now. */
  constructor(
    private readonly session: Session,
    private readonly onChange: () => Promise<void>,
  ) {
    session.importModule = async (source) =>
      (await modules()).importBundle(await (await bundles()).bundleOf(source));
  }

  /** For workers to load. */
  get loaded(): Bundle[] {
    return this.plugins.flatMap(({ bundle, failure }) => (failure ? [] : bundle));
  }

  /** With `?safe` in the address, those that are kept are listed, and not loaded. */
  async start(offered: readonly Bundle[]): Promise<void> {
    const { shelf } = this;
    const [scripts, kept] = await Promise.all([
      shelf.scripts.toArray(),
      shelf.plugins.orderBy('addedAt').toArray(),
    ]).catch(() => [[], []]);
    this.scripts = new Map(scripts.map(({ name, bytes }) => [name, bytes]));
    const isSafe = new URLSearchParams(location.search).has('safe');
    for (const bundle of [
      ...kept.filter(({ name }) => !offered.some((own) => own.name === name)),
      ...offered,
    ]) {
      const isOffered = offered.includes(bundle);
      const failure =
        isSafe && !isOffered ? t('Not loaded') : await this.load(bundle).catch(messageOf);
      if (failure && !isSafe)
        this.session.log.add({ subsystem: 'plugins', level: 'warning', text: failure });
      this.plugins = [...this.plugins, { bundle, failure, isOffered }];
    }
  }

  /**
   * Keeps the script among some chosen files, and gives its name. A macro is zipped with the files
   * that it opens, so that they come and go with it.
   */
  async takeScript(files: Files): Promise<string | undefined> {
    const names = [...files.keys()];
    if (!names.length) return undefined;
    const scripts = RUNNABLE_EXTENSIONS.flatMap((extension) =>
      names.filter((name) => name.toLowerCase().endsWith(extension) && isScriptName(name)),
    );
    const main = scripts[0] ?? names.find(isScriptName) ?? names[0];
    requireScriptName(main);
    // A zip that holds no macro is refused before it is kept.
    unzippedMacro(sourceAmong(main, files));

    const isZipped = /\.lxm$/i.test(main) && scripts.length === 1 && files.size > 1;
    const name = isZipped ? `${main}.zip` : main;
    if (isZipped) await this.forgetScript(main);
    await this.keepScripts(isZipped ? new Map([[name, writeZip(files, () => true)]]) : files);
    return name;
  }

  private async keepScripts(files: Files): Promise<void> {
    this.scripts = new Map([...this.scripts, ...files]);
    await this.kept(
      this.shelf.scripts.bulkPut([...files].map(([name, bytes]) => ({ name, bytes }))),
    );
  }

  async forgetScript(name: string): Promise<void> {
    this.scripts = new Map([...this.scripts].filter(([other]) => other !== name));
    await this.kept(this.shelf.scripts.delete(name));
  }

  /** The plug-in is the module that none of the others imports. It is read, and not run. */
  async propose(files: Files): Promise<void> {
    const { bundleOf } = await bundles();
    const all = await Promise.all(
      [...files.keys()].map((name) => bundleOf(sourceAmong(name, files))),
    );
    const [largest] = all.sort((a, b) => b.files.length - a.files.length);
    if (largest && largest.files.length < files.size)
      throw new Error(t('Choose one plug-in at a time, with the files that it imports.'));
    this.candidate = largest;
  }

  /** It takes the place of one of the same name, which comes back if it fails. */
  async accept(bundle: Bundle): Promise<void> {
    const old = this.plugins.find((listed) => listed.bundle.name === bundle.name);
    const before = this.plugins;
    uninstall(bundle.name);
    try {
      await this.load(bundle);
      this.plugins = [...before.filter((listed) => listed !== old), { bundle }];
      await this.onChange();
    } catch (error) {
      uninstall(bundle.name);
      this.plugins = before;
      if (old && !old.failure) await this.load(old.bundle).then(this.onChange);
      throw error;
    }
    await this.kept(this.shelf.plugins.put({ ...bundle, addedAt: Date.now() }));
  }

  async remove({ name }: Bundle): Promise<void> {
    uninstall(name);
    this.plugins = this.plugins.filter(({ bundle }) => bundle.name !== name);
    await this.onChange();
    await this.kept(this.shelf.plugins.delete(name));
  }

  private async load(bundle: Bundle): Promise<undefined> {
    await (await modules()).installBundle(bundle);
    const added = plugins.get(bundle.name)?.added ?? [];
    const children = added.map(({ registry, name }) => ({ text: `${registry.kind} ${name}` }));
    this.session.log.add({ subsystem: 'plugins', text: t('Loaded %1', bundle.name), children });
  }

  private async kept(storing: Promise<unknown>): Promise<void> {
    await storing.catch((error) => {
      const text = t('This browser will not remember that: %1', messageOf(error));
      this.session.log.add({ subsystem: 'plugins', level: 'warning', text });
    });
  }
}
