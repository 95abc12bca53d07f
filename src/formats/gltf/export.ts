// An evaluated scene to glTF. It reads the evaluator, never the viewport, so it needs no browser.

import { Format, type Document, type GLTF, type Node } from '@gltf-transform/core';
import type { Warn } from '../../core/errors.ts';
import { flattenHierarchy } from '../../document/hierarchy.ts';
import { encodeText, toBase64 } from '../../core/text.ts';
import type { SceneDocument } from '../../document/types.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { REST_POSE, warnOfCutKeys } from '../../commands/scene/export-notes.ts';
import { diagnosticsOf } from '../../scene/checks/diagnostics.ts';
import { Prototypes } from '../../scene/replicas.ts';
import { actorsOf, type Actor } from '../../scene/stage.ts';
import { exportAnimation } from './export-animation.ts';
import { addMesh } from './export-deformation.ts';
import { meshExporter } from './export-meshes.ts';
import { addCamera, addLight } from './export-optics.ts';
import { addPoints } from './export-points.ts';
import { repeatMovingPieces } from './export-prototypes.ts';
import { addReplicas } from './export-replicas.ts';
import { addTransform, addVisibility } from './export-transforms.ts';
import { Exporter } from './exporter.ts';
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
  repeatMovingPieces(exporter);
  if (isSetup) warn(`${REST_POSE}, with the animation in its clips`);
  warnOfCutKeys(takes.itemsIn(ranged), authored.settings, warn);
  exporter.omissions.messages().forEach((message) => warn(message));
  return binary ? writerOf().writeBinary(gltf) : writeText(gltf);
}

function addNodes(exporter: Exporter, takes: Takes, time: number): void {
  const { evaluator } = takes;
  const { gltf, document, omissions } = exporter;
  const scene = gltf.createScene();
  const actors = new Map(actorsOf(evaluator).map((actor) => [actor.id, actor]));
  const surveys = survey(takes, actors.values());
  takes.show(takes.seen);
  const nodes = new Map<string | undefined, Node>();
  const writer = meshExporter(exporter);
  const holders = new Map<Actor, Node>();
  const prototypes = new Prototypes(actors);
  const replicators = [...actors.values()].filter(({ role }) => role === 'replicator');
  const copied = new Set(
    replicators.flatMap((actor) =>
      prototypes
        .of(actor)
        .flat()
        .map((piece) => piece.actor),
    ),
  );

  for (const { item, parent } of flattenHierarchy(document.items)) {
    const actor = actors.get(item.id);
    if (actor?.role === 'environment')
      omissions.add('glTF has no environment light, fog or tone mapping', item.name);
    if (item.type === 'audio') omissions.add('glTF has no sound; export it as WAV', item.name);
    if (item.edits?.size)
      omissions.add('edits that are not keyed are exported as constants', item.name);
    if (!actor || actor.role === 'environment') continue;

    const node = gltf.createNode(item.name);
    if (item.tags?.size) node.setExtras(Object.fromEntries(item.tags));
    nodes.set(item.id, node);
    if (actor.role === 'points') {
      scene.addChild(node);
      addPoints(exporter, actor, node, time);
      evaluator.setTime(document.settings.start);
      continue;
    }
    const found = surveys.get(actor);
    const outer = found?.isLoose ? undefined : nodes.get(parent?.id);
    (outer ?? scene).addChild(
      addTransform(exporter, found ? solvedMotion(actor, found) : ownMotion(actor), node),
    );
    if (actor.role === 'locator') continue;

    const blinks = actor.isTimed('worldVisible');
    if (actor.role === 'camera') addCamera(exporter, actor, node);
    else if (!blinks && !actor.read<boolean>('worldVisible')) {
      if (!copied.has(actor)) omissions.add('hidden items are exported as empty nodes', item.name);
    } else if (actor.role.endsWith('Light')) addLight(exporter, actor, node);
    else {
      const shown = blinks ? addVisibility(exporter, actor, node) : node;
      if (actor.role === 'mesh') holders.set(actor, shown);
      else addReplicas(exporter, takes, actor, shown, prototypes.of(actor, true), writer.shared);
      evaluator.setTime(document.settings.start);
    }
  }
  for (const [actor, holder] of holders) addMesh(exporter, takes, writer, nodes, actor, holder);
  // glTF does not allow a scene without nodes.
  if (nodes.size) gltf.getRoot().setDefaultScene(scene);
  else scene.dispose();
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
