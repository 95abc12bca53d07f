// Microfacet models in the shading basis, whose Z is the normal: GGX, and Estevez and Kulla's sheen.

import { Vector3 } from 'three';
import { sphericalDirection } from './directions.ts';

/** As in the viewport. A smoother surface would show no highlight of a delta light. */
export const MIN_ROUGHNESS = 0.02;

export class GgxDistribution {
  alpha = 0.5;
  /** Set by `evaluate`: the direction's pdf, Smith's G2 / G1, and the weight in Schlick's Fresnel term. */
  pdf = 0.5;
  masking = 0.5;
  schlickWeight = 0.5;
  /** The microfacet normal that was sampled last. */
  readonly normal = new Vector3();

  /** Samples the visible normals by spherical caps (Dupuy and Benyoub, 2023), and reflects the view. */
  sampleReflection(view: Vector3, sampler: { u: number; v: number }, into: Vector3): void {
    const { alpha, normal } = this;
    const x = alpha * view.x;
    const y = alpha * view.y;
    const scale = 1 / Math.sqrt(x * x + y * y + view.z * view.z);
    const z = view.z * scale;
    sphericalDirection((1 - sampler.u) * (1 + z) - z, sampler.v, normal);
    normal
      .set(alpha * (normal.x + x * scale), alpha * (normal.y + y * scale), normal.z + z)
      .normalize();
    into
      .copy(normal)
      .multiplyScalar(2 * view.dot(normal))
      .sub(view);
  }

  /** Both directions are above the surface. The BRDF times the cosine is `pdf` × `masking` × Fresnel. */
  evaluate(view: Vector3, light: Vector3): void {
    const square = this.alpha * this.alpha;
    const x = view.x + light.x;
    const y = view.y + light.y;
    const z = view.z + light.z;
    const sum = x * x + y * y + z * z;
    const spread = (x * x + y * y + square * z * z) / sum;
    const seen = Math.sqrt(square + (1 - square) * view.z * view.z);
    const lit = Math.sqrt(square + (1 - square) * light.z * light.z);
    this.pdf = square / (2 * Math.PI * spread * spread * (view.z + seen));
    this.masking = (light.z * (view.z + seen)) / (light.z * seen + view.z * lit);
    const rest = 1 - Math.sqrt(sum) / 2;
    this.schlickWeight = rest * rest * rest * rest * rest;
  }
}

/** The BRDF times the cosine, with Neubelt's visibility. */
export function sheenBrdf(roughness: number, view: Vector3, light: Vector3): number {
  const x = view.x + light.x;
  const y = view.y + light.y;
  const z = view.z + light.z;
  const inverse = 1 / Math.max(roughness * roughness, 0.005);
  const distribution =
    ((2 + inverse) * ((x * x + y * y) / (x * x + y * y + z * z)) ** (inverse / 2)) / (2 * Math.PI);
  return (distribution * light.z) / (4 * (light.z + view.z - light.z * view.z));
}

const SIDE = 24;
const STEPS = 400;

/** Integrates the directional albedo, for a grid of roughness and the square root of the view's cosine. */
function tabulate(isSheen: boolean): Float64Array {
  const table = new Float64Array(2 * SIDE * SIDE);
  const ggx = new GgxDistribution();
  const view = new Vector3();
  const light = new Vector3();
  const sampler = { u: 0.5, v: 0.5 };
  for (let cell = 0; cell < SIDE * SIDE; cell++) {
    const roughness = Math.max(Math.floor(cell / SIDE) / (SIDE - 1), MIN_ROUGHNESS);
    sphericalDirection(Math.max(((cell % SIDE) / (SIDE - 1)) ** 2, 1e-4), 0.5, view);
    ggx.alpha = roughness * roughness;
    for (let step = 0; step < STEPS; step++) {
      sampler.u = (step + 0.5) / STEPS;
      sampler.v = (step * 0.6180339887) % 1;
      if (isSheen) {
        sphericalDirection(sampler.u, sampler.v, light);
        table[2 * cell] += (2 * Math.PI * sheenBrdf(roughness, view, light)) / STEPS;
        continue;
      }
      ggx.sampleReflection(view, sampler, light);
      if (light.z <= 0) continue;
      ggx.evaluate(view, light);
      table[2 * cell] += ggx.masking / STEPS;
      table[2 * cell + 1] += (ggx.masking * ggx.schlickWeight) / STEPS;
    }
  }
  return table;
}

const tables: (Float64Array | undefined)[] = [undefined, undefined];

/** The directional albedo of a white surface, and the same integral weighted by Schlick's term. */
export class DirectionalAlbedo {
  total = 0.5;
  schlickWeight = 0.5;

  constructor(private readonly isSheen = false) {}

  lookUp(row: Float64Array, roughnessAt: number, view: Vector3): this {
    const table = (tables[Number(this.isSheen)] ??= tabulate(this.isSheen));
    const x = Math.sqrt(view.z) * (SIDE - 1.000001);
    const y = Math.min(row[roughnessAt], 1) * (SIDE - 1.000001);
    const across = x - (x | 0);
    const down = y - (y | 0);
    const at = 2 * (SIDE * (y | 0) + (x | 0));
    const next = at + 2 * SIDE;
    const a = (1 - across) * (1 - down);
    const b = across * (1 - down);
    const c = (1 - across) * down;
    const d = across * down;
    this.total = a * table[at] + b * table[at + 2] + c * table[next] + d * table[next + 2];
    this.schlickWeight =
      a * table[at + 1] + b * table[at + 3] + c * table[next + 1] + d * table[next + 3];
    return this;
  }
}
