// A locator's place in the world, and its stack of extra transforms.

import { formatAddress } from '../../document/address.ts';
import { InputError, quote } from '../../core/errors.ts';
import { wholeOf, type Item } from '../../document/types.ts';
import { known } from '../../kernel/expression.ts';
import {
  axesOf,
  composeMatrix,
  decomposeMatrix,
  matrixFromAxes,
  translationOf,
} from '../../kernel/matrix.ts';
import {
  eulerFromQuaternion,
  multiplyQuaternions,
  quaternionFromEuler,
} from '../../kernel/rotation.ts';
import { requirePort } from '../../kit/registry.ts';
import { constantOf } from '../../kit/values.ts';
import {
  argument,
  itemArgument,
  locatorsArgument,
  refined,
  requireLocator,
  vectorArgument,
} from '../arguments.ts';
import { assignChannel } from '../compare/assigning.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { leavesAt } from '../compare/drivers.ts';
import { addressOf, createItem, read, setLinks, targetOf } from '../edit/editing.ts';
import { openLevel } from '../../graph/compose/relations.ts';
import { readersOf, rewriteChannels, WORLD_INPUTS } from '../compare/rewriting.ts';
import { layersOf, viewsOf } from '../compare/layer-views.ts';
import { place, rotationOrderOf, type Reader } from '../rigging/placing.ts';
import { inCommandUnits, parseValue } from '../syntax/value-text.ts';

const locator = refined(itemArgument('The locator.'), requireLocator);
const orderOf = (context: CommandContext, { id }: Item): number =>
  rotationOrderOf(read<string>(context, id, 'rotOrder'));

function moveTo(context: CommandContext, item: Item, world: readonly number[], only: string): void {
  if (!place(context, item.id, world, 'be set', { keys: true, only }))
    throw new InputError('what it lies in is scaled to nothing');
  if (WORLD_INPUTS.some((path) => item.links.has(path)))
    context.warn(`${quote(item.name)} is constrained, which acts on top of what is set`);
}

defineCommand({
  name: 'item.worldPosition',
  label: 'Set the world position',
  category: 'Rigging',
  help: "Sets a locator's `pos` so that its origin is at a place in the world. A keyed channel gets a key.",
  example: 'item.worldPosition {1 2 0} item:{ball}',
  args: { position: vectorArgument('Three distances, or ?.', 'distance'), item: locator },
  run({ position, item }, context) {
    const wanted = parseValue(
      position,
      requirePort(item, 'pos'),
      context.store.settings.fps,
    ) as number[];
    moveTo(
      context,
      item,
      known(matrixFromAxes(axesOf(read(context, item.id, 'freeMatrix')), wanted)),
      'pos',
    );
  },
  queries: {
    position: ({ item }, context) => translationOf(read(context, item.id, 'worldMatrix')),
  },
});

defineCommand({
  name: 'item.worldRotation',
  label: 'Set the world rotation',
  category: 'Rigging',
  help: 'Sets a locator so that it has a rotation in the world, and keeps its place and size there.',
  example: 'item.worldRotation {0 90 0} item:{ball}',
  args: {
    rotation: vectorArgument('Degrees about X, Y and Z, in its own rotation order; or ?.', 'angle'),
    item: locator,
  },
  run({ rotation: text, item }, context) {
    const angles = parseValue(
      text,
      requirePort(item, 'rot'),
      context.store.settings.fps,
    ) as number[];
    const rotation = quaternionFromEuler(angles, orderOf(context, item));
    moveTo(
      context,
      item,
      known(composeMatrix({ ...decomposeMatrix(read(context, item.id, 'freeMatrix')), rotation })),
      '',
    );
  },
  queries: {
    rotation({ item }, context) {
      const { rotation } = decomposeMatrix(read(context, item.id, 'worldMatrix'));
      return inCommandUnits(
        requirePort(item, 'rot'),
        eulerFromQuaternion(rotation, orderOf(context, item)),
      );
    },
  },
});

function addTransform(
  context: CommandContext,
  { id, assembly }: Item,
  path: string,
  name: string,
  index: number,
): string {
  const { store, composed } = context;
  const extra = createItem(store, 'matrixFromParts', name, {
    assembly: openLevel(store, assembly),
  });
  const stack = composed().find(id).links.get(path) ?? [];
  setLinks(
    context,
    id,
    path,
    stack.toSpliced(index < 0 ? stack.length : index, 0, { item: extra, channel: 'output' }),
  );
  return extra;
}

defineCommand({
  name: 'transform.add',
  label: 'Add a transform',
  category: 'Rigging',
  menu: [
    { path: 'Rig/Transform', label: 'Add a transform before', values: { where: 'pre' } },
    { path: 'Rig/Transform', label: 'Add a transform after', values: { where: 'post' } },
  ],
  help: "Adds a node with a `pos`, `rot`, `scl` and `shear` of its own to a locator's stack.",
  example: 'transform.add post item:{ball} name:lift',
  args: {
    where: argument.choice("Whether it acts before or after the locator's own transform.", [
      'pre',
      'post',
    ]),
    item: locator,
    name: argument.optional(argument.text('Its name.')),
    position: argument.optional(
      argument.number('Its place on that side, from 0; −1 is last.', 'float'),
    ),
  },
  run({ where, item, name, position = -1 }, context) {
    context.selection.ids = [
      addTransform(context, item, `${where}Transforms`, name || `${item.id} ${where}`, position),
    ];
  },
});

type Values = Record<string, readonly number[]>;

interface Zeroing {
  /** The other channels that it reads. */
  readonly given: readonly string[];
  /** The side of the stack that gains a node, and that node's name and place. */
  readonly stack?: { readonly path: string; readonly name: string; readonly index: number };
  /** What the item gets, and what the node does. */
  split(get: Reader): { own: Values; node?: Values };
}

const ZEROINGS: Record<'pos' | 'rot' | 'scl', Zeroing> = {
  pos: {
    given: [],
    stack: { path: 'postTransforms', name: 'zero', index: 0 },
    split: (get) => ({ own: { pos: [0, 0, 0] }, node: { pos: get('pos') } }),
  },
  rot: {
    given: ['orient', 'rotOrder'],
    split(get) {
      const order = rotationOrderOf(get<string>('rotOrder'));
      const turn = quaternionFromEuler(get('rot'), order);
      return { own: { rot: [0, 0, 0], orient: known(multiplyQuaternions(get('orient'), turn)) } };
    },
  },
  scl: {
    given: ['pivot'],
    stack: { path: 'preTransforms', name: 'zero scale', index: -1 },
    split(get) {
      const scl = get('scl');
      const pos = get('pivot').map((x, axis) => x * (1 - scl[axis]) + 0);
      return { own: { scl: [1, 1, 1] }, node: { pos, scl } };
    },
  },
};

/** The scene's constants and the rest pose are both zeroed, each into its own layer. */
function zero(context: CommandContext, id: string, path: keyof typeof ZEROINGS): void {
  const { store, composed, warn } = context;
  const { given, stack, split } = ZEROINGS[path];
  const item = composed().find(id);
  if (read(context, id, path).every((x) => x === Number(path === 'scl'))) return;
  const layered = viewsOf(store, layersOf(store)).map((view) => view.item(id) as Item);
  const driven = layered
    .flatMap(({ keys, links }) => [...keys.keys(), ...links.keys()])
    .find((other) => [path, ...given].includes(wholeOf(other)));
  if (driven) {
    const address = formatAddress({ item: id, channel: driven });
    return warn(`${address} is keyed or linked, so ${path} is not zeroed`);
  }
  const results = layered.map((own) =>
    split(<T>(name: string) => constantOf(own, requirePort(own, name)) as T),
  );
  const changed = Object.keys(results[0].own);
  const [reader] = readersOf(composed(), id, changed);
  if (reader)
    return warn(`${quote(item.name)} drives ${formatAddress(reader)}, so ${path} is not zeroed`);

  const written = stack ? [...changed, stack.path] : changed;
  rewriteChannels(
    context,
    [id],
    { written, given, changed: () => changed },
    (_, { layers, after }) => {
      const assign = (owner: string, side: 'own' | 'node'): void => {
        for (const name of Object.keys(results[0][side] ?? {})) {
          const target = targetOf(context, owner, name);
          assignChannel(context, target, layers, (layer, part) => ({
            leaf: leavesAt(after[layer], addressOf(target))[part],
            driver: { kind: 'constant', value: (results[layer][side] as Values)[name][part] },
          }));
        }
      };
      if (stack)
        assign(addTransform(context, item, stack.path, `${id} ${stack.name}`, stack.index), 'node');
      assign(id, 'own');
    },
  );
}

defineCommand({
  name: 'transform.zero',
  label: 'Zero',
  category: 'Rigging',
  menu: [{ path: 'Rig/Transform' }],
  help: 'Brings position and rotation to 0 and scale to 1 without moving anything: they go to the stack and to `orient`.',
  example: 'transform.zero items:{ball} part:rot',
  args: {
    items: locatorsArgument,
    part: argument.optional(argument.choice('Left out, it is all three.', ['pos', 'rot', 'scl'])),
  },
  run({ items, part }, context) {
    for (const { id } of items)
      for (const path of part ? [part] : (['pos', 'rot', 'scl'] as const)) zero(context, id, path);
  },
});
