// Instances as EXT_mesh_gpu_instancing where nothing in them moves, and otherwise as a node each. What hangs
// from such a node is written once, and the other nodes get copies that share its keys and its arrays.

import type { Mesh, Node, vec3, vec4 } from '@gltf-transform/core';
import { located, quote } from '../../core/errors.ts';
import { checkLimit } from '../../core/limits.ts';
import type { Elements } from '../../fields/elements.ts';
import { defaultSample } from '../../fields/samples.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import { sameValue } from '../../kit/values.ts';
import type { InstanceSet } from '../../scene/drawables/drawable.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import type { Level } from '../../scene/drawables/flatten.ts';
import { extrasOf, isExportedAttribute } from './export-attributes.ts';
import { addTransform, addVisibility } from './export-transforms.ts';
import type { Exporter } from './exporter.ts';
import { instancedNodes, posesOfCopies, type FlatInstances } from './gpu-instancing.ts';
import { animatedNodes, MAX_NODES, omitTints, type Life } from './instance-motion.ts';
import { planInstances } from './instance-plan.ts';
import type { InstanceContext, InstancePlan, PrototypePlan } from './instance-plan.ts';
import { InstanceTracker } from './instance-tracker.ts';
import {
  elementsOfSet,
  inheriting,
  variantsOf,
  type Constants,
  type Variant,
} from './instance-variants.ts';
import type { PlacedPart } from './material-binder.ts';
import { motionOfMatrix } from './motion.ts';

/** Under all the instances of one prototype. */
const MAX_CHILD_NODES = 200_000;
/** Past this, a nest is not multiplied out if a node for each outer instance does as well. */
const FEW_COPIES = 100_000;
const MAX_COPIES = 5_000_000;

const NONE = new Float32Array();
const NO_INSTANCES: InstanceSet = {
  count: 0,
  ids: new Uint32Array(),
  translations: NONE,
  rotations: NONE,
  scales: NONE,
  attributes: [],
};

function checkChildCount({ children }: PrototypePlan, count: number, name: string): void {
  const claim = children.some(({ nested }) => nested)
    ? 'its nested instances would take % nodes'
    : 'the replicas of one prototype have % pieces that move';
  try {
    checkLimit(count, MAX_CHILD_NODES, claim);
  } catch (error) {
    throw located(quote(name), error);
  }
}

/** The evaluator must stand at the start of the range, and is left there. */
export function addInstances(context: InstanceContext, item: DrawnItem, parent: Node): void {
  const plan = planInstances(context, InstanceTracker.of(item));
  if (!plan.prototypes.length && plan.tracker.isReplicator)
    context.exporter.omissions.add(
      'a replicator with no prototype to show is an empty node',
      parent.getName(),
    );
  writePlan(context, plan, parent);
}

/** `outer` holds what materials read from the instances around these. Gives how many nodes they will take. */
function writePlan(
  context: InstanceContext,
  plan: InstancePlan,
  parent: Node,
  outer?: Constants,
): number {
  const { exporter, writer } = context;
  const name = parent.getName();
  // three.js finds an animated node by its name, and renames a second `a` to `a_1`, which is also what it makes of `a 1`.
  const prefix = !outer && plan.tracker.isReplicator ? `${name} ` : `${name} #`;
  let nodeCount = 0;
  for (const prototype of plan.prototypes) {
    const set = plan.tracker.sets()[prototype.index] ?? NO_INSTANCES;
    const lives = plan.lives?.get(prototype.index);
    if (!(lives ? lives.length : set.count)) continue;
    let holder = parent;
    if (prototype.matrix.moves || !sameValue(prototype.matrix.now(), IDENTITY)) {
      holder = exporter.gltf.createNode(`${name} instances`);
      parent.addChild(addTransform(exporter, motionOfMatrix(prototype.matrix), holder));
    }
    const flat = !lives && flattened(prototype, { ...set, matrix: undefined });
    if (flat) {
      const nodes = flat.flatMap((own) => instancedNodes(context, name, own, outer));
      for (const node of nodes) holder.addChild(node);
      nodeCount += nodes.length;
      continue;
    }
    const instances = lives ? elementsOfLives(lives) : elementsOfSet(set);
    checkChildCount(prototype, instances.count * prototype.children.length, name);
    const groups = variantsOf(writer, inheriting(instances, outer), prototype.allParts, name);
    const variants = groups.map((own) => ({
      ...own,
      mesh: writer.shared(prototype.parts, own.constants),
    }));
    const nodes = lives
      ? animatedNodes(exporter, prefix, lives)
      : staticNodes(exporter, prefix, set);
    if (!lives) omitTints(exporter, set, prototype.allParts, plan.tracker.item.name);
    for (const node of nodes) holder.addChild(node);
    nodeCount += nodes.length + fillNodes(context, prototype, nodes, variants, name);
  }
  return nodeCount;
}

/** Some meshes, and the levels of instances that lead to them. */
interface Leaf {
  readonly parts: readonly PlacedPart[];
  readonly levels: Level[];
}

/** All the meshes within a prototype, or undefined if anything in there moves. */
function staticLeavesOf({ parts, children }: PrototypePlan, set: InstanceSet): Leaf[] | undefined {
  // The parts have their own matrices.
  const leaves: Leaf[] = parts.length
    ? [{ parts, levels: [{ set, piece: { drawable: parts[0].mesh, matrix: IDENTITY } }] }]
    : [];
  for (const { nested, matrix, isShown } of children) {
    if (!nested || nested.lives || matrix.moves || isShown) return undefined;
    for (const inner of nested.prototypes) {
      const innerSet = nested.tracker.sets()[inner.index];
      if (!innerSet?.count) continue;
      const found = inner.matrix.moves ? undefined : staticLeavesOf(inner, innerSet);
      if (!found) return undefined;
      for (const leaf of found) {
        const piece = { drawable: leaf.parts[0].mesh, matrix: matrix.now() };
        leaves.push({ parts: leaf.parts, levels: [{ set, piece }, ...leaf.levels] });
      }
    }
  }
  return leaves;
}

/** Undefined if the instances need a node each, or are better off with one. */
function flattened(prototype: PrototypePlan, set: InstanceSet): FlatInstances[] | undefined {
  const all = staticLeavesOf(prototype, set)?.map(({ parts, levels }) => {
    const count = levels.reduce((product, level) => product * level.set.count, 1);
    return { parts, copies: { mesh: parts[0].mesh, count, levels } };
  });
  if (!all) return undefined;
  const total = all.reduce((sum, { copies }) => sum + copies.count, 0);
  const suitsNodes = set.count <= MAX_NODES && !set.colors && !set.attributes.length;
  if (prototype.children.length && total > (suitsNodes ? FEW_COPIES : MAX_COPIES)) return undefined;
  const flat: FlatInstances[] = [];
  for (const { parts, copies } of all) {
    const poses = posesOfCopies(copies);
    if (!poses) return undefined;
    flat.push({ parts, copies, poses });
  }
  return flat;
}

function elementsOfLives(lives: readonly Life[]): Elements {
  return {
    count: lives.length,
    column: (sample) =>
      lives.some(({ inputs }) => inputs.has(sample))
        ? Float32Array.from(lives, ({ inputs }) => inputs.get(sample) ?? defaultSample(sample))
        : undefined,
  };
}

/** For instances that stand still and need children, which the extension cannot give them. */
function staticNodes(exporter: Exporter, prefix: string, set: InstanceSet): Node[] {
  const attributes = set.attributes.filter(isExportedAttribute);
  return Array.from(set.ids, (id, at) =>
    exporter.gltf
      .createNode(`${prefix}${id}`)
      .setExtras(extrasOf(attributes, at))
      .setTranslation([...set.translations.subarray(3 * at, 3 * at + 3)] as vec3)
      .setRotation([...set.rotations.subarray(4 * at, 4 * at + 4)] as vec4)
      .setScale([...set.scales.subarray(3 * at, 3 * at + 3)] as vec3),
  );
}

/** Gives each instance's node the prototype's mesh and children. Gives how many nodes the children will take. */
function fillNodes(
  context: InstanceContext,
  prototype: PrototypePlan,
  nodes: readonly Node[],
  variants: readonly (Variant & { mesh: Mesh | null })[],
  name: string,
): number {
  const { exporter, writer } = context;
  let childCount = 0;
  for (const { constants, members, mesh } of variants) {
    const [first, ...others] = Array.from(members, (member) => nodes[member].setMesh(mesh));
    for (const { name: childName, matrix, isShown, parts, nested } of prototype.children) {
      const node = exporter.gltf.createNode(childName);
      const top = addTransform(exporter, motionOfMatrix(matrix), node);
      const shown = isShown ? addVisibility(exporter, node, isShown) : node;
      shown.setMesh(writer.shared(parts, constants));
      childCount +=
        members.length * (1 + (nested ? writePlan(context, nested, shown, constants) : 0));
      checkChildCount(prototype, childCount, name);
      first.addChild(top);
      exporter.repeats.set(top, others);
    }
  }
  return childCount;
}

/** Gives the other instances their children, once the clips have been written. Inner levels come first. */
export function repeatChildren({ gltf, repeats }: Exporter): void {
  const copies = new Map<Node | null, Node[]>();
  const originals = new Map<Node, Node>();
  const copyOf = (node: Node): Node => {
    const copy = gltf
      .createNode(node.getName())
      .setTranslation(node.getTranslation())
      .setRotation(node.getRotation())
      .setScale(node.getScale())
      .setExtras(node.getExtras())
      .setMesh(node.getMesh());
    for (const extension of node.listExtensions())
      copy.setExtension(extension.extensionName, extension);
    for (const child of node.listChildren()) copy.addChild(copyOf(child));
    const original = originals.get(node) ?? node;
    originals.set(copy, original);
    if (!copies.has(original)) copies.set(original, []);
    copies.get(original)?.push(copy);
    return copy;
  };
  for (const [node, parents] of repeats)
    for (const parent of parents) parent.addChild(copyOf(node));

  for (const clip of copies.size ? gltf.getRoot().listAnimations() : []) {
    for (const channel of clip.listChannels()) {
      for (const copy of copies.get(channel.getTargetNode()) ?? [])
        clip.addChannel(channel.clone().setTargetNode(copy));
    }
  }
}
