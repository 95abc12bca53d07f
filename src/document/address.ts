import { InputError, quote } from '../core/errors.ts';
import type { Address } from './types.ts';

/** Splits at the last colon, so an item's name may hold colons and a channel's may not. */
export function parseAddress(text: string): Address {
  const colon = text.lastIndexOf(':');
  if (colon < 1 || colon === text.length - 1) {
    throw new InputError(`${quote(text)} is not a channel; write item:channel, as in ball:pos.X`);
  }
  return { item: text.slice(0, colon), channel: text.slice(colon + 1) };
}

export function formatAddress({ item, channel }: Address): string {
  return `${item}:${channel}`;
}

export function sameAddress(a: Address, b: Address): boolean {
  return a.item === b.item && a.channel === b.channel;
}
