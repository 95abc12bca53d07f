// User channels: those that an item declares, and those that keep what has no counterpart.

import type { UserChannel } from '../../document/types.ts';
import { familyOf, NUMBER_TYPES } from '../../kit/channel-types.ts';
import { isOutput } from './assemblies.ts';
import { numberOf, stemOf, type DeclaredChannel, type ModoItem } from './item.ts';
import type { Node } from './node.ts';
import type { Translation } from './translation.ts';

type Kind = Omit<UserChannel, 'name'>;

const TYPES = new Map([
  ...[...NUMBER_TYPES, 'integer', 'boolean', 'string'].map((type) => [type, type] as const),
  ...Object.entries({ matrix4: 'matrix', matrix3: 'matrix', filepath: 'string', axis: 'integer' }),
]);
const VECTORS = Object.entries({ XYZ: 'vector', RGB: 'color', XY: 'vector2' });
/** A heading among the channels, which holds nothing. */
const DIVIDER = 'none';
/** How Modo draws a modifier, and switches that are read elsewhere. */
const INCIDENTAL = /^(draw|enable|enabled)$/;
const INERT = 'these channels keep their wires and keys, and act on nothing';
const UNKNOWN = 'the file has no value for these channels, so their wires carry 0';

export function addChannels(translation: Translation): void {
  const { nodes, placeholders } = translation;
  for (const [item, node] of nodes)
    for (const declared of item.declared) addDeclared(translation, item, node, declared);
  for (const [item, node] of nodes) keepOthers(translation, item, node);
  for (const item of placeholders) passOn(translation, item);
}

function addDeclared(
  translation: Translation,
  item: ModoItem,
  node: Node,
  { name, type: given, parts, hints, initial }: DeclaredChannel,
): void {
  if (given === DIVIDER) return translation.cover(item, name);
  const isIdle = translation.isCovered(item, name) && !item.isLive(name);
  if (isIdle || translation.slotOf(item, name)) return;
  const named = [...hints].filter(([hint]) => /^[^%#]/.test(hint)).sort((a, b) => a[1] - b[1]);
  const isList =
    given === 'integer' && !parts && named.length && named.every(([, x], at) => x === at);
  const type = isList ? 'choice' : (TYPES.get(given) ?? 'float');
  const paths = parts ? [...parts].map((part) => `${name}.${part}`) : [name];
  const names: string[] = [];
  for (const [hint, number] of named) if (number >= 0 && number < 1024) names[number] = hint;
  const output = paths.some((path) => isOutput(translation, item, path)) || undefined;
  const label = [...hints.keys()].find((hint) => hint.startsWith('#'))?.slice(1);
  const kind = {
    type,
    output,
    options: isList ? names : undefined,
    label: label && label !== name ? label : undefined,
    ...(!isList && { min: limitOf(hints, '%min'), max: limitOf(hints, '%max') }),
  };
  add(translation, item, node, paths, kind, names);
  if (type !== 'matrix' && type !== 'string')
    for (const path of paths) if (!item.setup.has(path)) item.setup.set(path, { value: initial });
}

/** Hints are whole numbers, so a limit is in ten-thousandths. */
function limitOf(hints: DeclaredChannel['hints'], name: string): number | undefined {
  const plain = hints.get(name);
  const degrees = hints.get(`${name}Degrees`);
  if (degrees !== undefined) return (degrees / 10_000) * (Math.PI / 180);
  return plain === undefined ? undefined : plain / 10_000;
}

/** Components become one vector where we have such. Without `names`, the type is a guess. */
function add(
  translation: Translation,
  item: ModoItem,
  node: Node,
  paths: readonly string[],
  kind: Kind,
  names?: readonly string[],
): void {
  const stem = stemOf(paths[0]);
  const isNumber = kind.type !== 'matrix' && kind.type !== 'string';
  const [parts, type] = VECTORS.find(
    ([all]) => isNumber && [...all].every((part) => paths.includes(`${stem}.${part}`)),
  ) ?? [''];
  const unit = NUMBER_TYPES.find((own) => own === kind.type && own !== 'float');
  const vector = type && node.addChannel(stem, { ...kind, type, unit });
  for (const path of paths) {
    const isPart = path !== stem && parts.includes(path.slice(-1));
    const to = isPart ? `${vector}.${path.slice(-1)}` : node.addChannel(path, kind);
    translation.bind(item, path, node, { to, names }, !names);
  }
}

function keepOthers(translation: Translation, item: ModoItem, node: Node): void {
  const { placeholders, report } = translation;
  const { layers } = item;
  const loose = [...item.channels].filter((channel) => !translation.slotOf(item, channel));
  for (const channel of loose) {
    if (translation.slotOf(item, channel)) continue;
    const isDriven = item.wiresInto(channel).length;
    const isRead = item.wiresFrom(channel).length;
    const settings = layers.map((layer) => layer.get(channel)).filter((own) => own !== undefined);
    const hasValue = settings.some(({ value }) => value !== undefined);
    const isKeyed = hasValue && settings.some(({ keys }) => keys);
    const isCovered = translation.isCovered(item, channel);
    if (isDriven || isRead || isKeyed || (placeholders.has(item) && hasValue && !isCovered)) {
      const stem = stemOf(channel);
      const paths =
        stem === channel ? [stem] : loose.filter((own) => own !== stem && stemOf(own) === stem);
      add(translation, item, node, paths, { type: guessType(translation, item, paths) });
      // One that holds or relays a value for others does all here that it does in Modo.
      const isRelay = isRead && (isDriven || hasValue);
      if (!placeholders.has(item) && !isRelay && !isCovered)
        report.leaveOut(item, isRead ? UNKNOWN : INERT, `${item.type}:${stem}`);
    } else if (!isCovered && !INCIDENTAL.test(channel)) {
      if (settings.some(({ value, isUnset }) => value && !isUnset))
        report.passOver(item, stemOf(channel));
    }
  }
}

/** The file gives types to user channels alone. Any other's is told from its wires, or else from its value. */
function guessType(translation: Translation, item: ModoItem, paths: readonly string[]): string {
  const others = paths.flatMap((path) => [
    ...item
      .wiresInto(path)
      .map(({ from, fromChannel }) => translation.slotOf(from, fromChannel)?.read),
    ...item.wiresFrom(path).map(({ to, toChannel }) => translation.slotOf(to, toChannel)?.port),
  ]);
  const types = others.flatMap((port) => port?.type ?? []);
  const values = paths.flatMap((path) => item.value(path) ?? []);
  if (types.includes('angle')) return 'angle';
  if (types.some((type) => familyOf(type) === 'scalar') && !values.includes('')) return 'float';
  if (types.length) return types.find((type) => familyOf(type) !== 'scalar') ?? 'string';
  if (/matrix/i.test(paths[0]) && !values.length) return 'matrix';
  if (values.length && values.every((value) => value === 'on' || value === 'off')) return 'boolean';
  return values.every((value) => numberOf(value) !== undefined) ? 'float' : 'string';
}

/** Wires each output of a placeholder to its first input of the same type. */
function passOn(translation: Translation, item: ModoItem): void {
  const wired = [...item.channels].filter((own) => translation.slotOf(item, own)?.isUntyped);
  const inputs = wired.filter((channel) => item.wiresInto(channel).length);
  for (const output of wired) {
    const isResult = /out|result/i.test(output) || item.value(output) === undefined;
    if (!isResult || inputs.includes(output) || !item.wiresFrom(output).length) continue;
    const to = translation.slotOf(item, output);
    const suffix = output.slice(stemOf(output).length);
    const [from] = inputs
      .filter((input) => !suffix || input.endsWith(suffix))
      .flatMap((input) => translation.slotOf(item, input) ?? [])
      .filter(({ port }) => to && familyOf(port.type) === familyOf(to.port.type))
      .filter(({ port }) => familyOf(port.type) !== 'reference' || port.type === to?.port.type);
    if (to && from) to.node.link(to.port.path, from.node.at(from.port.path));
  }
}
