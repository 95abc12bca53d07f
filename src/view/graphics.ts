// The one place that makes a renderer, for the viewport, its renders and pages. It is three.js's WebGPURenderer,
// on WebGPU where the browser has that and it works, and otherwise on WebGL 2.

import { WebGPURenderer } from 'three/webgpu';
import { messageOf } from '../core/errors.ts';

export type Backend = 'webgpu' | 'webgl2';

export interface GraphicsOptions {
  /** With `webgpu`, a browser in which that does not start gets WebGL 2. */
  readonly backend: Backend;
  /** Whether edges are smoothed: `hardware` does so only with a graphics card. */
  readonly antialias: boolean | 'hardware';
  /**
   * Called once, when the renderer draws no more, or no longer all of the scene. A canvas keeps its kind of
   * context for life, so the next renderer needs a new one.
   */
  readonly onLost?: (cause: string) => void;
}

const SOFTWARE = /swiftshader|llvmpipe|lavapipe|software|basic render/i;

type Canvas = HTMLCanvasElement | OffscreenCanvas;

/** What a back end has started with. */
interface Started {
  readonly device?: GPUDevice;
  readonly context?: WebGL2RenderingContext;
  readonly isSoftware: boolean;
  readonly maxSide: number;
}

export class Graphics {
  readonly renderer: WebGPURenderer;
  readonly backend: Backend;
  /** Whether the processor stands in for a graphics card. */
  readonly isSoftware: boolean;
  /** The longest side of a picture, in pixels. */
  readonly maxSide: number;
  private cause?: string;

  /** Throws if neither back end starts. */
  static async open(canvas: Canvas, options: GraphicsOptions): Promise<Graphics> {
    let refusal: string | undefined;
    let started: Started | undefined;
    try {
      if (options.backend === 'webgpu') started = await startWebGpu();
    } catch (error) {
      refusal = messageOf(error);
    }
    const graphics = new Graphics(canvas, started ?? startWebGl(canvas), options, refusal);
    await graphics.renderer.init();
    return graphics;
  }

  private constructor(
    canvas: Canvas,
    private readonly started: Started,
    private readonly options: GraphicsOptions,
    /** Why it is not on WebGPU, though that was asked for. */
    readonly refusal?: string,
  ) {
    const { device, context, isSoftware, maxSide } = started;
    const antialias = options.antialias === 'hardware' ? !isSoftware : options.antialias;
    this.backend = device ? 'webgpu' : 'webgl2';
    this.isSoftware = isSoftware;
    this.maxSide = maxSide;
    this.renderer = new WebGPURenderer({
      canvas,
      device,
      context,
      antialias,
      alpha: true,
      forceWebGL: !device,
    });
    this.renderer.shadowMap.enabled = true;
    this.renderer.onDeviceLost = ({ message }) => this.lose(message);
    if (device) watchDevice(device, (cause) => this.lose(cause));
  }

  /** Why it draws no more, if it does not. */
  get loss(): string | undefined {
    // The event that says so comes later.
    return (
      this.cause ?? (this.started.context?.isContextLost() ? 'its context is lost' : undefined)
    );
  }

  /** Gives the canvas the pixels for this size on the page, if it does not have them. */
  resize(width: number, height: number): void {
    const ratio = Math.min(devicePixelRatio, 2, this.maxSide / Math.max(width, height));
    const canvas = this.renderer.domElement;
    if (canvas.width !== Math.floor(width * ratio) || canvas.height !== Math.floor(height * ratio))
      this.renderer.setDrawingBufferSize(width, height, ratio);
  }

  /** Each picture starts a loop of empty frames, which has no public switch and would keep the page awake. */
  rest(): void {
    (this.renderer as unknown as { _animation?: { stop(): void } })._animation?.stop();
  }

  dispose(): void {
    this.cause ??= 'it is closed';
    void Promise.resolve(this.renderer.dispose()).finally(() => this.started.device?.destroy());
  }

  private lose(cause: string): void {
    if (this.cause !== undefined) return;
    this.cause = cause;
    this.options.onLost?.(cause);
  }
}

async function startWebGpu(): Promise<Started> {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) throw new Error('this browser does not offer it');
  // A device has only the least limits unless it asks, while WebGL 2 has all that the card can do.
  const requiredLimits: Record<string, number> = {};
  for (const name in adapter.limits) {
    const limit: unknown = Reflect.get(adapter.limits, name);
    if (typeof limit === 'number') requiredLimits[name] = limit;
  }
  const requiredFeatures = [...adapter.features] as GPUFeatureName[];
  const device = await adapter.requestDevice({ requiredFeatures, requiredLimits });
  try {
    // It is tried on a spare canvas, since one that has given a context for WebGPU gives none for WebGL.
    const context = new OffscreenCanvas(1, 1).getContext('webgpu') as GPUCanvasContext | null;
    if (!context) throw new Error('a canvas gives no context for it');
    context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() });
    context.unconfigure();
  } catch (error) {
    device.destroy();
    throw error;
  }
  const { isFallbackAdapter, architecture, description } = adapter.info ?? {};
  return {
    device,
    isSoftware: isFallbackAdapter || SOFTWARE.test(`${architecture} ${description}`),
    maxSide: device.limits.maxTextureDimension2D,
  };
}

function startWebGl(canvas: Canvas): Started {
  // The renderer smooths edges in a target of its own.
  const options = { antialias: false, alpha: true };
  const context = canvas.getContext('webgl2', options) as WebGL2RenderingContext | null;
  if (!context) throw new Error('this browser gives no context');
  const name = context.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL;
  return {
    context,
    isSoftware: SOFTWARE.test(context.getParameter(name ?? context.RENDERER)),
    maxSide: context.getParameter(context.MAX_RENDERBUFFER_SIZE),
  };
}

/**
 * Hears of the device's end, and of anything that it refuses. WebGPU's limits are not those of WebGL 2, and what
 * goes past one is left out of the picture, or blanks it.
 */
function watchDevice(device: GPUDevice, fail: (cause: string) => void): void {
  const refuse = ({ message }: GPUError): void => fail(message.split('\n')[0]);
  void device.lost.then(({ message }) => fail(message || 'its device is lost'));
  device.addEventListener('uncapturederror', ({ error }) => refuse(error));
  // three.js makes each pipeline in an error scope, and only logs what that catches.
  const popErrorScope = device.popErrorScope.bind(device);
  device.popErrorScope = async () => {
    const error = await popErrorScope();
    if (error) refuse(error);
    return error;
  };
}
