// The scene under each choice of actions. One evaluator plays them all: a channel that any of them
// keys is keyed in every one, so that only keys differ between them.

import { curvesIn, distinctNames, spanOf } from '../../commands/edit/clips.ts';
import { composeDocument, Composition } from '../../graph/compose/composition.ts';
import { actionsOf, isLayered } from '../../graph/compose/layers.ts';
import { Store } from '../../document/store.ts';
import { NO_KEYS, packKeys } from '../../document/keyframes.ts';
import { changeKey } from '../../document/splice-keys.ts';
import type { Item, SceneDocument, Settings } from '../../document/types.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { keyPorts } from '../../kit/ports.ts';
import { layoutOf } from '../../kit/registry.ts';
import { constantOf, sameValue } from '../../kit/values.ts';
import { isPlain } from '../../graph/plan/segments.ts';

export interface Take {
  readonly name: string;
  readonly isActive?: boolean;
  readonly range: Settings;
  /** The items that actions reach. */
  readonly items: ReadonlyMap<string, Item>;
}

export class Takes {
  /** As the scene plays now. */
  readonly seen: Take;
  /** With no action. */
  readonly bare: Take;
  /** The rest pose, if the scene is in setup mode. */
  readonly setup?: Take;
  /** One for each action: the active ones first. */
  readonly actions: readonly Take[];
  readonly document: SceneDocument;
  readonly evaluator: Evaluator;
  /** The one that the evaluator plays. */
  shown: Take;
  private readonly items: Map<string, Item>;

  constructor(
    authored: SceneDocument,
    fork: (document: SceneDocument) => Evaluator,
    isSetup = false,
  ) {
    const composition = new Composition(new Store(authored));
    const { settings, assets } = authored;
    this.items = new Map(composition.update().items);
    const active = composition.actions;
    const resting = isSetup ? composeDocument(authored, { isSetup }) : undefined;
    const reached = [...this.items.values()]
      .filter((item) => item.actions?.size || (resting && (item.setup || item.keys.size)))
      .map(({ id }) => id);
    const itemsUnder = (actions: readonly string[]): Map<string, Item> => {
      if (reached.length) composition.fix({ actions });
      return new Map(reached.map((id) => [id, composition.update().find(id)]));
    };
    const actions = actionsOf({ items: this.items }).filter(({ source }) => source === undefined);
    const all = [active, [], ...actions.map(({ id }) => [id])].map(itemsUnder);
    if (resting) all.push(new Map(reached.map((id) => [id, resting.find(id)])));
    for (const id of reached) alignKeys(all, id);

    this.seen = { name: 'Scene', range: settings, items: all[0] };
    this.shown = this.seen;
    this.bare = { ...this.seen, items: all[1] };
    if (resting)
      this.setup = {
        name: 'Setup',
        range: { ...settings, start: 0, end: 0 },
        items: all[all.length - 1],
      };
    const names = distinctNames(actions.map(({ name }) => name));
    this.actions = actions
      .map(({ id }, at): Take => {
        const isActive = active.includes(id);
        const items = all[2 + at];
        // An active action that goes on past its keys lasts to the scene's end.
        const span = spanOf(curvesIn(items, id), isActive ? settings.end : 0);
        return { name: names[at], isActive, items, range: { ...settings, ...span } };
      })
      .sort((a, b) => Number(b.isActive) - Number(a.isActive));
    for (const [id, item] of all[0]) this.items.set(id, item);
    this.document = { settings, assets, items: this.items };
    this.evaluator = fork(this.document);
  }

  get all(): Take[] {
    const { seen, bare, actions, setup } = this;
    return [seen, ...(actions.length ? [bare] : []), ...actions, ...(setup ? [setup] : [])];
  }

  /** All the items, as they are in a take. */
  itemsIn(take: Take): Item[] {
    return [...this.items.values()].map((item) => take.items.get(item.id) ?? item);
  }

  show(take: Take): void {
    const { items, range } = (this.shown = take);
    const { evaluator } = this;
    for (const [id, item] of items) {
      this.items.set(id, item);
      const placed = evaluator.plan.items.get(id);
      if (placed) evaluator.writeKeys(placed, item);
    }
    if (items.size) evaluator.renew();
    evaluator.setTime(range.start);
  }
}

/** The channels whose constants differ between two versions of an item, as a pose does from the rest pose. */
function posedPaths(item: Item, other: Item): string[] {
  if (!item.setup) return [];
  return layoutOf(item)
    .channels.filter(isLayered)
    .flatMap(keyPorts)
    .filter((port) => !sameValue(constantOf(item, port), constantOf(other, port)))
    .map(({ path }) => path);
}

/** Gives an item the same keyed channels, of the same shape, in every take. */
function alignKeys(takes: Map<string, Item>[], id: string): void {
  const versions = takes.map((items) => items.get(id) as Item);
  const { ports } = layoutOf(versions[0]);
  const paths = new Set(
    versions.flatMap(({ keys }) => [...keys.keys()]).filter((path) => ports.has(path)),
  );
  for (const path of posedPaths(versions[0], versions[versions.length - 1])) paths.add(path);
  const full = new Set(
    [...paths].filter((path) => versions.some(({ keys }) => !isPlain(keys.get(path) ?? NO_KEYS))),
  );
  versions.forEach((item, at) => {
    const keys = new Map(item.keys);
    for (const path of paths) {
      const port = ports.get(path);
      const own =
        item.keys.get(path) ??
        packKeys([{ time: 0, value: (port && constantOf(item, port)) ?? 0 }]);
      keys.set(
        path,
        full.has(path) && isPlain(own) ? changeKey(own, 0, { before: 'constant' }) : own,
      );
    }
    takes[at].set(id, { ...item, keys });
  });
}
