// Which key does which action. The browser keeps what the user has changed.

import { InputError, quote } from '../../core/errors.ts';
import { t } from '../locale.svelte.ts';
import { Setting } from '../settings.svelte.ts';

/** From keys to the ids of actions. Ctrl is ⌘ on a Mac. */
const DEFAULT_KEYS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'ctrl+z': 'app.undo',
    'ctrl+shift+z': 'app.redo',
    'ctrl+y': 'app.redo',
    'ctrl+o': 'file.open',
    'ctrl+i': 'file.import',
    'ctrl+s': 'file.save',
    'ctrl+shift+s': 'file.saveAs',
    'ctrl+e': 'file.export',
    'ctrl+k': 'help.palette',
    f3: 'help.palette',
    '?': 'help.shortcuts',
    '/': 'edit.command',
    'ctrl+a': 'select.all',
    'ctrl+c': 'item.copy',
    'ctrl+v': 'item.paste',
    'ctrl+d': 'item.duplicate',
    'ctrl+g': 'assembly.create',
    'ctrl+shift+g': 'assembly.ungroup',
    'ctrl+b': 'schematic.backdrop',
    'ctrl+x': 'item.cut',
    delete: 'edit.remove',
    backspace: 'edit.remove',
    f2: 'edit.rename',
    f9: 'render.frame',
    'shift+f9': 'render.frame method:viewport',
    b: 'item.bypass state:true',
    l: 'schematic.arrange',
    a: 'nodes.add',
    c: 'nodes.connect',
    x: 'nodes.wires',
    y: 'nodes.cut',
    i: 'nodes.enter',
    u: 'nodes.leave',
    'shift+w': 'nodes.why',
    h: 'nodes.heat',
    'ctrl+f': 'nodes.find',
    space: 'time.play',
    left: 'time.previous',
    right: 'time.next',
    home: 'time.start',
    end: 'time.end',
    k: 'time.key',
    1: 'pick.point',
    2: 'pick.edge',
    3: 'pick.polygon',
    4: 'pick.item',
    q: 'tool.none',
    w: 'tool.move',
    e: 'tool.rotate',
    r: 'tool.scale',
    s: 'tool.snap',
    z: 'viewport.wireframe',
    m: 'viewport.paths',
    0: 'viewport.camera',
    f: 'look.frame',
    '+': 'look.in',
    '=': 'look.in',
    '-': 'look.out',
    'ctrl+left': 'look.goLeft',
    'ctrl+right': 'look.goRight',
    'ctrl+up': 'look.goUp',
    'ctrl+down': 'look.goDown',
    'shift+left': 'look.nudgeLeft',
    'shift+right': 'look.nudgeRight',
    'shift+up': 'look.nudgeUp',
    'shift+down': 'look.nudgeDown',
    f6: 'panel.next',
    'shift+f6': 'panel.previous',
    'shift+space': 'panel.maximize',
  }),
);

/** Earlier ids of actions, which a browser may have stored with a key. */
const RENAMED: ReadonlyMap<string, string> = new Map([
  ['constraint.add type:aim', 'constraint.add type:aim axis:nearest'],
]);

export const currentIdOf = (id: string): string => RENAMED.get(id) ?? id;

const KEY =
  /^(ctrl\+)?(alt\+)?(shift\+)?(\S|f\d\d?|space|left|right|up|down|home|end|pageup|pagedown|insert|delete|backspace)$/u;
const ARROWS: Record<string, string> = { left: '←', right: '→', up: '↑', down: '↓' };

/** Shift is not named where it only serves to reach a sign. Tab, Enter and Escape are no shortcuts. */
export function keyOf({
  key = '',
  ctrlKey,
  metaKey,
  altKey,
  shiftKey,
}: KeyboardEvent): string | undefined {
  const name = key === ' ' ? 'space' : key.toLowerCase().replace('arrow', '');
  const isShifted = shiftKey && (name.length > 1 || name !== name.toUpperCase());
  const whole = `${ctrlKey || metaKey ? 'ctrl+' : ''}${altKey ? 'alt+' : ''}${isShifted ? 'shift+' : ''}${name}`;
  return KEY.test(whole) ? whole : undefined;
}

export function describeKey(key: string): string {
  const [, control, alt, shift, name] = KEY.exec(key) ?? [];
  const names: Record<string, string> = {
    ...ARROWS,
    space: t('Space'),
    delete: t('Del'),
    home: t('Home'),
    end: t('End'),
  };
  return [
    control && (/Mac/.test(navigator.userAgent) ? '⌘' : t('Ctrl+')),
    alt && 'Alt+',
    shift && t('Shift+'),
    names[name] ?? name[0].toUpperCase() + name.slice(1),
  ].join('');
}

class Keymap {
  /** The empty id frees a key. */
  private readonly changes = new Setting<[key: string, id: string][]>('keys', []);
  readonly ids: ReadonlyMap<string, string> = $derived.by(() => {
    const ids = new Map(DEFAULT_KEYS);
    for (const [key, id] of this.changes.current) if (KEY.test(key)) ids.set(key, currentIdOf(id));
    return ids;
  });

  get isChanged(): boolean {
    return [...this.ids].some(([key, id]) => id !== (DEFAULT_KEYS.get(key) ?? ''));
  }

  keysOf(id: string): string[] {
    return [...this.ids].flatMap(([key, own]) => (own === id ? key : []));
  }

  /** An action's first key, as it is shown. */
  hintFor(id: string): string | undefined {
    const [key] = this.keysOf(id);
    return key && describeKey(key);
  }

  withHint(text: string, id: string): string {
    return this.hintFor(id) ? `${text} (${this.hintFor(id)})` : text;
  }

  /** The action loses its old keys, and the key its old action. */
  assign(id: string, key: string): void {
    if (key && !KEY.test(key))
      throw new InputError(`${quote(key)} is no key; write one as in ctrl+alt+shift+k`);
    const changes = new Map(this.changes.current);
    for (const old of this.keysOf(id)) changes.set(old, '');
    if (key) changes.set(key, id);
    this.changes.current = [...changes];
  }

  reset(): void {
    this.changes.current = [];
  }
}

export const keymap = new Keymap();
