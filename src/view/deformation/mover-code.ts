// A run of kernel deformers in a vertex shader. All its numbers come from tables, so meshes whose deformers are
// wired alike share one shader, and a new value compiles nothing.

import * as TSL from 'three/tsl';
import type { Node } from 'three/webgpu';
import { Lru } from '../../core/lru.ts';
import type { MoverRun } from '../../fields/mover-run.ts';
import { POSITION } from '../../fields/probes.ts';
import type { Block } from '../../kernel/blocks.ts';
import type { Expression } from '../../kernel/expression.ts';
import { ShaderProgram, type Float } from '../../kernel/tsl.ts';
import { LANES } from '../vertex-attributes.ts';
import { sampleImage, SETTINGS_LENGTH } from './exact-image.ts';
import type { StageCode } from './stage.ts';
import type { ReadTexel } from './table.ts';

const CODES_KEPT = 64;

/**
 * This code runs in a loop, where each `if` doubles the time that SwiftShader takes to compile it. Browsers use that
 * where there is no graphics card. So only a few branches become one: those that can skip the most.
 */
const MOST_JUMPS = 6;
/** In operations. */
const WORTH_A_JUMP = 40;
const COSTLY = new Set(['sin', 'cos', 'atan2', 'exp', 'log', 'mod', 'pow', 'texel']);

function jumpsOf(top: Block): Set<Expression> {
  const branches: { node: Expression; cost: number }[] = [];
  const costOf = ({ statements }: Block): number =>
    statements.reduce((sum, { node, cases }) => {
      if (!cases.length) return sum + (COSTLY.has(node.op) ? WORTH_A_JUMP : 1);
      const cost = cases.reduce((all, block) => all + costOf(block), 0);
      if (cost > WORTH_A_JUMP) branches.push({ node, cost });
      return sum + cost;
    }, 0);
  costOf(top);
  branches.sort((a, b) => b.cost - a.cost);
  return new Set(branches.slice(0, MOST_JUMPS).map(({ node }) => node));
}

export const imageTableName = (image: number): string => `image ${image}`;

/**
 * The table `values` has the hoisted numbers, and then the settings of each image. `samples` has each point's
 * columns side by side, in whole texels.
 */
export class MoverCode implements StageCode {
  readonly program: ShaderProgram;
  readonly texelsAPoint: number;
  private readonly names: readonly string[];
  private readonly lanes: readonly string[];

  constructor({ roots, names, columns }: MoverRun) {
    this.program = new ShaderProgram(roots);
    this.names = names;
    this.lanes = [...columns.keys()];
    this.texelsAPoint = Math.ceil(columns.size / 4);
  }

  /** The first texel of an image's settings. */
  settingsOf(image: number): number {
    return this.program.hoistedLength + SETTINGS_LENGTH * image;
  }

  position(
    point: Node<'int'>,
    beneath: Node<'vec3'>,
    reader: (name: string) => ReadTexel,
  ): Node<'vec3'> {
    const { names, lanes, program, texelsAPoint } = this;
    const valuesFrom = (first: number, length: number): Node<'vec4'>[] =>
      Array.from({ length }, (_, at) => reader('values')(TSL.int(first + at)));
    const position = TSL.vec3(beneath).toVar();
    const hoisted = valuesFrom(0, program.hoistedLength);
    const samples = Array.from({ length: texelsAPoint }, (_, at) =>
      reader('samples')(point.mul(texelsAPoint).add(at)),
    );
    const column = (part: number): Float => {
      const lane = lanes.indexOf(names[part]);
      return lane < 0
        ? position[LANES[POSITION.indexOf(names[part])] as 'x']
        : samples[lane >> 2][LANES[lane % 4]];
    };
    const texel = (image: number, u: Float, v: Float): Node<'vec4'> => {
      const settings = valuesFrom(this.settingsOf(image), SETTINGS_LENGTH);
      return sampleImage(reader(imageTableName(image)), settings, u, v);
    };
    const [x, y, z] = program.build(
      { column, texel, hoisted: (at) => hoisted[at], jumpsOf },
      [0, 1, 2],
    );
    return TSL.vec3(x, y, z).toVar();
  }
}

const codes = new Lru<string, MoverCode>(CODES_KEPT);

/** WebGPU may need another shader for a table of floats than for one of bytes. */
export function moverCodeOf(run: MoverRun): MoverCode {
  const formats = run.images.map(({ data }) => data.BYTES_PER_ELEMENT > 1);
  return codes.getOrCreate(`${formats} ${run.key}`, () => new MoverCode(run));
}
