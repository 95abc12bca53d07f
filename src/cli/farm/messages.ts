// What passes between a job and its workers. It is only data, and each side checks what it gets.

import * as v from 'valibot';
import { InputError } from '../../core/errors.ts';
import { SUBJECTS } from '../../render/request.ts';
import { BAKEABLE } from '../../render/outputs.ts';

export const SCENE_FILE = 'scene.rigwire.json';

/** Why a worker has passed over a shot. */
export const ABANDONED = 'no job waits for this shot';

const hash = v.pipe(v.string(), v.regex(/^[\da-f]{64}$/));
const number = v.pipe(v.number(), v.finite());
const point = v.pipe(v.array(number), v.length(3));

const SHOT = v.object({
  time: number,
  frame: v.optional(number),
  actions: v.array(v.string()),
  isSetup: v.optional(v.literal(true)),
  pass: v.optional(v.string()),
  eye: v.optional(v.picklist(['left', 'right'])),
  camera: v.optional(v.string()),
  view: v.optional(v.object({ position: point, target: point })),
  turn: v.optional(v.object({ subject: v.picklist(SUBJECTS), center: point, step: number })),
  bake: v.optional(v.object({ mesh: v.string(), output: v.picklist(BAKEABLE) })),
});

export const REQUEST = v.object({
  version: v.string(),
  scene: hash,
  assets: v.array(v.tuple([v.string(), hash])),
  /** The node types that are placeholders for the job too. */
  missing: v.array(v.string()),
  /** Those whose code the scene uses. */
  plugins: v.array(v.object({ name: v.string(), digest: v.string() })),
  /** The render node. */
  item: v.string(),
  shot: SHOT,
  format: v.picklist(['.png', '.exr']),
  stamp: v.pipe(v.string(), v.hexadecimal()),
  /** The shot's own folder, and the simulated frames in it. */
  folder: hash,
  frames: v.array(hash),
});

export const ANSWER = v.object({
  /** The main file, and then those of the outputs. A worker names none. */
  files: v.array(hash),
  warnings: v.array(v.string()),
  /** `steps` is how many it had to simulate itself. */
  report: v.object({
    seconds: number,
    samples: number,
    rays: number,
    triangles: number,
    instances: number,
    threads: number,
    steps: number,
    worker: v.string(),
  }),
});

export type Request = v.InferOutput<typeof REQUEST>;
export type Answer = v.InferOutput<typeof ANSWER>;

export function checked<Schema extends v.GenericSchema>(
  schema: Schema,
  data: unknown,
  name: string,
): v.InferOutput<Schema> {
  const { success, output, issues } = v.safeParse(schema, data);
  if (success) return output;
  throw new InputError(
    `${name} is not one of Rigwire's: ${v.getDotPath(issues[0]) ?? 'the whole'}: ${issues[0].message}`,
  );
}
