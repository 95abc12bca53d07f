// Rough surfaces, in a space whose Z is the normal: GGX for reflection, and Estevez and Kulla's sheen.

import { Vector3 } from 'three';
import { onSphere } from './frame.ts';

/** As in the viewport. A smoother surface would show no highlight of a lamp without size. */
export const MIN_ROUGHNESS = 0.02;

export class Facets {
  alpha = 0.5;
  /** Of the last direction that was weighed: how likely it is to be drawn, the share that is not hidden, and Schlick's weight. */
  density = 0.5;
  unhidden = 0.5;
  grazing = 0.5;
  /** The last one drawn. */
  readonly normal = new Vector3();

  /** Draws among the facets that are seen, by Dupuy and Benyoub's spherical caps, and mirrors the view in it. */
  draw(view: Vector3, dice: { u: number; v: number }, into: Vector3): void {
    const { alpha, normal } = this;
    const x = alpha * view.x,
      y = alpha * view.y;
    const scale = 1 / Math.sqrt(x * x + y * y + view.z * view.z);
    const z = view.z * scale;
    onSphere((1 - dice.u) * (1 + z) - z, dice.v, normal);
    normal
      .set(alpha * (normal.x + x * scale), alpha * (normal.y + y * scale), normal.z + z)
      .normalize();
    into
      .copy(normal)
      .multiplyScalar(2 * view.dot(normal))
      .sub(view);
  }

  /** Both are above the surface. The BRDF times the cosine is `density` × `unhidden` × Fresnel's share. */
  weigh(view: Vector3, light: Vector3): void {
    const square = this.alpha * this.alpha;
    const x = view.x + light.x,
      y = view.y + light.y,
      z = view.z + light.z;
    const sum = x * x + y * y + z * z;
    const spread = (x * x + y * y + square * z * z) / sum;
    const seen = Math.sqrt(square + (1 - square) * view.z * view.z);
    const lit = Math.sqrt(square + (1 - square) * light.z * light.z);
    this.density = square / (2 * Math.PI * spread * spread * (view.z + seen));
    this.unhidden = (light.z * (view.z + seen)) / (light.z * seen + view.z * lit);
    const rest = 1 - Math.sqrt(sum) / 2;
    this.grazing = rest * rest * rest * rest * rest;
  }
}

/** The BRDF times the cosine, with Neubelt's visibility. */
export function sheenOf(roughness: number, view: Vector3, light: Vector3): number {
  const x = view.x + light.x,
    y = view.y + light.y,
    z = view.z + light.z;
  const inverse = 1 / Math.max(roughness * roughness, 0.005);
  const facets =
    ((2 + inverse) * ((x * x + y * y) / (x * x + y * y + z * z)) ** (inverse / 2)) / (2 * Math.PI);
  return (facets * light.z) / (4 * (light.z + view.z - light.z * view.z));
}

const [SIDE, STEPS] = [24, 400];

/** A table over roughness and the root of the view's cosine, by integration. */
function tabulate(isSheen: boolean): Float64Array {
  const table = new Float64Array(2 * SIDE * SIDE);
  const [facets, view, light, dice] = [
    new Facets(),
    new Vector3(),
    new Vector3(),
    { u: 0.5, v: 0.5 },
  ];
  for (let cell = 0; cell < SIDE * SIDE; cell++) {
    const roughness = Math.max(Math.floor(cell / SIDE) / (SIDE - 1), MIN_ROUGHNESS);
    onSphere(Math.max(((cell % SIDE) / (SIDE - 1)) ** 2, 1e-4), 0.5, view);
    facets.alpha = roughness * roughness;
    for (let step = 0; step < STEPS; step++) {
      dice.u = (step + 0.5) / STEPS;
      dice.v = (step * 0.6180339887) % 1;
      if (isSheen) {
        onSphere(dice.u, dice.v, light);
        table[2 * cell] += (2 * Math.PI * sheenOf(roughness, view, light)) / STEPS;
        continue;
      }
      facets.draw(view, dice, light);
      if (light.z <= 0) continue;
      facets.weigh(view, light);
      table[2 * cell] += facets.unhidden / STEPS;
      table[2 * cell + 1] += (facets.unhidden * facets.grazing) / STEPS;
    }
  }
  return table;
}

const tables: (Float64Array | undefined)[] = [undefined, undefined];

/** How much light a white surface sends back, and how much of that Schlick's weight takes. */
export class Albedo {
  whole = 0.5;
  grazing = 0.5;

  constructor(private readonly isSheen = false) {}

  lookUp(row: Float64Array, roughnessAt: number, view: Vector3): this {
    const table = (tables[Number(this.isSheen)] ??= tabulate(this.isSheen));
    const x = Math.sqrt(view.z) * (SIDE - 1.000001);
    const y = Math.min(row[roughnessAt], 1) * (SIDE - 1.000001);
    const across = x - (x | 0),
      down = y - (y | 0);
    const at = 2 * (SIDE * (y | 0) + (x | 0)),
      next = at + 2 * SIDE;
    const a = (1 - across) * (1 - down),
      b = across * (1 - down),
      c = (1 - across) * down,
      d = across * down;
    this.whole = a * table[at] + b * table[at + 2] + c * table[next] + d * table[next + 2];
    this.grazing =
      a * table[at + 1] + b * table[at + 3] + c * table[next + 1] + d * table[next + 3];
    return this;
  }
}
