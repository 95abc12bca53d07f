import {
  axesOf,
  channel,
  checkSize,
  countOf,
  defineDeformer,
  defineNode,
  IDENTITY,
  invertMatrix,
  multiplyMatrices,
  vec,
  withMap,
  type Vec,
} from 'rigwire/kit';
import { influencesOf, skinPoints, sparseIfSmaller } from '../../src/api/internal.ts';
import { operation, source } from '../geometry/operation.ts';
import { locator } from 'rigwire/kit';
import { deformer } from './simple.ts';

const tucked = { tucked: true };
const own = ['item', 'weightMap', 'bindMatrix', 'tip'] as const;

function isMirror(matrix: Vec): boolean {
  const [x, y, z] = axesOf(matrix) as Vec[];
  return vec.dot(vec.cross(x, y), z) < 0;
}

defineNode({
  type: 'joint',
  label: 'Joint',
  category: 'Items',
  help: 'A locator that a skin follows.',
  keywords: 'bone skeleton influence',
  extends: locator,
  inputs: {
    weightMap: channel.string('The weight map of the points that follow it.', tucked),
    bindMatrix: channel.matrix(
      "From the mesh's own space to the joint's, as they were when bound.",
      tucked,
    ),
    tip: channel.vector('The end of its bone, in its own space.', { ...tucked, unit: 'distance' }),
  },
  uses: { worldMatrix: channel.matrix('Its place.'), item: channel.item('The item itself.') },
  outputs: {
    joint: channel.joint("Link it to a skin's joints."),
    bone: channel.joint('The same at rest. Link it to bone weights.', tucked),
  },
  stages: [
    {
      reads: own,
      gives: ['bone'],
      evaluate: ({ item, weightMap, bindMatrix, tip }) => ({
        bone: { item: item ?? '', map: weightMap, bind: bindMatrix, tip },
      }),
    },
    {
      reads: ['bone', 'worldMatrix'],
      gives: ['joint'],
      evaluate: ({ bone, worldMatrix }) => ({ joint: bone && { ...bone, world: worldMatrix } }),
    },
  ],
});

defineDeformer({
  ...deformer,
  type: 'skin',
  label: 'Skin',
  help: 'Makes points follow joints, each by its weight map. It exports as a skin.',
  keywords: 'deformer skeleton bones armature bind',
  exportsAs: 'skin',
  inputs: {
    joints: channel.ordered(channel.joint("Joints' `joint` outputs.")),
    normalize: channel.boolean("Off, what a point's weights lack of 100% stays with the mesh.", {
      ...tucked,
      default: true,
    }),
  },
  place: ({ joints, normalize }, within) =>
    [
      joints.map(({ map }) => map),
      joints.map(({ world, bind }) =>
        world ? within(multiplyMatrices(world, bind) as Vec) : IDENTITY,
      ),
      normalize,
    ] as const,
  displace: (geometry, [maps, matrices, normalize]) =>
    skinPoints(geometry.points, influencesOf(geometry, maps, normalize), matrices),
  mirrors: ([, matrices]) => matrices.length > 0 && matrices.every(isMirror),
});

defineNode({
  ...operation,
  type: 'boneWeights',
  label: 'Bone weights',
  help: 'Gives a shape a weight map for each joint, by how near its bone is.',
  keywords: 'skin bind automatic weights',
  inputs: {
    source,
    bones: channel.ordered(channel.joint("Joints' `bone` outputs.")),
    sharpness: channel.float('More keeps each point to its nearest bone.', {
      default: 4,
      range: [0.5, 32],
      softRange: [1, 10],
    }),
    limit: channel.integer('The most bones that one point follows. Many players take only 4.', {
      ...tucked,
      default: 4,
      range: [1, 16],
    }),
  },
  evaluate({ source, bones, sharpness, limit }) {
    if (!source) return { geometry: null };
    const count = countOf(source, 'point');
    checkSize(0, count * bones.length);
    const spans = bones.map(({ bind, tip }) => {
      const rest = invertMatrix(bind) as Vec;
      return [rest.slice(12, 15), vec.direction(rest, tip)];
    });
    const weights = bones.map(() => new Float32Array(count));
    for (let point = 0; point < count; point++) {
      const gaps = spans.map(([start, run]) => {
        const offset = vec.sub(vec.at(source.points, point), start);
        return (
          vec.length(
            vec.add(
              offset,
              run,
              -Math.min(Math.max(vec.dot(offset, run) / vec.dot(run, run) || 0, 0), 1),
            ),
          ) + 1e-9
        );
      });
      const order = [...gaps.keys()].sort((a, b) => gaps[a] - gaps[b]);
      const pullOf = (bone: number | undefined): number =>
        bone === undefined ? 0 : (gaps[order[0]] / gaps[bone]) ** sharpness;
      // The pull of the nearest bone that is left out is subtracted, so that no weight jumps where the nearest bones change.
      const pulls = order
        .slice(0, limit)
        .map((bone) => pullOf(bone) - pullOf(order[limit]) + 1e-12);
      const sum = pulls.reduce((a, b) => a + b, 0);
      pulls.forEach((pull, at) => (weights[order[at]][point] = pull / sum));
    }
    const made = bones.map(({ map }, bone) =>
      sparseIfSmaller({ kind: 'weight', name: map, domain: 'point', values: weights[bone] }),
    );
    return { geometry: made.reduce(withMap, source) };
  },
});
