// Runs a material's expressions at one hit: reads the samples that they need there, and runs their program.

import { Vector3 } from 'three';
import {
  bindSample,
  parseSample,
  type AttributeSource,
  type StandardAttribute,
} from '../../fields/binding.ts';
import { defaultSample } from '../../fields/samples.ts';
import { LANES, SingleProgram } from '../../fields/single-program.ts';
import { FEATURE_SIZES, type Feature } from '../../geometry/part.ts';
import type { Sampler } from '../../kernel/wasm/loop.ts';
import { flatSampler, samplerOfTexture } from '../../media/images/sample.ts';
import { COMPONENT_NAMES } from '../outputs.ts';
import type { Image, ShaderCode } from '../world/world.ts';
import { TO_SECOND, TO_THIRD, type SurfaceInteraction } from './surface-interaction.ts';

/** What a hit is shaded with, beyond its surface. */
export interface ShadingContext {
  readonly eye: Vector3;
  /** The components of the light, for component shaders. */
  readonly components: Float64Array;
}

/**
 * Reads up to three numbers into a vector, and returns something falsy if the surface has none. `weights` are
 * the surface's own barycentrics for the value, and weights that add up to 0 for a derivative.
 */
type Reader = (
  surface: SurfaceInteraction,
  weights: Vector3,
  into: Vector3,
  context: ShadingContext,
) => unknown;

const ofVertices =
  (feature: Feature, offset = 0): Reader =>
  (surface, weights, into) => {
    const { part, lines } = surface.group.shape;
    const values = (part ?? lines)?.features[feature];
    return values && surface.interpolate(values, FEATURE_SIZES[feature], weights, into, offset);
  };

const either =
  (first: Reader, second: Reader): Reader =>
  (surface, weights, into, context) =>
    first(surface, weights, into, context) ?? second(surface, weights, into, context);

const otherEdge = new Vector3();
/** The normal of the triangle whose corners `corners` reads, on the side that is seen. */
const flatNormal =
  (corners: Reader): Reader =>
  (surface, weights, into, context) =>
    weights === surface.barycentrics &&
    corners(surface, TO_SECOND, into, context) &&
    corners(surface, TO_THIRD, otherEdge, context) &&
    into.cross(otherEdge).setLength(surface.isBack ? -1 : 1);

const objectPosition: Reader = (surface, weights, into) =>
  surface.interpolatePosition(weights, into);
const restPosition = either(ofVertices('restPosition'), ofVertices('position'));
const objectNormal = ofVertices('normal');
const faceNormal: Reader = (surface, weights, into) =>
  weights === surface.barycentrics &&
  into.copy(surface.faceNormal).multiplyScalar(surface.isBack ? -1 : 1);

/** One program serves many shapes, so each reader falls back by itself on what its shape has. */
const IN_OBJECT_SPACE: Partial<Record<StandardAttribute, Reader>> = {
  position: objectPosition,
  restPosition,
  normal: either(objectNormal, flatNormal(objectPosition)),
  restNormal: either(ofVertices('restNormal'), either(objectNormal, flatNormal(restPosition))),
  tangent: ofVertices('tangent'),
  uv: ofVertices('uv'),
  uv1: ofVertices('uv1'),
  color: ofVertices('color'),
};

const FOURTH_COMPONENTS: typeof IN_OBJECT_SPACE = {
  tangent: ofVertices('tangent', 3),
  color: ofVertices('color', 3),
};

const IN_WORLD_SPACE: typeof IN_OBJECT_SPACE = {
  position: (surface, weights, into) =>
    weights === surface.barycentrics
      ? into.copy(surface.position)
      : surface.transform.applyToVector(surface.interpolatePosition(weights, into)),
  normal(surface, weights, into, context) {
    if (!objectNormal(surface, weights, into, context))
      return faceNormal(surface, weights, into, context);
    const length = into.length();
    return surface.transform.applyToNormal(into).multiplyScalar(length);
  },
  faceNormal,
};

/** These have no derivatives. */
const OF_CONTEXT = new Map<string, Reader>([
  ['eye', (_surface, _weights, into, { eye }) => into.copy(eye)],
  ['isBack', ({ isBack }, _, into) => into.setX(Number(isBack))],
  ...COMPONENT_NAMES.map((name, at): [string, Reader] => [
    `lit:${name}`,
    (_surface, _weights, into, { components }) => into.fromArray(components, 3 * at),
  ]),
]);

/** A named sample, which was bound for each group when the scene was captured. */
const ofGroup =
  (sample: string): Reader =>
  ({ group, vertices, barycentrics, world, hit }, weights, into) => {
    const byVertex = group.vertexColumns?.get(sample);
    const column = byVertex ?? group.instanceColumns?.get(sample);
    if (!column) return false;
    const { values, offset, stride } = column;
    if (byVertex && !byVertex.isDiscrete)
      return into.setX(
        weights.x * values[offset + stride * vertices[0]] +
          weights.y * values[offset + stride * vertices[1]] +
          weights.z * values[offset + stride * vertices[2]],
      );
    const element = byVertex ? vertices[2] : world.instances.copies[hit.instance];
    return weights === barycentrics && into.setX(values[offset + stride * element]);
  };

type Bound = readonly [read: Reader, component: number];

const HIT: AttributeSource<Bound> = {
  standard(attribute, component, isInWorld) {
    const readers =
      component === 3 ? FOURTH_COMPONENTS : isInWorld ? IN_WORLD_SPACE : IN_OBJECT_SPACE;
    const read = readers[attribute];
    return read && [read, component % 3];
  },
  other({ attribute, component, derivative }) {
    const read = derivative ? undefined : OF_CONTEXT.get(attribute);
    return read && [read, component];
  },
  attribute: () => undefined,
  constant: (value) => [(_surface, _weights, into) => into.setX(value), 0],
};

/** One call of a reader, which serves up to three samples. */
interface Request {
  readonly read: Reader;
  /** 0 for the value, and 1 or 2 for its derivative along x or y. */
  readonly derivative: number;
  /** Where each of the three numbers goes, and what it is if there is none. */
  readonly places: Int32Array;
  readonly defaults: Vector3;
}

export const samplerOf = (image: Image | readonly number[]): Sampler =>
  'pixels' in image
    ? samplerOfTexture(image.texture, image.isSrgb, image.pixels)
    : flatSampler(image);

function requestsOf({ expressions, samples }: ShaderCode): Request[] {
  const requests = new Map<string, Request>();
  for (const node of expressions) {
    if (node.op !== 'input') continue;
    const name = samples[node.part];
    const { derivative, sample, attribute, component } = parseSample(name);
    const bound = bindSample(name, HIT);
    const [read, part] = bound ?? [ofGroup(sample), 0];
    const key = `${derivative} ${bound && component < 3 ? attribute : sample}`;
    const request = requests.get(key) ?? {
      read,
      derivative: derivative ? 1 + 'xy'.indexOf(derivative) : 0,
      places: new Int32Array(3).fill(LANES * samples.length),
      defaults: new Vector3(),
    };
    request.places[part] = LANES * node.part;
    request.defaults.setComponent(part, derivative ? 0 : defaultSample(sample));
    requests.set(key, request);
  }
  return [...requests.values()];
}

export class ShaderEvaluator {
  private readonly program: SingleProgram;
  private readonly requests: Request[];
  private readonly needsDerivatives: boolean;
  private readonly differentials = [new Vector3(), new Vector3()];
  private readonly value = new Vector3();
  private readonly other = new Vector3();

  /** `places` says where `run` puts each of the code's results. */
  constructor(
    code: ShaderCode,
    private readonly places: readonly number[],
  ) {
    this.program = new SingleProgram(code.roots, code.samples.length, code.images.map(samplerOf));
    this.requests = requestsOf(code);
    this.needsDerivatives = this.requests.some(({ derivative }) => derivative);
  }

  /** What is not finite comes out as 0 (E7). */
  run(surface: SurfaceInteraction, context: ShadingContext, into: Float64Array): void {
    const { program, value, places } = this;
    const { samples, results } = program;
    if (this.needsDerivatives) this.findDifferentials(surface);
    for (const { read, derivative, places: own, defaults } of this.requests) {
      const weights = derivative ? this.differentials[derivative - 1] : surface.barycentrics;
      const { x, y, z } = read(surface, weights, value, context) ? value : defaults;
      samples[own[0]] = x;
      samples[own[1]] = y;
      samples[own[2]] = z;
    }
    program.run();
    for (let at = 0; at < places.length; at++) {
      const result = results[LANES * at];
      into[places[at]] = result - result === 0 ? result : 0;
    }
  }

  /** The changes of the barycentrics for a step of one pixel, in two directions at right angles. */
  private findDifferentials(surface: SurfaceInteraction): void {
    const first = surface.edge(1, this.value);
    const second = surface.edge(2, this.other);
    // A shorter step would be lost in 32 bits.
    const step = Math.max(surface.footprint, 1e-4 * surface.position.length());
    const along = step / first.length();
    const lean = first.dot(second) / first.lengthSq();
    const across = step / second.addScaledVector(first, -lean).length();
    this.differentials[0].set(-along, along, 0);
    this.differentials[1].set((lean - 1) * across, -lean * across, across);
  }
}
