// Turning what is driven into keys. A wire is the same in every layer, so every layer is baked: the
// scene, the rest pose, and each action under which the result differs.

import { isSame } from '../../graph/compose/composition.ts';
import { InputError, quote } from '../../core/errors.ts';
import type { Address, Item, Value } from '../../document/types.ts';
import { keyPorts, type Port } from '../../kit/ports.ts';
import { argument, channelArgument, locatorsArgument } from '../arguments.ts';
import { asItIs, assignChannel } from '../compare/assigning.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { driverOf, leavesAt, upstreamLeaves, type Driver, type Leaf } from '../compare/drivers.ts';
import { setLinks, targetOf } from '../edit/editing.ts';
import { POSE, rewriteChannels, WORLD_INPUTS, type ChannelRewrite } from '../compare/rewriting.ts';
import type { Comparison } from '../compare/comparison.ts';
import { layersOf, viewsOf, type LayerView } from '../compare/layer-views.ts';
import { warnOfAll } from '../../core/listing.ts';
import { poseFor, unwound, type Reader } from '../rigging/placing.ts';
import {
  documentFor,
  keysThrough,
  sampled,
  timesIn,
  wholeRange,
  type TimeRange,
} from '../compare/sampling.ts';
import { requireKeyPorts } from '../edit/tracks.ts';
import { actionArgument } from './actions.ts';

const rangeArguments = {
  start: argument.optional(
    argument.number("Left out, it is the scene's, or the first key if that is earlier.", 'time'),
  ),
  end: argument.optional(
    argument.number("Left out, it is the scene's, or the last key if that is later.", 'time'),
  ),
  rate: argument.optional(argument.number('Keys a second. Left out, it is the frame rate.')),
  action: {
    ...actionArgument,
    help: 'The action that gets what is playing now. Left out, it is the one that plays, or else the scene.',
  },
};

/** What was sampled in one layer. Layers that give the same share one. */
interface LayerSamples<T> {
  readonly times: readonly number[];
  readonly samples: readonly T[];
}

/**
 * Samples some channels in each layer. What is playing goes to the action that is given, over the
 * span that is given. The other layers get their own, over all of their time.
 */
function sampleLayers<T>(
  context: CommandContext,
  channels: readonly Address[],
  { action, ...given }: Partial<TimeRange> & { action?: Item },
  sampler: () => (readerOf: (id: string) => Reader, time: number) => T,
): { byLayer: LayerSamples<T>[]; home: number } {
  const { store, evaluation, warn } = context;
  if (evaluation.isSetup)
    throw new InputError('setup mode has no keys; leave it with action.setup 0');
  const views = viewsOf(store, layersOf(store));
  const shown = views[views.length - 1];
  const homeId = action?.id ?? shown.layer.actions.at(-1);
  const home = views.findIndex(({ layer }) => layer.actions[0] === homeId);
  const ids = channels.map(({ item }) => item);
  const sampleIn = (view: LayerView, own: Partial<TimeRange> = {}): LayerSamples<T> => {
    const document = documentFor(
      store,
      view,
      ids.map((id) => view.item(id) as Item),
    );
    const whole = wholeRange(store, view.layer, document);
    const { start = whole.start, end = whole.end, rate = given.rate ?? whole.rate } = own;
    const times = timesIn({ start, end, rate });
    return { times, samples: sampled(evaluation.fork(document), times, sampler()) };
  };
  const upstreamIn = (view: LayerView): Generator<Leaf> =>
    upstreamLeaves(channels.flatMap((address) => leavesAt(view, address)));
  const dataOf = (leaf: Leaf): unknown => {
    const driver = driverOf(leaf);
    return driver.kind === 'links' ? driver.sources : driver;
  };
  const playAlike = (first: LayerView, second: LayerView): boolean => {
    const others = upstreamIn(second);
    for (const leaf of upstreamIn(first)) {
      const other = others.next();
      if (other.done || !isSame(dataOf(leaf), dataOf(other.value))) return false;
    }
    return others.next().done === true;
  };

  const playing = sampleIn(shown, given);
  const scene = home === 0 ? playing : sampleIn(views[0]);
  const byLayer = views.map((view, at) => {
    if (at === home) return playing;
    const isOwn = view.layer.isSetup || !playAlike(view, views[0]);
    return view !== shown && isOwn ? sampleIn(view) : scene;
  });
  if (!playAlike(views[home], shown)) {
    const owner =
      homeId === undefined ? 'the scene' : `the action ${quote(store.find(homeId).name)}`;
    warn(
      `${owner} gets all that is playing now, with what other actions and unkeyed edits add to it`,
    );
  }
  // What is shown has no keys of its own: it is the last of the active actions that has some.
  const seen = views.findLastIndex(
    ({ layer }, at) =>
      layer.kind === 'action' &&
      shown.layer.actions.includes(layer.actions[0]) &&
      byLayer[at] !== scene,
  );
  return { byLayer: byLayer.with(-1, byLayer[seen] ?? scene), home };
}

function rewrite(
  context: CommandContext,
  ids: readonly string[],
  channels: ChannelRewrite,
  edit: (id: string, comparison: Comparison) => void,
): void {
  const { store, warn } = context;
  const { apart, readers } = rewriteChannels(context, ids, channels, edit);
  warnOfAll(
    warn,
    'these instances have something of their own, so they are not baked, and are driven as before:',
    apart.map((id) => quote(store.find(id).name)),
  );
  warnOfAll(warn, 'a position, rotation or scale has changed that drives', readers);
}

defineCommand({
  name: 'channel.bake',
  label: 'Bake a channel',
  category: 'Animation',
  help: 'Replaces what drives a channel with keys that give the same values on each frame, in every action.',
  example: 'channel.bake {ball:pos.Y} start:0 end:1',
  args: {
    channel: channelArgument('The channel, or a component that is not linked with the others.'),
    ...rangeArguments,
  },
  run({ channel: { item, port }, ...given }, context) {
    const ports = requireKeyPorts(port);
    const { whole } = port;
    if (port.spec.keyedBy) throw new InputError("a relationship's keys do not lie along time");
    if (port !== whole && ports[0] === port && item.links.has(whole.path)) {
      throw new InputError(`all of ${whole.path} is linked, so bake all of it`);
    }
    const { byLayer, home } = sampleLayers(
      context,
      ports.map(({ path }) => ({ item: item.id, channel: path })),
      given,
      () => (readerOf) => ports.map(({ path }) => readerOf(item.id)<Value>(path)),
    );
    rewrite(context, [item.id], { written: [whole.path] }, (id, { layers, before }) => {
      const leavesIn = before.map((view) => leavesAt(view, { item: id, channel: whole.path }));
      const isFed = (keyed: Port): boolean =>
        leavesIn.some((leaves) =>
          keyed.leaves.some(({ index }) =>
            ['links', 'follows'].includes(driverOf(leaves[index - whole.index]).kind),
          ),
        );
      assignChannel(context, { item, port: whole }, layers, (layer, part) => {
        const leaf = leavesIn[layer][part];
        const at = ports.findIndex(({ path }) => path === keyPorts(leaf.port)[0].path);
        // Keys are sampled again only where they are asked to be.
        if (at < 0 || (byLayer[layer] !== byLayer[home] && !isFed(ports[at]))) return asItIs(leaf);
        const { times, samples } = byLayer[layer];
        const values = samples.map((sample) => sample[at]);
        if (!layers[layer].isSetup)
          return { leaf, driver: { kind: 'keys', keys: keysThrough(times, values) } };
        const value = Array.isArray(values[0]) ? values[0][part] : values[0];
        return { leaf, driver: { kind: 'constant', value } };
      });
    });
  },
});

/** What a locator's pose is worked out from, besides its own. */
const AROUND = [
  ...['rotOrder', 'orient', 'pivot', 'preTransforms', 'postTransforms'],
  ...['parentMatrix', 'inheritPos', 'inheritRot', 'inheritScl'],
];

defineCommand({
  name: 'item.bake',
  label: 'Bake to keys',
  category: 'Animation',
  menu: [{ path: 'Rig/Transform' }],
  help: 'Replaces the constraints, overrides and links that place locators with keys of their own transforms, in every action.',
  example: 'item.bake items:{ball} start:0 end:1',
  args: { items: locatorsArgument, ...rangeArguments },
  run({ items, ...given }, context) {
    const ids = items.map(({ id }) => id);
    const placing = ids.flatMap((item) =>
      ['worldMatrix', 'freeMatrix'].map((channel) => ({ item, channel })),
    );
    // By item: the channels whose own values are not the baked ones.
    const altered = new Map(ids.map((id) => [id, new Set<string>()]));
    const { byLayer } = sampleLayers(context, placing, given, () => {
      const last = items.map(() => [0, 0, 0]);
      return (readerOf, time) =>
        items.map(({ id, name }, at) => {
          const get = readerOf(id);
          const pose = poseFor(get, get('worldMatrix'));
          if (!pose)
            throw new InputError(
              `${quote(name)} lies in something that is scaled to nothing at ${time} s`,
            );
          last[at] = unwound(pose.rot, last[at], get<string>('rotOrder'));
          pose.rot = last[at];
          for (const path of POSE)
            if (get(path).some((x, part) => Math.abs(x - pose[path][part]) > 1e-9))
              altered.get(id)?.add(path).add('localMatrix').add('freeMatrix');
          return pose;
        });
    });
    const channels = {
      written: [...POSE, ...WORLD_INPUTS],
      given: AROUND,
      changed: (id: string) => [...(altered.get(id) ?? [])],
    };
    rewrite(context, ids, channels, (id, { layers, before }) => {
      const at = ids.indexOf(id);
      for (const path of WORLD_INPUTS)
        if (context.composed().find(id).links.has(path)) setLinks(context, id, path, []);
      for (const path of POSE) {
        const leavesIn = before.map((view) => leavesAt(view, { item: id, channel: path }));
        assignChannel(context, targetOf(context, id, path), layers, (layer, part) => {
          const { times, samples } = byLayer[layer];
          const values = samples.map((poses) => poses[at][path][part] + 0);
          const isStill = values.every((value) => Math.abs(value - values[0]) < 1e-12);
          const driver: Driver = isStill
            ? { kind: 'constant', value: Number(values[0].toFixed(12)) + 0 }
            : { kind: 'keys', keys: keysThrough(times, values) };
          return { leaf: leavesIn[layer][part], driver };
        });
      }
    });
  },
});
