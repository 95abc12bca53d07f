// An evaluated scene to glTF. It reads the evaluator, never the viewport, so it needs no browser.

import { Format, type Document, type GLTF, type Node } from '@gltf-transform/core';
import type { Warn } from '../../core/errors.ts';
import { flattenHierarchy } from '../../document/hierarchy.ts';
import { encodeText, toBase64 } from '../../core/text.ts';
import type { SceneDocument } from '../../document/types.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { REST_POSE, warnOfCutKeys } from '../../commands/scene/export-notes.ts';
import { diagnosticsOf } from '../../scene/checks/diagnostics.ts';
import type { DrawsGeometry } from '../../kit/draws.ts';
import { isHeard } from '../../kit/item-traits.ts';
import type { Drawable } from '../../scene/drawables/drawable.ts';
import { drawnItemsOf, type DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { drawablesOf } from '../../scene/drawables/list.ts';
import { copiedItemsOf, isCopyable } from '../common/copied-items.ts';
import { exportAnimation } from './export-animation.ts';
import { addGeometry } from './export-geometry.ts';
import { addInstances, repeatChildren } from './export-instances.ts';
import { MeshWriter } from './export-meshes.ts';
import { addCamera, addLight } from './export-optics.ts';
import { addPoints } from './export-points.ts';
import { addTransform, addVisibility } from './export-transforms.ts';
import { Exporter } from './exporter.ts';
import type { InstanceContext } from './instance-plan.ts';
import { createIO } from './io.ts';
import { ownMotion, solvedMotion, survey } from './motion.ts';
import { AnimationPointers } from './pointers.ts';
import { Takes } from './takes.ts';

const writerOf = (): ReturnType<typeof createIO> =>
  createIO().registerExtensions([AnimationPointers]);

/**
 * `time` is the moment at which particles that are drawn as points are taken. With `isSetup`, the nodes
 * stand in the rest pose.
 */
export async function exportGltf(
  authored: SceneDocument,
  fork: (composed: SceneDocument) => Evaluator,
  { binary, time, isSetup }: { binary: boolean; time: number; isSetup?: boolean },
  warn: Warn,
): Promise<Uint8Array> {
  const takes = new Takes(authored, fork, isSetup);
  const exporter = new Exporter(takes.document);
  const { gltf } = exporter;
  addNodes(exporter, takes, time);
  exporter.noteDiagnostics(diagnosticsOf(takes.evaluator, false));
  const ranged = exportAnimation(exporter, takes);
  repeatChildren(exporter);
  if (isSetup) warn(`${REST_POSE}, with the animation in its clips`);
  warnOfCutKeys(takes.itemsIn(ranged), authored.settings, warn);
  exporter.omissions.messages().forEach((message) => warn(message));
  return binary ? writerOf().writeBinary(gltf) : writeText(gltf);
}

function addNodes(exporter: Exporter, takes: Takes, time: number): void {
  const { evaluator } = takes;
  const { gltf, document, omissions } = exporter;
  const scene = gltf.createScene();
  const items = drawnItemsOf(evaluator);
  // Too many instances are refused before any work.
  for (const item of items.values())
    if (item.draws.kind === 'replicas' && item.isVisible()) drawablesOf(item);
  const surveys = survey(takes, items.values());
  takes.show(takes.seen);
  const context = { exporter, takes, writer: new MeshWriter(exporter) };
  const copied = copiedItemsOf(evaluator);
  const nodes = new Map<string | undefined, Node>();
  const geometries: { item: DrawnItem; draws: DrawsGeometry; holder: Node }[] = [];

  /** Puts what an item draws on its node. Geometry waits until a skin can find the nodes of its joints. */
  const fill = (item: DrawnItem, node: Node): void => {
    const { draws, visiblePort } = item;
    const blinks = draws.kind !== 'points' && item.isTimed(visiblePort?.path);
    if (draws.kind !== 'camera' && !blinks && !item.isVisible()) {
      if (!copied.has(item)) omissions.add('hidden items are exported as empty nodes', item.name);
      return;
    }
    const holder =
      blinks && isCopyable(item) ? addVisibility(exporter, node, () => item.isVisible()) : node;
    // It may have nothing to draw yet, and gain a mesh or instances later.
    if (draws.kind === 'geometry') geometries.push({ item, draws, holder });
    else for (const drawable of drawablesOf(item)) addDrawable(context, drawable, holder, time);
  };

  for (const { item: own, parent } of flattenHierarchy(document.items)) {
    const item = items.get(own.id);
    if (item?.draws.kind === 'environment')
      omissions.add('glTF has no environment light, fog or tone mapping', own.name);
    if (isHeard(own)) omissions.add('glTF has no sound; export it as WAV', own.name);
    if (own.edits?.size)
      omissions.add('edits that are not keyed are exported as constants', own.name);
    if (!item || item.draws.kind === 'environment') continue;

    const node = gltf.createNode(own.name);
    if (own.tags?.size) node.setExtras(Object.fromEntries(own.tags));
    nodes.set(own.id, node);
    const found = surveys.get(item);
    const motion = found ? solvedMotion(item, found) : item.matrixPort && ownMotion(item);
    const outer = motion && !found?.isLoose ? nodes.get(parent?.id) : undefined;
    (outer ?? scene).addChild(motion ? addTransform(exporter, motion, node) : node);
    if (item.draws.kind === 'locator') continue;

    if (item.draws.kind === 'points') evaluator.setTime(time);
    fill(item, node);
    evaluator.setTime(document.settings.start);
  }
  for (const { item, draws, holder } of geometries)
    addGeometry(context, nodes, item, draws, holder);
  // glTF does not allow a scene without nodes.
  if (nodes.size) gltf.getRoot().setDefaultScene(scene);
  else scene.dispose();
}

function addDrawable(context: InstanceContext, drawable: Drawable, node: Node, time: number): void {
  const { exporter } = context;
  switch (drawable.kind) {
    case 'camera':
      return addCamera(exporter, drawable, node);
    case 'light':
      return addLight(exporter, drawable, node);
    case 'points':
      return addPoints(exporter, drawable, node, time);
    case 'instances':
      return addInstances(context, drawable.item, node);
    // `addGeometry` writes a mesh and its instances, and an environment has no node.
    case 'mesh':
    case 'environment':
      return;
    default:
      return drawable satisfies never;
  }
}

/** One file, with its data inside it. */
async function writeText(gltf: Document): Promise<Uint8Array> {
  const { json, resources } = await writerOf().writeJSON(gltf, { format: Format.GLTF });
  for (const entry of [...(json.buffers ?? []), ...(json.images ?? [])]) {
    const bytes = resources[entry.uri ?? ''];
    if (!bytes) continue;
    const type = (entry as GLTF.IImage).mimeType ?? 'application/octet-stream';
    entry.uri = `data:${type};base64,${toBase64(bytes)}`;
  }
  return encodeText(`${JSON.stringify(json, null, 2)}\n`);
}
