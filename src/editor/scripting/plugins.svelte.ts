// The user's plug-ins in the editor. No code runs that they have not asked for or agreed to.

import type { Bundle } from '../../commands/script/bundle.ts';
import { messageOf } from '../../core/errors.ts';
import type { Log } from '../../core/log.ts';
import { plugins, uninstall } from '../../core/plugins.ts';
import { sourceAmong } from '../../scene/files/source.ts';
import type { Files } from '../files.ts';
import { t } from '../locale.svelte.ts';
import { UserDatabase } from '../storage/user-database.ts';

export interface ListedPlugin {
  readonly bundle: Bundle;
  /** Why it is not loaded. */
  readonly failure?: string;
  /** Whether `rigwire open` was given it, so that it is not kept. */
  readonly isOffered?: boolean;
}

export class Plugins {
  list = $state.raw<readonly ListedPlugin[]>([]);
  /** A plug-in that waits for the user's consent. */
  candidate = $state.raw<Bundle>();
  private readonly table = new UserDatabase().plugins;

  /** `onChange` opens the scene again with the node types that there are now. */
  constructor(
    private readonly log: Log,
    private readonly onChange: () => Promise<void>,
  ) {}

  /** For workers to load. */
  get loaded(): Bundle[] {
    return this.list.flatMap(({ bundle, failure }) => (failure ? [] : bundle));
  }

  /** With `?safe` in the address, those that are kept are listed, and not loaded. */
  async start(offered: readonly Bundle[]): Promise<void> {
    const kept = await this.table
      .orderBy('addedAt')
      .toArray()
      .catch(() => []);
    const isSafe = new URLSearchParams(location.search).has('safe');
    for (const bundle of [
      ...kept.filter(({ name }) => !offered.some((own) => own.name === name)),
      ...offered,
    ]) {
      const isOffered = offered.includes(bundle);
      const failure =
        isSafe && !isOffered ? t('Not loaded') : await this.load(bundle).catch(messageOf);
      if (failure && !isSafe)
        this.log.add({ subsystem: 'plugins', level: 'warning', text: failure });
      this.list = [...this.list, { bundle, failure, isOffered }];
    }
  }

  /** The plug-in is the module that none of the others imports. It is read, and not run. */
  async propose(files: Files): Promise<void> {
    const { bundleOf } = await import('../../commands/script/bundle.ts');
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
    const old = this.list.find((listed) => listed.bundle.name === bundle.name);
    const before = this.list;
    uninstall(bundle.name);
    try {
      await this.load(bundle);
      this.list = [...before.filter((listed) => listed !== old), { bundle }];
      await this.onChange();
    } catch (error) {
      uninstall(bundle.name);
      this.list = before;
      if (old && !old.failure) await this.load(old.bundle).then(this.onChange);
      throw error;
    }
    await warnIfNotStored(this.log, this.table.put({ ...bundle, addedAt: Date.now() }));
  }

  async remove({ name }: Bundle): Promise<void> {
    uninstall(name);
    this.list = this.list.filter(({ bundle }) => bundle.name !== name);
    await this.onChange();
    await warnIfNotStored(this.log, this.table.delete(name));
  }

  private async load(bundle: Bundle): Promise<undefined> {
    await (await import('./modules.ts')).installBundle(bundle);
    const added = plugins.get(bundle.name)?.added ?? [];
    const children = added.map(({ registry, name }) => ({ text: `${registry.kind} ${name}` }));
    this.log.add({ subsystem: 'plugins', text: t('Loaded %1', bundle.name), children });
  }
}

export async function warnIfNotStored(log: Log, storing: Promise<unknown>): Promise<void> {
  await storing.catch((error) => {
    const text = t('This browser will not remember that: %1', messageOf(error));
    log.add({ subsystem: 'plugins', level: 'warning', text });
  });
}
