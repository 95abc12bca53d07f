// A Modo file to a scene. Each pass has a file of its own; this is their order.

import type { ReadResult } from '../../scene/files/readers.ts';
import { stemOf, type Source } from '../../scene/files/source.ts';
import type { Warn } from '../../core/errors.ts';
import { MAX_FPS, type SceneFile } from '../../document/schema.ts';
import { addMembers, gather, wireReferences } from './assemblies.ts';
import { addChannels } from './channels.ts';
import { addDeformers } from './deformers.ts';
import { splitFeedback } from './feedback.ts';
import type { ModoFile } from './item.ts';
import { addItemInfluences } from './item-influences.ts';
import { addItems } from './items.ts';
import { addLighting } from './lighting.ts';
import { Materials } from './materials.ts';
import { addInstances, addMeshes, claimLayers, readShapes } from './meshes.ts';
import { parseModo } from './parse.ts';
import { standInForPlugIns } from './plug-ins.ts';
import { bindAtRest } from './rest-pose.ts';
import { addLayout } from './schematic.ts';
import { addImages, addProjections } from './textures.ts';
import { addTransforms } from './transforms.ts';
import { Translation } from './translation.ts';
import { addActions, addValues } from './values.ts';
import { addWires } from './wires.ts';

export async function importModo(source: Source, warn: Warn): Promise<ReadResult> {
  const file = parseModo(source.bytes);
  const translation = new Translation(file);
  const shapes = readShapes(translation, claimLayers(translation));
  wireReferences(translation);

  addItems(translation);
  addTransforms(translation);
  addMembers(translation);
  addActions(translation);

  await addImages(translation, source);
  addProjections(translation);
  addLighting(translation);
  const bindings = addDeformers(translation, shapes);
  addMeshes(translation, shapes, new Materials(translation));

  const corrections = splitFeedback(translation);
  standInForPlugIns(translation);
  addChannels(translation);
  for (const correct of corrections) correct();
  addValues(translation);
  addWires(translation);
  addInstances(translation);

  const [carriers, connect] = addItemInfluences(translation);
  bindAtRest(translation, [...bindings, ...carriers]);
  connect();

  gather(translation, stemOf(source.name) || 'preset');
  addLayout(translation);
  for (const node of translation.all) node.finish();
  translation.report.deliver(file, warn);
  return translation.builder.finish(warn, rangeOf(file));
}

function rangeOf({ items }: ModoFile): Pick<SceneFile, 'start' | 'end' | 'fps'> {
  const scene = items.find(({ type }) => type === 'scene');
  if (!scene) return {};
  const start = scene.number('sceneS');
  const fps = scene.number('fps', 24);
  return {
    start,
    end: Math.max(scene.number('sceneE', 5), start),
    fps: fps > 0 && fps <= MAX_FPS ? fps : undefined,
  };
}
