// The engine's messages in the words on screen: names, labels, menu entries and frames.

import { commandRegistry } from '../commands/define-command.ts';
import type { Store } from '../document/store.ts';
import type { Address, Item } from '../document/types.ts';
import type { Port } from '../kit/ports.ts';
import { layoutOf, nodeTypes } from '../kit/registry.ts';
import { reword, type Vocabulary } from '../core/messages/mentions.ts';
import type { Diagnostic } from '../graph/plan/graph.ts';
import { fileName } from './display.ts';
import { locale, message, named, portLabel, t } from './locale.svelte.ts';

export interface WordedScene {
  readonly composed: Store;
  readonly selection: { readonly ids: readonly string[] };
}

/** A channel that is named without its item is looked for on the selection. */
export function inWords(text: string, scene?: WordedScene): string {
  const store = scene?.composed;
  let words = reword(text, new EditorVocabulary(store, scene?.selection.ids ?? []));
  // A file that is missing keeps its path, which says where it was looked for.
  for (const path of store?.assets.keys() ?? [])
    if (words.includes(path)) words = words.split(path).join(fileName(path));
  return words;
}

/** With its channel in front. */
export function diagnosticInWords({ item, channel, message }: Diagnostic, composed: Store): string {
  const text = inWords(message, { composed, selection: { ids: [item] } });
  return channel ? `${channelLabel(composed.items.get(item), channel)}: ${text}` : text;
}

export function addressInWords({ item, channel }: Address, composed: Store): string {
  const found = composed.items.get(item);
  return `${found?.name ?? item} › ${channelLabel(found, channel)}`;
}

export function channelLabel(item: Item | undefined, path: string): string {
  const port = item && layoutOf(item).ports.get(path);
  return port ? portLabel(port) : path;
}

/** The commands that are a button of a panel: the menu that has the panel, and the button. */
const BUTTONS = new Map([['file.relink', [message('Images'), message('Relink')]]]);

class EditorVocabulary implements Vocabulary {
  constructor(
    private readonly store: Store | undefined,
    private readonly subjects: readonly string[],
  ) {}

  address(reference: string, rest: string): ReturnType<Vocabulary['address']> {
    const item = this.find(reference);
    const ports = [...(item ? layoutOf(item).ports.values() : [])].filter(
      ({ path }) => rest.startsWith(path) && !/^\.?[\p{L}\p{N}_]/u.test(rest.slice(path.length)),
    );
    const longest = ports.sort((a, b) => a.path.length - b.path.length).at(-1);
    if (!item || !longest) return undefined;
    return { words: `${item.name} › ${portLabel(longest)}`, length: longest.path.length };
  }

  item(id: string): string | undefined {
    return this.store?.items.get(id)?.name;
  }

  /** Failing a subject that has it, it is the label that all types agree on. */
  channel(path: string): string | undefined {
    const subjects = this.subjects.flatMap((id) => this.store?.items.get(id) ?? []);
    const own: Port[] = subjects.flatMap((item) => layoutOf(item).ports.get(path) ?? []);
    const ports = own.length
      ? own
      : nodeTypes().flatMap(({ layout }) => layout.ports.get(path) ?? []);
    const labels = new Set(ports.map(portLabel));
    return labels.size === 1 ? [...labels][0] : undefined;
  }

  type(name: string): string | undefined {
    const type = nodeTypes().find((own) => own.type === name);
    return type && named(type.label);
  }

  title(name: string): string | undefined {
    const command = commandRegistry.entries.get(name);
    return command && named(command.label);
  }

  /** What is in no menu is found in the palette, by its label. */
  advice(name: string, next = ''): ReturnType<Vocabulary['advice']> {
    const button = BUTTONS.get(name)?.map((english) => t(english));
    if (button) return { words: button.join(' › '), takesNext: false };
    const command = commandRegistry.entries.get(name);
    if (!command) return undefined;
    const { menu = [], toggle } = command;
    const chosen = menu.find(({ values = {} }) => Object.values(values)[0] === next);
    const takesNext = !!chosen || (!!toggle && /^(0|1|on|off|true|false)$/.test(next));
    const entry = chosen ?? (menu.length === 1 ? menu[0] : undefined);
    const label = named(entry?.label ?? command.label);
    const words = entry ? `${named(entry.path.split('/')[0])} › ${label}` : t('“%1”', label);
    return { words, takesNext };
  }

  time(seconds: number): string {
    if (!this.store) return `${this.number(seconds)} s`;
    return `frame ${locale.numbers.format(seconds * this.store.settings.fps, 2)}`;
  }

  /** A small number keeps three digits, so that it does not read as 0. */
  number(value: number): string {
    const zeros = value ? -Math.ceil(Math.log10(Math.abs(value))) : 0;
    return locale.numbers.format(value, 3 + Math.min(Math.max(zeros, 0), 20));
  }

  *names(): Iterable<string> {
    for (const { name } of this.store?.items.values() ?? []) yield name;
    yield* this.store?.assets.keys() ?? [];
  }

  private find(reference: string): Item | undefined {
    try {
      return this.store?.find(reference);
    } catch {
      return undefined;
    }
  }
}
