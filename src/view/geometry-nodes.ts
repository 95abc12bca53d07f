// What a mesh gives a shader: its samples, and its normal under bumps and a normal map.

import * as TSL from 'three/tsl';
import type { Node, NodeBuilder } from 'three/webgpu';
import type { Float } from '../kernel/tsl.ts';
import { LIT } from './components.ts';
import type { Supplier } from './program.ts';

type Triple = Node<'vec3'>;
const { attribute, vec4 } = TSL;
const has = (builder: NodeBuilder, name: string): boolean => builder.geometry.hasAttribute(name);
const flatOf = (position: Triple): Triple => position.dFdx().cross(position.dFdy()).normalize();
/** −1 for a mesh that is mirrored, where a cross product points the other way. */
const handedness = TSL.determinant(TSL.modelWorldMatrix).sign();
const restPosition = (builder: NodeBuilder): Triple =>
  has(builder, 'restPosition') ? attribute<'vec3'>('restPosition', 'vec3') : TSL.positionGeometry;
const restNormal = (builder: NodeBuilder): Triple | false =>
  has(builder, 'restNormal')
    ? attribute<'vec3'>('restNormal', 'vec3')
    : has(builder, 'normal') && TSL.normalGeometry;
const undisplacedPosition = TSL.modelWorldMatrix.mul(vec4(TSL.positionGeometry, 1)).xyz;

const SHARED: Record<string, (builder: NodeBuilder) => ReturnType<Supplier> | false> = {
  objectPos: () => TSL.positionGeometry,
  restPos: restPosition,
  uvw: (builder) => has(builder, 'uv') && TSL.uv(),
  uv1: (builder) => has(builder, 'uv1') && TSL.uv(1),
  vertexColor: (builder) => has(builder, 'color') && attribute<'vec4'>('color', 'vec4'),
  vertexAlpha: (builder) => has(builder, 'color') && attribute<'vec4'>('color', 'vec4').w,
  eye: () => TSL.cameraPosition,
};

const OF_VERTEX: typeof SHARED = {
  ...SHARED,
  pos: () => undisplacedPosition,
  'raw:restNormal': restNormal,
  'raw:objectNormal': (builder) => has(builder, 'normal') && TSL.normalGeometry,
  'raw:normal': (builder) =>
    has(builder, 'normal') && TSL.modelNormalMatrix.mul(TSL.normalGeometry),
  'raw:faceNormal': (builder) => OF_VERTEX['raw:normal'](builder),
};

const OF_FRAGMENT: typeof SHARED = {
  ...SHARED,
  ...Object.fromEntries(Object.entries(LIT).map(([name, node]) => [`lit:${name}`, () => node])),
  'lit:baseColor': () => TSL.diffuseColor,
  // A texture stays where it was before displacement.
  pos: ({ object }) => ('isInstancedMesh' in object ? TSL.positionWorld : undisplacedPosition),
  'raw:restNormal': (builder) =>
    restNormal(builder) || flatOf(restPosition(builder)).mul(handedness),
  'raw:objectNormal': (builder) =>
    has(builder, 'normal') ? TSL.normalGeometry : flatOf(TSL.positionGeometry).mul(handedness),
  'raw:normal': () => TSL.normalWorldGeometry,
  'raw:faceNormal': () => flatOf(TSL.positionWorld).mul(TSL.faceDirection),
  isBack: () => TSL.faceDirection.lessThan(0).select(1, 0) as Float,
};

const supplierOf =
  (table: typeof SHARED): Supplier =>
  (name, builder) =>
    (Object.hasOwn(table, name) && table[name](builder)) || undefined;

export const [ofVertex, ofFragment] = [OF_VERTEX, OF_FRAGMENT].map(supplierOf);

/** In view space. `height` is in the mesh's own units. */
export function reliefNormal(
  builder: NodeBuilder,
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
  const ownArea = TSL.positionGeometry.dFdx().cross(TSL.positionGeometry.dFdy()).length();
  const scale = area.abs().div(ownArea.max(1e-30)).sqrt();
  return mapped.normalize().sub(gradientOf(height).mul(scale).mul(TSL.faceDirection)).normalize();
}
