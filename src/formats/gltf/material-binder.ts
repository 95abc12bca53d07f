// Gives a part its glTF material, and whatever that needs of the part: UVs to bake into, tangents, and
// displaced points.

import type { Material as GltfMaterial } from '@gltf-transform/core';
import { vertexElements, type Elements } from '../../fields/elements.ts';
import { Program } from '../../fields/program.ts';
import { defaultSample } from '../../fields/samples.ts';
import { faceted, tangentsOf } from '../../geometry/part-normals.ts';
import type { GeometryPart } from '../../geometry/part.ts';
import type { Material } from '../../kit/material.ts';
import type { MeshDrawable } from '../../scene/drawables/drawable.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { isAttributeSample, vertexColumns, withoutTint } from '../../shade/attributes.ts';
import { staysFinite } from '../../shade/bake.ts';
import { meshCanvas, squareCanvas } from '../../shade/canvas.ts';
import { reads } from '../../shade/points.ts';
import { samplesReadBy, Shader } from '../../shade/shader.ts';
import { splitBaseColor } from '../../shade/tint.ts';
import { atlasOf, liesInSquare } from '../../shade/unwrap.ts';
import { MaterialWriter, type BakeTarget } from './export-materials.ts';
import { TextureExporter } from './export-textures.ts';
import type { Exporter } from './exporter.ts';
import { once } from './io.ts';
import { Recipe } from './recipe.ts';

/** A part of a mesh, and the matrix that is to be baked into its vertices, if any. */
export interface PlacedPart {
  readonly mesh: MeshDrawable;
  readonly part: GeometryPart;
  readonly material: Material;
  readonly matrix?: readonly number[];
}

export interface BoundPart {
  readonly part: GeometryPart;
  readonly material: GltfMaterial;
  /** What its bakes and its displacement depend on. */
  readonly samples: readonly string[];
  /** A further set of UVs, after the part's own. */
  readonly bakedUv?: Float32Array;
}

/**
 * How a material gets the attributes of instances: as constants, which some instances share, or not at all,
 * because each instance has the colour that `instanceColorsOf` gives.
 */
export type InstanceInputs = ReadonlyMap<string, number> | 'colorByInstance';

const attributeSamplesOf = ({ mesh, material }: PlacedPart): string[] =>
  samplesReadBy(mesh.item.evaluator, material).filter(isAttributeSample);

/** The samples of the attributes that the materials read and the parts lack, which their instances may have. */
export function instanceInputsOf(parts: readonly PlacedPart[]): string[] {
  const inputs = parts.flatMap((placed) => {
    const samples = attributeSamplesOf(placed);
    const ofMesh = vertexColumns(placed.part, samples);
    return samples.filter((sample) => !ofMesh.has(sample));
  });
  return [...new Set(inputs)];
}

export class MaterialBinder {
  private readonly textures: TextureExporter;
  private readonly recipes = new Map<string, Recipe>();
  private readonly bound = once<GeometryPart, Map<string, BoundPart>>(() => new Map());
  private readonly flatMaterialOf = once((recipe: Recipe) =>
    this.write(recipe, { canvas: squareCanvas(recipe.shader.setting('bakeSize')), uvSet: 0 }),
  );

  constructor(private readonly exporter: Exporter) {
    this.textures = new TextureExporter(exporter);
  }

  /** Whether `bind` would bake textures, so that each further set of constants is costly. */
  isBaked(placed: PlacedPart): boolean {
    return this.recipeOf(placed).recipe.isBaked;
  }

  /** The same part with the same material is bound once, unless its place in the world matters. */
  bind(placed: PlacedPart, inputs?: InstanceInputs): BoundPart {
    const { part } = placed;
    const { item } = placed.mesh;
    const { recipe, key: recipeKey, readsMesh } = this.recipeOf(placed, inputs);
    const matrix = item.worldMatrix();
    if (recipe.isOfWorld && item.isTimed(item.matrixPort?.path))
      this.omit(
        'a texture in world space is baked where its mesh is at the start of the range',
        item,
      );
    if (readsMesh && item.isTimed(sourcePathOf(item)))
      this.omit(
        'the attributes that a material reads are baked as at the start of the range',
        item,
      );
    const key = recipe.isOfWorld ? `${recipeKey} ${matrix}` : recipeKey;
    const samples = samplesReadBy(item.evaluator, placed.material);
    const bound =
      this.bound(part).get(key) ?? this.make(withoutTint(part, samples), recipe, matrix, item);
    this.bound(part).set(key, bound);
    return bound;
  }

  /** Every attribute that is the same all over the part is folded in, so only those of its vertices are baked. */
  private recipeOf(
    placed: PlacedPart,
    inputs?: InstanceInputs,
  ): { recipe: Recipe; key: string; readsMesh: boolean } {
    const { part, material, mesh } = placed;
    const samples = attributeSamplesOf(placed);
    const ofMesh = vertexColumns(part, samples);
    const isByInstance = inputs === 'colorByInstance';
    const constants = new Map<string, number>();
    for (const sample of samples) {
      const value =
        ofMesh.get(sample) ??
        (isByInstance ? undefined : (inputs?.get(sample) ?? defaultSample(sample)));
      if (typeof value === 'number') constants.set(sample, value);
    }
    const byInstance = isByInstance ? instanceInputsOf([placed]) : [];
    const isByVertex =
      part.topology !== 'triangles' &&
      [...ofMesh.values()].some((column) => typeof column === 'object');
    const key = JSON.stringify([material.item, [...constants], byInstance, isByVertex]);
    let recipe = this.recipes.get(key);
    if (!recipe) {
      const shader = new Shader(mesh.item.evaluator, material, constants);
      const baseColor =
        (isByInstance && splitBaseColor(shader, byInstance)?.rest) || shader.effects.baseColor;
      recipe = new Recipe(shader, baseColor, isByVertex);
      this.recipes.set(key, recipe);
    }
    return { recipe, key, readsMesh: ofMesh.size > 0 };
  }

  private make(
    given: GeometryPart,
    recipe: Recipe,
    matrix: readonly number[],
    item: DrawnItem,
  ): BoundPart {
    const { samples } = recipe.needs;
    const finish = (part: GeometryPart): GeometryPart => {
      if (recipe.lift !== 0) this.check(recipe, vertexElements(part, matrix));
      const { color, ...features } = part.features;
      const moved = recipe.lift === 0 || !features.normal ? part : displace(part, recipe, matrix);
      const isRead = color && reads(recipe.shader, 'vertexColor');
      const shaped = isRead
        ? { ...part, features: { ...features, position: moved.features.position } }
        : moved;
      if (!recipe.vertexColor) return shaped;
      const own = new Program(recipe.shader.fields, recipe.now([...recipe.vertexColor, 1])).rows(
        vertexElements(part, matrix),
      );
      const colors = own.rows.map((x, at) => x * (shaped.features.color?.[at] ?? 1) || 0);
      return { ...shaped, features: { ...shaped.features, color: colors } };
    };
    const isSolid = given.topology === 'triangles';
    const isFlat = !recipe.isBaked || (recipe.isFlat && liesInSquare(given));
    if (!isFlat && !isSolid)
      this.omit('lines and points take a baked texture by their UVs alone', item);
    const usesNormals =
      recipe.relief || recipe.lift !== 0 || samples.some((name) => /^(raw:|eye)/.test(name));
    const source = isSolid && usesNormals && !given.features.normal ? faceted(given) : given;
    if (isFlat || !isSolid)
      return { part: finish(source), material: this.flatMaterialOf(recipe), samples };

    const { part, uv, raster } = atlasOf(source, recipe.shader.setting('bakeSize'));
    const { features } = part;
    const tangent = recipe.relief && tangentsOf(part, uv);
    const material = this.write(recipe, {
      canvas: meshCanvas(part, raster, matrix, tangent),
      uvSet: uv === features.uv ? 0 : features.uv1 ? 2 : Number(Boolean(features.uv)),
      hasTangents: features.tangent !== undefined,
    });
    const shaped = finish(tangent ? { ...part, features: { ...features, tangent } } : part);
    return { part: shaped, material, samples, bakedUv: uv === features.uv ? undefined : uv };
  }

  private write(recipe: Recipe, target: BakeTarget): GltfMaterial {
    if (recipe.isBaked) this.check(recipe, target.canvas);
    return new MaterialWriter(this.exporter, this.textures, recipe, target).material;
  }

  private check(recipe: Recipe, elements: Elements): void {
    const { fields, placed } = recipe.shader;
    if (placed && !staysFinite(fields, recipe.now(fields.checks), elements))
      this.omit('a node that is wired to these gives a number that is not finite', placed.item);
  }

  private omit(cause: string, { id }: { id: string }): void {
    this.exporter.omissions.add(cause, this.exporter.document.items.get(id)?.name ?? id);
  }
}

/** The channel of an item's geometry before its deformers, which change no attributes. */
const sourcePathOf = ({ draws, contentPath }: DrawnItem): string | undefined =>
  (draws.kind === 'geometry' && draws.undeformed?.source) || contentPath;

/** The normals stay as they are, since the baked normal map is relative to them. */
function displace(part: GeometryPart, recipe: Recipe, matrix: readonly number[]): GeometryPart {
  const { fields } = recipe.shader;
  const roots = [...recipe.now([recipe.lift]), ...fields.vector('objectNormal')];
  const [lift, ...normal] = new Program(fields, roots).columns(vertexElements(part, matrix));
  const position = part.features.position.map((x, at) => {
    const moved = Math.fround(x + lift[Math.floor(at / 3)] * normal[at % 3][Math.floor(at / 3)]);
    return Number.isFinite(moved) ? moved : x;
  });
  return { ...part, features: { ...part.features, position } };
}
