// Triangles, lines and dots in the form that rays are tested against.

import { gather } from '../../core/arrays.ts';
import { colorsOf, positionsOf, vectorOf, type Cloud } from '../../geometry/cloud.ts';
import type { GeometryPart } from '../../geometry/part.ts';
import type { Vector } from '../../kernel/vector.ts';
import { vertexElements } from '../../fields/elements.ts';
import { Program } from '../../fields/program.ts';
import { flatColorOf, reads } from '../../shade/points.ts';
import { shadePoints } from '../../shade/shade-points.ts';
import type { Shader } from '../../shade/shader.ts';
import { shared } from '../../core/threads.ts';
import { emptyBoxes, include, treeOf } from './tree.ts';
import type { Shape } from './world.ts';

const LEAF_SIZE = 2;

function shapeOf(keys: Float32Array[], isStrokes: boolean): Shape {
  const boxes = emptyBoxes(keys[0].length / 9);
  for (const key of keys) {
    for (let at = 0; at < key.length; at++) {
      const index = (at / 9) | 0;
      if (!isStrokes || at % 9 < 6)
        include(boxes, index, at % 3, key[at], isStrokes ? key[9 * index + 6] : 0);
    }
  }
  const tree = treeOf(boxes, LEAF_SIZE);
  return { tree, keys: keys.map((key) => shared(gather(key, 9, tree.order))) };
}

const atVertices = (
  { fields }: Shader,
  roots: Vector,
  part: GeometryPart,
  matrix: readonly number[],
): Float32Array[] => new Program(fields, roots).columns(vertexElements(part, matrix));

/** `positions` has the part's own, and then those at each later key. With a shader, they are displaced. */
export function trianglesShape(
  part: GeometryPart,
  positions: Float32Array[],
  displacer?: { shader: Shader; matrix: readonly number[] },
): Shape {
  const { features, indices } = part;
  const { normal } = features;
  if (displacer && normal) {
    const [lifts] = atVertices(
      displacer.shader,
      displacer.shader.effects.lift,
      part,
      displacer.matrix,
    );
    positions = positions.map((own) =>
      own.map((value, at) => value + (normal[at] * lifts[(at / 3) | 0] || 0)),
    );
  }
  return {
    ...shapeOf(
      positions.map((own) => gather(own, 3, indices)),
      false,
    ),
    part: { features, indices },
  };
}

/** A mesh's lines or points. */
export function linesShape(
  part: GeometryPart,
  positions: Float32Array[],
  shader: Shader,
  matrix: readonly number[],
  radius: number,
): Shape {
  const { indices, topology, features } = part;
  const step = topology === 'lines' ? 2 : 1;
  const count = indices.length / step;
  const keys = positions.map((own) =>
    new Float32Array(9 * count).map((_, at) => {
      const first = step * ((at / 9) | 0);
      const place = at % 9;
      return place < 6
        ? own[3 * indices[place < 3 ? first : first + step - 1] + (place % 3)]
        : radius;
    }),
  );
  const shaded = atVertices(shader, flatColorOf(shader), part, matrix);
  const tint = reads(shader, 'vertexColor') ? undefined : features.color;
  const colors = new Float32Array(4 * count).map((_, at) => {
    const vertex = indices[step * (at >> 2)];
    return shaded[at % 4][vertex] * (tint?.[4 * vertex + (at % 4)] ?? 1);
  });
  const ends = step === 2 ? indices : new Uint32Array(2 * count).map((_, at) => indices[at >> 1]);
  return { ...shapeOf(keys, true), lines: { features, indices: ends }, colors };
}

/** For motion blur, each goes on at its velocity for `duration`. */
export function dotsShape(cloud: Cloud, shader: Shader, width: number, duration: number): Shape {
  const pos = positionsOf(cloud);
  const vel = vectorOf(cloud, 'vel');
  const sizes = cloud.columns.get('size');
  const keys = (vel && duration ? [0, duration] : [0]).map((time) =>
    new Float32Array(9 * cloud.count).map((_, at) => {
      const index = (at / 9) | 0;
      return at % 9 < 6
        ? pos[at % 3][index] + time * (vel?.[at % 3][index] ?? 0)
        : Math.max(0, (width / 2) * (sizes?.[index] ?? 1));
    }),
  );
  const colors = shader.placed
    ? shadePoints(shader, cloud)
    : (colorsOf(cloud) ?? new Float32Array(4 * cloud.count).fill(1));
  return { ...shapeOf(keys, true), colors };
}
