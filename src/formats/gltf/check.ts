// Checks that a glTF file's indexes point at something and that its data lies within its buffers.

import { Accessor, type GLTF } from '@gltf-transform/core';
import { InputError } from '../../core/errors.ts';
import { checkItemCount, checkLimit, MAX_UNPACKED_BYTES } from '../../core/limits.ts';

const MAX_ELEMENTS = 2 ** 27;
const MAX_KEYS = 10_000_000;

/** Pairs of a path through the JSON, where * stands for every entry, and the list that it indexes. */
const REFERENCES = [
  ['scene', 'scenes'],
  ['scenes.*.nodes.*', 'nodes'],
  ['nodes.*.children.*', 'nodes'],
  ['nodes.*.mesh', 'meshes'],
  ['nodes.*.camera', 'cameras'],
  ['meshes.*.primitives.*.attributes.*', 'accessors'],
  ['nodes.*.skin', 'skins'],
  ['skins.*.joints.*', 'nodes'],
  ['skins.*.inverseBindMatrices', 'accessors'],
  ['skins.*.skeleton', 'nodes'],
  ['nodes.*.extensions.EXT_mesh_gpu_instancing.attributes.*', 'accessors'],
  ['materials.*.extensions.*.*.index', 'textures'],
  ['textures.*.extensions.EXT_texture_webp.source', 'images'],
  ['accessors.*.sparse.*.bufferView', 'bufferViews'],
  ['meshes.*.primitives.*.targets.*.*', 'accessors'],
  ['meshes.*.primitives.*.indices', 'accessors'],
  ['meshes.*.primitives.*.material', 'materials'],
  ['materials.*.*.index', 'textures'],
  ['materials.*.pbrMetallicRoughness.*.index', 'textures'],
  ['textures.*.source', 'images'],
  ['textures.*.sampler', 'samplers'],
  ['images.*.bufferView', 'bufferViews'],
  ['animations.*.channels.*.target.node', 'nodes'],
  ['animations.*.samplers.*.input', 'accessors'],
  ['animations.*.samplers.*.output', 'accessors'],
  ['accessors.*.bufferView', 'bufferViews'],
  ['bufferViews.*.buffer', 'buffers'],
] as const;

export function checkStructure(json: GLTF.IGLTF): void {
  for (const [path, list] of REFERENCES) {
    visit(json, path.split('.'), '', (index, place) => {
      if (typeof index === 'number' && json[list]?.[index]) return;
      throw new InputError(`${place}: there is no ${list}[${JSON.stringify(index).slice(0, 40)}]`);
    });
  }
  json.bufferViews?.forEach(({ buffer, byteOffset = 0, byteLength }, index) => {
    if (byteOffset + byteLength <= (json.buffers?.[buffer]?.byteLength ?? 0)) return;
    throw new InputError(`bufferViews[${index}]: it runs past the end of its buffer`);
  });
  checkAccessors(json);
  checkCounts(json);
  checkHierarchy(json.nodes ?? []);
}

function checkAccessors({ accessors = [], bufferViews = [] }: GLTF.IGLTF): void {
  let total = 0;
  accessors.forEach((accessor, index) => {
    const { count, type, componentType, sparse } = accessor;
    if (count > MAX_ELEMENTS)
      throw new InputError(`accessors[${index}].count: expected 0 to ${MAX_ELEMENTS}`);
    const checkFit = (
      { bufferView, byteOffset = 0 }: { bufferView?: number; byteOffset?: number },
      length: number,
      size: number,
    ): void => {
      const view = bufferViews[bufferView ?? -1];
      if (view && byteOffset + (view.byteStride ?? size) * (length - 1) + size > view.byteLength)
        throw new InputError(`accessors[${index}]: it runs past the end of its buffer view`);
      total += length * size;
    };
    const size = Accessor.getElementSize(type) * Accessor.getComponentSize(componentType);
    checkFit(accessor, count, size);
    if (!sparse) return;
    checkFit(sparse.values, sparse.count, size);
    checkFit(sparse.indices, sparse.count, Accessor.getComponentSize(sparse.indices.componentType));
  });
  checkLimit(total, MAX_UNPACKED_BYTES, 'its accessors unpack to % bytes');
}

/** An accessor needs no data, and many things can share one, so a small file can state any amount. */
function checkCounts(json: GLTF.IGLTF): void {
  const { accessors = [], nodes = [], animations = [] } = json;
  let items = nodes.length;
  let keys = 0;
  for (const { extensions } of nodes) {
    const instancing = extensions?.EXT_mesh_gpu_instancing as GLTF.IMeshPrimitive | undefined;
    items += accessors[Object.values(instancing?.attributes ?? {})[0]]?.count ?? 0;
  }
  checkItemCount(items);
  animations.forEach(({ channels = [], samplers = [] }, clip) =>
    channels.forEach(({ sampler }, at) => {
      if (!samplers[sampler])
        throw new InputError(
          `animations[${clip}].channels[${at}].sampler: there is no samplers[${sampler}]`,
        );
      keys += accessors[samplers[sampler].output].count;
    }),
  );
  checkLimit(keys, MAX_KEYS, 'its clips have % keys');
}

function visit(
  value: unknown,
  [step, ...rest]: string[],
  place: string,
  found: (value: unknown, place: string) => void,
): void {
  if (step === undefined) return value === undefined ? undefined : found(value, place.slice(1));
  if (typeof value !== 'object' || value === null) return;
  for (const key of step === '*' ? Object.keys(value) : [step]) {
    if (key === 'extras') continue;
    const within = place + (Array.isArray(value) ? `[${key}]` : `.${key}`);
    visit((value as Record<string, unknown>)[key], rest, within, found);
  }
}

function checkHierarchy(nodes: GLTF.INode[]): void {
  const reached = new Set(nodes.keys());
  nodes.forEach(({ children = [] }, index) => {
    const shared = children.find((child) => !reached.delete(child));
    if (shared !== undefined) {
      throw new InputError(`nodes[${index}].children: nodes[${shared}] already has a parent`);
    }
  });
  for (const index of reached) for (const child of nodes[index].children ?? []) reached.add(child);
  const looped = nodes.findIndex((_, index) => !reached.has(index));
  if (looped >= 0) throw new InputError(`nodes[${looped}]: its parents form a loop`);
}
