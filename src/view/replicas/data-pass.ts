// A texture of floats that a fragment shader fills, while a scene is being drawn and before the first object that reads it.

import type { Camera, WebGLRenderer, WebGLRenderTarget } from 'three';
import * as TSL from 'three/tsl';
import { FloatType, NearestFilter, NoBlending, NodeMaterial, QuadMesh } from 'three/webgpu';
import { RendererUtils, RenderTarget, type Node, type Renderer } from 'three/webgpu';
import { OwnTextureNode, type Int } from '../column-texture.ts';

const WIDTH = 4096;
/** Room to spare, so that a count that drifts seldom needs a new texture. */
const GROWTH = 1.25;

interface Extended {
  readonly extensions?: { has(name: string): boolean };
}

/** WebGPU can always draw into floats, and WebGL 2 only with an extension. `WebGPURenderer` keeps its list in its back end. */
export function canFill(renderer: Extended & { readonly backend?: Extended }): boolean {
  return (renderer.backend ?? renderer).extensions?.has('EXT_color_buffer_float') ?? true;
}

export class DataPass {
  /** In the shader that fills it: the index of the texel. */
  readonly index: Int = TSL.int(TSL.screenCoordinate.y)
    .mul(WIDTH)
    .add(TSL.int(TSL.screenCoordinate.x));
  private readonly target = new RenderTarget(WIDTH, 1, {
    type: FloatType,
    minFilter: NearestFilter,
    magFilter: NearestFilter,
    depthBuffer: false,
  });
  private readonly node = new OwnTextureNode(this.target.texture);
  private quad?: QuadMesh;
  private revision = 0;
  /** The revision that each renderer has. */
  private readonly drawn = new WeakMap<object, number>();

  /** In any other shader. */
  texelAt(index: Int): Node<'vec4'> {
    return this.node.load(TSL.ivec2(index.bitAnd(WIDTH - 1), index.shiftRight(Math.log2(WIDTH))));
  }

  setShader(fragmentNode: Node<'vec4'>): void {
    this.disposeShader();
    const material = Object.assign(new NodeMaterial(), {
      fragmentNode,
      blending: NoBlending,
      depthTest: false,
      depthWrite: false,
      fog: false,
    });
    this.quad = new QuadMesh(material);
  }

  /** So many texels are to be filled anew. */
  invalidate(count: number): void {
    const rows = Math.max(Math.ceil(count / WIDTH), 1);
    const { height } = this.target;
    if (height < rows || height > 2 * rows) this.target.setSize(WIDTH, Math.ceil(GROWTH * rows));
    this.revision++;
  }

  /** Within a TSL function: has WebGPURenderer fill it before it draws with that function. */
  require(): void {
    TSL.OnBeforeObjectUpdate(({ renderer }) => this.fill(renderer as Renderer));
  }

  /** WebGLRenderer's nodes handler runs no such hook, so an object's own callbacks must call this. */
  fillClassic(renderer: WebGLRenderer, { viewport }: Camera): void {
    // It replaces its properties when a lost context comes back empty.
    if (!('isWebGLRenderer' in renderer) || !this.claim(renderer.properties)) return;
    const target = renderer.getRenderTarget();
    const face = renderer.getActiveCubeFace();
    const level = renderer.getActiveMipmapLevel();
    const isXr = renderer.xr.enabled;
    const { autoReset } = renderer.info;
    renderer.xr.enabled = false;
    renderer.info.autoReset = false;
    renderer.setRenderTarget(this.target as WebGLRenderTarget);
    this.quad?.render(renderer as unknown as Renderer);
    renderer.setRenderTarget(target, face, level);
    renderer.xr.enabled = isXr;
    renderer.info.autoReset = autoReset;
    if (viewport) renderer.state.viewport(viewport);
  }

  dispose(): void {
    this.disposeShader();
    this.target.dispose();
  }

  private fill(renderer: Renderer): void {
    if (!this.claim(renderer)) return;
    const state = RendererUtils.saveRendererState(renderer);
    RendererUtils.resetRendererState(renderer, state);
    renderer.setRenderTarget(this.target);
    this.quad?.render(renderer);
    RendererUtils.restoreRendererState(renderer, state);
  }

  /** Says whether a renderer has yet to fill it, and counts that as done. */
  private claim(owner: object): boolean {
    const isStale = this.drawn.get(owner) !== this.revision;
    this.drawn.set(owner, this.revision);
    return isStale;
  }

  private disposeShader(): void {
    (this.quad?.material as NodeMaterial | undefined)?.dispose();
  }
}
