// An instanced mesh whose copies the card poses. Its matrices are computed only when something reads them, as a
// ray or a box does.

import * as TSL from 'three/tsl';
import {
  Box3,
  InstancedBufferAttribute,
  InstancedMesh,
  Matrix4,
  Object3D,
  Sphere,
} from 'three/webgpu';
import type { Node, NodeBuilder } from 'three/webgpu';
import { isNamedSample } from '../../fields/binding.ts';
import type { GeometryPart } from '../../geometry/part.ts';
import { isColorSample, TINT } from '../../shade/attributes.ts';
import { intUniform } from '../column-texture.ts';
import { DepthMaterial } from '../deformation/depth-material.ts';
import { DrawCall, drawAsStrokes, watchMaterial } from '../instances/draw-call.ts';
import { MIRROR_X, type MatrixList } from '../instances/matrix-list.ts';
import type { SurfaceMaterial } from '../surface-material.ts';
import { canFill } from './data-pass.ts';
import type { PoseTexture } from './pose-texture.ts';
import type { Span } from './replica-order.ts';

/** What is worked out on demand for the copies of one mesh. */
export interface OnDemand {
  matrices(): MatrixList;
  /** Makes `bounds` a box that holds every copy of what lies within `reach` of a prototype's origin. */
  bound(reach: number, bounds: Box3): Box3;
}

/** three.js applies an instance's matrix only if it is an instanced attribute, so this one says that it is none. */
function attributeOnDemand(matrices: () => MatrixList): InstancedBufferAttribute {
  return Object.defineProperties(new InstancedBufferAttribute(new Float32Array(), 16), {
    isInstancedBufferAttribute: { value: false },
    array: { get: () => matrices().array },
    count: { get: () => matrices().count },
  });
}

export class PosedCall {
  readonly mesh = new InstancedMesh(undefined, undefined, 0);
  /** The one that the view has given the mesh. */
  material?: SurfaceMaterial;
  /** From the mesh's space to the prototype's. */
  private readonly piece = TSL.uniform(new Matrix4());
  /** The mesh's own matrix, which is its own inverse. */
  private readonly mirror = TSL.uniform(new Matrix4());
  private readonly first = intUniform();
  /** Of the copy that is being drawn, in the order. */
  private readonly place = this.first.add(TSL.int(TSL.instanceIndex));
  private readonly box = new Box3();
  private readonly sphere = new Sphere();
  private readonly depthMaterial: DepthMaterial;
  private readonly holder = new Object3D();
  private ordinary?: DrawCall;

  constructor(
    private readonly poses: PoseTexture,
    private readonly onDemand: OnDemand,
    readonly part: Pick<GeometryPart, 'topology'>,
    parent: Object3D,
    onUnposed: () => void,
  ) {
    const { mesh } = this;
    const instanceMatrix = attributeOnDemand(() => onDemand.matrices());
    parent.add(
      Object.assign(mesh, { instanceMatrix, matrixAutoUpdate: false, frustumCulled: false }),
    );
    if (part.topology !== 'triangles') drawAsStrokes(mesh, part.topology === 'lines');
    Object.defineProperty(mesh.userData, 'looseBox', { get: () => this.looseBox() });
    mesh.computeBoundingSphere = () => {
      mesh.boundingSphere = this.looseBox().getBoundingSphere(this.sphere);
    };
    const position = TSL.Fn(() => this.matrix().mul(TSL.vec4(TSL.positionLocal, 1)).xyz);
    this.depthMaterial = new DepthMaterial({ position, bind: () => undefined });
    this.depthMaterial.attach(mesh);
    watchMaterial(mesh, () => this.material, onUnposed);
    const { onBeforeRender, onBeforeShadow } = mesh;
    mesh.onBeforeRender = (renderer, scene, camera, ...rest) => {
      if (!canFill(renderer)) onUnposed();
      poses.pass.fillClassic(renderer, camera);
      onBeforeRender.call(mesh, renderer, scene, camera, ...rest);
    };
    mesh.onBeforeShadow = (renderer, scene, camera, light, ...rest) => {
      poses.pass.fillClassic(renderer, light);
      onBeforeShadow.call(mesh, renderer, scene, camera, light, ...rest);
    };
  }

  /** Makes a material pose the copies, and read their particles. It must be this call's own, and not yet drawn with. */
  adopt(material: SurfaceMaterial): void {
    const { shader, attributes } = material;
    // What the mesh has itself comes first.
    const samples = shader.samples.filter((each) => isNamedSample(each) && !attributes.has(each));
    const isTinted = !samples.some(isColorSample);
    const wanted = samples.filter((sample) => isTinted || !TINT.includes(sample));
    const nodes = this.poses.read(wanted, this.place);
    for (const sample of samples) attributes.set(sample, nodes.get(sample) ?? TSL.float(1));
    const displaced = material.castShadowPositionNode as Node<'vec3'> | null;
    material.positionNode = TSL.Fn((builder: NodeBuilder) => this.placeVertex(builder))();
    if (displaced)
      material.castShadowPositionNode = TSL.Fn((builder: NodeBuilder) => {
        TSL.positionLocal.assign(displaced);
        return this.placeVertex(builder);
      })();
  }

  /** three.js turns faces over for a mirrored mesh, but not for a mirrored instance. So the mesh is mirrored, and each copy mirrored back. */
  setPiece(matrix: readonly number[], isMirrored: boolean): void {
    const { mesh } = this;
    this.piece.value.fromArray(matrix);
    if (isMirrored) mesh.matrix.copy(MIRROR_X);
    else mesh.matrix.identity();
    mesh.matrixWorldNeedsUpdate = true;
    this.mirror.value.copy(mesh.matrix);
  }

  show({ first, count }: Span): void {
    const { mesh } = this;
    this.first.value = first;
    mesh.count = count;
    mesh.boundingBox = null;
    mesh.boundingSphere = null;
  }

  /** The same copies as an ordinary instanced mesh, which is in no scene. */
  asOrdinary(): InstancedMesh {
    const list = this.onDemand.matrices();
    if (!this.ordinary?.canShow(list))
      this.ordinary = new DrawCall(list, this.part, this.holder, this.ordinary);
    this.ordinary.follow();
    return Object.assign(this.ordinary.mesh, { matrixWorld: this.mesh.matrixWorld });
  }

  dispose(): void {
    this.mesh.removeFromParent().dispose();
    this.depthMaterial.dispose();
    this.ordinary?.dispose();
  }

  private matrix(): Node<'mat4'> {
    return this.mirror.mul(this.poses.matrixOf(this.place)).mul(this.piece).toVar();
  }

  /** As three.js places an instance. */
  private placeVertex(builder: NodeBuilder): Node<'vec3'> {
    // An application's clone of the mesh has ordinary matrices.
    if (builder.object !== this.mesh) return TSL.positionLocal;
    const matrix = this.matrix();
    if (builder.geometry.hasAttribute('normal'))
      TSL.normalLocal.assign(TSL.transformNormal(TSL.normalLocal, matrix));
    return matrix.mul(TSL.vec4(TSL.positionLocal, 1)).xyz;
  }

  private looseBox(): Box3 {
    const { geometry } = this.mesh;
    if (!geometry.boundingBox) geometry.computeBoundingBox();
    const { min, max } = this.box.copy(geometry.boundingBox as Box3).applyMatrix4(this.piece.value);
    if (!this.mesh.count) return this.box.makeEmpty();
    return this.onDemand
      .bound(max.max(min.negate()).length(), this.box)
      .applyMatrix4(this.mirror.value);
  }
}
