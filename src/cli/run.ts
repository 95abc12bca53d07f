import { emptyDocument } from '../document/types.ts';
import { openSource } from '../scene/locations.ts';
import { saveScene } from '../scene/saving.ts';
import { OpenScene } from '../scene/scene.ts';
import { requireWriter } from '../scene/writers.ts';
import { load, warn } from './files.ts';

export async function run(
  macro: string,
  parameters: string[],
  { scene: start, output }: { scene?: string; output?: string },
): Promise<void> {
  if (output) requireWriter(output);
  const source = await openSource(macro);
  const scene = start ? await load(start) : new OpenScene(emptyDocument(), { onWarning: warn });
  await scene.perform(source, {
    parameters,
    onAnswer: (value) => console.log(JSON.stringify(value)),
  });
  if (output) await saveScene(scene, output);
}
