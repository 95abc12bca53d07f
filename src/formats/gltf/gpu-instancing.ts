// Instances that stand still, as EXT_mesh_gpu_instancing. It has one level, so nested ones are multiplied out.

import type { Mesh, Node } from '@gltf-transform/core';
import { EXTMeshGPUInstancing } from '@gltf-transform/extensions';
import { gather, sequence } from '../../core/arrays.ts';
import { gatherAttribute } from '../../geometry/attribute.ts';
import type { Placements } from '../../geometry/placements.ts';
import { attributesOfCopies } from '../common/copy-attributes.ts';
import { attributeSourcesOf, colorsOfCopies, forEachCopy } from '../../scene/drawables/flatten.ts';
import type { MeshCopies } from '../../scene/drawables/flatten.ts';
import { copyElements, isColorSample } from '../../shade/attributes.ts';
import { accessorsOfAttributes, isExportedAttribute } from './export-attributes.ts';
import type { Exporter } from './exporter.ts';
import type { InstanceContext } from './instance-plan.ts';
import { inheriting, instanceColorsOf, variantsOf, type Constants } from './instance-variants.ts';
import { instanceInputsOf, type PlacedPart } from './material-binder.ts';
import { decomposed } from './motion.ts';

/** Less shear than this is the rounding of f32 rotations. */
const LEAST_SHEAR = 1e-5;

type Poses = Pick<Placements, 'translations' | 'rotations' | 'scales'>;

/** Some parts, and all their copies. */
export interface FlatInstances {
  readonly parts: readonly PlacedPart[];
  readonly copies: MeshCopies;
  readonly poses: Poses;
}

/** Undefined if a copy is sheared, which an instance cannot be. */
export function posesOfCopies(copies: MeshCopies): Poses | undefined {
  const { count, levels } = copies;
  if (levels.length === 1) return levels[0].set;
  const translations = new Float32Array(3 * count);
  const rotations = new Float32Array(4 * count);
  const scales = new Float32Array(3 * count);
  let isSheared = false;
  forEachCopy(copies, (matrix, copy) => {
    if (isSheared) return;
    const { translation, rotation, shear, scale } = decomposed(matrix);
    isSheared = shear.some((slant) => Math.abs(slant) > LEAST_SHEAR);
    translations.set(translation, 3 * copy);
    rotations.set(rotation, 4 * copy);
    scales.set(scale, 3 * copy);
  });
  return isSheared ? undefined : { translations, rotations, scales };
}

/** Gives the nodes that draw them: usually one, and more where materials read the instances' attributes. */
export function instancedNodes(
  { exporter, writer }: InstanceContext,
  name: string,
  { parts, copies, poses }: FlatInstances,
  outer?: Constants,
): Node[] {
  const { count } = copies;
  const tints = colorsOfCopies(copies);
  const rgb = tints && new Float32Array(3 * count).map((_, at) => tints[at + Math.floor(at / 3)]);
  const attributes = attributesOfCopies(copies).filter(isExportedAttribute);
  const instances = inheriting(copyElements(count, attributeSourcesOf(copies)), outer);
  const everyone = sequence(count);
  const nodesOf = (mesh: Mesh | null, members: Uint32Array, colors?: Float32Array): Node[] =>
    mesh ? byHandedness(exporter, name, mesh, { ...poses, colors, attributes }, members) : [];

  const inputsOf = (part: PlacedPart): string[] =>
    instanceInputsOf([part]).filter((sample) => instances.column(sample) !== undefined);
  const plain = parts.filter((part) => !inputsOf(part).length);
  const nodes = nodesOf(writer.shared(plain), everyone, rgb);
  for (const part of parts.filter((own) => !plain.includes(own))) {
    const tint = inputsOf(part).some(isColorSample) ? undefined : rgb;
    const colors = instanceColorsOf(part, instances);
    if (colors) {
      const tinted = colors.map((x, at) => x * (tint?.[at] ?? 1));
      nodes.push(...nodesOf(writer.shared([part], 'colorByInstance'), everyone, tinted));
      continue;
    }
    for (const variant of variantsOf(writer, instances, [part], name))
      nodes.push(...nodesOf(writer.shared([part], variant.constants), variant.members, tint));
  }
  return nodes;
}

/** `colors` are RGB. */
type Columns = Poses & Pick<Placements, 'colors' | 'attributes'>;

/** Players turn faces round under a mirrored node, but not for a mirrored instance. So those get a node of their own. */
function byHandedness(
  exporter: Exporter,
  name: string,
  mesh: Mesh,
  columns: Columns,
  members: Uint32Array,
): Node[] {
  const { scales } = columns;
  const mirrors = (at: number): boolean =>
    scales[3 * at] * scales[3 * at + 1] * scales[3 * at + 2] < 0;
  const mirrored = members.some(mirrors) ? members.filter(mirrors) : new Uint32Array();
  const others = mirrored.length ? members.filter((at) => !mirrors(at)) : members;
  return [others, mirrored].flatMap((own) => {
    const isMirrored = own === mirrored;
    if (!own.length) return [];
    const node = exporter.gltf.createNode(`${name} ${mesh.getName()}`).setMesh(mesh);
    if (isMirrored) node.setScale([-1, 1, 1]);
    addInstancing(exporter, node, columns, own, isMirrored);
    return node;
  });
}

/** With `isMirrored`, each pose undoes the node's mirror along X. */
function addInstancing(
  exporter: Exporter,
  node: Node,
  { translations, rotations, scales, colors, attributes }: Columns,
  members: Uint32Array,
  isMirrored: boolean,
): void {
  const instances = exporter.gltf.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
  const add = (semantic: string, all: Float32Array, signs: number[]): void => {
    const size = signs.length;
    const own = size * members.length === all.length ? all : gather(all, size, members);
    const values = isMirrored ? own.map((x, at) => x * signs[at % size]) : own;
    instances.setAttribute(semantic, exporter.accessor(size === 4 ? 'VEC4' : 'VEC3', values));
  };
  add('TRANSLATION', translations, [-1, 1, 1]);
  add('ROTATION', rotations, [1, -1, -1, 1]);
  add('SCALE', scales, [-1, 1, 1]);
  if (colors) add('_COLOR_0', colors, [1, 1, 1]);
  const own = attributes.map((attribute) => gatherAttribute(attribute, 'instance', members));
  for (const [semantic, accessor] of accessorsOfAttributes(exporter, own))
    instances.setAttribute(semantic, accessor);
  node.setExtension(EXTMeshGPUInstancing.EXTENSION_NAME, instances);
}
