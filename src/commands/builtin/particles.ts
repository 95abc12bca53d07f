import { InputError } from '../../core/errors.ts';
import type { Item } from '../../document/types.ts';
import { typeOf } from '../../kit/registry.ts';
import { bake, framesOf } from '../../simulate/bake.ts';
import { record } from '../../simulate/record.ts';
import { Simulator } from '../../simulate/simulator.ts';
import { itemArgument } from '../arguments.ts';
import { assetPath } from '../../scene/files/assets.ts';
import { defineCommand } from '../define-command.ts';
import { wrongType } from '../edit/editing.ts';

const args = { item: itemArgument('A point cache.') };

defineCommand({
  name: 'particles.freeze',
  label: 'Freeze particles',
  category: 'Particles',
  help: "Records a point cache's source at each frame of the scene's range. The cache then plays that.",
  example: 'particles.freeze item:{cache}',
  args,
  async run({ item }, { store, evaluation, session }) {
    requireCache(item);
    if (!item.links.has('source')) throw new InputError(`nothing is linked to ${item.name}:source`);
    const { remote } = evaluation.services.get(Simulator);
    const bytes = await session.jobs.run(
      'Freezing',
      (job) => remote?.record?.(item.id, job) ?? record(evaluation.fork(), item.id, job),
    );
    const path = assetPath(`${item.name}.points`, bytes);
    store.setAsset(path, bytes);
    store.edit(item.id, (draft) => draft.values.set('file', path));
  },
});

defineCommand({
  name: 'particles.thaw',
  label: 'Thaw particles',
  category: 'Particles',
  help: 'Makes a point cache pass its source on again.',
  example: 'particles.thaw item:{cache}',
  args,
  run({ item }, { store }) {
    requireCache(item);
    store.edit(item.id, (draft) => draft.values.delete('file'));
  },
});

defineCommand({
  name: 'particles.bake',
  label: 'Bake simulations',
  category: 'Particles',
  class: 'sideEffect',
  help: "Simulates every frame of the scene's range into the cache.",
  example: 'particles.bake',
  args: {},
  async run(_, { store, evaluation, session }) {
    const { remote } = evaluation.services.get(Simulator);
    await session.jobs.run(
      'Baking',
      (job) => remote?.bake?.(job) ?? bake(evaluation.version, framesOf(store.settings), job),
    );
  },
});

defineCommand({
  name: 'particles.clear',
  label: 'Clear the cache',
  category: 'Particles',
  class: 'sideEffect',
  help: 'Empties the cache of simulated frames. No result changes.',
  example: 'particles.clear',
  args: {},
  async run(_, { evaluation }) {
    const simulator = evaluation.services.get(Simulator);
    simulator.host.cache.clear();
    simulator.forget();
    await simulator.remote?.clear?.();
  },
});

/** A type says that it can be frozen by offering the command. */
function requireCache(item: Item): void {
  let type = typeOf(item);
  while (type && !Object.values(type.actions ?? {}).includes('particles.freeze'))
    type = type.extends;
  if (!type) throw wrongType(item, 'a pointCache');
}
