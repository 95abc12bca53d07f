// A run of kernel deformers in a vertex shader. It moves any point of the mesh, given by its number.

import * as TSL from 'three/tsl';
import { DataTexture, FloatType, RGBAFormat, type Node } from 'three/webgpu';
import type { MoverRun } from '../../fields/mover-run.ts';
import { POSITION } from '../../fields/probes.ts';
import { ShaderProgram, type Float } from '../../kernel/tsl.ts';
import { OwnTextureNode } from '../element-texture.ts';
import { LANES } from '../vertex-attributes.ts';
import { ExactImage, formatOf } from './exact-image.ts';

const WIDTH = 4096;

/** Each point's samples lie side by side, in whole texels. */
function textureOf(columns: readonly Float32Array[]): DataTexture {
  const size = 4 * Math.ceil(columns.length / 4);
  const count = columns[0].length;
  const rows = Math.ceil((size * count) / 4 / WIDTH) || 1;
  const data = new Float32Array(4 * WIDTH * rows);
  columns.forEach((column, lane) => {
    for (let point = 0; point < count; point++) data[size * point + lane] = column[point];
  });
  const texture = new DataTexture(data, WIDTH, rows, RGBAFormat, FloatType);
  texture.needsUpdate = true;
  return texture;
}

export class MoverStage {
  private readonly program: ShaderProgram;
  private readonly images: ExactImage[];
  private readonly formats: string[];
  private readonly samples?: OwnTextureNode;
  private readonly numberOf = (part: number): number => this.run.numbers[part];

  /** The run must have loaded its values. */
  constructor(private run: MoverRun) {
    this.program = new ShaderProgram(run.roots);
    this.images = run.images.map((image) => new ExactImage(image));
    this.formats = run.images.map(formatOf);
    if (run.columns.size) this.samples = new OwnTextureNode(textureOf([...run.columns.values()]));
    this.update(run);
  }

  /** Whether it can show this run with no new shader. */
  fits(run: MoverRun): boolean {
    if (run.key !== this.run.key) return false;
    for (let at = 0; at < this.formats.length; at++)
      if (formatOf(run.images[at]) !== this.formats[at]) return false;
    return true;
  }

  /** Sends the values that a run has loaded. */
  update(run: MoverRun): void {
    const { samples, images } = this;
    if (samples && run !== this.run) {
      samples.value.dispose();
      samples.value = textureOf([...run.columns.values()]);
    }
    this.run = run;
    this.program.update(this.numberOf);
    for (let at = 0; at < images.length; at++) images[at].update(run.images[at]);
  }

  /** Within a TSL function: where a point goes, from where the deformers beneath have left it. */
  position(point: Node<'int'>, beneath: Node<'vec3'>): Node<'vec3'> {
    const { names, columns } = this.run;
    const lanes = [...columns.keys()];
    const length = Math.ceil(lanes.length / 4);
    const position = TSL.vec3(beneath).toVar();
    const texels = Array.from({ length }, (_, part) => {
      const at = point.mul(length).add(part).toVar();
      return (this.samples as OwnTextureNode).load(TSL.ivec2(at.mod(WIDTH), at.div(WIDTH))).toVar();
    });
    const column = (part: number): Float => {
      const lane = lanes.indexOf(names[part]);
      return lane < 0
        ? position[LANES[POSITION.indexOf(names[part])] as 'x']
        : texels[lane >> 2][LANES[lane % 4]];
    };
    const texel = (image: number, u: Float, v: Float): Node<'vec4'> =>
      this.images[image].sample(u, v);
    const [x, y, z] = this.program.build({ column, texel }, [0, 1, 2]);
    return TSL.vec3(x, y, z).toVar();
  }

  dispose(): void {
    this.samples?.value.dispose();
    for (const image of this.images) image.dispose();
  }
}
