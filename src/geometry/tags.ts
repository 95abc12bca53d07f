import { Triangle, Vector3 } from 'three';
import type { Geometry, GeometryPart } from './geometry.ts';

/** The triangles that are chosen become a part of their own, which shares its vertices with the rest. */
export function tagTriangles(
  { parts }: Geometry,
  tag: string,
  isChosen: (normal: readonly number[]) => boolean,
): Geometry {
  const [triangle, normal] = [new Triangle(), new Vector3()];
  const split = (part: GeometryPart): GeometryPart[] => {
    if (part.topology !== 'triangles') return [part];
    const { indices, features } = part;
    const sides: number[][] = [[], []];
    for (let at = 0; at < indices.length; at += 3) {
      [triangle.a, triangle.b, triangle.c].forEach((corner, n) =>
        corner.fromArray(features.position, 3 * indices[at + n]),
      );
      sides[Number(isChosen(triangle.getNormal(normal).toArray()))].push(
        ...indices.subarray(at, at + 3),
      );
    }
    const [rest, chosen] = sides.map((side) => Uint32Array.from(side));
    return [
      { ...part, indices: rest },
      { ...part, indices: chosen, tag },
    ].filter(({ indices }) => indices.length);
  };
  return { parts: parts.flatMap(split) };
}
