import { channel, defineFilter, scaleVector } from 'rigwire/kit';

const described = (type, help) => ({ type, label: type, category: 'Forces', help });

defineFilter({
  ...described('row', 'Three particles at the start, at X = 0, 1 and 2.'),
  passes: [
    {
      kind: 'frame',
      emits: true,
      writes: ['pos'],
      run(settings, step) {
        if (!step.isStart) return;
        const [first, end] = step.add(3);
        for (let index = first; index < end; index++) {
          step.columns('pos')[0][index] = index - first;
          step.births()[index] = step.end;
        }
      },
    },
  ],
});

defineFilter({
  ...described('lift', 'A steady force along Y.'),
  inputs: { strength: channel.float('In newtons.') },
  passes: [
    {
      kind: 'particle',
      stage: 'derivative',
      compute: ({ strength }) => ({ force: scaleVector([0, 1, 0], strength) }),
    },
  ],
});

defineFilter({
  ...described('pin', 'Holds each particle at this Z.'),
  settings: { depth: channel.distance('The Z.') },
  passes: [
    {
      kind: 'run',
      stage: 'post',
      writes: ['pos'],
      run: ({ depth }, step, first, end) => void step.columns('pos')[2].fill(depth, first, end),
    },
  ],
});
