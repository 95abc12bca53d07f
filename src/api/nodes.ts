// Declaring nodes and their channels.

export { InputError } from '../core/errors.ts';
export {
  /** @deprecated Use `channel.choice`, or throw an `InputError` in your own words. */
  findName,
  /** @deprecated Use `channel.choice`, or throw an `InputError` in your own words. */
  suggestion,
} from '../core/names.ts';
export { channel, type ChannelOptions } from '../kit/channel.ts';
export { defineNode } from '../kit/define-node.ts';
export type { NodeType } from '../kit/node-type.ts';
export { definePackage } from '../kit/packages.ts';
export { defineChannelType } from '../kit/define-channel-type.ts';
