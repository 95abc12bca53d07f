// How a spot scatters light: glTF's material, as lobes that together send back no more than comes in.
// Each lobe is drawn and weighed by itself, so that its light belongs to one component and one kind of ray.

import { Vector3 } from 'three';
import { ROW } from '../world/world.ts';
import type { Dice } from './dice.ts';
import { Frame, onSphere } from './frame.ts';
import { Albedo, Facets, MIN_ROUGHNESS, sheenOf } from './microfacets.ts';
import type { Surface } from './surface.ts';

export const LOBE = { diffuse: 0, gloss: 1, coat: 2, sheen: 3, glass: 4, subsurface: 5 } as const;
const LOBES = 6;
/** The share of the diffuse light that a white `subsurface` sends beneath the surface. */
const SEEPAGE = 0.5;
const COAT_REFLECTANCE = 0.04;

const meanOf = ({ x, y, z }: Vector3): number => (x + y + z) / 3;

/** Veach's power heuristic. */
const shareOf = (density: number, rival: number): number => 1 / (1 + (rival / density) ** 2);

export class Scatter {
  /** Of the last `weigh`, and by MIS: the two kinds of light that a unit from there gives. */
  readonly matt = new Vector3();
  readonly shine = new Vector3();
  /** Of the last `draw`. The density is infinite where no light is drawn against it. */
  lobe = 0;
  readonly weight = new Vector3();
  density = 0.5;
  /** Whether light from the side that is seen counts. */
  takesLight = false;

  private readonly frame = new Frame();
  private readonly view = new Vector3();
  private readonly light = new Vector3();
  private readonly colors = Array.from({ length: LOBES }, () => new Vector3());
  private readonly odds = new Float64Array(LOBES);
  /** The gloss has its colour head on, and this at the edge. */
  private readonly edge = new Vector3();
  private readonly gloss = new Facets();
  private readonly coat = new Facets();
  private readonly albedo = new Albedo();
  private readonly sheenAlbedo = new Albedo(true);
  /** The index beyond the surface, over that on this side. It is 1 for a thin wall. */
  private bend = 0.5;
  private isLeaving = false;

  constructor(
    private readonly surface: Surface,
    private readonly row: Float64Array,
  ) {}

  prepare(): void {
    const { row, colors, odds, view, edge, albedo } = this;
    this.face();
    const metal = row[ROW.metallic],
      ior = row[ROW.ior];
    const clear = (1 - metal) * row[ROW.transmission];
    this.gloss.alpha = Math.max(row[ROW.roughness], MIN_ROUGHNESS) ** 2;
    this.isLeaving = clear > 0 && row[ROW.thickness] > 0 && this.surface.isBack;
    this.bend = row[ROW.thickness] > 0 ? (this.isLeaving ? 1 / ior : ior) : 1;
    if (this.isLeaving) return this.only(LOBE.glass);

    let rest = this.prepareLayers();
    const { whole, grazing } = albedo.lookUp(row, ROW.roughness, view);
    // Light that bounces among the facets is made up for, after Turquin.
    const lost = 1 / whole - 1;
    const plain = ((ior - 1) / (ior + 1)) ** 2;
    const plainFront = plain * (1 + plain * lost),
      plainEdge = Math.min(1, 50 * plain) * (1 + plain * lost);
    const red = row[ROW.baseColor],
      green = row[ROW.baseColor + 1],
      blue = row[ROW.baseColor + 2];
    const front = colors[LOBE.gloss];
    edge.set(1 + red * lost, 1 + green * lost, 1 + blue * lost).multiplyScalar(rest * metal);
    front
      .set(red * edge.x, green * edge.y, blue * edge.z)
      .addScalar(rest * (1 - metal) * plainFront);
    edge.addScalar(rest * (1 - metal) * plainEdge);
    odds[LOBE.gloss] = meanOf(front) * (whole - grazing) + meanOf(edge) * grazing;

    rest *= 1 - plainFront * (whole - grazing) - plainEdge * grazing;
    const matt = rest * (1 - metal - clear);
    const beneath = colors[LOBE.subsurface]
      .fromArray(row, ROW.subsurface)
      .multiplyScalar(SEEPAGE * matt);
    colors[LOBE.diffuse].set(
      red * (matt - beneath.x),
      green * (matt - beneath.y),
      blue * (matt - beneath.z),
    );
    colors[LOBE.glass].set(red * rest * clear, green * rest * clear, blue * rest * clear);
    odds[LOBE.diffuse] = meanOf(colors[LOBE.diffuse]);
    odds[LOBE.glass] = meanOf(colors[LOBE.glass]);
    odds[LOBE.subsurface] = meanOf(beneath);
    let sum = 0;
    for (let lobe = 0; lobe < LOBES; lobe++) sum += odds[lobe];
    for (let lobe = 0; lobe < LOBES; lobe++) odds[lobe] = sum > 0 ? odds[lobe] / sum : 0;
    this.takesLight = sum > 0;
  }

  /** Where light comes out from beneath a surface. */
  prepareWhite(): void {
    this.face();
    this.only(LOBE.diffuse);
  }

  /** `rival` is how likely a light was to draw this direction. Says whether any light comes of it. */
  weigh(direction: Vector3, drawn: { density: number }): boolean {
    const { light, view, odds, colors, matt, shine, gloss, coat } = this;
    this.frame.toLocal(direction, light);
    if (light.z <= 0) return false;
    const rival = drawn.density;
    const even = light.z / Math.PI;
    matt
      .copy(colors[LOBE.diffuse])
      .multiplyScalar(even * shareOf(rival, odds[LOBE.diffuse] * even));
    shine.set(0, 0, 0);
    if (odds[LOBE.gloss]) {
      gloss.weigh(view, light);
      shine.lerpVectors(colors[LOBE.gloss], this.edge, gloss.grazing);
      shine.multiplyScalar(
        gloss.density * gloss.unhidden * shareOf(rival, odds[LOBE.gloss] * gloss.density),
      );
    }
    if (odds[LOBE.coat]) {
      coat.weigh(view, light);
      shine.addScalar(
        this.coatWeight() * coat.density * shareOf(rival, odds[LOBE.coat] * coat.density),
      );
    }
    if (odds[LOBE.sheen])
      shine.addScaledVector(
        colors[LOBE.sheen],
        sheenOf(this.row[ROW.sheenRoughness], view, light) *
          shareOf(rival, odds[LOBE.sheen] / (2 * Math.PI)),
      );
    return true;
  }

  /** Says whether the path goes on. */
  draw(dice: Dice, direction: Vector3): boolean {
    const { odds, light, view, weight, gloss, coat } = this;
    dice.roll();
    let lobe = 0;
    while (lobe < LOBES && dice.u >= odds[lobe]) dice.u -= odds[lobe++];
    if (lobe === LOBES) return false;
    dice.u /= odds[lobe];
    this.lobe = lobe;
    weight.copy(this.colors[lobe]);
    let scale = 1,
      density = Infinity;
    if (lobe === LOBE.diffuse) {
      onSphere(Math.sqrt(1 - dice.u), dice.v, light);
      density = light.z / Math.PI;
    } else if (lobe === LOBE.subsurface) onSphere(-Math.sqrt(1 - dice.u), dice.v, light);
    else if (lobe === LOBE.glass) this.pass(dice);
    else if (lobe === LOBE.sheen) {
      onSphere(1 - dice.u, dice.v, light);
      density = 1 / (2 * Math.PI);
      scale = sheenOf(this.row[ROW.sheenRoughness], view, light) / density;
    } else {
      const facets = lobe === LOBE.coat ? coat : gloss;
      facets.draw(view, dice, light);
      if (light.z <= 0) return false;
      facets.weigh(view, light);
      density = facets.density;
      if (lobe === LOBE.coat) weight.setScalar(this.coatWeight());
      else weight.lerp(this.edge, gloss.grazing).multiplyScalar(gloss.unhidden);
    }
    weight.multiplyScalar(scale / odds[lobe]);
    this.density = density * odds[lobe];
    this.frame.toWorld(light, direction);
    // Where the normals lean, a direction may fall on the wrong side of the triangle itself.
    const { faceNormal } = this.surface;
    if (direction.dot(faceNormal) * light.z < 0) direction.reflect(faceNormal);
    return true;
  }

  private face(): void {
    const { normal, view } = this.surface;
    const cosine = normal.dot(view);
    if (cosine < 0.01) normal.addScaledVector(view, 0.01 - cosine).normalize();
    this.frame.around(normal).toLocal(view, this.view);
  }

  private only(lobe: number): void {
    this.odds.fill(0)[lobe] = 1;
    this.colors[lobe].setScalar(1);
    this.takesLight = lobe === LOBE.diffuse;
  }

  /** The coat and the sheen. Gives the share of the light that they leave. */
  private prepareLayers(): number {
    const { row, odds, colors, view } = this;
    odds[LOBE.coat] = odds[LOBE.sheen] = 0;
    if (row[ROW.clearcoat]) {
      const { whole, grazing } = this.albedo.lookUp(row, ROW.clearcoatRoughness, view);
      this.coat.alpha = Math.max(row[ROW.clearcoatRoughness], MIN_ROUGHNESS) ** 2;
      odds[LOBE.coat] = row[ROW.clearcoat] * (COAT_REFLECTANCE * (whole - grazing) + grazing);
    }
    const rest = 1 - odds[LOBE.coat];
    const brightest = Math.max(row[ROW.sheen], row[ROW.sheen + 1], row[ROW.sheen + 2]);
    if (!brightest) return rest;
    const { whole } = this.sheenAlbedo.lookUp(row, ROW.sheenRoughness, view);
    odds[LOBE.sheen] =
      meanOf(
        colors[LOBE.sheen].fromArray(row, ROW.sheen).multiplyScalar(rest / Math.max(whole, 1)),
      ) * whole;
    return rest * (1 - brightest * Math.min(whole, 1));
  }

  private coatWeight(): number {
    const { unhidden, grazing } = this.coat;
    return (
      this.row[ROW.clearcoat] * unhidden * (COAT_REFLECTANCE + (1 - COAT_REFLECTANCE) * grazing)
    );
  }

  /** Through a facet. On the way out it may be mirrored, by Fresnel's equations. */
  private pass(dice: Dice): void {
    const { view, light, gloss, bend } = this;
    gloss.draw(view, dice, light);
    let side = -1;
    if (bend !== 1) {
      const cosine = view.dot(gloss.normal);
      const beyond = Math.sqrt(1 - (1 - cosine * cosine) / (bend * bend));
      const mirrored =
        (((cosine - bend * beyond) / (cosine + bend * beyond)) ** 2 +
          ((bend * cosine - beyond) / (bend * cosine + beyond)) ** 2) /
        2;
      // Past the critical angle the share is no number, and all is mirrored.
      if (this.isLeaving && !(dice.loose() > mirrored)) side = 1;
      else
        light
          .copy(view)
          .multiplyScalar(-1 / bend)
          .addScaledVector(gloss.normal, cosine / bend - beyond);
    } else if (this.row[ROW.ior] === 1) light.copy(view).negate();
    light.z = side * Math.abs(light.z);
  }
}
