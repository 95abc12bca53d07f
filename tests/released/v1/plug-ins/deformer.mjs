import { add, channel, defineDeformer, mul, requireMap } from 'rigwire/kit';

const described = (type, help) => ({ type, label: type, category: 'Deformers', help });

defineDeformer({
  ...described('lean', 'Moves each point along X by a share of its Y.'),
  inputs: { share: channel.float('The share.') },
  move: ({ share }, { pos: [x, y, z], weight }) => [add(x, mul(y, share, weight)), y, z],
});

defineDeformer({
  ...described('rise', 'Moves each point along Z by its weight `heat`.'),
  inputs: { scale: channel.float('Metres for each unit of weight.') },
  place: ({ scale }) => scale,
  displace(geometry, scale) {
    const { values } = requireMap(geometry, 'weight', 'heat');
    return geometry.points.map((x, at) => (at % 3 === 2 ? x + scale * values[(at - 2) / 3] : x));
  },
});
