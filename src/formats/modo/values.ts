// Constants and keys, each in its layer.

import { isLayered } from '../../graph/compose/layers.ts';
import { quote } from '../../core/errors.ts';
import type { Key, Value } from '../../document/types.ts';
import { isWritable, keyPorts } from '../../kit/ports.ts';
import { numberOf, type ModoItem, type Plain, type Setting } from './item.ts';
import type { Slot, Translation } from './translation.ts';

export function addActions(translation: Translation): void {
  const { actions, items } = translation.file;
  const known = new Set(actions.map(({ name }) => name));
  const empty = items
    .filter(
      ({ type, name, ident }) => type === 'actionclip' && !known.has(name) && !known.has(ident),
    )
    .map(({ label }) => ({ name: label, isActive: false }));
  for (const action of [...actions, ...empty]) {
    const node = translation.named('action', action.name || 'action');
    translation.actions.set(action, node.set({ active: action.isActive }));
  }
}

export function addValues(translation: Translation): void {
  for (const item of translation.file.items) {
    const defaults = translation.mappings.get(item)?.defaults ?? {};
    for (const [channel, slot] of translation.slotsOf(item)) {
      if (!isWritable(slot.port) || slot.port.initial === null) continue;
      const usual = Object.hasOwn(defaults, channel) ? defaults[channel] : undefined;
      addValue(translation, item, channel, slot, usual);
    }
  }
}

function addValue(
  translation: Translation,
  item: ModoItem,
  channel: string,
  slot: Slot,
  usual: Plain | undefined,
): void {
  const { node, port } = slot;
  const convert = (given: Plain | undefined): Value | undefined => {
    const value = given === undefined ? undefined : valueFor(slot, given);
    if (given !== undefined && given !== '' && value === undefined) {
      const what = `${item.type}:${channel} ${quote(String(given))}`;
      translation.report.approximate(
        item,
        'these values are not known, so the default is used',
        what,
      );
    }
    return value;
  };
  const setup = item.setup.get(channel);
  const scene = item.scene?.get(channel);
  const edit = item.edit?.get(channel);
  if (!setup && !scene && !edit && !item.actions && usual === undefined) return;
  const rest = convert(setup?.value ?? usual) ?? node.get(port);
  const current = convert(scene?.value) ?? rest;
  const edited = convert(edit?.value);
  const canKey = keyPorts(port)[0] === port;
  const keysOf = ({ keys, value }: Setting = {}): Key[] | undefined => {
    const all = keys ?? (value === undefined ? [] : [{ time: 0, value }]);
    const converted = all.flatMap((key) => keyFor(slot, key, convert(key.value as Plain)));
    return canKey && converted.length ? converted : undefined;
  };

  const curve = edit?.keys ? edit : (scene ?? setup);
  const keys = curve?.keys && keysOf(curve);
  if (keys) node.keys.set(port.path, keys);
  let isCovered = !!keys;
  for (const [action, layer] of item.actions ?? []) {
    const own = keysOf(layer.get(channel));
    const id = translation.actions.get(action)?.id;
    if (own && id) node.actions.set(id, (node.actions.get(id) ?? new Map()).set(port.path, own));
    else if (layer.has(channel))
      translation.report.leaveOut(
        item,
        'an action cannot set text or matrices',
        `${item.label}:${channel}`,
      );
    isCovered ||= !!own;
  }
  const isOverKeys = isCovered && edited !== undefined && !edit?.keys;
  if (isOverKeys) node.edits.set(port.path, edited);
  const value = isOverKeys ? current : (edited ?? current);
  if (port.spec.follows && value === node.get(port)) return;
  node.put(port, value);
  if (value !== rest && isLayered(port)) node.rest.set(port, rest);
}

/** One of Modo's values as our channel holds it, or undefined if the channel cannot take it. */
function valueFor(
  { port, scale = 1, rule: { options, names, shift = 0 } }: Slot,
  given: Plain,
): Value | undefined {
  if (port.type === 'string') return String(given);
  if (port.width !== 1) return undefined;
  const named = names?.indexOf(given as string) ?? -1;
  const number = named < 0 ? numberOf(given) : named;
  if (port.type === 'choice') {
    const wanted = String(options && Object.hasOwn(options, given) ? options[given] : given);
    const all = port.spec.options ?? [];
    const alike = all.find((option) => option.toLowerCase() === wanted.toLowerCase());
    return all.includes(wanted) ? wanted : (alike ?? all[number ?? -1]);
  }
  const value = (number ?? NaN) * scale + shift;
  if (!Number.isFinite(value)) return undefined;
  return port.type === 'boolean'
    ? value !== 0
    : port.type === 'integer'
      ? Math.round(value)
      : value;
}

function keyFor({ scale = 1 }: Slot, key: Key, value: Value | undefined): Key[] {
  if (value === undefined) return [];
  if (scale === 1 || (typeof key.in !== 'number' && typeof key.out !== 'number'))
    return [{ ...key, value }];
  const [into, from] = [key.in, key.out].map((slope) =>
    typeof slope === 'number' ? slope * scale : slope,
  );
  return [{ ...key, value, in: into, out: from }];
}
