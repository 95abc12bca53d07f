// Gives a part its glTF material, and whatever that needs of the part: UVs to bake into, tangents, and
// displaced points.

import type { Material as GltfMaterial } from '@gltf-transform/core';
import { vertexCount, type GeometryPart } from '../../geometry/part.ts';
import { faceted, tangentsOf } from '../../geometry/part-normals.ts';
import type { Material } from '../../kit/material.ts';
import type { Actor } from '../../scene/stage.ts';
import { staysFinite } from '../../shade/bake.ts';
import { Batch, fillFrom } from '../../fields/batch.ts';
import { attributesOf, meshCanvas, squareCanvas, type Canvas } from '../../shade/canvas.ts';
import { reads } from '../../shade/points.ts';
import { Shader } from '../../shade/shader.ts';
import { atlasOf, liesInSquare } from '../../shade/unwrap.ts';
import { MaterialWriter, type Easel } from './export-materials.ts';
import { TextureExporter } from './export-textures.ts';
import type { Exporter } from './exporter.ts';
import { once } from './io.ts';
import { Recipe } from './recipe.ts';

export interface Dressed {
  readonly part: GeometryPart;
  readonly material: GltfMaterial;
  /** What its bakes and its displacement depend on. */
  readonly samples: readonly string[];
  /** A further set of UVs, after the part's own. */
  readonly bakedUv?: Float32Array;
}

export class Dresser {
  private readonly textures: TextureExporter;
  private readonly recipes = new Map<string | null, Recipe>();
  private readonly dressed = once<GeometryPart, Map<string, Dressed>>(() => new Map());
  private readonly flatMaterialOf = once((recipe: Recipe) =>
    this.write(recipe, { canvas: squareCanvas(recipe.shader.setting('bakeSize')), uvSet: 0 }),
  );

  constructor(private readonly exporter: Exporter) {
    this.textures = new TextureExporter(exporter);
  }

  /** The same part with the same material is dressed once, unless its place in the world matters. */
  dress(part: GeometryPart, material: Material, actor: Actor): Dressed {
    const recipe =
      this.recipes.get(material.item) ?? new Recipe(new Shader(actor.evaluator, material));
    this.recipes.set(material.item, recipe);
    const matrix = actor.read<number[]>('worldMatrix');
    if (recipe.isOfWorld && actor.isTimed('worldMatrix')) {
      this.omit(
        'a texture in world space is baked where its mesh is at the start of the range',
        actor,
      );
    }
    const key = JSON.stringify([material.item, recipe.isOfWorld && matrix]);
    const dressed = this.dressed(part).get(key) ?? this.make(part, recipe, matrix, actor);
    this.dressed(part).set(key, dressed);
    return dressed;
  }

  private make(given: GeometryPart, recipe: Recipe, matrix: number[], actor: Actor): Dressed {
    const { samples } = recipe.needs;
    const finish = (part: GeometryPart): GeometryPart => {
      if (recipe.lift !== 0) this.check(recipe, verticesOf(part, matrix));
      const { color, ...features } = part.features;
      const moved = recipe.lift === 0 || !features.normal ? part : displace(part, recipe, matrix);
      return color && reads(recipe.shader, 'vertexColor')
        ? { ...part, features: { ...features, position: moved.features.position } }
        : moved;
    };
    const isSolid = given.topology === 'triangles';
    const isFlat = !recipe.isBaked || (recipe.isFlat && liesInSquare(given));
    if (!isFlat && !isSolid)
      this.omit('lines and points take a baked texture by their UVs alone', actor);
    const usesNormals =
      recipe.relief || recipe.lift !== 0 || samples.some((name) => /^(raw:|eye)/.test(name));
    const source = isSolid && usesNormals && !given.features.normal ? faceted(given) : given;
    if (isFlat || !isSolid)
      return { part: finish(source), material: this.flatMaterialOf(recipe), samples };

    const { part, uv, raster } = atlasOf(source, recipe.shader.setting('bakeSize'));
    const { features } = part;
    const tangent = recipe.relief && tangentsOf(part, uv);
    const material = this.write(recipe, {
      canvas: meshCanvas(part, raster, matrix, tangent && { 'raw:bakeTangent': tangent }),
      uvSet: uv === features.uv ? 0 : features.uv1 ? 2 : Number(Boolean(features.uv)),
      hasTangents: features.tangent !== undefined,
    });
    const shaped = finish(tangent ? { ...part, features: { ...features, tangent } } : part);
    return { part: shaped, material, samples, bakedUv: uv === features.uv ? undefined : uv };
  }

  private write(recipe: Recipe, easel: Easel): GltfMaterial {
    if (recipe.isBaked) this.check(recipe, easel.canvas);
    return new MaterialWriter(this.exporter, this.textures, recipe, easel).material;
  }

  private check(recipe: Recipe, canvas: Pick<Canvas, 'count' | 'fill'>): void {
    const { fields, placed } = recipe.shader;
    if (placed && !staysFinite(fields, recipe.now(fields.checks), canvas))
      this.omit('a node that is wired to these gives a number that is not finite', placed.item);
  }

  private omit(cause: string, { id }: { id: string }): void {
    this.exporter.omissions.add(cause, this.exporter.document.items.get(id)?.name ?? id);
  }
}

function verticesOf(part: GeometryPart, matrix: number[]): Pick<Canvas, 'count' | 'fill'> {
  const count = vertexCount(part);
  const attributeOf = attributesOf(part, matrix);
  const columnOf = (name: string): Float32Array | undefined => {
    const [array, first = 0, stride = 0] = attributeOf(name) ?? [];
    return array && new Float32Array(count).map((_, vertex) => array[first + stride * vertex]);
  };
  return { count, fill: fillFrom(columnOf) };
}

/** The normals stay as they are, since the baked normal map is relative to them. */
function displace(part: GeometryPart, recipe: Recipe, matrix: number[]): GeometryPart {
  const { fields } = recipe.shader;
  const { count, fill } = verticesOf(part, matrix);
  const [lift, ...normal] = new Batch(fields, [
    ...recipe.now([recipe.lift]),
    ...fields.vector('objectNormal'),
  ]).all(count, fill);
  const position = part.features.position.map((x, at) => {
    const moved = Math.fround(x + lift[Math.floor(at / 3)] * normal[at % 3][Math.floor(at / 3)]);
    return Number.isFinite(moved) ? moved : x;
  });
  return { ...part, features: { ...part.features, position } };
}
