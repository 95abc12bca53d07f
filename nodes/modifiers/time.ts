import { abs, channel, defineNode, less, mul, round, sub, when } from 'rigwire/kit';

defineNode({
  type: 'time',
  label: 'Time',
  category: 'Motion',
  help: "The scene's current time.",
  keywords: 'clock frame seconds',
  inputs: {
    now: channel.time("The scene's time.", { follows: 'time', internal: true }),
    fps: channel.float("The scene's frame rate.", { follows: 'fps', internal: true }),
  },
  outputs: {
    time: channel.time('In seconds.'),
    frame: channel.float('In frames, with a fraction between two of them.'),
  },
  compute({ now, fps }) {
    // The time of a whole frame must give that whole number back, despite rounding.
    const frame = mul(now, fps);
    return {
      time: now,
      frame: when(less(abs(sub(frame, round(frame))), 1e-9), round(frame), frame),
    };
  },
});
