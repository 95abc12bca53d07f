// Turning what is driven into keys.

import { InputError, quote } from '../../document/errors.ts';
import type { Key, Value } from '../../document/types.ts';
import { requirePort } from '../../kit/registry.ts';
import { sameValue } from '../../kit/values.ts';
import type { PlacedItem } from '../../plan/graph.ts';
import { argument, channelArgument, locatorsArgument } from '../arguments.ts';
import type { Target } from '../target.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { setConstant, setLinks, targetOf } from '../editing.ts';
import { poseFor, unwound, type Reader } from '../placing.ts';
import { requireKeyPorts, trackOf, writeTrack } from '../tracks.ts';
import { actionArgument } from './actions.ts';

const MAX_KEYS = 200_000;
export const WORLD_INPUTS = ['constraint', 'wposMatrix', 'wrotMatrix', 'wsclMatrix'];

const span = {
  start: argument.optional(argument.number("Left out, it is the scene's.", 'time')),
  end: argument.optional(argument.number("Left out, it is the scene's.", 'time')),
  rate: argument.optional(argument.number('Keys a second. Left out, it is the frame rate.')),
  action: actionArgument,
};

/** What `sample` gives at each time, from an evaluator of its own. */
function sampled<T>(
  { store, evaluation }: CommandContext,
  given: { start?: number; end?: number; rate?: number },
  sample: (readerOf: (id: string) => Reader, time: number) => T,
): [time: number, value: T][] {
  const {
    start = store.settings.start,
    end = store.settings.end,
    rate = store.settings.fps,
  } = given;
  if (end < start || rate <= 0)
    throw new InputError('it needs an end at or after its start, and a rate above 0');
  const count = Math.ceil((end - start) * rate - 1e-6) + 1;
  if (count > MAX_KEYS)
    throw new InputError(`it would take ${count} keys, and the limit is ${MAX_KEYS}`);
  const evaluator = evaluation.fork();
  const readerOf = (id: string): Reader => {
    const placed = evaluator.plan.items.get(id) as PlacedItem;
    return <V>(path: string) => evaluator.read(placed, requirePort(placed.item, path)) as V;
  };
  return Array.from({ length: count }, (_, at) => {
    const time = at === count - 1 ? end : start + at / rate;
    evaluator.setTime(time);
    return [time, sample(readerOf, time)];
  });
}

/** Of a run of equal values, only the first and the last are needed. */
function writeKeys(
  context: CommandContext,
  target: Target,
  samples: [number, Value][],
  action: Target['item'] | undefined,
): void {
  const isInRun = (at: number): boolean =>
    [at - 1, at + 1].every((other) => sameValue(samples[other]?.[1], samples[at][1]));
  const keys = samples.flatMap(([time, value], at): Key[] =>
    isInRun(at) ? [] : [{ time, value, interpolation: 'linear' }],
  );
  const track = trackOf(context, targetOf(context, target.item.id, target.port.path), action, true);
  writeTrack(context, track, keys, { before: 'constant', after: 'constant' });
  context.store.edit(target.item.id, (draft) => draft.edits?.delete(target.port.path));
}

function unlink(context: CommandContext, id: string, paths: readonly string[]): void {
  for (const path of paths)
    if (context.composed().find(id).links.has(path)) setLinks(context, id, path, []);
}

defineCommand({
  name: 'channel.bake',
  label: 'Bake a channel',
  category: 'Animation',
  help: 'Replaces what drives a channel with keys that give the same values on each frame.',
  example: 'channel.bake {ball:pos.Y} start:0 end:1',
  args: {
    channel: channelArgument('The channel, or a component that is not linked with the others.'),
    ...span,
  },
  run({ channel: { item, port }, action, ...given }, context) {
    const ports = requireKeyPorts(port);
    if (port.spec.keyedBy) throw new InputError("a relationship's keys do not lie along time");
    if (port !== port.whole && ports[0] === port && item.links.has(port.whole.path)) {
      throw new InputError(`all of ${port.whole.path} is linked, so bake all of it`);
    }
    const samples = sampled(context, given, (readerOf) =>
      ports.map(({ path }) => readerOf(item.id)<Value>(path)),
    );
    unlink(
      context,
      item.id,
      [port, ...ports, ...ports.flatMap(({ leaves }) => leaves)].map(({ path }) => path),
    );
    ports.forEach((keyed, at) =>
      writeKeys(
        context,
        { item, port: keyed },
        samples.map(([time, values]) => [time, values[at]]),
        action,
      ),
    );
  },
});

defineCommand({
  name: 'item.bake',
  label: 'Bake to keys',
  category: 'Animation',
  menu: [{ path: 'Rig/Transform' }],
  help: 'Replaces the constraints, overrides and links that place locators with keys of their own transforms.',
  example: 'item.bake items:{ball} start:0 end:1',
  args: { items: locatorsArgument, ...span },
  run({ items, action, ...given }, context) {
    const last = items.map(() => [0, 0, 0]);
    const samples = sampled(context, given, (readerOf, time) =>
      items.map(({ id, name }, at) => {
        const get = readerOf(id);
        const pose = poseFor(get, get('worldMatrix'));
        if (!pose)
          throw new InputError(
            `${quote(name)} lies in something that is scaled to nothing at ${time} s`,
          );
        last[at] = unwound(pose.rot, last[at], get<string>('rotOrder'));
        return { ...pose, rot: last[at] };
      }),
    );
    items.forEach((item, at) => {
      unlink(context, item.id, WORLD_INPUTS);
      for (const path of ['pos', 'rot', 'shear', 'scl'] as const) {
        const { leaves } = requirePort(item, path);
        unlink(context, item.id, [path, ...leaves.map((leaf) => leaf.path)]);
        leaves.forEach((port, part) => {
          const values = samples.map(([time, poses]): [number, number] => [
            time,
            poses[at][path][part] + 0,
          ]);
          const isStill = values.every(([, value]) => Math.abs(value - values[0][1]) < 1e-12);
          if (!isStill || item.keys.has(port.path))
            writeKeys(context, { item, port }, values, action);
          else setConstant(context, item.id, port, Number(values[0][1].toFixed(12)) + 0);
        });
      }
    });
  },
});
