import { channel, defineSolver } from 'rigwire/kit';

defineSolver({
  type: 'lift',
  label: 'Lift',
  category: 'Simulation',
  help: 'Rises by two metres a second.',
  inputs: {},
  outputs: { height: channel.distance('How far it has risen.') },
  start: () => ({ height: 0 }),
  step({ height }, _, { duration }) {
    globalThis.steps = (globalThis.steps ?? 0) + 1;
    return { height: height + 2 * duration };
  },
  show: (state) => state,
});
