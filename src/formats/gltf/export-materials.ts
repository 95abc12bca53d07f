// A material's recipe to glTF's own material.

import type { GLTF, Material as GltfMaterial } from '@gltf-transform/core';
import { isFloat } from '../../media/images/texture.ts';
import type { Scalar } from '../../kernel/expression.ts';
import { add, div, mul } from '../../kernel/scalar.ts';
import type { MaterialInput } from '../../kit/material.ts';
import { bakePixels, peaksOf } from '../../shade/bake.ts';
import type { Canvas } from '../../shade/canvas.ts';
import { bakedNormal } from '../../shade/relief.ts';
import { SEEN } from '../../kit/material.ts';
import { isOfView } from '../../fields/binding.ts';
import type { TextureExporter } from './export-textures.ts';
import type { Exporter } from './exporter.ts';
import { isOfParticle, type Lane, type Recipe, type SlotContent } from './recipe.ts';
import { call, pathOf, requireHolder, type Holder, type Slot } from './slots.ts';

const FLAGS: MaterialInput[] = ['alphaMode', 'doubleSided', 'unlit'];

/** Where a material's patterns are baked. */
export interface BakeTarget {
  readonly canvas: Canvas;
  readonly uvSet: number;
  readonly hasTangents?: boolean;
}

export class MaterialWriter {
  readonly material: GltfMaterial;

  constructor(
    private readonly exporter: Exporter,
    private readonly textures: TextureExporter,
    private readonly recipe: Recipe,
    private readonly target: BakeTarget,
  ) {
    const { shader, alphaMode } = recipe;
    const material = (this.material = exporter.gltf
      .createMaterial(exporter.document.items.get(shader.placed?.item.id ?? '')?.name ?? 'Plain')
      .setAlphaMode(alphaMode.toUpperCase() as GLTF.MaterialAlphaMode)
      .setDoubleSided(shader.setting<boolean>('doubleSided')));
    if (shader.alphaMode === 'mask')
      this.follow('alphaCutoff', 'alphaCutoff', (x) => material.setAlphaCutoff(x));
    if (shader.setting<boolean>('unlit')) this.holderOf('unlit');
    if (shader.isUsed('ior')) {
      this.follow('ior', 'extensions/KHR_materials_ior/ior', (x) =>
        call(this.holderOf('ior'), 'set', 'IOR', x),
      );
    }
    for (const content of recipe.contents) this.fill(content);
    if (this.addMap('occlusion'))
      this.follow('occlusionStrength', 'occlusionTexture/strength', (x) =>
        material.setOcclusionStrength(x),
      );
    if (recipe.relief) {
      const normal = recipe.now(
        bakedNormal(shader.fields, recipe.relief, target.hasTangents ?? false),
      );
      this.bake(material, { name: 'normal', factors: {} }, [
        ...normal.map((part) => add(mul(part, 0.5), 0.5)),
        1,
      ]);
    } else if (this.addMap('normal'))
      this.follow('normalScale', 'normalTexture/scale', (x) => material.setNormalScale(x));
    this.noteLosses();
  }

  private fill({ slot, lanes, image }: SlotContent): void {
    const { recipe, target } = this;
    const { fields } = recipe.shader;
    const holder = this.holderOf(slot.extension);
    const patterned = Object.values(lanes)
      .flat()
      .filter(({ pattern }) => pattern);
    const peaks = new Map<Lane, number>();
    if (image)
      this.textures.addPlain(holder, slot.name, image, (path, sample) =>
        this.animate(pathOf(slot, `${slot.name}Texture/${path}`), sample),
      );
    else if (patterned.length) {
      const patterns = recipe.now(patterned.map(({ pattern = 0 }) => pattern));
      const found = patterned.some(({ isOpen }) => isOpen)
        ? peaksOf(fields, patterns, target.canvas)
        : [];
      const rgba: Scalar[] = [1, 1, 1, 1];
      patterned.forEach((lane, at) => {
        peaks.set(lane, (lane.isOpen && found[at]) || 1);
        rgba[lane.part] = div(patterns[at], peaks.get(lane) as number);
      });
      this.bake(holder, slot, rgba);
    }

    for (const [name, own] of Object.entries(lanes)) {
      const most = name === 'emissive' || name === 'thickness' ? Infinity : 1;
      const factors = own.map((lane) => mul(lane.factor, peaks.get(lane) ?? 1));
      const read = (): number[] =>
        recipe.now(factors).map((x) => Math.min(Math.max((x as number) || 0, 0), most));
      const strength = (): number => (name === 'emissive' ? Math.max(1, ...read()) : 1);
      const sample = (): number[] => read().map((x) => x / strength());
      const isTimed = factors.some((factor) => typeof factor !== 'number');
      call(holder, 'set', `${name}Factor`, own.length > 1 ? sample() : sample()[0]);
      if (isTimed) this.animate(pathOf(slot, `${name}Factor`), sample);
      if (name !== 'emissive' || !(isTimed || strength() > 1)) continue;
      call(this.holderOf('emissive_strength'), 'set', 'emissiveStrength', strength());
      if (isTimed)
        this.animate('extensions/KHR_materials_emissive_strength/emissiveStrength', strength);
    }
  }

  private bake(holder: Holder, { name, isSrgb = false }: Slot, rgba: Scalar[]): void {
    const { data, isFaulty } = bakePixels(
      this.recipe.shader.fields,
      rgba,
      this.target.canvas,
      isSrgb,
    );
    if (isFaulty) this.omit('where a texture is not a finite number, it is baked as 0');
    this.textures.addBaked(
      holder,
      name,
      `${this.material.getName()} ${name}`,
      data,
      this.target.uvSet,
    );
  }

  private addMap(name: 'normal' | 'occlusion'): boolean {
    const use = this.recipe.shader.maps.get(`${name}Map`);
    const type = use?.read()?.type;
    if (isFloat(type)) this.omit('glTF cannot hold an HDR image as an occlusion map');
    if (!use || !type || isFloat(type)) return false;
    this.textures.addPlain(this.material, name, { use }, (path, sample) =>
      this.animate(`${name}Texture/${path}`, sample),
    );
    return true;
  }

  private follow(input: MaterialInput, path: string, set: (value: number) => unknown): void {
    const { shader } = this.recipe;
    set(shader.setting(input));
    if (shader.isTimed(input)) this.animate(path, () => shader.setting(input));
  }

  private animate(path: string, sample: () => number | readonly number[]): void {
    const root = this.exporter.gltf.getRoot();
    this.exporter.animate(
      { list: 'materials', members: () => root.listMaterials(), owner: this.material, path },
      sample,
    );
  }

  private noteLosses(): void {
    const { shader, needs } = this.recipe;
    const { items } = this.exporter.document;
    for (const { item } of shader.componentShaders)
      this.exporter.omissions.add(
        'glTF cannot hold component shaders',
        items.get(item.id)?.name ?? item.id,
      );
    if (needs.samples.some(isOfView))
      this.omit('glTF cannot hold view-dependent inputs, so these are baked as seen head on');
    if (needs.samples.some(isOfParticle))
      this.omit(
        "glTF cannot shade by a particle's features, so these are baked for a default particle",
      );
    if (needs.isTimed)
      this.omit(
        'baked textures and displacement cannot move, and are as at the start of the range',
      );
    if (FLAGS.some((flag) => shader.isTimed(flag)))
      this.omit('the switches of a material are as at the start of the range');
    if (shader.isUsed('subsurface')) this.omit('glTF has no subsurface scattering');
    if (shader.isUsed('castShadows') || shader.isUsed('receiveShadows'))
      this.omit('glTF has no switches for shadows');
    if (Object.values(SEEN).some((path) => shader.isUsed(path)))
      this.omit('glTF has no switches for the rays that see a surface');
  }

  private holderOf(extension: Slot['extension']): Holder {
    return requireHolder(this.exporter.gltf, this.material, extension);
  }

  private omit(cause: string): void {
    this.exporter.omissions.add(cause, this.material.getName());
  }
}
