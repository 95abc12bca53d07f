// The scene at its current time, or in setup mode its rest pose, as meshes in the world. It is what formats without a hierarchy hold.

import { REST_POSE } from '../../commands/scene/export-notes.ts';
import type { OpenScene } from '../../commands/scene/scene.ts';
import { gather, sequence } from '../../core/arrays.ts';
import { InputError, located, quote, type Warn } from '../../core/errors.ts';
import type { Vec } from '../../core/vec.ts';
import { exactValuesOf, isData, lazyAttribute, MAP_SIZES } from '../../geometry/attribute.ts';
import type { AttributeHeader, VertexMap } from '../../geometry/attribute.ts';
import { polylinesOf } from '../../geometry/curve-search.ts';
import { checkSize, CLOSED, countOf, KIND, type Geometry } from '../../geometry/geometry.ts';
import { mergeGeometry } from '../../geometry/merge.ts';
import { settled } from '../../geometry/normals.ts';
import { keepPolygons } from '../../geometry/rebuild.ts';
import { transformGeometry } from '../../geometry/transform.ts';
import { nodeDiagnosticsOf } from '../../scene/checks/diagnostics.ts';
import { attributesOfCopies } from './copy-attributes.ts';
import type { Drawable, InstancesDrawable, MeshDrawable } from '../../scene/drawables/drawable.ts';
import { drawnItemsOf, type DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { flattenInstances, forEachCopy, type MeshCopies } from '../../scene/drawables/flatten.ts';
import { drawablesOf, shadedPartsOf } from '../../scene/drawables/list.ts';
import { copiedItemsOf, isCopyable } from './copied-items.ts';
import { farOriginOfCopies } from './far.ts';
import type { Model } from './model.ts';
import { Omissions } from './omissions.ts';

const CURVE_ANGLE = Math.PI / 36;
/** Copies are merged so many at a time, so that few are alive at once. */
const CHUNK = 4096;

/** A mesh, or all its copies as one. */
export interface WorldMesh extends Model {
  readonly name: string;
  /** What it is made from, which has its materials. */
  readonly mesh: MeshDrawable;
}

/** Whether a format holds an attribute. */
export type Holds = (attribute: AttributeHeader) => boolean;

function withPolylines(geometry: Geometry): Geometry {
  const isSmooth = geometry.polygons.kinds?.map((kind) => Number(kind % CLOSED > KIND.polyline));
  if (!isSmooth?.includes(1)) return geometry;
  const lines = polylinesOf(keepPolygons(geometry, isSmooth), CURVE_ANGLE);
  return mergeGeometry([
    keepPolygons(
      geometry,
      isSmooth.map((mark) => 1 - mark),
    ),
    lines,
  ]);
}

/** `write` may add omissions of its own. */
export function writeSnapshot<T>(
  scene: OpenScene,
  holds: Holds,
  warn: Warn,
  write: (meshes: WorldMesh[], omissions: Omissions) => T,
): T {
  const { isSetup } = scene.evaluation;
  const evaluator = scene.evaluation.fork();
  const items = [...drawnItemsOf(evaluator).values()];
  const listed = items.map((item) =>
    isCopyable(item) && !item.isVisible() ? undefined : drawablesOf(item),
  );
  for (const drawable of listed.flat())
    if (drawable?.kind === 'instances') checkSizeOfCopies(drawable);
  const omissions = new Omissions();
  const copied = copiedItemsOf(evaluator);

  const meshesOf = (drawable: Drawable): WorldMesh[] => {
    const { item } = drawable;
    switch (drawable.kind) {
      case 'mesh':
        return worldMeshOf(item.name, drawable, [item.worldMatrix()]);
      case 'instances':
        return copiesIn(drawable, omissions).flatMap((copies) => realizeCopies(item, copies));
      case 'points':
      case 'light':
      case 'camera':
      case 'environment':
        omissions.add('this format holds only meshes, so these are left out', item.name);
        return [];
    }
  };
  const meshes = items.flatMap((item, at) => {
    const drawables = listed[at];
    if (!drawables) {
      if (!copied.has(item)) omissions.add('hidden items are left out', item.name);
      return [];
    }
    if (!isSetup && isCopyable(item) && moves(item, drawables))
      omissions.add(`this format has no motion, so these are as at ${scene.time} s`, item.name);
    const own = drawables.flatMap(meshesOf);
    for (const { mesh, geometry } of own) {
      const maps = [...mesh.geometry.maps, ...geometry.maps.filter(isData)];
      for (const { kind, name } of maps.filter((map) => !holds(map) && isWorthKeeping(map)))
        omissions.add(
          'these maps and tags are left out',
          kind === name ? name : `${name} (${kind})`,
        );
    }
    return own;
  });
  omissions.addDiagnostics(nodeDiagnosticsOf(evaluator, false), scene.store.items);
  if (!meshes.length)
    throw new InputError(
      ['this format holds meshes, and the scene shows none', ...omissions.messages()].join('; '),
    );
  const written = write(meshes, omissions);
  if (isSetup) warn(REST_POSE);
  omissions.messages().forEach((message) => warn(message));
  return written;
}

/** Normals and tangents follow from the shape, and a tag that is empty throughout says nothing. */
const isWorthKeeping = ({ kind, labels }: VertexMap): boolean =>
  !/normal|tangent/i.test(kind) && (labels?.some(Boolean) ?? true);

/** Whether time moves an item, or the instances at any depth within it. */
function moves(item: DrawnItem, drawables: readonly Drawable[]): boolean {
  const nested = new Set(drawables.filter((drawable) => drawable.kind === 'instances'));
  // The loop also visits the drawables that it adds.
  for (const { prototypes } of nested)
    for (const { drawable } of prototypes.flat())
      if (drawable.kind === 'instances') nested.add(drawable);
  return (
    item.isTimed(item.matrixPort?.path, item.contentPath) ||
    [...nested].some((inner) => inner.item.isTimed(inner.item.contentPath))
  );
}

/** Too many polygons are refused before any is copied. */
function checkSizeOfCopies(instances: InstancesDrawable): void {
  const all = flattenInstances(instances);
  const cornersOf = ({ mesh, count }: MeshCopies): number =>
    count * countOf(mesh.geometry, 'corner');
  const nested = all.filter(({ levels }) => levels.length > 1);
  try {
    for (const copies of all) checkSize(cornersOf(copies));
    checkSize(nested.reduce((sum, copies) => sum + cornersOf(copies), 0));
  } catch (error) {
    throw located(quote(instances.item.name), error);
  }
}

function copiesIn(instances: InstancesDrawable, omissions: Omissions): MeshCopies[] {
  const { name } = instances.item;
  const all = flattenInstances(instances);
  for (const { set } of all.flatMap(({ levels }) => levels)) {
    if (!set.colors) continue;
    omissions.add(
      set.particles ? "replicas lose their particles' colours" : 'instances lose their colours',
      name,
    );
  }
  return all;
}

/** The instances' attributes go to their points, unless the mesh has one of the same name. */
function realizeCopies(owner: DrawnItem, copies: MeshCopies): WorldMesh[] {
  const { mesh } = copies;
  const matrices: Vec[] = [];
  if (countOf(mesh.geometry, 'polygon'))
    forEachCopy(copies, (matrix) => matrices.push([...matrix]), owner.worldMatrix());
  const name = `${owner.name} ${mesh.item === owner ? 'instances' : mesh.item.name}`;
  return worldMeshOf(name, mesh, matrices).map((merged) => {
    const { geometry } = merged;
    const pointCount = countOf(geometry, 'point');
    const inherited = attributesOfCopies(copies)
      .filter((attribute) => !geometry.maps.some((map) => map.name === attribute.name))
      .map((attribute) =>
        lazyAttribute({ kind: attribute.kind, name: attribute.name, domain: 'point' }, () => {
          const owners = sequence(pointCount).map((point) => point / (pointCount / copies.count));
          return gather(exactValuesOf(attribute), MAP_SIZES[attribute.kind], owners);
        }),
      );
    return { ...merged, geometry: { ...geometry, maps: [...geometry.maps, ...inherited] } };
  });
}

function worldMeshOf(name: string, mesh: MeshDrawable, matrices: readonly Vec[]): WorldMesh[] {
  const { geometry } = mesh;
  if (!matrices.length || !countOf(geometry, 'polygon')) return [];
  const plain = withPolylines(
    settled(geometry.instances ? { ...geometry, instances: undefined } : geometry),
  );
  const origin = farOriginOfCopies(plain.points, matrices);
  const copyAt = (matrix: Vec): Geometry =>
    transformGeometry(plain, origin ? matrix.map((x, at) => x - (origin[at - 12] ?? 0)) : matrix);
  const chunks: Geometry[] = [];
  for (let first = 0; first < matrices.length; first += CHUNK)
    chunks.push(mergeGeometry(matrices.slice(first, first + CHUNK).map(copyAt)));
  return [{ name, mesh, geometry: mergeGeometry(chunks), origin }];
}

export const hasMaterial = ({ mesh }: WorldMesh): boolean =>
  shadedPartsOf(mesh).some(({ material }) => material.item !== null);

/** For a format that has none. */
export function omitMaterials(meshes: readonly WorldMesh[], omissions: Omissions): void {
  for (const { name } of meshes.filter(hasMaterial))
    omissions.add('this format has no materials', name);
}
