// Arbitrary output variables (AOVs): the outputs that are not light, read at the first hit.

import { Matrix3, Vector3 } from 'three';
import { NO_DEPTH, type Output } from '../outputs.ts';
import { RAY, ROW, type World } from '../world/world.ts';
import { OrthonormalBasis, sphericalDirection } from './directions.ts';
import { CameraRays } from './camera-rays.ts';
import type { PathIntegrator } from './path-integrator.ts';
import { Hit } from './ray.ts';
import { SurfaceInteraction, TO_SECOND, TO_THIRD } from './surface-interaction.ts';

export type AovReader = (into: Vector3) => unknown;

/** What an output holds where nothing is hit. Those not listed hold 0. */
export const BACKGROUND_VALUES: Partial<Record<Output, number>> = { depth: NO_DEPTH };

export function aovReadersOf(
  world: World,
  path: PathIntegrator,
): Partial<Record<Output, AovReader>> {
  const {
    surface,
    shading: { row },
    sampler,
    lightSample,
  } = path;
  const now = new CameraRays(world);
  const next = new CameraRays(world);
  const later = new SurfaceInteraction(world);
  const hit = new Hit();
  const basis = new OrthonormalBasis();
  const other = new Vector3();
  next.moveTo({ time: 1 });
  const placeAt = (time: number, lens: CameraRays, into: Vector3): Vector3 => {
    hit.copy(surface.hit);
    hit.time = time;
    later.moveTo(hit);
    return lens.project(into.copy(later.position));
  };
  return {
    depth: (into) => into.setX(now.project(into.copy(surface.position)).z),
    normal: (into) => into.copy(surface.normal),
    position: (into) => into.copy(surface.position),
    uv(into) {
      const uv = surface.group.shape.part?.features.uv;
      return uv ? surface.interpolate(uv, 2, surface.barycentrics, into) : into.setScalar(0);
    },
    id: (into) => into.setX(surface.group.id),
    albedo: (into) => into.fromArray(row, ROW.baseColor),
    metallic: (into) => into.setX(row[ROW.metallic]),
    roughness: (into) => into.setX(row[ROW.roughness]),
    normalMap: (into) =>
      into.fromArray(row, ROW.normal).lengthSq() ? toTangentSpace(surface, into) : into.setZ(1),
    motion: (into) => placeAt(1, next, into).sub(placeAt(0, now, other)),
    occlusion(into) {
      sampler.next2D();
      sphericalDirection(Math.sqrt(1 - sampler.u), sampler.v, lightSample.direction);
      basis.around(surface.normal).toWorld(lightSample.direction, lightSample.direction);
      if (lightSample.direction.dot(surface.faceNormal) < 0)
        lightSample.direction.reflect(surface.faceNormal);
      lightSample.light.setScalar(1);
      lightSample.distance = world.occlusionRange || Infinity;
      lightSample.rayKind = RAY.indirect;
      into.setX(path.shadows.attenuate(surface, lightSample) ? lightSample.light.x : 0);
    },
  };
}

const [across, down, normal, first, second] = Array.from({ length: 5 }, () => new Vector3());
const axes = new Matrix3();

/** From object space into the tangent space in which a material reads its normal map. */
function toTangentSpace(surface: SurfaceInteraction, tilted: Vector3): Vector3 {
  const { normal: normals, tangent, uv } = surface.group.shape.part?.features ?? {};
  if (!normals || !uv) return tilted.set(0, 0, 1);
  surface.interpolate(normals, 3, surface.barycentrics, normal).normalize();
  if (tangent) {
    surface.interpolate(tangent, 4, surface.barycentrics, across).normalize();
    down.crossVectors(normal, across).multiplyScalar(tangent[4 * surface.vertices[0] + 3]);
  } else {
    const { x: u1, y: v1 } = surface.interpolate(uv, 2, TO_SECOND, first);
    const { x: u2, y: v2 } = surface.interpolate(uv, 2, TO_THIRD, first);
    surface.interpolatePosition(TO_THIRD, first).cross(normal);
    second.crossVectors(normal, surface.interpolatePosition(TO_SECOND, second));
    across.copy(first).multiplyScalar(u1).addScaledVector(second, u2);
    down.copy(first).multiplyScalar(-v1).addScaledVector(second, -v2);
  }
  [across.normalize(), down.normalize(), normal].forEach((axis, at) =>
    axis.toArray(axes.elements, 3 * at),
  );
  return tilted.applyMatrix3(axes.invert()).normalize();
}
