// Finds the wires into inputs that their node does not use in the mode that it is set to. A switch
// that is keyed or wired may pick the input at another time, so only those that are set count.

import { quote } from '../../core/errors.ts';
import type { Item } from '../../document/types.ts';
import { input, type Kernel } from '../../kernel/expression.ts';
import { fold, inputsOf } from '../../kernel/graph.ts';
import type { Layout } from '../../kit/layout.ts';
import type { Port } from '../../kit/ports.ts';
import { drawnAs } from '../../kit/item-traits.ts';
import { layoutOf } from '../../kit/registry.ts';
import { inRange, isHost } from '../../kit/steps.ts';
import { constantOf, encodeLeaf } from '../../kit/values.ts';
import type { Diagnostic } from '../../graph/plan/graph.ts';

const MODES_KEPT = 256;

interface Finding {
  readonly port: Port;
  /** Such as `rule is facing`. */
  readonly reason: string;
}

const findingsByItem = new WeakMap<Item, Finding[]>();
/** By the values of its switches: the leaves that a layout's kernels then do without. */
const idleByLayout = new WeakMap<Layout, Map<string, Set<Port>>>();

export function unusedWiresIn(items: ReadonlyMap<string, Item>): Diagnostic[] {
  const found: Diagnostic[] = [];
  let sources: Set<string> | undefined;
  let environment: Item | undefined;
  for (const item of items.values()) {
    const isEnvironment = drawnAs(item) === 'environment';
    if (isEnvironment) environment ??= item;
    if (!item.links.size || item.bypassed) continue;
    const first = isEnvironment && environment !== item ? environment : undefined;
    for (const { port, reason } of first ? overruled(item, first) : findingsOf(item)) {
      // An input may only hand its value on to another wire.
      sources ??= wireSourcesIn(items);
      if (sources.has(`${item.id}:${port.whole.path}`)) continue;
      const message = `it is not used while ${reason}, so its link has no effect`;
      found.push({ severity: 'warning', item: item.id, channel: port.path, message });
    }
  }
  return found;
}

/** The addresses of the whole channels that a wire starts from. */
function wireSourcesIn(items: ReadonlyMap<string, Item>): Set<string> {
  const sources = new Set<string>();
  for (const { links } of items.values())
    for (const { item, channel } of [...links.values()].flat())
      sources.add(`${item}:${channel.split('.')[0]}`);
  return sources;
}

/** Of several environments, only the first counts. */
function overruled(item: Item, first: Item): Finding[] {
  const reason = `${quote(first.name)} is the scene's first environment`;
  return [...item.links.keys()].flatMap((path) => {
    const port = layoutOf(item).ports.get(path);
    return port?.role === 'input' ? { port, reason } : [];
  });
}

function findingsOf(item: Item): Finding[] {
  const known = findingsByItem.get(item);
  if (known) return known;
  const layout = layoutOf(item);
  const switches = layout.channels.filter((port) => isSetSwitch(item, port));
  const findings = [...item.links.keys()].flatMap((path) => {
    const port = layout.ports.get(path);
    const reason = port && reasonOf(item, port, switches);
    return reason ? { port, reason } : [];
  });
  findingsByItem.set(item, findings);
  return findings;
}

const isSet = ({ links, keys }: Item, path: string): boolean => !links.has(path) && !keys.has(path);

function isSetSwitch(item: Item, { path, type, role, width, spec }: Port): boolean {
  const isSwitch = type === 'choice' || type === 'boolean' || (type === 'integer' && spec.range);
  return Boolean(isSwitch) && isSet(item, path) && !spec.follows && role === 'input' && width === 1;
}

function reasonOf(item: Item, port: Port, switches: Port[]): string | undefined {
  const { usedIf, neededBy, replacedBy } = port.spec;
  if (replacedBy && item.links.has(replacedBy)) return `${replacedBy} is linked`;
  if (neededBy && (item.values.get(neededBy) || !isSet(item, neededBy))) return undefined;
  const excludes = (own: Port): boolean =>
    usedIf?.[own.path]?.some((value) => value === constantOf(item, own)) === false;
  const culprits = usedIf ? switches.filter(excludes) : culpritsInKernels(item, port, switches);
  const stateOf = (own: Port): string => {
    const value = constantOf(item, own);
    return `${own.path} is ${own.type === 'boolean' ? (value ? 'on' : 'off') : value}`;
  };
  return culprits.map(stateOf).join(' and ') || undefined;
}

/** The switches that together keep an input from every result; or none, if it reaches one. */
function culpritsInKernels(item: Item, port: Port, switches: Port[]): Port[] {
  const isIdleWith = (set: Port[]): boolean => {
    const idle = idleLeavesOf(item, set);
    return port.leaves.every((leaf) => idle.has(leaf));
  };
  if (!switches.length || !isIdleWith(switches)) return [];
  return switches.reduce((needed, own) => {
    const others = needed.filter((other) => other !== own);
    return isIdleWith(others) ? others : needed;
  }, switches);
}

function idleLeavesOf(item: Item, switches: Port[]): Set<Port> {
  const layout = layoutOf(item);
  const values = new Map(
    switches.map((own) => [own, inRange(own, encodeLeaf(own, constantOf(item, own)) as number)]),
  );
  const key = [...values].map(([{ index }, value]) => `${index}=${value}`).join();
  const modes = idleByLayout.get(layout) ?? new Map<string, Set<Port>>();
  idleByLayout.set(layout, modes);
  const known = modes.get(key);
  if (known) return known;

  const idle = new Set(layout.steps.flatMap(({ reads }) => reads));
  for (const { routine, reads, specialize } of layout.steps) {
    const isOpaque = isHost(routine) || specialize || !reads.some((leaf) => values.has(leaf));
    const used = isOpaque
      ? reads
      : inputsOf(
          fold(
            (routine as Kernel).outputs.flatMap((output) => output.values),
            (index, part) => values.get(reads[index]) ?? input(index, part),
          ),
        ).map((index) => reads[index]);
    for (const leaf of used) idle.delete(leaf);
  }
  if (modes.size >= MODES_KEPT) modes.clear();
  modes.set(key, idle);
  return idle;
}
