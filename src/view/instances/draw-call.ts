// One instanced mesh: the copies of one part of a mesh, all mirrored or all not.

import { Box3, InstancedBufferAttribute, InstancedMesh, LineSegments } from 'three';
import { Points, Sphere, type Material, type Object3D, type BufferGeometry } from 'three';
import type { GeometryPart } from '../../geometry/part.ts';
import type { CardDeformation } from '../card-deformation.ts';
import type { MatrixList } from './matrix-list.ts';

/** three.js has no classes for instanced lines and points, but its renderer goes by these flags. */
export function drawAsStrokes(mesh: InstancedMesh, isLine: boolean): void {
  Object.assign(mesh, { isMesh: false, isLine, isLineSegments: isLine, isPoints: !isLine });
  mesh.raycast = (raycaster, hits) => {
    const copy = isLine ? new LineSegments(mesh.geometry) : new Points(mesh.geometry);
    for (let instanceId = 0; instanceId < mesh.count; instanceId++) {
      mesh.getMatrixAt(instanceId, copy.matrixWorld);
      copy.matrixWorld.premultiply(mesh.matrixWorld);
      for (const hit of raycaster.intersectObject(copy))
        hits.push({ ...hit, object: mesh, instanceId });
    }
  };
}

/** WebGLRenderer's nodes handler puts a mesh's matrices in its geometry, where another mesh that shares that replaces them. */
function keepOwnMatrices(mesh: InstancedMesh): void {
  const own: BufferGeometry['attributes'] = {};
  mesh.onAfterRender = (renderer) => {
    if (!('isWebGLRenderer' in renderer)) return;
    const { attributes } = mesh.geometry;
    for (const name in attributes) {
      const { data } = attributes[name] as { data?: object };
      if (data === mesh.instanceMatrix) own[name] = attributes[name];
    }
  };
  mesh.onBeforeRender = (renderer) => {
    if ('isWebGLRenderer' in renderer) Object.assign(mesh.geometry.attributes, own);
  };
}

/** The card's poses and deformers are part of a mesh's own material. An outline pass, say, draws it with another. */
export function watchMaterial(
  mesh: InstancedMesh,
  ownMaterial: () => Material | undefined,
  onOther: () => void,
): void {
  const { onAfterRender } = mesh;
  mesh.onAfterRender = (renderer, scene, camera, geometry, material, group) => {
    onAfterRender.call(mesh, renderer, scene, camera, geometry, material, group);
    const own = ownMaterial();
    if (own && material !== own && !('isShadowPassMaterial' in material)) onOther();
  };
}

export class DrawCall {
  readonly mesh = new InstancedMesh(undefined, undefined, 0);
  /** Of the part, if the card deforms it. */
  deformation?: CardDeformation;
  /** The material that has been given the copies' attributes, and what those came from. */
  elementsOf?: { material: Material; sources: readonly unknown[] };
  private revision = -1;
  private readonly range = { start: 0, count: 0 };
  private readonly box = new Box3();
  private readonly sphere = new Sphere();
  private isBoxCurrent = false;

  /** It takes the place of `earlier` among the parent's children. */
  constructor(
    private readonly list: MatrixList,
    { topology }: Pick<GeometryPart, 'topology'>,
    parent: Object3D,
    earlier?: DrawCall,
  ) {
    const { mesh } = this;
    const instanceMatrix = new InstancedBufferAttribute(list.array, 16);
    Object.assign(mesh, { instanceMatrix, matrixAutoUpdate: false, frustumCulled: false, parent });
    keepOwnMatrices(mesh);
    if (topology !== 'triangles') drawAsStrokes(mesh, topology === 'lines');
    // Shadows ask for the box in each frame, and WebGLRenderer for the sphere. three.js would visit each copy.
    Object.defineProperty(mesh.userData, 'looseBox', { get: () => this.looseBox() });
    mesh.computeBoundingSphere = () => {
      mesh.boundingSphere = this.looseBox().getBoundingSphere(this.sphere);
    };
    const { children } = parent;
    children[earlier ? children.indexOf(earlier.mesh) : children.length] = mesh;
    earlier?.mesh.dispose();
  }

  canShow(list: MatrixList): boolean {
    return list.array === this.mesh.instanceMatrix.array;
  }

  /** Sends the list's matrices to the card if they have changed, and says whether they have. */
  follow(): boolean {
    const { mesh, list, range } = this;
    if (list.revision === this.revision) return false;
    this.revision = list.revision;
    mesh.count = list.count;
    // The spare room is not sent.
    range.count = 16 * Math.max(list.count, 1);
    mesh.instanceMatrix.updateRanges[0] = range;
    mesh.instanceMatrix.needsUpdate = true;
    this.forgetBounds();
    return true;
  }

  forgetBounds(): void {
    this.mesh.boundingBox = null;
    this.mesh.boundingSphere = null;
    this.isBoxCurrent = false;
  }

  dispose(): void {
    this.mesh.removeFromParent().dispose();
  }

  private looseBox(): Box3 {
    const { geometry } = this.mesh;
    if (this.isBoxCurrent) return this.box;
    this.isBoxCurrent = true;
    if (!this.deformation && !geometry.boundingBox) geometry.computeBoundingBox();
    return this.list.bound(this.deformation?.box ?? (geometry.boundingBox as Box3), this.box);
  }
}
