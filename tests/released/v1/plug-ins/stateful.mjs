import { channel, defineStateful, defineTemporal } from 'rigwire/kit';

const lanes = (type, help) => ({
  type,
  label: type,
  category: 'Time',
  help,
  watched: { input: channel.float('A number.'), vector: channel.vector('A vector.') },
  outputs: { output: channel.float('For the number.'), result: channel.vector('For the vector.') },
});

defineStateful({
  ...lanes('tank', 'The integral of its input, by the trapezoid rule.'),
  inputs: { level: channel.float('Where it starts.') },
  begin: ({ level }) => [level],
  advance: ([sum], from, to, duration) => [sum + ((from.value + to.value) / 2) * duration],
});

defineTemporal({
  ...lanes('gain', 'How much its input has grown in the last second.'),
  *sample({ time }) {
    const before = yield time - 1;
    return (yield time).map((now, part) => now - before[part]);
  },
});
