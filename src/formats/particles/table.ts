// Every particle that the scene shows at its current time, whether as a point or as a replica.

import { InputError, type Warn } from '../../core/errors.ts';
import { BORN, type Cloud } from '../../geometry/cloud.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import { ALL_FEATURES, columnsOf, initialOf } from '../../kit/features.ts';
import { sameValue } from '../../kit/values.ts';
import { nodeDiagnosticsOf } from '../../scene/checks/diagnostics.ts';
import { REST_POSE } from '../../commands/scene/export-notes.ts';
import type { OpenScene } from '../../commands/scene/scene.ts';
import { actorsOf, takenOverBy, type Actor } from '../../scene/stage.ts';

const BUILT_IN = Object.keys(ALL_FEATURES).flatMap(columnsOf);

export interface Table {
  /** The items that the particles come from. Their rows lie in this order. */
  readonly sources: readonly { name: string; count: number }[];
  readonly ids: Uint32Array;
  /** Whether the scene shows meshes too. */
  readonly leavesMeshes: boolean;
  /** Where a source lacks a feature that another has, its rows hold the default. */
  readonly columns: ReadonlyMap<string, Float32Array>;
}

const isShown = (actor: Actor): boolean =>
  actor.read<boolean>(actor.role === 'points' ? 'visible' : 'worldVisible');

export function showsParticles(scene: OpenScene): boolean {
  return actorsOf(scene.evaluation.fork()).some(
    (actor) => (actor.role === 'points' || takenOverBy(actor).length > 0) && isShown(actor),
  );
}

export function tableOf(scene: OpenScene, warn: Warn): Table {
  const { store, evaluation } = scene;
  const time = evaluation.isSetup ? 0 : scene.time;
  const evaluator = evaluation.fork();
  if (evaluation.isSetup) warn(REST_POSE);
  const actors = actorsOf(evaluator);
  const shown = new Map<string, Actor>();
  for (const actor of actors) {
    const [id] =
      actor.role === 'points' ? [actor.id] : actor.role === 'replicator' ? takenOverBy(actor) : [];
    if (id === undefined) continue;
    if (isShown(actor)) shown.set(id, actor);
    else warn(`${store.find(actor.id).name} is hidden, and is left out`);
  }
  if (!shown.size) throw new InputError('this format holds particles, and the scene shows none');
  for (const actor of shown.values())
    if (actor.role === 'replicator' && !sameValue(actor.read('worldMatrix'), IDENTITY))
      warn(
        `${store.find(actor.id).name} moves its replicas, but the file holds the particles where they are`,
      );

  const clouds = [...shown.values()].map((actor) => withAges(actor.cloud()));
  for (const { item, channel, message } of nodeDiagnosticsOf(evaluator, false))
    warn(`${item}${channel ? `:${channel}` : ''}: ${message}`);
  const total = clouds.reduce((sum, { count }) => sum + count, 0);
  if (!total) warn(`there are no particles at ${time} s`);

  const present = new Set(clouds.flatMap(({ columns }) => [...columns.keys()]));
  const names = new Set([...BUILT_IN.filter((name) => present.has(name)), ...present]);
  const columns = new Map(
    [...names].map((name) => [name, new Float32Array(total).fill(initialOf(name))]),
  );
  const ids = new Uint32Array(total);
  clouds.reduce((first, cloud) => {
    ids.set(cloud.ids, first);
    for (const [name, column] of cloud.columns) columns.get(name)?.set(column, first);
    return first + cloud.count;
  }, 0);
  const sources = [...shown.keys()].map((id, index) => ({
    name: store.find(id).name,
    count: clouds[index].count,
  }));
  const leavesMeshes = actors.some(
    (actor) => actor.role === 'mesh' && actor.read<boolean>('worldVisible'),
  );
  return { sources, ids, columns, leavesMeshes };
}

function withAges(cloud: Cloud): Cloud {
  const columns = new Map(cloud.columns);
  const births = columns.get(BORN);
  if (births)
    columns.set(
      'age',
      births.map((born) => Math.max(cloud.time - born, 0)),
    );
  columns.delete(BORN);
  return { ...cloud, columns };
}
