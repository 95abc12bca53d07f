// Checks that a glTF file's indexes point at something and that its data lies within its buffers.

import { Accessor, type GLTF } from '@gltf-transform/core';
import { InputError } from '../../document/errors.ts';

const MAX_ELEMENTS = 2 ** 27;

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
      if (json[list]?.[index as number]) return;
      throw new InputError(`${place}: there is no ${list}[${String(index)}]`);
    });
  }
  json.bufferViews?.forEach(({ buffer, byteOffset = 0, byteLength }, index) => {
    if (byteOffset + byteLength <= (json.buffers?.[buffer]?.byteLength ?? 0)) return;
    throw new InputError(`bufferViews[${index}]: it runs past the end of its buffer`);
  });
  json.accessors?.forEach(({ bufferView, byteOffset = 0, count, type, componentType }, index) => {
    if (!(count >= 0 && count <= MAX_ELEMENTS)) {
      throw new InputError(`accessors[${index}].count: expected 0 to ${MAX_ELEMENTS}`);
    }
    const view = json.bufferViews?.[bufferView ?? -1];
    const size = Accessor.getElementSize(type) * Accessor.getComponentSize(componentType);
    if (view && byteOffset + (view.byteStride ?? size) * (count - 1) + size > view.byteLength) {
      throw new InputError(`accessors[${index}]: it runs past the end of its buffer view`);
    }
  });
  checkHierarchy(json.nodes ?? []);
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
