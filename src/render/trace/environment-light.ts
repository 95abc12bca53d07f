// The environment as an infinite light, importance sampled from a latitude-longitude table of its brightness.

import { Vector3 } from 'three';
import type { Sampler } from '../../kernel/wasm/loop.ts';
import { LAMPS } from '../../scene/studio.ts';
import { RAY, type Image, type Environment } from '../world/world.ts';
import type { LightSample, LightSampler } from './light-sample.ts';
import type { SobolSampler } from './sobol-sampler.ts';
import { DiscreteDistribution } from './discrete-distribution.ts';
import { samplerOf } from './shader-evaluator.ts';
import type { SurfaceInteraction } from './surface-interaction.ts';

const STUDIO = LAMPS.map(({ at, sharpness, radiance }) => ({
  at: new Vector3(...at),
  sharpness,
  radiance,
}));
/** Rows of the table. It has twice as many columns. */
const FEWEST_ROWS = 32;
const MOST_ROWS = 512;

const withoutPlacement = (image: Image, wrapU: string): Image => ({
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

export class EnvironmentLight implements LightSampler {
  /** A plain colour or a gradient is not sampled, since BSDF sampling finds its light as well. */
  readonly isSampled: boolean;
  private readonly samplers: Sampler[];
  private readonly colors: Vector3[];
  private readonly sine: number;
  private readonly cosine: number;
  private readonly rows: number;
  private readonly cells?: DiscreteDistribution;
  private readonly rotated = new Vector3();
  private readonly texel = new Float32Array(4);

  constructor(private readonly environment: Environment) {
    const { images, colors, rotation, isStudio } = environment;
    this.samplers = images.map((image) =>
      samplerOf(withoutPlacement(image, images.length > 1 ? 'edge' : 'repeat')),
    );
    this.colors = colors.map((color) => new Vector3(...color));
    this.sine = Math.sin(rotation);
    this.cosine = Math.cos(rotation);
    const height = (images[0]?.pixels.height ?? 0) * (images.length > 1 ? 2 : 1);
    this.rows = Math.min(Math.max(height, FEWEST_ROWS), MOST_ROWS);
    if (isStudio || images.length)
      this.cells = this.tabulate(Math.min(Math.ceil(height / this.rows) || 1, 4));
    this.isSampled = !!this.cells?.total;
  }

  radiance(direction: Vector3, into: Vector3): Vector3 {
    const { rotated, sine, cosine, colors, environment } = this;
    rotated.set(
      direction.x * cosine - direction.z * sine,
      direction.y,
      direction.x * sine + direction.z * cosine,
    );
    if (this.samplers.length) this.readImage(into);
    else {
      into.lerpVectors(colors[1], colors[rotated.y < 0 ? 0 : 2], Math.abs(rotated.y));
      if (environment.isStudio) {
        for (const { at, sharpness, radiance } of STUDIO) {
          const power = sharpness * (rotated.dot(at) - 1);
          if (power > -12) into.addScalar(radiance * Math.exp(power));
        }
      }
    }
    return into.multiplyScalar(environment.intensity);
  }

  sample(_: SurfaceInteraction, sampler: SobolSampler, lightSample: LightSample): boolean {
    const { rows, cells } = this;
    const cell = (cells as DiscreteDistribution).sample(sampler);
    const { x, z } = this.directionAt(
      Math.floor(cell / (2 * rows)) + sampler.v,
      (cell % (2 * rows)) + sampler.u,
      lightSample.direction,
    );
    lightSample.pdf = this.cellPdf(cell) / Math.sqrt(x * x + z * z);
    this.radiance(lightSample.direction, lightSample.light).divideScalar(lightSample.pdf);
    lightSample.distance = Infinity;
    lightSample.rayKind = RAY.indirect;
    return lightSample.pdf < Infinity;
  }

  /** The pdf of sampling a direction, by solid angle. */
  pdf({ x, y, z }: Vector3): number {
    const { rows } = this;
    if (!this.isSampled) return 0;
    const level = Math.sqrt(x * x + z * z);
    const row = Math.min(Math.floor((Math.atan2(level, y) * rows) / Math.PI), rows - 1);
    const column = Math.min(Math.floor((Math.atan2(z, x) / Math.PI + 1) * rows), 2 * rows - 1);
    return this.cellPdf(2 * rows * row + column) / (level || 1);
  }

  private cellPdf(cell: number): number {
    return (this.cells as DiscreteDistribution).pmf(cell) * (this.rows / Math.PI) ** 2;
  }

  private directionAt(row: number, column: number, into: Vector3): Vector3 {
    const down = (Math.PI * row) / this.rows;
    const round = Math.PI * (column / this.rows - 1);
    const level = Math.sin(down);
    return into.set(level * Math.cos(round), Math.cos(down), level * Math.sin(round));
  }

  /** Each cell is supersampled `steps` × `steps` times, so that a small sun is not missed. */
  private tabulate(steps: number): DiscreteDistribution {
    const direction = new Vector3();
    const light = new Vector3();
    const columns = 2 * this.rows;
    return new DiscreteDistribution(this.rows * columns, (cell) => {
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
    const { x, y, z } = this.rotated;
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
