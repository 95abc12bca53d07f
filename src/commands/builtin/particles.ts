import { InputError, quote } from '../../document/errors.ts';
import type { Item } from '../../document/types.ts';
import { HistoryCache } from '../../evaluate/histories.ts';
import { isA } from '../../kit/registry.ts';
import { bake, framesOf } from '../../simulate/bake.ts';
import { record } from '../../simulate/record.ts';
import { Simulator } from '../../simulate/simulator.ts';
import { itemArgument } from '../arguments.ts';
import { assetPath } from '../assets.ts';
import { defineCommand } from '../define-command.ts';

const args = { item: itemArgument('A point cache.') };

defineCommand({
  name: 'particles.freeze',
  help: "Records a point cache's source at each frame of the scene's range. The cache then plays that.",
  example: 'particles.freeze item:{cache}',
  args,
  async run({ item }, { store, evaluation }) {
    requireCache(item);
    if (!item.links.has('source')) throw new InputError(`nothing is linked to ${item.name}:source`);
    const { remote } = evaluation.services.get(Simulator);
    const bytes = remote ? await remote.record(item.id) : record(evaluation.fork(), item.id);
    const path = assetPath(`${item.name}.points`, bytes);
    store.setAsset(path, bytes);
    store.edit(item.id, (draft) => draft.values.set('file', path));
  },
});

defineCommand({
  name: 'particles.thaw',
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
  help: "Simulates every frame of the scene's range into the cache.",
  example: 'particles.bake',
  args: {},
  async run(_, { store, evaluation }) {
    const { remote } = evaluation.services.get(Simulator);
    if (remote) await remote.bake();
    else bake(evaluation.version, framesOf(store.settings));
  },
});

defineCommand({
  name: 'particles.clear',
  help: 'Empties the cache of simulated frames. No result changes.',
  example: 'particles.clear',
  args: {},
  async run(_, { evaluation }) {
    const simulator = evaluation.services.get(Simulator);
    simulator.workshop.cache.clear();
    simulator.forget();
    evaluation.services.get(HistoryCache).lists.clear();
    await simulator.remote?.clear();
  },
});

function requireCache(item: Item): void {
  if (!isA(item, 'pointCache'))
    throw new InputError(`${quote(item.name)} is a ${item.type}, and not a pointCache`);
}
