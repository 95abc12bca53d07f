import { invoke } from '../commands/syntax/parse.ts';
import { findScript, isJavaScript } from '../commands/script/scripts.ts';
import { baseName } from '../scene/files/source.ts';
import { emptyDocument } from '../document/types.ts';
import { saveScene } from '../commands/scene/saving.ts';
import { OpenScene } from '../commands/scene/scene.ts';
import { requireWriter } from '../commands/scene/writers.ts';
import { load } from './files.ts';
import { print, session } from './terminal.ts';

export interface WorkOptions {
  scene?: string;
  output?: string;
}

/** The scene is `rigwire.scene` too, as it is in the editor. */
export async function startScene(
  { scene: start, output }: WorkOptions,
  args: string[] = [],
): Promise<OpenScene> {
  if (output) requireWriter(output);
  const scene = start ? await load(start) : new OpenScene(emptyDocument(), { session });
  Object.assign(globalThis, { rigwire: { scene, args } });
  return scene;
}

export async function run(file: string, parameters: string[], options: WorkOptions): Promise<void> {
  const scene = await startScene(options, parameters);
  const source = await findScript(file, scene.runner.context);
  if (isJavaScript(source))
    await scene.perform([invoke('script.run', { name: source.name, args: parameters })]);
  else {
    const onAnswer = (value: unknown): void => print(JSON.stringify(value));
    await scene.job(baseName(source.name), (job) =>
      scene.perform(source, { parameters, onAnswer, job }),
    );
  }
  if (options.output) await saveScene(scene, options.output);
}
