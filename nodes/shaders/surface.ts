import { add, channel, defineNode, div, less, max, mul, sqrt, sub, when } from 'rigwire/kit';
import { featureChannels } from '../../src/api/internal.ts';
import { between, texture, twoColors } from './texture.ts';

const tucked = { tucked: true };
const place = { unit: 'distance' } as const;

defineNode({
  type: 'surfaceSample',
  label: 'Surface sample',
  category: 'Shading',
  help: 'The point of a surface that is being shaded. For its particle, use a Particle node.',
  keywords: 'input position normal uv view incidence vertex colour geometry',
  outputs: {
    ...featureChannels({
      pos: channel.vector('Its place in the world.', { ...place, label: 'World position' }),
      objectPos: channel.vector("Its place in the mesh's own space.", {
        ...place,
        label: 'Object position',
      }),
      restPos: channel.vector("Its place in the mesh's own space, before any deformer moved it.", {
        ...place,
        ...tucked,
        label: 'Rest position',
      }),
      normal: channel.vector('The smooth normal, in the world.'),
      objectNormal: channel.vector("The smooth normal, in the mesh's own space.", tucked),
      restNormal: channel.vector('That normal, before any deformer turned it.', tucked),
      faceNormal: channel.vector("The triangle's own normal, in the world.", tucked),
      uvw: channel.vector('U and V, from the top left, and 0.', { label: 'UV' }),
      uv1: channel.vector2('The second UVs.', { ...tucked, label: 'Second UV' }),
      vertexColor: channel.color(
        'White, if the mesh has none. Once read, it no longer tints the mesh.',
        { ...tucked, default: [1, 1, 1] },
      ),
      vertexAlpha: channel.percent("The vertex colour's alpha.", { ...tucked, default: 1 }),
      viewRay: channel.vector('The direction from the eye to it.', tucked),
      viewDistance: channel.distance('How far the eye is.', tucked),
      incidence: channel.angle('Between the normal and the way to the eye.', tucked),
      facing: channel.percent('The cosine of that angle: 100% head on, and 0 at the rim.'),
      isBack: channel.boolean('Whether the back of the face is seen.', tucked),
    }),
  },
});

defineNode({
  ...texture,
  type: 'fresnel',
  label: 'Fresnel',
  help: 'The share of light that a clear surface reflects, which rises to 1 at its rim.',
  keywords: 'texture edge incidence',
  inputs: {
    ...twoColors,
    ior: channel.float('The index of refraction.', {
      label: 'IOR',
      default: 1.5,
      range: [0.1, 10],
    }),
    facing: channel.percent('The cosine of the incidence, unless set.', {
      ...tucked,
      follows: 'sample:facing',
      range: [0, 1],
    }),
  },
  compute(inputs) {
    const { ior, facing } = inputs;
    const square = add(mul(ior, ior), mul(facing, facing), -1);
    const inner = sqrt(max(square, 0));
    const [across, along] = [facing, mul(ior, ior, facing)].map((outer) =>
      div(sub(outer, inner), add(outer, inner)),
    );
    return between(
      inputs,
      when(less(square, 0), 1, mul(add(mul(across, across), mul(along, along)), 0.5)),
    );
  },
});
