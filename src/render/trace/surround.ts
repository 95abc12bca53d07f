// The environment's light from each direction, as the viewport has it, and a table of where it is bright.

import { Vector3 } from 'three';
import type { Sampler } from '../../kernel/wasm/loop.ts';
import { LAMPS } from '../../scene/studio.ts';
import { RAY, type Image, type Sky } from '../world/world.ts';
import type { Beam, Source } from './beam.ts';
import type { Dice } from './dice.ts';
import { Odds } from './odds.ts';
import { samplerOf } from './routine.ts';
import type { Surface } from './surface.ts';

const STUDIO = LAMPS.map(({ at, sharpness, radiance }) => ({
  at: new Vector3(...at),
  sharpness,
  radiance,
}));
/** Rows of the table. It has twice as many columns. */
const [FEWEST_ROWS, MOST_ROWS] = [32, 512];

const unplaced = (image: Image, wrapU: string): Image => ({
  ...image,
  texture: {
    ...image.texture,
    offset: [0, 0],
    rotation: 0,
    scale: [1, 1],
    filter: 'smooth',
    wrapU,
    wrapV: 'edge',
  },
});

export class Surround implements Source {
  /** Light that changes as gently as a gradient's is found as well by the surfaces' own draws. */
  readonly isWorthDrawing: boolean;
  private readonly samplers: Sampler[];
  private readonly colors: Vector3[];
  private readonly sine: number;
  private readonly cosine: number;
  private readonly rows: number;
  private readonly cells?: Odds;
  private readonly way = new Vector3();
  private readonly texel = new Float32Array(4);

  constructor(private readonly sky: Sky) {
    const { images, colors, rotation, isStudio } = sky;
    this.samplers = images.map((image) =>
      samplerOf(unplaced(image, images.length > 1 ? 'edge' : 'repeat')),
    );
    this.colors = colors.map((color) => new Vector3(...color));
    this.sine = Math.sin(rotation);
    this.cosine = Math.cos(rotation);
    const height = (images[0]?.pixels.height ?? 0) * (images.length > 1 ? 2 : 1);
    this.rows = Math.min(Math.max(height, FEWEST_ROWS), MOST_ROWS);
    if (isStudio || images.length)
      this.cells = this.tabulate(Math.min(Math.ceil(height / this.rows) || 1, 4));
    this.isWorthDrawing = !!this.cells?.total;
  }

  radiance(direction: Vector3, into: Vector3): Vector3 {
    const { way, sine, cosine, colors, sky } = this;
    way.set(
      direction.x * cosine - direction.z * sine,
      direction.y,
      direction.x * sine + direction.z * cosine,
    );
    if (this.samplers.length) this.readImage(into);
    else {
      into.lerpVectors(colors[1], colors[way.y < 0 ? 0 : 2], Math.abs(way.y));
      if (sky.isStudio) {
        for (const { at, sharpness, radiance } of STUDIO) {
          const power = sharpness * (way.dot(at) - 1);
          if (power > -12) into.addScalar(radiance * Math.exp(power));
        }
      }
    }
    return into.multiplyScalar(sky.intensity);
  }

  draw(_: Surface, dice: Dice, beam: Beam): boolean {
    const { rows, cells } = this;
    const cell = (cells as Odds).choose(dice);
    const { x, z } = this.directionAt(
      Math.floor(cell / (2 * rows)) + dice.v,
      (cell % (2 * rows)) + dice.u,
      beam.direction,
    );
    beam.density = this.densityIn(cell) / Math.sqrt(x * x + z * z);
    this.radiance(beam.direction, beam.light).divideScalar(beam.density);
    beam.distance = Infinity;
    beam.kind = RAY.indirect;
    return beam.density < Infinity;
  }

  /** How likely a direction is to be drawn. */
  densityOf({ x, y, z }: Vector3): number {
    const { rows } = this;
    if (!this.isWorthDrawing) return 0;
    const level = Math.sqrt(x * x + z * z);
    const row = Math.min(Math.floor((Math.atan2(level, y) * rows) / Math.PI), rows - 1);
    const column = Math.min(Math.floor((Math.atan2(z, x) / Math.PI + 1) * rows), 2 * rows - 1);
    return this.densityIn(2 * rows * row + column) / (level || 1);
  }

  private densityIn(cell: number): number {
    return (this.cells as Odds).chanceOf(cell) * (this.rows / Math.PI) ** 2;
  }

  private directionAt(row: number, column: number, into: Vector3): Vector3 {
    const down = (Math.PI * row) / this.rows,
      round = Math.PI * (column / this.rows - 1);
    const level = Math.sin(down);
    return into.set(level * Math.cos(round), Math.cos(down), level * Math.sin(round));
  }

  /** Each cell is looked at in `steps` × `steps` places, so that a small sun is not missed. */
  private tabulate(steps: number): Odds {
    const [direction, light, columns] = [new Vector3(), new Vector3(), 2 * this.rows];
    return new Odds(this.rows * columns, (cell) => {
      let sum = 0;
      for (let at = 0; at < steps * steps; at++) {
        this.directionAt(
          Math.floor(cell / columns) + (Math.floor(at / steps) + 0.5) / steps,
          (cell % columns) + ((at % steps) + 0.5) / steps,
          direction,
        );
        sum += this.radiance(direction, light).manhattanLength() * Math.sqrt(1 - direction.y ** 2);
      }
      return sum;
    });
  }

  /** A panorama, or a cube in OpenGL's order, which three.js mirrors along X. */
  private readImage(into: Vector3): void {
    const { samplers, texel } = this;
    const { x, y, z } = this.way;
    if (samplers.length === 1)
      samplers[0](
        Math.atan2(z, x) / (2 * Math.PI) + 0.5,
        Math.atan2(Math.sqrt(x * x + z * z), y) / Math.PI,
        texel,
        0,
        1,
      );
    else {
      const major = Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
      const face =
        major === Math.abs(x)
          ? Number(x > 0)
          : major === Math.abs(y)
            ? 2 + Number(y < 0)
            : 4 + Number(z < 0);
      const across = face === 0 ? -z : face === 1 ? z : face === 5 ? x : -x;
      const down = face === 2 ? z : face === 3 ? -z : -y;
      samplers[face]((across / major + 1) / 2, (down / major + 1) / 2, texel, 0, 1);
    }
    into.fromArray(texel);
  }
}
