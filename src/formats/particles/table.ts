// Every particle that the scene shows at its current time, whether as a point or as a replica.

import { InputError, type Warn } from '../../core/errors.ts';
import { exactValuesOf, isData, MAP_SIZES, type ExactValues } from '../../geometry/attribute.ts';
import { BORN, carriedBy, EMPTY_CLOUD, type Cloud, type Particles } from '../../geometry/cloud.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import { ALL_FEATURES, columnsOf, initialOf } from '../../kit/features.ts';
import { sameValue } from '../../kit/values.ts';
import { nodeDiagnosticsOf } from '../../scene/checks/diagnostics.ts';
import { REST_POSE } from '../../commands/scene/export-notes.ts';
import type { OpenScene } from '../../commands/scene/scene.ts';
import type { Drawable } from '../../scene/drawables/drawable.ts';
import { drawnItemsOf, takenOverBy, type DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { drawablesOf } from '../../scene/drawables/list.ts';
import { componentNames } from '../common/model.ts';

const BUILT_IN = Object.keys(ALL_FEATURES).flatMap(columnsOf);

export interface Table {
  /** The items that the particles come from. Their rows lie in this order. */
  readonly sources: readonly { name: string; count: number }[];
  readonly ids: Uint32Array;
  /** Whether the scene shows meshes too. */
  readonly leavesMeshes: boolean;
  /** Where a source lacks a feature that another has, its rows hold the default. */
  readonly columns: ReadonlyMap<string, Float32Array>;
  /** The other attributes, which the particles carry from a mesh. Integers stay integers. */
  readonly attributes: ReadonlyMap<string, ExactValues>;
}

/** The id of the source whose particles an item shows, as points or as replicas. */
function sourceOf(item: DrawnItem): string | undefined {
  switch (item.draws.kind) {
    case 'points':
      return item.id;
    case 'replicas':
      return takenOverBy(item)[0];
    case 'geometry':
    case 'light':
    case 'camera':
    case 'environment':
    case 'locator':
      return undefined;
  }
}

export function showsParticles(scene: OpenScene): boolean {
  const items = [...drawnItemsOf(scene.evaluation.fork()).values()];
  return items.some((item) => sourceOf(item) !== undefined && item.isVisible());
}

const holdsInstances = (drawable: Drawable): boolean =>
  drawable.kind === 'instances' &&
  drawable.prototypes.flat().some((piece) => piece.drawable.kind === 'instances');

export function tableOf(scene: OpenScene, warn: Warn): Table {
  const { store, evaluation } = scene;
  const time = evaluation.isSetup ? 0 : scene.time;
  const evaluator = evaluation.fork();
  if (evaluation.isSetup) warn(REST_POSE);
  const items = [...drawnItemsOf(evaluator).values()];
  const shown = new Map<string, DrawnItem>();
  for (const item of items) {
    const id = sourceOf(item);
    if (id === undefined) continue;
    if (item.isVisible()) shown.set(id, item);
    else warn(`${item.name} is hidden, and is left out`);
  }
  if (!shown.size) throw new InputError('this format holds particles, and the scene shows none');
  for (const item of shown.values())
    if (!sameValue(item.worldMatrix(), IDENTITY))
      warn(
        `${item.name} moves its ${item.draws.kind}, but the file holds the particles where they are`,
      );
  const replicators = items.filter((item) => item.draws.kind === 'replicas' && item.isVisible());
  for (const { item } of replicators.flatMap((own) => drawablesOf(own)).filter(holdsInstances))
    warn(`${item.name} copies other instances, but the file holds only its own particles`);

  const clouds = [...shown.values()].map((item) =>
    withAges(item.read<Particles | null>(item.contentPath ?? 'particles')?.cloud() ?? EMPTY_CLOUD),
  );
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
  const leavesMeshes = items.some((item) => item.draws.kind === 'geometry' && item.isVisible());
  return {
    sources,
    ids,
    columns,
    attributes: carriedColumnsOf(clouds, total, names),
    leavesMeshes,
  };
}

/** A feature wins over an attribute of the same name. Rows whose source lacks an attribute hold 0. */
function carriedColumnsOf(
  clouds: readonly Cloud[],
  total: number,
  features: ReadonlySet<string>,
): Map<string, ExactValues> {
  const columns = new Map<string, ExactValues>();
  let first = 0;
  for (const cloud of clouds) {
    const { count } = cloud;
    for (const attribute of carriedBy(cloud).filter(isData)) {
      const size = MAP_SIZES[attribute.kind];
      const values = exactValuesOf(attribute);
      componentNames(attribute.name, size).forEach((name, part) => {
        if (features.has(name)) return;
        let column = columns.get(name) ?? new Int32Array(total);
        if (column instanceof Int32Array && attribute.kind !== 'integer')
          column = Float32Array.from(column);
        for (let row = 0; row < count; row++) column[first + row] = values[size * row + part];
        columns.set(name, column);
      });
    }
    first += count;
  }
  return columns;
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
