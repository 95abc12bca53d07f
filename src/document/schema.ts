// The shape of a scene file. It checks what is opened, and the published JSON Schema comes from it.

import * as v from 'valibot';
import { isKeyframes, type Keyframes } from './keyframes.ts';
import { ENDS, INTERPOLATIONS } from './types.ts';

export const FORMAT_VERSION = 2;
export const MAX_FPS = 1000;

type Dictionary = <T extends v.GenericSchema>(
  entry: T,
) => v.GenericSchema<Record<string, v.InferInput<T>>, Map<string, v.InferOutput<T>>>;

// Valibot's own records leave out names such as `constructor`, which a user's channel may have.
const asMap = ((entry) =>
  v.pipe(
    v.custom<object>(
      (input) => typeof input === 'object' && input !== null && !Array.isArray(input),
      'expected an object',
    ),
    v.transform((input) => new Map(Object.entries(input))),
    v.map(v.string(), entry),
  )) as Dictionary;

const number = v.pipe(v.number(), v.finite('expected a finite number'));
const name = v.pipe(v.string(), v.minLength(1, 'expected some text'));
const place = v.strictTuple([number, number]);
const slope = v.union([number, v.array(number), v.literal('linear')]);
const weight = v.pipe(number, v.minValue(0), v.maxValue(1));
const value = v.union([number, v.boolean(), v.string(), v.array(number)]);

export const key = v.strictObject({
  time: number,
  value,
  interpolation: v.optional(v.picklist(INTERPOLATIONS)),
  in: v.optional(slope),
  out: v.optional(slope),
  inWeight: v.optional(weight),
  outWeight: v.optional(weight),
  broken: v.optional(v.boolean()),
  before: v.optional(v.picklist(ENDS)),
  after: v.optional(v.picklist(ENDS)),
});

const keyList = v.array(key);
const index = v.pipe(number, v.integer('expected a whole number'), v.minValue(0));
/** A long curve, by its place in a `.keys` file. */
const keyReference = v.strictObject({ file: name, curve: index, count: index });
/** A reader of another format may give keys that are packed already. */
const packedKeys = v.custom<Keyframes>(isKeyframes);

const userChannel = v.strictObject({
  name,
  type: name,
  options: v.optional(v.array(name)),
  unit: v.optional(name),
  label: v.optional(name),
  min: v.optional(number),
  max: v.optional(number),
  output: v.optional(v.boolean()),
});
const source = v.pipe(v.string(), v.regex(/^[\s\S]+:[^:]+$/, 'expected item:channel'));

// A union would not say which field of which key is at fault.
const anyCurve = v.lazy((input) =>
  isKeyframes(input)
    ? packedKeys
    : (input as KeyReference | null)?.file === undefined
      ? keyList
      : keyReference,
);

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the types are inferred from it
function sceneSchema(dictionary: Dictionary, curve: typeof anyCurve) {
  const item = v.strictObject({
    id: name,
    type: name,
    name: v.optional(name),
    parent: v.optional(name),
    assembly: v.optional(name),
    source: v.optional(name),
    origin: v.optional(name),
    position: v.optional(place),
    workspaces: v.optional(dictionary(place)),
    routes: v.optional(dictionary(v.array(place))),
    bypassed: v.optional(v.boolean()),
    tags: v.optional(dictionary(v.string())),
    controls: v.optional(
      dictionary(
        v.strictObject({
          label: v.optional(name),
          min: v.optional(number),
          max: v.optional(number),
        }),
      ),
    ),
    packages: v.optional(v.array(name)),
    channels: v.optional(v.array(userChannel)),
    setup: v.optional(dictionary(v.unknown())),
    values: v.optional(dictionary(v.unknown())),
    keys: v.optional(dictionary(curve)),
    actions: v.optional(dictionary(dictionary(curve))),
    edits: v.optional(dictionary(value)),
    links: v.optional(dictionary(v.array(source))),
  });
  return v.strictObject({
    $schema: v.optional(v.string()),
    format: v.literal('rigwire'),
    version: v.literal(FORMAT_VERSION),
    start: v.optional(number),
    end: v.optional(number),
    fps: v.optional(v.pipe(number, v.gtValue(0), v.maxValue(MAX_FPS))),
    items: v.optional(v.array(item)),
    embedded: v.optional(dictionary(v.string())),
  });
}

export const sceneFile = sceneSchema(asMap, anyCurve);

/** The same schema with plain records, which is what JSON Schema can express. */
export function publishedSchema(): v.GenericSchema {
  return sceneSchema(
    ((entry: v.GenericSchema) => v.record(v.string(), entry)) as unknown as Dictionary,
    v.union([keyList, keyReference]) as unknown as typeof anyCurve,
  );
}

/** A scene as it stands in a `.rigwire.json` file. */
export type SceneFile = v.InferInput<typeof sceneFile>;
export type KeyReference = v.InferOutput<typeof keyReference>;
export type ItemFile = NonNullable<SceneFile['items']>[number];
export type CheckedItem = NonNullable<v.InferOutput<typeof sceneFile>['items']>[number];
