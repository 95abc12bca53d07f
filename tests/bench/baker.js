// All that an export does for a base colour: tracing, folding, emitting the loop and running it.

import { Recipe } from '../../src/formats/gltf/recipe.ts';
import { createScene } from '../../src/index.ts';
import { bakePixels } from '../../src/shade/bake.ts';
import { squareCanvas } from '../../src/shade/canvas.ts';
import { Shader } from '../../src/shade/shader.ts';

export async function bakerOf(commands, item) {
  const scene = createScene();
  await scene.run(commands);
  return (size) => {
    const shader = new Shader(scene.evaluation.evaluator, { item });
    const { baseColor } = shader.effects;
    const color = new Recipe(shader, baseColor, false).now(baseColor);
    return bakePixels(shader.fields, [...color, 1], squareCanvas(size), true).data;
  };
}
