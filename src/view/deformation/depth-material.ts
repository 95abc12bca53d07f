// What WebGLRenderer needs to draw a mesh that the card deforms. Its nodes handler updates no node in a
// shadow pass, and does not bind textures again between two objects of one material.

import type { Camera, Object3D, WebGLRenderer } from 'three';
import * as TSL from 'three/tsl';
import { Matrix4, NodeMaterial, type Node, type NodeBuilder } from 'three/webgpu';

interface Deforming {
  position(): Node<'vec3'>;
  bind(object: Object3D): void;
}

/** With no program in use, WebGLRenderer sends all of the next material's textures. */
function forgetProgram(renderer: WebGLRenderer): void {
  if ('isWebGLRenderer' in renderer) renderer.state.useProgram(null as unknown as WebGLProgram);
}

export class DepthMaterial extends NodeMaterial {
  private readonly projection = TSL.uniform(new Matrix4());

  constructor(private readonly shader: Deforming) {
    super();
    this.fragmentNode = TSL.vec4(1);
    this.fog = false;
  }

  static detach(object: Object3D): void {
    object.customDepthMaterial = undefined;
    object.customDistanceMaterial = undefined;
    for (const name of ['onBeforeRender', 'onBeforeShadow']) Reflect.deleteProperty(object, name);
  }

  attach(object: Object3D): void {
    object.customDepthMaterial = this;
    object.customDistanceMaterial = this;
    object.onBeforeRender = forgetProgram;
    object.onBeforeShadow = (renderer, _scene, _camera, light) =>
      this.prepare(renderer, object, light);
  }

  override customProgramCacheKey(): string {
    return this.uuid;
  }

  override setupPosition(builder: NodeBuilder): Node {
    TSL.positionLocal.assign(this.shader.position());
    return super.setupPosition(builder);
  }

  override setupModelViewProjection(): Node<'vec4'> {
    return this.projection.mul(TSL.vec4(TSL.positionLocal, 1));
  }

  private prepare(renderer: WebGLRenderer, object: Object3D, light: Camera): void {
    if (!('isWebGLRenderer' in renderer)) return;
    this.projection.value.multiplyMatrices(light.projectionMatrix, object.modelViewMatrix);
    this.shader.bind(object);
    // Uniforms are sent once for each count of this, which the nodes handler raises in the same way.
    renderer.info.render.frame++;
    forgetProgram(renderer);
  }
}
