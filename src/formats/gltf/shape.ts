// The types of the fields of glTF that are read. The library trusts them, and fails far from the cause.

import * as v from 'valibot';
import { InputError } from '../../core/errors.ts';
import { describeIssue } from '../../document/read.ts';
import { SLOTS } from './slots.ts';

const { array, boolean, number, picklist, string } = v;
const whole = v.pipe(number(), v.integer('expected a whole number'), v.minValue(0));
const numbers = (length: number): v.GenericSchema =>
  v.pipe(array(number()), v.length(length, `expected ${length} numbers`));
const indexes = v.record(string(), whole);

/** Makes fields optional and nullable, since some exporters write null. */
const mayLack = (entries: v.ObjectEntries): v.ObjectEntries =>
  Object.fromEntries(Object.entries(entries).map(([name, schema]) => [name, v.nullish(schema)]));

const extensions = (known: v.ObjectEntries): v.GenericSchema => v.looseObject(mayLack(known));

const object = (optional: v.ObjectEntries, required: v.ObjectEntries = {}): v.GenericSchema =>
  v.looseObject({
    ...mayLack({ name: string(), extensions: extensions({}), ...optional }),
    ...required,
  });

const list = (optional: v.ObjectEntries, required?: v.ObjectEntries): v.GenericSchema =>
  array(object(optional, required));

const componentType = picklist([5120, 5121, 5122, 5123, 5125, 5126]);
const transform = object({
  offset: numbers(2),
  scale: numbers(2),
  rotation: number(),
  texCoord: whole,
});
const texture = object(
  { texCoord: whole, extensions: extensions({ KHR_texture_transform: transform }) },
  { index: whole },
);
const materialExtension = object(
  Object.fromEntries(
    [...SLOTS.map(({ name }) => name), 'clearcoatNormal'].map((name) => [
      `${name}Texture`,
      texture,
    ]),
  ),
);
const lights = list(
  { color: numbers(3), spot: object({}) },
  { type: picklist(['directional', 'point', 'spot']) },
);

const file = object({
  extensionsUsed: array(string()),
  extensionsRequired: array(string()),
  extensions: extensions({ KHR_lights_punctual: object({ lights }) }),
  scene: whole,
  scenes: list({ nodes: array(whole) }),
  nodes: list({
    extensions: extensions({
      KHR_lights_punctual: object({}, { light: whole }),
      EXT_mesh_gpu_instancing: object({ attributes: indexes }),
    }),
    children: array(whole),
    mesh: whole,
    skin: whole,
    camera: whole,
    matrix: numbers(16),
    translation: numbers(3),
    rotation: numbers(4),
    scale: numbers(3),
    weights: array(number()),
  }),
  buffers: list({ uri: string() }, { byteLength: whole }),
  bufferViews: list({ byteOffset: whole, byteStride: whole }, { buffer: whole, byteLength: whole }),
  accessors: list(
    {
      bufferView: whole,
      byteOffset: whole,
      normalized: boolean(),
      sparse: object(
        {},
        {
          count: whole,
          indices: object({ byteOffset: whole }, { bufferView: whole, componentType }),
          values: object({ byteOffset: whole }, { bufferView: whole }),
        },
      ),
    },
    {
      count: whole,
      componentType,
      type: picklist(['SCALAR', 'VEC2', 'VEC3', 'VEC4', 'MAT2', 'MAT3', 'MAT4']),
    },
  ),
  meshes: list({
    weights: array(number()),
    primitives: list({
      attributes: indexes,
      targets: array(indexes),
      indices: whole,
      material: whole,
      mode: whole,
    }),
  }),
  skins: list({ inverseBindMatrices: whole, skeleton: whole }, { joints: array(whole) }),
  cameras: array(
    v.variant('type', [
      v.looseObject({ type: v.literal('perspective'), perspective: object({}) }),
      v.looseObject({ type: v.literal('orthographic'), orthographic: object({}) }),
    ]),
  ),
  images: list({ uri: string(), mimeType: string(), bufferView: whole }),
  samplers: list({}),
  textures: list({
    source: whole,
    sampler: whole,
    extensions: extensions({ EXT_texture_webp: object({}, { source: whole }) }),
  }),
  materials: list({
    extensions: v.record(string(), v.nullish(materialExtension)),
    alphaMode: string(),
    emissiveFactor: numbers(3),
    normalTexture: texture,
    occlusionTexture: texture,
    emissiveTexture: texture,
    pbrMetallicRoughness: object({
      baseColorFactor: numbers(4),
      baseColorTexture: texture,
      metallicRoughnessTexture: texture,
    }),
  }),
  animations: list({
    samplers: list({ interpolation: string() }, { input: whole, output: whole }),
    channels: list({}, { sampler: whole, target: object({ node: whole }, { path: string() }) }),
  }),
});

/** Checks the types of a file's fields, and deletes those that are null. */
export function checkShape(json: object): void {
  const result = v.safeParse(file, json, { abortEarly: true });
  if (!result.success) throw new InputError(describeIssue(result.issues[0]));
  dropNulls(json);
}

function dropNulls(value: object): void {
  for (const [key, entry] of Object.entries(value)) {
    if (entry === null && !Array.isArray(value)) delete (value as Record<string, unknown>)[key];
    else if (entry && typeof entry === 'object' && key !== 'extras') dropNulls(entry);
  }
}
