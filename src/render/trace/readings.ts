// The outputs that are not light, read off the surface that a path has just reached.

import { Matrix3, Vector3 } from 'three';
import { NO_DEPTH, type Output } from '../outputs.ts';
import { RAY, ROW, type World } from '../world/world.ts';
import { Frame, onSphere } from './frame.ts';
import { Lens } from './lens.ts';
import type { Path } from './path.ts';
import { Spot } from './ray.ts';
import { Surface, TO_SECOND, TO_THIRD } from './surface.ts';

export type Reading = (into: Vector3) => unknown;

/** Where nothing is seen, the others are 0. */
export const WHERE_EMPTY: Partial<Record<Output, number>> = { depth: NO_DEPTH };

export function readingsOf(world: World, path: Path): Partial<Record<Output, Reading>> {
  const {
    surface,
    paint: { row },
    dice,
    beam,
  } = path;
  const [now, next, later, spot, frame, other] = [
    new Lens(world),
    new Lens(world),
    new Surface(world),
    new Spot(),
    new Frame(),
    new Vector3(),
  ];
  next.moveTo({ time: 1 });
  const placeAt = (time: number, lens: Lens, into: Vector3): Vector3 => {
    spot.copy(surface.spot);
    spot.time = time;
    later.moveTo(spot);
    return lens.project(into.copy(later.position));
  };
  return {
    depth: (into) => into.setX(now.project(into.copy(surface.position)).z),
    normal: (into) => into.copy(surface.normal),
    position: (into) => into.copy(surface.position),
    uv(into) {
      const uv = surface.group.shape.part?.features.uv;
      return uv ? surface.blend(uv, 2, surface.weights, into) : into.setScalar(0);
    },
    id: (into) => into.setX(surface.group.id),
    albedo: (into) => into.fromArray(row, ROW.baseColor),
    metallic: (into) => into.setX(row[ROW.metallic]),
    roughness: (into) => into.setX(row[ROW.roughness]),
    normalMap: (into) =>
      into.fromArray(row, ROW.normal).lengthSq() ? toTangentSpace(surface, into) : into.setZ(1),
    motion: (into) => placeAt(1, next, into).sub(placeAt(0, now, other)),
    occlusion(into) {
      dice.roll();
      onSphere(Math.sqrt(1 - dice.u), dice.v, beam.direction);
      frame.around(surface.normal).toWorld(beam.direction, beam.direction);
      if (beam.direction.dot(surface.faceNormal) < 0) beam.direction.reflect(surface.faceNormal);
      beam.light.setScalar(1);
      beam.distance = world.occlusionRange || Infinity;
      beam.kind = RAY.indirect;
      into.setX(path.shadows.dim(surface, beam) ? beam.light.x : 0);
    },
  };
}

const [across, down, normal, first, second] = Array.from({ length: 5 }, () => new Vector3());
const axes = new Matrix3();

/** From the mesh's own space into the frame in which a material reads its normal map. */
function toTangentSpace(surface: Surface, tilted: Vector3): Vector3 {
  const { normal: normals, tangent, uv } = surface.group.shape.part?.features ?? {};
  if (!normals || !uv) return tilted.set(0, 0, 1);
  surface.blend(normals, 3, surface.weights, normal).normalize();
  if (tangent) {
    surface.blend(tangent, 4, surface.weights, across).normalize();
    down.crossVectors(normal, across).multiplyScalar(tangent[4 * surface.vertices[0] + 3]);
  } else {
    const { x: u1, y: v1 } = surface.blend(uv, 2, TO_SECOND, first);
    const { x: u2, y: v2 } = surface.blend(uv, 2, TO_THIRD, first);
    surface.blendCorners(TO_THIRD, first).cross(normal);
    second.crossVectors(normal, surface.blendCorners(TO_SECOND, second));
    across.copy(first).multiplyScalar(u1).addScaledVector(second, u2);
    down.copy(first).multiplyScalar(-v1).addScaledVector(second, -v2);
  }
  [across.normalize(), down.normalize(), normal].forEach((axis, at) =>
    axis.toArray(axes.elements, 3 * at),
  );
  return tilted.applyMatrix3(axes.invert()).normalize();
}
