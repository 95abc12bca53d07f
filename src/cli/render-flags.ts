// The flags of `rigwire render` and `rigwire worker`.

import { InvalidArgumentError, Option } from 'commander';
import { parseRegion } from '../commands/arguments.ts';
import { messageOf } from '../core/errors.ts';
import { SUBJECTS } from '../render/request.ts';
import { BAKEABLE } from '../render/outputs.ts';
import { MAX_SAMPLES, parseOutputs, parseSize } from '../render/settings.ts';
import { parseNumber } from './eval.ts';

function flag<T>(usage: string, help: string, parse: (text: string, earlier?: T) => T): Option {
  return new Option(usage, help).argParser<T>((text, earlier) => {
    try {
      return parse(text, earlier);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  });
}

const upTo =
  (most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most) return Number(text);
    throw new Error(`Expected a number from 1 to ${most}.`);
  };

function parseQueue(text: string): string {
  if (/^[\w-]{1,64}$/.test(text)) return text;
  throw new Error('Expected letters, digits and dashes.');
}

/** It is checked later, because a refusal from here would repeat the password. */
export const redisFlag = (): Option =>
  new Option('--redis <url>', "the farm's Redis, as redis://host:6379");
export const QUEUE = flag('--queue <name>', 'which of its queues', parseQueue).default('render');
export const LEASE = flag(
  '--lease <seconds>',
  'how long it may be silent before its frame goes to another',
  upTo(86400),
).default(30);

export const RENDER_FLAGS = [
  flag('--size <width>x<height>', 'in pixels', parseSize),
  flag('--samples <number>', 'paths for each pixel', upTo(MAX_SAMPLES)),
  flag('--frame <number>', 'one frame; by default, the start of the range', parseNumber).conflicts(
    'frames',
  ),
  flag('--time <seconds>', 'the same, as a time', parseNumber).conflicts(['frames', 'frame']),
  new Option('--camera <item>', 'the camera'),
  flag('--region <left,top,right,bottom>', 'a part of the picture, from 0 to 1', parseRegion),
  flag('--outputs <name,…>', 'outputs beside the colour and alpha, or all', (text) =>
    parseOutputs(text).join(' '),
  ),
  flag(
    '--pass <action>',
    'an action that gets pictures of its own; give it once for each',
    (text, earlier: string[] = []) => [...earlier, text],
  ),
  new Option('--stereo', 'a picture for each eye'),
  new Option('--turntable <subject>', 'one turn of the camera or the geometry').choices(SUBJECTS),
  flag('--turn-frames <number>', 'how many frames the turn takes', upTo(100_000)),
  new Option('--bake <mesh>', "a texture over that mesh's UVs").conflicts([
    'turntable',
    'stereo',
    'region',
    'outputs',
    'pass',
    'camera',
  ]),
  new Option('--effect <output>', 'what is baked; by default, occlusion').choices(BAKEABLE),
  new Option('--settings <item>', 'the render node; by default, the first'),
  new Option('--force', 'render even the frames that are finished'),
  redisFlag(),
  QUEUE,
];
