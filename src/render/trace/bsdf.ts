// The BSDF of glTF's material, as energy-conserving lobes. Each lobe is sampled and MIS-weighted
// by itself, so that its light belongs to one component and one kind of ray.

import { Vector3 } from 'three';
import { ROW } from '../world/world.ts';
import type { SobolSampler } from './sobol-sampler.ts';
import { OrthonormalBasis, sphericalDirection } from './directions.ts';
import { DirectionalAlbedo, GgxDistribution, MIN_ROUGHNESS, sheenBrdf } from './microfacets.ts';
import type { SurfaceInteraction } from './surface-interaction.ts';

export const LOBE = { diffuse: 0, gloss: 1, coat: 2, sheen: 3, glass: 4, subsurface: 5 } as const;
const LOBES = 6;
/** The share of the diffuse light that a white `subsurface` sends beneath the surface. */
const SUBSURFACE_SHARE = 0.5;
const COAT_REFLECTANCE = 0.04;

const meanOf = ({ x, y, z }: Vector3): number => (x + y + z) / 3;

/** The MIS weight of the strategy with `pdf`, by Veach's power heuristic. */
const powerHeuristic = (pdf: number, otherPdf: number): number => 1 / (1 + (otherPdf / pdf) ** 2);

export class Bsdf {
  /** Set by `evaluate`: the diffuse and the specular BSDF, times the cosine and the MIS weight. */
  readonly diffuse = new Vector3();
  readonly specular = new Vector3();
  /** Set by `sample`. The pdf is infinite for a lobe that lights are not sampled for. */
  lobe = 0;
  readonly weight = new Vector3();
  pdf = 0.5;
  /** Whether any lobe reflects, so that sampling lights is of use. */
  takesLight = false;

  private readonly basis = new OrthonormalBasis();
  private readonly view = new Vector3();
  private readonly light = new Vector3();
  private readonly colors = Array.from({ length: LOBES }, () => new Vector3());
  private readonly probabilities = new Float64Array(LOBES);
  /** The gloss lobe's reflectance at grazing angles (F90). Its entry in `colors` is F0. */
  private readonly edge = new Vector3();
  private readonly gloss = new GgxDistribution();
  private readonly coat = new GgxDistribution();
  private readonly albedo = new DirectionalAlbedo();
  private readonly sheenAlbedo = new DirectionalAlbedo(true);
  /** The relative index of refraction: beyond the surface over this side. It is 1 for a thin wall. */
  private eta = 0.5;
  private isLeaving = false;

  constructor(
    private readonly surface: SurfaceInteraction,
    private readonly row: Float64Array,
  ) {}

  prepare(): void {
    const { row, colors, probabilities, view, edge, albedo } = this;
    this.alignBasis();
    const metal = row[ROW.metallic];
    const ior = row[ROW.ior];
    const clear = (1 - metal) * row[ROW.transmission];
    this.gloss.alpha = Math.max(row[ROW.roughness], MIN_ROUGHNESS) ** 2;
    this.isLeaving = clear > 0 && row[ROW.thickness] > 0 && this.surface.isBack;
    this.eta = row[ROW.thickness] > 0 ? (this.isLeaving ? 1 / ior : ior) : 1;
    if (this.isLeaving) return this.useOnly(LOBE.glass);

    let rest = this.prepareLayers();
    const { total, schlickWeight } = albedo.lookUp(row, ROW.roughness, view);
    // Multiple-scattering compensation (Turquin 2019).
    const lost = 1 / total - 1;
    const f0 = ((ior - 1) / (ior + 1)) ** 2;
    const dielectricFront = f0 * (1 + f0 * lost);
    const dielectricEdge = Math.min(1, 50 * f0) * (1 + f0 * lost);
    const red = row[ROW.baseColor];
    const green = row[ROW.baseColor + 1];
    const blue = row[ROW.baseColor + 2];
    const front = colors[LOBE.gloss];
    edge.set(1 + red * lost, 1 + green * lost, 1 + blue * lost).multiplyScalar(rest * metal);
    front
      .set(red * edge.x, green * edge.y, blue * edge.z)
      .addScalar(rest * (1 - metal) * dielectricFront);
    edge.addScalar(rest * (1 - metal) * dielectricEdge);
    probabilities[LOBE.gloss] =
      meanOf(front) * (total - schlickWeight) + meanOf(edge) * schlickWeight;

    rest *= 1 - dielectricFront * (total - schlickWeight) - dielectricEdge * schlickWeight;
    const diffuse = rest * (1 - metal - clear);
    const beneath = colors[LOBE.subsurface]
      .fromArray(row, ROW.subsurface)
      .multiplyScalar(SUBSURFACE_SHARE * diffuse);
    colors[LOBE.diffuse].set(
      red * (diffuse - beneath.x),
      green * (diffuse - beneath.y),
      blue * (diffuse - beneath.z),
    );
    colors[LOBE.glass].set(red * rest * clear, green * rest * clear, blue * rest * clear);
    probabilities[LOBE.diffuse] = meanOf(colors[LOBE.diffuse]);
    probabilities[LOBE.glass] = meanOf(colors[LOBE.glass]);
    probabilities[LOBE.subsurface] = meanOf(beneath);
    let sum = 0;
    for (let lobe = 0; lobe < LOBES; lobe++) sum += probabilities[lobe];
    for (let lobe = 0; lobe < LOBES; lobe++)
      probabilities[lobe] = sum > 0 ? probabilities[lobe] / sum : 0;
    this.takesLight = sum > 0;
  }

  /** A white Lambertian lobe, for the point where a subsurface walk leaves. */
  prepareSubsurfaceExit(): void {
    this.alignBasis();
    this.useOnly(LOBE.diffuse);
  }

  /** Evaluates the lobes for a sampled light. Returns whether it is above the surface. */
  evaluate(direction: Vector3, lightSample: { pdf: number }): boolean {
    const { light, view, probabilities, colors, diffuse, specular, gloss, coat } = this;
    this.basis.toLocal(direction, light);
    if (light.z <= 0) return false;
    const otherPdf = lightSample.pdf;
    const cosinePdf = light.z / Math.PI;
    diffuse
      .copy(colors[LOBE.diffuse])
      .multiplyScalar(
        cosinePdf * powerHeuristic(otherPdf, probabilities[LOBE.diffuse] * cosinePdf),
      );
    specular.set(0, 0, 0);
    if (probabilities[LOBE.gloss]) {
      gloss.evaluate(view, light);
      specular.lerpVectors(colors[LOBE.gloss], this.edge, gloss.schlickWeight);
      specular.multiplyScalar(
        gloss.pdf * gloss.masking * powerHeuristic(otherPdf, probabilities[LOBE.gloss] * gloss.pdf),
      );
    }
    if (probabilities[LOBE.coat]) {
      coat.evaluate(view, light);
      specular.addScalar(
        this.coatWeight() *
          coat.pdf *
          powerHeuristic(otherPdf, probabilities[LOBE.coat] * coat.pdf),
      );
    }
    if (probabilities[LOBE.sheen])
      specular.addScaledVector(
        colors[LOBE.sheen],
        sheenBrdf(this.row[ROW.sheenRoughness], view, light) *
          powerHeuristic(otherPdf, probabilities[LOBE.sheen] / (2 * Math.PI)),
      );
    return true;
  }

  /** Picks a lobe, and samples a direction from it. Returns whether the path goes on. */
  sample(sampler: SobolSampler, direction: Vector3): boolean {
    const { probabilities, light, view, weight, gloss, coat } = this;
    sampler.next2D();
    let lobe = 0;
    while (lobe < LOBES && sampler.u >= probabilities[lobe]) sampler.u -= probabilities[lobe++];
    if (lobe === LOBES) return false;
    sampler.u /= probabilities[lobe];
    this.lobe = lobe;
    weight.copy(this.colors[lobe]);
    let scale = 1;
    let pdf = Infinity;
    if (lobe === LOBE.diffuse) {
      sphericalDirection(Math.sqrt(1 - sampler.u), sampler.v, light);
      pdf = light.z / Math.PI;
    } else if (lobe === LOBE.subsurface)
      sphericalDirection(-Math.sqrt(1 - sampler.u), sampler.v, light);
    else if (lobe === LOBE.glass) this.sampleDielectric(sampler);
    else if (lobe === LOBE.sheen) {
      sphericalDirection(1 - sampler.u, sampler.v, light);
      pdf = 1 / (2 * Math.PI);
      scale = sheenBrdf(this.row[ROW.sheenRoughness], view, light) / pdf;
    } else {
      const ggx = lobe === LOBE.coat ? coat : gloss;
      ggx.sampleReflection(view, sampler, light);
      if (light.z <= 0) return false;
      ggx.evaluate(view, light);
      pdf = ggx.pdf;
      if (lobe === LOBE.coat) weight.setScalar(this.coatWeight());
      else weight.lerp(this.edge, gloss.schlickWeight).multiplyScalar(gloss.masking);
    }
    weight.multiplyScalar(scale / probabilities[lobe]);
    this.pdf = pdf * probabilities[lobe];
    this.basis.toWorld(light, direction);
    // With a shading normal, the direction may fall on the wrong side of the triangle itself.
    const { faceNormal } = this.surface;
    if (direction.dot(faceNormal) * light.z < 0) direction.reflect(faceNormal);
    return true;
  }

  private alignBasis(): void {
    const { normal, view } = this.surface;
    const cosine = normal.dot(view);
    if (cosine < 0.01) normal.addScaledVector(view, 0.01 - cosine).normalize();
    this.basis.around(normal).toLocal(view, this.view);
  }

  private useOnly(lobe: number): void {
    this.probabilities.fill(0)[lobe] = 1;
    this.colors[lobe].setScalar(1);
    this.takesLight = lobe === LOBE.diffuse;
  }

  /** Prepares the clear coat and the sheen. Returns the share of the light that reaches the base. */
  private prepareLayers(): number {
    const { row, probabilities, colors, view } = this;
    probabilities[LOBE.coat] = probabilities[LOBE.sheen] = 0;
    if (row[ROW.clearcoat]) {
      const { total, schlickWeight } = this.albedo.lookUp(row, ROW.clearcoatRoughness, view);
      this.coat.alpha = Math.max(row[ROW.clearcoatRoughness], MIN_ROUGHNESS) ** 2;
      probabilities[LOBE.coat] =
        row[ROW.clearcoat] * (COAT_REFLECTANCE * (total - schlickWeight) + schlickWeight);
    }
    const rest = 1 - probabilities[LOBE.coat];
    const brightest = Math.max(row[ROW.sheen], row[ROW.sheen + 1], row[ROW.sheen + 2]);
    if (!brightest) return rest;
    const { total } = this.sheenAlbedo.lookUp(row, ROW.sheenRoughness, view);
    probabilities[LOBE.sheen] =
      meanOf(
        colors[LOBE.sheen].fromArray(row, ROW.sheen).multiplyScalar(rest / Math.max(total, 1)),
      ) * total;
    return rest * (1 - brightest * Math.min(total, 1));
  }

  private coatWeight(): number {
    const { masking, schlickWeight } = this.coat;
    return (
      this.row[ROW.clearcoat] *
      masking *
      (COAT_REFLECTANCE + (1 - COAT_REFLECTANCE) * schlickWeight)
    );
  }

  /** Refracts through a microfacet. A ray that is leaving may be reflected instead, by Fresnel's equations. */
  private sampleDielectric(sampler: SobolSampler): void {
    const { view, light, gloss, eta } = this;
    gloss.sampleReflection(view, sampler, light);
    let side = -1;
    if (eta !== 1) {
      const cosine = view.dot(gloss.normal);
      const cosineTransmitted = Math.sqrt(1 - (1 - cosine * cosine) / (eta * eta));
      const reflectance =
        (((cosine - eta * cosineTransmitted) / (cosine + eta * cosineTransmitted)) ** 2 +
          ((eta * cosine - cosineTransmitted) / (eta * cosine + cosineTransmitted)) ** 2) /
        2;
      // Past the critical angle the reflectance is NaN, which gives total internal reflection.
      if (this.isLeaving && !(sampler.random() > reflectance)) side = 1;
      else
        light
          .copy(view)
          .multiplyScalar(-1 / eta)
          .addScaledVector(gloss.normal, cosine / eta - cosineTransmitted);
    } else if (this.row[ROW.ior] === 1) light.copy(view).negate();
    light.z = side * Math.abs(light.z);
  }
}
