// Which links a dropped wire could mean.

import { formatAddress } from '../../document/address.ts';
import { invoke, type Invocation } from '../../commands/syntax/parse.ts';
import { linkFault } from '../../kit/conversions.ts';
import type { Layout } from '../../kit/layout.ts';
import { hasComponents, type Port } from '../../kit/ports.ts';
import { explained, portLabel, t } from '../locale.svelte.ts';
import { colorOf } from '../node-styles.ts';
import { isSourceRow, type Card, type Point, type Wire } from '../../commands/layout/card.ts';
import type { Question } from './question.ts';

/** The end of a wire that is attached while the other is dragged. */
export interface Anchor {
  readonly item: string;
  readonly card?: Card;
  readonly port: Port;
  readonly drives: boolean;
}

/** A link between the anchor, or one of its components, and a port of another item. */
export interface Pair {
  readonly held: Port;
  readonly other: Port;
}

const isNumber = (port: Port): boolean => port.width === 1 && !hasComponents(port);

/** A number and a vector pair by component. */
export function pairsWith({ port: held, drives }: Anchor, other: Port): Pair[] {
  const pairs = [
    ...(isNumber(held) && hasComponents(other) ? other.leaves : []).map((leaf) => ({
      held,
      other: leaf,
    })),
    ...(isNumber(other) && hasComponents(held) ? held.leaves : []).map((leaf) => ({
      held: leaf,
      other,
    })),
    { held, other },
  ];
  return pairs.filter(
    (pair) => !(drives ? linkFault(pair.held, pair.other) : linkFault(pair.other, pair.held)),
  );
}

/** The likeliest come first: outputs as sources, and channels that are on show. */
export function pairsInto(anchor: Anchor, { channels }: Layout): Pair[] {
  const rank = (port: Port): number => (isSourceRow(port) ? 0 : 2) + Number(!!port.spec.tucked);
  return channels
    .filter(({ spec }) => !spec.internal && !(anchor.drives && spec.leadsOut))
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((port) => pairsWith(anchor, port));
}

function describePair({ port, drives }: Anchor, { held, other }: Pair): string {
  if (held !== port) return (drives ? [held, other] : [other, held]).map(portLabel).join(' → ');
  const isSpread = drives
    ? hasComponents(other) && isNumber(held)
    : hasComponents(held) && isNumber(other);
  return isSpread ? t('%1, to every component', portLabel(other)) : portLabel(other);
}

export function askForPair(
  anchor: Anchor,
  pairs: readonly Pair[],
  at: Point,
  link: (pair: Pair) => void,
): Question {
  const answers = pairs.map((pair) => ({
    label: describePair(anchor, pair),
    note: pair.other.path,
    help: explained(pair.other.spec.help),
    style: { color: colorOf(pair.other.type) },
    choose: () => link(pair),
  }));
  return { at, prompt: t('Link which channel?'), answers };
}

export function linkCommand(anchor: Anchor, item: string, { held, other }: Pair): Invocation {
  const ends = [
    formatAddress({ item: anchor.item, channel: held.path }),
    formatAddress({ item, channel: other.path }),
  ];
  const [from, to] = anchor.drives ? ends : ends.reverse();
  return invoke('channel.link', { mode: 'add', from, to });
}

export const endsOf = ({ from, to }: Wire): { from: string; to: string } => ({
  from: formatAddress(from),
  to: formatAddress(to),
});

export const unlinkCommand = (wire: Wire): Invocation =>
  invoke('channel.link', { mode: 'rem', ...endsOf(wire) });
