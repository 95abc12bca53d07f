import {
  abs,
  add,
  atan2,
  axesOf,
  channel,
  choose,
  defineNode,
  dot,
  invertMatrix,
  length,
  less,
} from 'rigwire/kit';
import { max, mul, negate, sub, transformPoint, when, type Vector } from 'rigwire/kit';
import { locator } from 'rigwire/kit';
import { placing, sample } from './texture.ts';

/** Each gives U and V, with V running down, from a point and a normal in the locator's own space. */
const PROJECTIONS: Record<string, (point: Vector, normal: Vector, uv: Vector) => Vector> = {
  uv: (_point, _normal, uv) => uv,
  planar: ([x, y]) => [add(x, 0.5), sub(0.5, y), 0],
  cylindrical: ([x, y, z]) => [around(x, z), sub(0.5, y), 0],
  spherical: ([x, y, z]) => [around(x, z), mul(atan2(length([x, z]), y), 1 / Math.PI), 0],
  box([x, y, z], normal) {
    const sizes = normal.map(abs);
    const signs = normal.map((part) => when(less(part, 0), -1, 1));
    const [right, up] = when(
      less(max(sizes[1], sizes[2]), sizes[0]),
      [negate(mul(z, signs[0])), y],
      when(less(sizes[2], sizes[1]), [x, negate(mul(z, signs[1]))], [mul(x, signs[2]), y]),
    );
    return [add(right, 0.5), sub(0.5, up), 0];
  },
  solid: (point) => point,
};

const around = (x: Vector[number], z: Vector[number]): Vector[number] =>
  add(mul(atan2(x, z), 0.5 / Math.PI), 0.5);

defineNode({
  type: 'textureLocator',
  label: 'Texture locator',
  category: 'Textures',
  help: "Lays textures on a surface. Link its point to theirs. A plane faces its Z axis, and a cylinder's axis is Y.",
  keywords: 'projection mapping triplanar',
  preview: 'point',
  startsWith: { readAt: 'rest' },
  extends: locator,
  uses: {
    localMatrix: channel.matrix('Its place on the mesh.'),
    worldMatrix: channel.matrix('Its place.'),
  },
  inputs: {
    projection: channel.choice(
      'How the surface is laid flat. The UV square is 1 m wide.',
      Object.keys(PROJECTIONS),
      { default: 'box' },
    ),
    repeat: channel.vector2('Multiplies U and V.', { default: [1, 1] }),
    world: channel.boolean(
      'Whether it stays in the world as the mesh moves, or sticks to the mesh.',
    ),
    ...placing,
    uvw: sample('uvw'),
    worldPos: sample('pos'),
    normal: sample('normal'),
    objectNormal: sample('objectNormal'),
    restNormal: sample('restNormal'),
  },
  outputs: { point: channel.vector("For a texture's point.") },
  compute({
    projection,
    repeat,
    world,
    localMatrix,
    worldMatrix,
    uvw,
    worldPos,
    objectPos,
    normal,
    objectNormal,
    readAt,
    restPos,
    restNormal,
  }) {
    const ownPos = when(readAt, restPos, objectPos);
    const ownNormal = when(readAt, restNormal, objectNormal);
    const matrix = when(world, worldMatrix, localMatrix);
    const point = transformPoint(invertMatrix(matrix), when(world, worldPos, ownPos));
    const facing = axesOf(matrix).map((axis) => dot(axis, when(world, normal, ownNormal)));
    const [u, v, w] = choose(
      projection,
      Object.values(PROJECTIONS).map((project) => project(point, facing, uvw)),
    );
    return { point: [mul(u, repeat[0]), mul(v, repeat[1]), w] };
  },
});
