// Colours are linear RGB, and hues are angles. To blend two colours, use a layer.

import {
  abs,
  add,
  channel,
  clamp,
  defineNode,
  div,
  dot,
  equal,
  fract,
  luminanceOf,
} from 'rigwire/kit';
import {
  max,
  min,
  mix,
  mul,
  polynomial,
  pow,
  sub,
  when,
  type Scalar,
  type Vector,
} from 'rigwire/kit';

const colors = {
  category: 'Color',
  keywords: 'colour',
  outputs: { output: channel.color('The colour.') },
};
const input = channel.color('The colour.', { default: [1, 1, 1] });
const TURN = 2 * Math.PI;
const hsv = {
  hue: channel.angle('0 is red, 120° green and 240° blue.'),
  saturation: channel.percent('0 is grey.', { default: 1, softRange: [0, 1] }),
  value: channel.float('The largest component.', { default: 1, softRange: [0, 1] }),
};

function fromHsv(hue: Scalar, saturation: Scalar, value: Scalar): Vector {
  return [0, 2 / 3, 1 / 3].map((shift) => {
    const pure = clamp(sub(abs(sub(mul(fract(add(div(hue, TURN), shift)), 6), 3)), 1), 0, 1);
    return mul(mix(1, pure, saturation), value);
  });
}

function toHsv([red, green, blue]: Vector): Record<keyof typeof hsv, Scalar> {
  const value = max(red, max(green, blue));
  const span = sub(value, min(red, min(green, blue)));
  const [sector, lead] = when(
    equal(value, red),
    [0, sub(green, blue)],
    when(equal(value, green), [2, sub(blue, red)], [4, sub(red, green)]),
  );
  return {
    hue: mul(fract(div(add(sector, div(lead, span)), 6)), TURN),
    saturation: div(span, value),
    value,
  };
}

defineNode({
  ...colors,
  type: 'colorFromHsv',
  label: 'Color from HSV',
  help: 'A colour by hue, saturation and value.',
  inputs: hsv,
  compute: ({ hue, saturation, value }) => ({ output: fromHsv(hue, saturation, value) }),
});

defineNode({
  ...colors,
  type: 'colorToHsv',
  label: 'HSV of color',
  help: "A colour's hue, saturation, value and luminance.",
  inputs: { input },
  outputs: { ...hsv, luminance: channel.float('Its brightness to the eye.') },
  compute: ({ input }) => ({ ...toHsv(input), luminance: luminanceOf(input) }),
});

defineNode({
  ...colors,
  type: 'colorCorrect',
  label: 'Correct color',
  help: 'Shifts the hue, and then applies saturation, gain, gamma and inversion.',
  keywords: 'colour hsv gamma invert brightness',
  inputs: {
    input,
    hue: channel.angle('Added to the hue.'),
    saturation: channel.percent('Multiplies the saturation.', {
      default: 1,
      range: [0, Infinity],
      softRange: [0, 2],
    }),
    gain: channel.float('Multiplies the colour.', {
      default: 1,
      softRange: [0, 4],
      clampsTo: [0, Infinity],
    }),
    gamma: channel.float('Above 1 brightens the middle tones.', {
      default: 1,
      range: [0.01, 100],
      softRange: [0.2, 4],
    }),
    invert: channel.boolean('Takes 1 minus the result.'),
  },
  compute({ input, hue, saturation, gain, gamma, invert }) {
    const own = toHsv(input);
    const shifted = fromHsv(
      add(own.hue, hue),
      min(mul(own.saturation, saturation), 1),
      mul(own.value, gain),
    );
    const curved = shifted.map((part) => pow(max(part, 0), div(1, gamma)));
    return {
      output: when(
        invert,
        curved.map((part) => sub(1, part)),
        curved,
      ),
    };
  },
});

const XYZ_TO_RGB = [
  [3.2404542, -1.5371385, -0.4985314],
  [-0.969266, 1.8760108, 0.041556],
  [0.0556434, -0.2040259, 1.0572252],
];

defineNode({
  ...colors,
  type: 'colorKelvin',
  label: 'Color temperature',
  help: 'The colour of a glowing body, with 1 as its largest component.',
  keywords: 'colour kelvin blackbody',
  inputs: { temperature: channel.float('In kelvin.', { default: 6500, range: [1000, 15000] }) },
  compute({ temperature }) {
    // Krystek's fit of the Planckian locus, in CIE 1960 coordinates.
    const ratio = (above: number[], below: number[]): Scalar =>
      div(polynomial(temperature, above), polynomial(temperature, below));
    const u = ratio([0.860117757, 1.54118254e-4, 1.28641212e-7], [1, 8.42420235e-4, 7.08145163e-7]);
    const v = ratio(
      [0.317398726, 4.22806245e-5, 4.20481691e-8],
      [1, -2.89741816e-5, 1.61456053e-7],
    );
    const xyz = [mul(u, 3), mul(v, 2), sub(sub(4, u), mul(v, 10))];
    const rgb = XYZ_TO_RGB.map((row) => max(dot(row, xyz), 0));
    return { output: rgb.map((part) => div(part, rgb.reduce(max))) };
  },
});
