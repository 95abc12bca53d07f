// Points of a surface: where a ray meets it, which is nearest, and which has given UVs.

import { Box3, DoubleSide, Matrix4, Ray, Triangle, Vector3 } from 'three';
import { cached, gather, sequence } from '../core/arrays.ts';
import { IDENTITY } from '../kernel/matrix.ts';
import type { VertexMap } from './attribute.ts';
import { createGeometry, type Geometry } from './geometry.ts';
import { byCorner, findMap, MATERIAL } from './maps.ts';
import { sitesAt } from './sites.ts';
import { searchTreeOf } from './search-tree.ts';
import { siteOf, type Site, type Surface } from './surface.ts';
import { trianglesOf } from './triangles.ts';
import { triangulationOf } from './triangulate.ts';
import { vec, type Vec } from '../core/vec.ts';

/** What a surface is like at one site, in the world. */
export interface Hit {
  readonly position: Vec;
  readonly normal: Vec;
  /** Along the surface, the way that U grows; without UVs, along an edge. */
  readonly tangent: Vec;
  readonly uv: Vec;
  readonly polygon: number;
  readonly tag: string;
}

function cornersOf({ geometry, matrix }: Surface, triangle: number): Vec[] {
  const { indices } = trianglesOf(geometry);
  return [0, 1, 2].map((side) =>
    vec.point(matrix, vec.at(geometry.points, indices[3 * triangle + side])),
  );
}

/** The position, normal, UVs and tag of a site on a surface, in the world. */
export function hitAt(surface: Surface, site: Site): Hit {
  const { geometry, matrix } = surface;
  const { triangle, shares } = site;
  const [a, b, c] = cornersOf(surface, triangle);
  const normal = vec.normal(matrix, vec.at(sitesAt(geometry, [site]).normals(), 0));
  const map = findMap(geometry, 'uv');
  const ends = [site, ...[0, 1, 2].map((side) => ({ triangle, shares: [0, 0, 0].with(side, 1) }))];
  const uvs = map ? sitesAt(geometry, ends).valuesOf(map) : new Float32Array(8);
  const [ub, vb, uc, vc] = [4, 5, 6, 7].map((at) => uvs[at] - uvs[2 + (at % 2)]);
  const along = vec.sub(b, a);
  const other = vec.sub(c, a);
  const span = ub * vc - uc * vb;
  const polygon = triangulationOf(geometry.polygons).owners[triangle];
  const tags = findMap(geometry, 'tag', MATERIAL);
  return {
    position: vec.add(vec.add(a, along, shares[1]), other, shares[2]),
    normal,
    tangent: vec.across(
      normal,
      span ? vec.add(vec.scale(along, vc / span), other, -vb / span) : along,
    ),
    uv: [uvs[0], uvs[1]],
    polygon,
    tag: tags?.labels?.[tags.values[polygon]] ?? '',
  };
}

/** The site where a ray first meets a surface, from either side. The direction is of unit length. */
export function castRay(
  { geometry, matrix }: Surface,
  origin: Vec,
  direction: Vec,
): Site | undefined {
  const triangles = trianglesOf(geometry);
  const pose = new Matrix4().fromArray(matrix);
  if (!triangles.count || !pose.determinant()) return undefined;
  const ray = new Ray(new Vector3(...origin), new Vector3(...direction)).applyMatrix4(
    pose.invert(),
  );
  const hit = searchTreeOf(triangles).raycastFirst(ray, DoubleSide);
  const index = hit?.faceIndex ?? -1;
  return hit && index >= 0
    ? siteOf(index, triangles.at(index, new Triangle()), hit.point)
    : undefined;
}

/** The site of a surface that is nearest to a point. The search is in the world, so it is right however the matrix stretches the mesh. */
export function closestSite({ geometry, matrix }: Surface, point: Vec): Site | undefined {
  const triangles = trianglesOf(geometry);
  if (!triangles.count) return undefined;
  const pose = new Matrix4().fromArray(matrix);
  const target = new Vector3(...point);
  const box = new Box3();
  const near = new Vector3();
  let best: Site | undefined;
  let least = Infinity;
  searchTreeOf(triangles).shapecast({
    boundsTraverseOrder: (own) => box.copy(own).applyMatrix4(pose).distanceToPoint(target),
    intersectsBounds: (_, __, distance = 0) => distance < least,
    intersectsTriangle({ a, b, c }, index) {
      const placed = new Triangle(...[a, b, c].map((corner) => corner.clone().applyMatrix4(pose)));
      const distance = placed.closestPointToPoint(target, near).distanceTo(target);
      if (!(distance < least)) return;
      best = siteOf(index, placed, near);
      least = distance;
    },
  });
  return best;
}

/** The mesh's triangles, laid out as its UVs have them. */
const unfoldings = cached<VertexMap, WeakMap<Geometry['polygons'], Geometry>>(() => new WeakMap());

/** The site of a mesh that is nearest to these UVs. */
export function siteAtUv(geometry: Geometry, map: VertexMap, [u, v]: Vec): Site | undefined {
  let flat = unfoldings(map).get(geometry.polygons);
  if (!flat) {
    const uvs = gather(byCorner(geometry, map), 2, triangulationOf(geometry.polygons).corners);
    const points = new Float32Array(1.5 * uvs.length);
    uvs.forEach((value, at) => (points[at + (at >> 1)] = value));
    flat = createGeometry({ points, corners: sequence(uvs.length / 2), starts: 3 });
    unfoldings(map).set(geometry.polygons, flat);
  }
  return closestSite({ geometry: flat, matrix: IDENTITY }, [u, v, 0]);
}
