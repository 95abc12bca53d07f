// Nodes with a state, and nodes that read other times.

export { defineStateful, defineTemporal } from '../kit/define-temporal.ts';
export { simulate } from '../simulate/simulator.ts';
