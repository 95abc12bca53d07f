// Declaring nodes and their channels.

export { InputError } from '../core/errors.ts';
export { findName, suggestion } from '../core/names.ts';
export { channel } from '../kit/channel.ts';
export { defineNode, type NodeType } from '../kit/define-node.ts';
export { definePackage } from '../kit/packages.ts';
export { defineChannelType } from '../kit/define-channel-type.ts';
