// Who added what. Whatever is registered while a plug-in loads is that plug-in's: it is named in
// failures, and taken out again with it.

import { InputError, located, quote } from './errors.ts';
import { findName, suggestion } from './names.ts';

export interface Plugin {
  readonly name: string;
  /** Of its code. */
  readonly digest: string;
  readonly added: { readonly registry: Registry<unknown>; readonly name: string }[];
}

export const plugins = new Map<string, Plugin>();
export const registries: Registry<unknown>[] = [];
let loading: Plugin | undefined;
let turn: Promise<unknown> = Promise.resolve();

/** All that is known of one kind, by name. */
export class Registry<T> {
  readonly entries = new Map<string, T>();
  readonly owners = new Map<string, Plugin>();

  constructor(readonly kind: string) {
    registries.push(this);
  }

  add(name: string, entry: T): T {
    if (typeof name !== 'string' || !name) throw new Error(`a ${this.kind} needs a name`);
    if (this.entries.has(name)) throw new Error(`the ${this.kind} ${name} is already defined`);
    this.entries.set(name, entry);
    if (loading) this.owners.set(name, loading);
    loading?.added.push({ registry: this, name });
    return entry;
  }

  list(): T[] {
    return [...this.entries.values()];
  }

  require(name: string): T {
    const entry = findName(this.entries, name);
    if (entry) return entry;
    const hint = suggestion(name, this.entries.keys());
    throw new InputError(`there is no ${this.kind} ${quote(name)}${hint}`);
  }
}

export const blamed = ({ name }: Plugin, error: unknown): InputError =>
  located(`the plug-in ${name}`, error);

/** If a plug-in is loading: a copy of its declaration, whose functions name it when they throw. */
export function guarded<T>(declaration: T, plugin = loading): T {
  if (!plugin) return declaration;
  const fail = (error: unknown): never => {
    // A refusal of the user's input is no fault of the plug-in.
    throw error instanceof InputError ? error : blamed(plugin, error);
  };
  if (typeof declaration === 'function')
    return function (this: unknown, ...args: unknown[]) {
      try {
        const result: unknown = declaration.apply(this, args);
        return result instanceof Promise ? result.catch(fail) : result;
      } catch (error) {
        return fail(error);
      }
    } as T;
  if (declaration?.constructor !== Object) return declaration;
  return Object.fromEntries(
    Object.entries(declaration).map(([key, value]) => [key, guarded(value, plugin)]),
  ) as T;
}

/** Plug-ins load one at a time. One that fails leaves nothing behind. */
export function install(
  name: string,
  digest: string,
  load: () => Promise<unknown>,
): Promise<Plugin> {
  const attempt = async (): Promise<Plugin> => {
    const known = plugins.get(name);
    if (known?.digest === digest) return known;
    if (known) throw new InputError(`another plug-in named ${name} is loaded`);
    const plugin = (loading = { name, digest, added: [] });
    plugins.set(name, plugin);
    try {
      await load();
      return plugin;
    } catch (error) {
      uninstall(name);
      throw blamed(plugin, error);
    } finally {
      loading = undefined;
    }
  };
  return (turn = turn.then(attempt, attempt)) as Promise<Plugin>;
}

/** Scenes that use its nodes must be opened again. */
export function uninstall(plugin: string): void {
  for (const { registry, name } of plugins.get(plugin)?.added ?? []) {
    registry.entries.delete(name);
    registry.owners.delete(name);
  }
  plugins.delete(plugin);
}
