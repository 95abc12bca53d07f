// Runs a material's expressions for one spot, as WebAssembly.

import { Vector3 } from 'three';
import { FEATURE_SIZES, type Feature } from '../../geometry/part.ts';
import { flatSampler, samplerOfTexture } from '../../media/images/sample.ts';
import {
  emitLoop,
  instantiateLoop,
  MAX_PAGES,
  moduleOfLoop,
  type LoopExports,
  type Sampler,
} from '../../kernel/wasm/loop.ts';
import { defaultSample } from '../../fields/samples.ts';
import { COMPONENT_NAMES } from '../outputs.ts';
import type { Image, ShaderCode } from '../world/world.ts';
import { TO_SECOND, TO_THIRD, type SurfaceInteraction } from './surface-interaction.ts';

/** Each column is one group of four lanes, and only the first lane counts. */
const LANES = 4;

/** What a spot is shaded with, beyond its surface. */
export interface ShadingContext {
  readonly eye: Vector3;
  /** The components, for component shaders. */
  readonly components: Float64Array;
}

/** Gives up to three numbers, or says that there are none. With weights that add up to 0, it gives a change. */
type Reader = (
  surface: SurfaceInteraction,
  weights: Vector3,
  into: Vector3,
  context: ShadingContext,
) => unknown;

const ofVertices =
  (feature: Feature, offset = 0): Reader =>
  (surface, weights, into) => {
    const values = surface.group.shape.part?.features[feature];
    return values && surface.interpolate(values, FEATURE_SIZES[feature], weights, into, offset);
  };

const objectNormal = ofVertices('normal');
const faceNormal: Reader = (surface, _, into) =>
  into.copy(surface.faceNormal).multiplyScalar(surface.isBack ? -1 : 1);

const [position, restPosition, restNormal] = (
  ['position', 'restPosition', 'restNormal'] as const
).map((feature) => ofVertices(feature));
const either =
  (first: Reader, second: Reader): Reader =>
  (surface, weights, into, context) =>
    first(surface, weights, into, context) ?? second(surface, weights, into, context);
const restPos = either(restPosition, position);

const otherEdge = new Vector3();
/** The normal of the triangle whose corners `corners` reads, on the side that is seen. */
const flatNormal =
  (corners: Reader): Reader =>
  (surface, weights, into, context) =>
    weights === surface.barycentrics &&
    corners(surface, TO_SECOND, into, context) &&
    corners(surface, TO_THIRD, otherEdge, context) &&
    into.cross(otherEdge).setLength(surface.isBack ? -1 : 1);
const objectPos: Reader = (surface, weights, into) => surface.interpolatePosition(weights, into);

const VARYING = new Map<string, Reader>(
  Object.entries<Reader>({
    objectPos,
    pos: (surface, weights, into) =>
      weights === surface.barycentrics
        ? into.copy(surface.position)
        : surface.transform.applyToVector(surface.interpolatePosition(weights, into)),
    'raw:objectNormal': either(objectNormal, flatNormal(objectPos)),
    restPos,
    'raw:restNormal': either(restNormal, either(objectNormal, flatNormal(restPos))),
    'raw:tangent': ofVertices('tangent'),
    'raw:tangent.W': ofVertices('tangent', 3),
    uvw: ofVertices('uv'),
    uv1: ofVertices('uv1'),
    vertexColor: ofVertices('color'),
    vertexAlpha: ofVertices('color', 3),
    'raw:normal'(surface, weights, into, context) {
      if (!objectNormal(surface, weights, into, context))
        return weights === surface.barycentrics && faceNormal(surface, weights, into, context);
      const length = into.length();
      return surface.transform.applyToNormal(into).multiplyScalar(length);
    },
  }),
);

const CONSTANT = new Map<string, Reader>([
  ['raw:faceNormal', faceNormal],
  ['eye', (_surface, _weights, into, { eye }) => into.copy(eye)],
  ['isBack', ({ isBack }, _, into) => into.setX(Number(isBack))],
  ...COMPONENT_NAMES.map((name, at): [string, Reader] => [
    `lit:${name}`,
    (_surface, _weights, into, { components }) => into.fromArray(components, 3 * at),
  ]),
]);

const ofParticle =
  (name: string): Reader =>
  ({ group, world, hit }, _, into) => {
    const column = group.features?.get(name);
    return column && into.setX(column[world.instances.particles[hit.instance]]);
  };

interface Request {
  readonly read: Reader;
  /** 0 for the value, and 1 or 2 for its change along x or y. */
  readonly derivative: number;
  /** Where each of the three numbers goes, and what it is if there is none. */
  readonly places: Int32Array;
  readonly defaults: Vector3;
}

export const samplerOf = (image: Image | readonly number[]): Sampler =>
  'pixels' in image
    ? samplerOfTexture(image.texture, image.isSrgb, image.pixels)
    : flatSampler(image);

export class ShaderEvaluator {
  /** A result is at `LANES` times its index. */
  private readonly results: Float32Array;
  private readonly columns: Float32Array;
  private readonly loop: LoopExports;
  private readonly requests: Request[];
  private readonly needsDerivatives: boolean;
  private readonly steps = [new Vector3(), new Vector3()];
  private readonly value = new Vector3();
  private readonly other = new Vector3();

  constructor(
    { expressions, roots, samples, images }: ShaderCode,
    private readonly places: readonly number[],
  ) {
    // The last column takes the numbers that nothing asks for.
    const count = samples.length + roots.length + 1;
    const code = emitLoop(roots.map((root, at) => [samples.length + at, root]));
    const memory = new WebAssembly.Memory({
      initial: Math.ceil((code.tableSize + 4 * LANES * count) / 65536),
      maximum: MAX_PAGES,
    });
    const samplers = images.map(samplerOf).map(
      (sample): Sampler =>
        (u, v, into, at, stride) =>
          void (at % LANES || sample(u, v, into, at, stride)),
    );
    this.loop = instantiateLoop(moduleOfLoop(code, false), memory, samplers);
    this.loop.prepare(0);
    this.columns = new Float32Array(memory.buffer, code.tableSize, LANES * count);
    this.results = this.columns.subarray(LANES * samples.length);

    const requests = new Map<string, Request>();
    for (const node of expressions) {
      if (node.op !== 'input') continue;
      const [, axis = '', name] = /^(?:d([xy]):)?(.*)$/s.exec(samples[node.part]) as string[];
      const [whole, letter] = name.split('.');
      const key = (VARYING.has(whole) || CONSTANT.has(whole)) && letter !== 'W' ? whole : name;
      if (axis && !VARYING.has(key)) continue;
      const request = requests.get(axis + key) ?? {
        read: VARYING.get(key) ?? CONSTANT.get(key) ?? ofParticle(key),
        derivative: axis ? 1 + 'xy'.indexOf(axis) : 0,
        places: new Int32Array(3).fill(LANES * (count - 1)),
        defaults: new Vector3(),
      };
      const part = key === name ? 0 : Math.max('XYZ'.indexOf(letter), 'RGB'.indexOf(letter));
      request.places[part] = LANES * node.part;
      request.defaults.setComponent(part, axis ? 0 : defaultSample(name));
      requests.set(axis + key, request);
    }
    this.requests = [...requests.values()];
    this.needsDerivatives = this.requests.some(({ derivative }) => derivative);
  }

  /** What is not finite comes out as 0 (E7). */
  run(surface: SurfaceInteraction, context: ShadingContext, into: Float64Array): void {
    const { columns, results, value, places } = this;
    if (this.needsDerivatives) this.findDifferentials(surface);
    for (const { read, derivative, places: own, defaults } of this.requests) {
      const { x, y, z } = read(
        surface,
        derivative ? this.steps[derivative - 1] : surface.barycentrics,
        value,
        context,
      )
        ? value
        : defaults;
      columns[own[0]] = x;
      columns[own[1]] = y;
      columns[own[2]] = z;
    }
    this.loop.run(0, 1, columns.byteOffset, 4 * LANES);
    for (let at = 0; at < places.length; at++) {
      const result = results[LANES * at];
      into[places[at]] = result - result === 0 ? result : 0;
    }
  }

  /** The changes of the weights for a step of one pixel, in two ways at right angles. */
  private findDifferentials(surface: SurfaceInteraction): void {
    const first = surface.edge(1, this.value);
    const second = surface.edge(2, this.other);
    // A shorter step would be lost in 32 bits.
    const step = Math.max(surface.footprint, 1e-4 * surface.position.length());
    const along = step / first.length();
    const lean = first.dot(second) / first.lengthSq();
    const across = step / second.addScaledVector(first, -lean).length();
    this.steps[0].set(-along, along, 0);
    this.steps[1].set((lean - 1) * across, -lean * across, across);
  }
}
