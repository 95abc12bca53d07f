// The scene at its current time, or in setup mode its rest pose, as meshes in the world. It is what formats without a hierarchy hold.

import { InputError, type Warn } from '../../core/errors.ts';
import { polylinesOf } from '../../geometry/curve-search.ts';
import { colorsOf } from '../../geometry/cloud.ts';
import { checkSize, CLOSED, countOf, KIND, type Geometry } from '../../geometry/geometry.ts';
import { mergeGeometry } from '../../geometry/merge.ts';
import { settled } from '../../geometry/normals.ts';
import { keepPolygons } from '../../geometry/rebuild.ts';
import { transformGeometry } from '../../geometry/transform.ts';
import { known } from '../../kernel/expression.ts';
import { multiplyMatrices } from '../../kernel/matrix.ts';
import { nodeDiagnosticsOf } from '../../scene/checks/diagnostics.ts';
import { REST_POSE } from '../../commands/scene/export-notes.ts';
import { batchesOf, matrixOfPose, Prototypes } from '../../scene/replicas.ts';
import type { OpenScene } from '../../commands/scene/scene.ts';
import { actorsOf, type Actor } from '../../scene/stage.ts';
import { farOriginOfCopies } from './far.ts';
import type { Model } from './model.ts';
import { Omissions } from './omissions.ts';

const CURVE_ANGLE = Math.PI / 36;

export interface Still extends Model {
  readonly name: string;
  /** The mesh item that has its materials. */
  readonly actor: Actor;
}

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

/** `keeps` says which kinds of map the format holds. `write` may add omissions of its own. */
export function writeStills<T>(
  scene: OpenScene,
  keeps: RegExp,
  warn: Warn,
  write: (stills: Still[], omissions: Omissions) => T,
): T {
  const { isSetup } = scene.evaluation;
  const evaluator = scene.evaluation.fork();
  const actors = actorsOf(evaluator);
  const omissions = new Omissions();
  const prototypes = new Prototypes(new Map(actors.map((actor) => [actor.id, actor])));
  const copied = new Set(
    actors
      .flatMap((actor) => (actor.role === 'replicator' ? prototypes.of(actor).flat() : []))
      .map(({ actor }) => actor),
  );

  const stills = actors.flatMap((actor): Still[] => {
    const { name } = scene.composed.find(actor.id);
    if (actor.role === 'locator') return [];
    if (actor.role !== 'mesh' && actor.role !== 'replicator')
      return (omissions.add('this format holds only meshes, so these are left out', name), []);
    if (!actor.read<boolean>('worldVisible'))
      return (copied.has(actor) || omissions.add('hidden items are left out', name), []);
    const world = actor.read<number[]>('worldMatrix');
    const shown =
      actor.role === 'mesh'
        ? [{ name, actor, matrices: [world] }]
        : copiesOf(actor, name, world, prototypes);
    if (
      !isSetup &&
      actor.isTimed('worldMatrix', actor.role === 'mesh' ? actor.shapePath : 'particles')
    )
      omissions.add(`this format has no motion, so these are as at ${scene.time} s`, name);
    if (actor.role === 'replicator' && colorsOf(actor.cloud()))
      omissions.add("replicas lose their particles' colours", name);
    return shown.flatMap(({ matrices, ...still }) => {
      const shape = still.actor.shape();
      if (!shape || !matrices.length || !countOf(shape, 'polygon')) return [];
      checkSize(matrices.length * countOf(shape, 'corner'));
      // Normals and tangents follow from the shape, and a tag that is empty throughout says nothing.
      for (const { kind, name: map, labels } of shape.maps)
        if (
          !keeps.test(`${kind} ${map}`) &&
          !/normal|tangent/i.test(kind) &&
          (labels?.some(Boolean) ?? true)
        )
          omissions.add(
            'these maps and tags are left out',
            kind === map ? map : `${map} (${kind})`,
          );
      const plain = withPolylines(settled(shape));
      const origin = farOriginOfCopies(plain.points, matrices);
      const copies = matrices.map((matrix) =>
        transformGeometry(
          plain,
          origin ? matrix.map((x, at) => x - (origin[at - 12] ?? 0)) : matrix,
        ),
      );
      return { ...still, geometry: mergeGeometry(copies), origin };
    });
  });
  for (const { item, channel, message } of nodeDiagnosticsOf(evaluator, false))
    omissions.add(
      message,
      channel ? `${item}:${channel}` : (scene.store.items.get(item)?.name ?? item),
    );
  if (!stills.length)
    throw new InputError(
      ['this format holds meshes, and the scene shows none', ...omissions.messages()].join('; '),
    );
  const written = write(stills, omissions);
  if (isSetup) warn(REST_POSE);
  omissions.messages().forEach((message) => warn(message));
  return written;
}

function copiesOf(
  replicator: Actor,
  name: string,
  world: number[],
  prototypes: Prototypes,
): (Omit<Still, 'geometry'> & { matrices: number[][] })[] {
  const batches = batchesOf(replicator);
  return prototypes.of(replicator).flatMap((pieces, prototype) =>
    pieces.map(({ actor, matrix }) => ({
      name: `${name} ${actor.placed.item.name}`,
      actor,
      matrices: batches[prototype].indexes.map((_, at) =>
        known(
          multiplyMatrices(multiplyMatrices(world, matrixOfPose(batches[prototype], at)), matrix),
        ),
      ),
    })),
  );
}

/** For a format that has none. */
export function omitMaterials(stills: readonly Still[], omissions: Omissions): void {
  for (const { actor, name } of stills)
    if (actor.surface().materials.some(({ item }) => item !== null))
      omissions.add('this format has no materials', name);
}
