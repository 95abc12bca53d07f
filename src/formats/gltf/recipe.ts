// What each of glTF's textures needs, for one material: nothing, an image as it is, or a bake.
// Values that never change are folded into the expressions first, so only what matters is left.

import { isFloat } from '../../media/images/texture.ts';
import { input, type Scalar } from '../../kernel/expression.ts';
import { fold } from '../../kernel/graph.ts';
import { COLUMN, UNIFORM } from '../../kernel/hoist.ts';
import { add, mul } from '../../kernel/scalar.ts';
import { isSrgb, type ImageUse } from '../../fields/inputs.ts';
import type { Relief } from '../../shade/relief.ts';
import { isNamedSample, isOfView, isOfWorld } from '../../fields/binding.ts';
import type { Vector } from '../../kernel/vector.ts';
import { isAttributeSample } from '../../shade/attributes.ts';
import type { Effect, Shader } from '../../shade/shader.ts';
import { EXTENSIONS, SLOTS, type Slot } from './slots.ts';

/** One number of a material: what is the same all over, times what is not. */
export interface Lane {
  readonly effect: Effect;
  /** Its part of the texture. */
  readonly part: number;
  readonly factor: Scalar;
  readonly pattern?: Scalar;
  /** Whether the pattern may pass 1. */
  readonly isOpen?: boolean;
}

export interface SlotContent {
  readonly slot: Slot;
  /** By factor. */
  readonly lanes: Readonly<Record<string, readonly Lane[]>>;
  /** The image that holds all the patterns as they are. */
  readonly image?: { readonly use: ImageUse; readonly uvSet: number };
}

/** A feature that a Particle node reads. A bake has no particle, and takes the default. */
export const isOfParticle = (sample: string): boolean =>
  isNamedSample(sample) && !isAttributeSample(sample);

export class Recipe {
  readonly alphaMode: Shader['alphaMode'];
  readonly contents: SlotContent[];
  /** Only if there is more to it than a normal map that glTF can hold. */
  readonly relief?: Relief;
  readonly lift: Scalar;
  /** What the bakes and the displacement depend on. */
  readonly needs: { samples: string[]; isTimed: boolean };
  /** The base colour, if the vertices' colours hold it in the place of a texture. */
  readonly vertexColor?: Vector;

  /** With `isByVertex`, which suits lines and points, the base colour is left to the vertices. */
  constructor(
    readonly shader: Shader,
    baseColor: Vector,
    isByVertex: boolean,
  ) {
    const { effects, cover, fields } = shader;
    const isCutOut = shader.alphaMode === 'opaque' && shader.isUsed('stencil');
    this.alphaMode = isCutOut ? 'mask' : shader.alphaMode;
    this.vertexColor = isByVertex ? baseColor : undefined;
    const values = {
      ...effects,
      baseColor: isByVertex ? [1, 1, 1] : baseColor,
      opacity: [isCutOut ? cover.kept : mul(cover.opacity, cover.kept)],
    };
    const isWanted = ({ extension }: Slot): boolean =>
      !extension || EXTENSIONS[extension].inputs.some((path) => shader.isUsed(path));
    this.contents = SLOTS.filter(isWanted).map((slot) => this.fill(slot, values));

    const [lift, height, ...rest] = this.settle([
      ...effects.lift,
      ...effects.height,
      ...effects.tangentNormal,
      ...effects.normalUv,
    ]);
    this.lift = lift;
    if (!this.isUniform(height) || isFloat(shader.maps.get('normalMap')?.read()?.type)) {
      this.relief = { height, tangentNormal: rest.slice(0, 3), normalUv: rest.slice(3) };
    }
    const patterns = this.contents.flatMap(({ lanes, image }) =>
      image
        ? []
        : Object.values(lanes)
            .flat()
            .map(({ pattern = 0 }) => pattern),
    );
    const { samples, uniforms, images } = fields.needsOf([
      ...patterns,
      lift,
      ...Object.values(this.relief ?? {}).flat(),
    ]);
    this.needs = { samples, isTimed: [...uniforms, ...images].some(({ isTimed }) => isTimed) };
  }

  get isBaked(): boolean {
    return (
      this.relief !== undefined ||
      this.contents.some(
        ({ lanes, image }) =>
          !image &&
          Object.values(lanes)
            .flat()
            .some(({ pattern }) => pattern),
      )
    );
  }

  /** Whether one bake of the UV square serves every mesh whose UVs lie in it. */
  get isFlat(): boolean {
    return (
      !this.relief && this.needs.samples.every((name) => /^uvw\./.test(name) || isOfParticle(name))
    );
  }

  get isOfWorld(): boolean {
    return this.needs.samples.some(isOfWorld);
  }

  /** With the values of the current time, and seen head on. */
  now(roots: readonly Scalar[]): Scalar[] {
    const { fields } = this.shader;
    return fold(roots, (index, part) => {
      if (index === UNIFORM) return fields.uniforms[part].read();
      const name = fields.samples[part];
      if (!isOfView(name)) return input(index, part);
      return name === 'isBack'
        ? 0
        : add(fields.sample(`pos.${name.at(-1)}`), fields.sample(`normal.${name.at(-1)}`));
    });
  }

  private settle(roots: readonly Scalar[]): Scalar[] {
    const { uniforms, images } = this.shader.fields;
    return fold(
      roots,
      (index, part) =>
        index === UNIFORM && !uniforms[part].isTimed ? uniforms[part].read() : input(index, part),
      (image) => (images[image].read() ? undefined : images[image].fallback),
    );
  }

  private isUniform(value: Scalar): boolean {
    const { samples, images } = this.shader.fields.needsOf([value]);
    return !samples.length && !images.length;
  }

  private fill(slot: Slot, values: Shader['effects']): SlotContent {
    const entries = Object.entries(slot.factors).map(([name, inputs]) => {
      const own = Object.entries(inputs).flatMap(([effect, parts]) =>
        this.settle(values[effect as Effect]).map((value, at): Lane => ({
          effect: effect as Effect,
          part: parts[at],
          ...this.split(value, effect),
        })),
      );
      return [name, own] as const;
    });
    const lanes = entries.flatMap(([, own]) => own);
    const isIgnored = ({ effect }: Lane): boolean =>
      effect === 'opacity' && this.alphaMode === 'opaque';
    const image = this.imageOf(
      slot,
      lanes.filter((lane) => !isIgnored(lane)),
    );
    const plain = (lane: Lane): Lane => (isIgnored(lane) ? { ...lane, pattern: undefined } : lane);
    return {
      slot,
      image,
      lanes: Object.fromEntries(entries.map(([name, own]) => [name, own.map(plain)])),
    };
  }

  /** A factor is set apart if it moves, or if what is left is a texel. */
  private split(value: Scalar, effect: string): Omit<Lane, 'effect' | 'part'> {
    if (this.isUniform(value)) return { factor: value };
    const isOpen = effect === 'emissive' || effect === 'thickness';
    let factor: Scalar = 1;
    let pattern = value;
    while (typeof pattern !== 'number') {
      const [a, b]: readonly Scalar[] = pattern.args;
      if ((pattern.op === 'max' && b === 0) || (pattern.op === 'min' && b === 1 && !isOpen))
        pattern = a;
      else if (pattern.op === 'mul' && this.isUniform(a)) {
        factor = mul(factor, a);
        pattern = b;
      } else if (pattern.op === 'mul' && this.isUniform(b)) {
        factor = mul(factor, b);
        pattern = a;
      } else break;
    }
    if (typeof factor !== 'number') return { factor, pattern, isOpen: true };
    const fits = factor >= 0 && (isOpen || factor <= 1) && texelOf(pattern);
    return fits ? { factor, pattern, isOpen } : { factor: 1, pattern: value, isOpen };
  }

  private imageOf(slot: Slot, lanes: Lane[]): SlotContent['image'] {
    const { images, samples } = this.shader.fields;
    const first = texelOf(lanes.find(({ pattern }) => pattern)?.pattern);
    const use = first && images[first.image];
    const texture = use?.read();
    if (!first || !use || !texture || isFloat(texture.type)) return undefined;
    const setOf = (uv: readonly Scalar[]): number => {
      const names = uv.map(
        (arg) =>
          typeof arg !== 'number' &&
          arg.op === 'input' &&
          arg.index === COLUMN &&
          samples[arg.part],
      );
      return ['uvw.X,uvw.Y', 'uv1.X,uv1.Y'].indexOf(names.join());
    };
    const uvSet = setOf(first.uv);
    const fits = ({ pattern, part, factor }: Lane): boolean => {
      if (!pattern) return factor === 0 || (part === 3 && texture.type === 'jpeg');
      const found = texelOf(pattern);
      const isSameSpace = part === 3 || isSrgb(use, texture) === Boolean(slot.isSrgb);
      return (
        found?.image === first.image &&
        found.part === part &&
        setOf(found.uv) === uvSet &&
        isSameSpace
      );
    };
    return uvSet >= 0 && lanes.every(fits) ? { use, uvSet } : undefined;
  }
}

function texelOf(
  value: Scalar | undefined,
): { image: number; part: number; uv: readonly Scalar[] } | undefined {
  if (typeof value !== 'object' || value.op !== 'pick') return undefined;
  const [all] = value.args;
  return typeof all === 'object' && all.op === 'texel'
    ? { image: all.part, part: value.part, uv: all.args }
    : undefined;
}
