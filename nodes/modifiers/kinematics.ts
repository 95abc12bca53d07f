import { add, channel, defineNode, div, mul, sub, max } from 'rigwire/kit';

defineNode({
  type: 'revolve',
  label: 'Revolve',
  category: 'Motion',
  help: 'How far a wheel has turned, after rolling some distance.',
  keywords: 'wheel roll',
  inputs: {
    distance: channel.distance('How far it has rolled.'),
    radius: channel.distance('Its radius.', { default: 0.5 }),
  },
  outputs: { output: channel.angle('Its turn.') },
  compute: ({ distance, radius }) => ({ output: div(distance, radius) }),
});

defineNode({
  type: 'simpleKinematics',
  label: 'Simple kinematics',
  category: 'Motion',
  help: 'A number that holds until a start, and then moves with steady acceleration.',
  keywords: 'speed fall throw',
  inputs: {
    startTime: channel.time('When it sets off.'),
    startValue: channel.float('Where it sets off from.'),
    speed: channel.float('Its change a second, as it sets off.', { default: 1 }),
    acceleration: channel.float('The change of that speed a second.'),
    time: channel.time("The scene's time, unless set.", { follows: 'time', tucked: true }),
  },
  outputs: { output: channel.float('The number.') },
  compute({ startTime, startValue, speed, acceleration, time }) {
    const elapsed = max(sub(time, startTime), 0);
    return { output: add(startValue, mul(add(speed, mul(acceleration, elapsed, 0.5)), elapsed)) };
  },
});
