// What a mesh gives a shader: its samples, and its normal under bumps and a normal map.

import * as TSL from 'three/tsl';
import type { Node, NodeBuilder } from 'three/webgpu';
import type { AttributeSource } from '../fields/binding.ts';
import type { Float } from '../kernel/tsl.ts';
import type { Vertex } from './card-deformation.ts';
import { LIT } from './components.ts';
import { LANES } from './vertex-attributes.ts';

type Triple = Node<'vec3'>;
const { attribute, vec4 } = TSL;
const has = (builder: NodeBuilder, name: string): boolean => builder.geometry.hasAttribute(name);
const flatOf = (position: Triple): Triple => position.dFdx().cross(position.dFdy()).normalize();
/** −1 for a mesh that is mirrored, where a cross product points the other way. */
const handedness = TSL.determinant(TSL.modelWorldMatrix).sign();
const inWorld = (position: Triple): Triple => TSL.modelWorldMatrix.mul(vec4(position, 1)).xyz;

export const STORED_VERTEX: Vertex = { position: TSL.positionGeometry, normal: TSL.normalGeometry };
/** A material that deforms assigns these at the start of its vertex shader. */
export const VERTEX_VARIABLES: Vertex = {
  position: TSL.property('vec3', 'rigwire_position_'),
  normal: TSL.property('vec3', 'rigwire_normal_'),
};
/** The same, for either stage to read. */
export const DEFORMED_VERTEX: Vertex = {
  position: TSL.varying(VERTEX_VARIABLES.position),
  normal: TSL.varying(VERTEX_VARIABLES.normal),
};

type Whole = Node<'vec4'> | Node<'vec3'> | Node<'vec2'> | Float;
/** Each gives all the components of a sample, or false if the mesh lacks it. */
type Table = Record<string, ((builder: NodeBuilder, vertex: Vertex) => Whole | false) | undefined>;

const stored =
  <Type extends 'vec2' | 'vec3' | 'vec4'>(name: string, type: Type) =>
  (builder: NodeBuilder): Node<Type> | false =>
    has(builder, name) && attribute<Type>(name, type);
const restPosition = stored('restPosition', 'vec3');
const restNormal = stored('restNormal', 'vec3');

const OF_VERTEX: Table = {
  position: (_, { position }) => position,
  restPosition,
  normal: (builder, { normal }) => has(builder, 'normal') && normal,
  restNormal,
  uv: stored('uv', 'vec2'),
  uv1: stored('uv1', 'vec2'),
  color: stored('color', 'vec4'),
  'world position': (_, { position }) => inWorld(position),
  'world normal': (builder, { normal }) =>
    has(builder, 'normal') && TSL.modelNormalMatrix.mul(normal),
};

const OF_FRAGMENT: Table = {
  ...OF_VERTEX,
  normal: (builder, { position, normal }) =>
    has(builder, 'normal') ? normal : flatOf(position).mul(handedness),
  restNormal: (builder) =>
    restNormal(builder) ||
    (!has(builder, 'normal') &&
      flatOf(restPosition(builder) || TSL.positionGeometry).mul(handedness)),
  // A texture stays where it was before displacement.
  'world position': ({ object }, { position }) =>
    'isInstancedMesh' in object ? TSL.positionWorld : inWorld(position),
  'world normal': () => TSL.normalWorldGeometry,
  'world faceNormal': () => flatOf(TSL.positionWorld).mul(TSL.faceDirection),
};

const OF_VIEW = new Map<string, Whole>([['eye', TSL.cameraPosition]]);
const OF_LIT_VIEW = new Map<string, Whole>([
  ...OF_VIEW,
  ...Object.entries(LIT).map(([name, node]) => [`lit:${name}`, node] as const),
  ['lit:baseColor', TSL.diffuseColor],
  ['isBack', TSL.faceDirection.lessThan(0).select(1, 0) as Float],
]);

const componentOf = (whole: Whole | false | undefined, component: number): Float | undefined =>
  whole ? (whole as Node<'vec4'>)[LANES[component]] : undefined;

/** Attributes that are read by name are not here: they come packed, from `vertex-attributes.ts`. */
const sourceOf =
  (table: Table, others: ReadonlyMap<string, Whole>) =>
  (builder: NodeBuilder, vertex: Vertex): AttributeSource<Float> => ({
    standard: (name, component, isInWorld) =>
      componentOf(table[isInWorld ? `world ${name}` : name]?.(builder, vertex), component),
    other: ({ attribute, component }) => componentOf(others.get(attribute), component),
    attribute: () => undefined,
    constant: (value) => TSL.float(value),
  });

export const ofVertex = sourceOf(OF_VERTEX, OF_VIEW);
export const ofFragment = sourceOf(OF_FRAGMENT, OF_LIT_VIEW);

/** In view space. `height` is in the mesh's own units. */
export function reliefNormal(
  builder: NodeBuilder,
  { position }: Vertex,
  height: Float,
  tangentNormal: Triple,
  uv: Node<'vec2'>,
): Triple {
  const normal = TSL.normalView;
  const duals = [
    TSL.positionView.dFdy().cross(normal).toVar(),
    normal.cross(TSL.positionView.dFdx()).toVar(),
  ];
  const area = TSL.positionView.dFdx().dot(duals[0]).toVar();
  const gradientOf = (value: Float): Triple =>
    duals[0].mul(value.dFdx()).add(duals[1].mul(value.dFdy())).div(area);
  const unit = (vector: Triple): Triple => vector.div(vector.length().max(1e-20));

  const [tangent, bitangent] = has(builder, 'tangent')
    ? ([TSL.tangentView, (TSL.bitangentView as unknown as Triple).mul(handedness)] as Triple[])
    : [unit(gradientOf(uv.x)), unit(gradientOf(uv.y)).negate()].map((axis) =>
        axis.mul(TSL.faceDirection),
      );
  const mapped = tangent
    .mul(tangentNormal.x)
    .add(bitangent.mul(tangentNormal.y))
    .add(normal.mul(tangentNormal.z));
  const ownArea = position.dFdx().cross(position.dFdy()).length();
  const scale = area.abs().div(ownArea.max(1e-30)).sqrt();
  return mapped.normalize().sub(gradientOf(height).mul(scale).mul(TSL.faceDirection)).normalize();
}
