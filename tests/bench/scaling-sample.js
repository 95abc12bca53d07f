// Builds, compiles, saves and opens one scene, and prints what each stage cost. The scene is a single
// chain of modifiers, in which every tenth node is a keyed locator under the one before.

import { setTimeout } from 'node:timers/promises';
import { createScene, exportScene, openScene } from 'rigwire';

function commandsFor(count) {
  const lines = ['item.create time n0'];
  let source = 'n0:time';
  for (let index = 1; index < count; index++) {
    const id = `n${index}`;
    if (index % 10) {
      lines.push(`item.create math ${id}`, `channel.value 1 channel:{${id}:input2}`);
      lines.push(`channel.link add {${source}} {${id}:input1}`);
      source = `${id}:output`;
    } else {
      lines.push(`item.create locator ${id}`, `channel.key time:1 value:2 channel:{${id}:pos.Y}`);
      lines.push(`channel.link add {${source}} {${id}:pos.X}`);
      if (index > 10) lines.push(`item.parent {${id}} {n${index - 10}}`);
    }
  }
  return { lines, source };
}

/** Buffers, and what the engine's compiler holds, are freed only a while after a collection. */
async function memory() {
  for (let round = 0; round < 3; round++) {
    await setTimeout(50);
    globalThis.gc();
  }
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 1e6;
}

async function sample(count) {
  const { lines, source } = commandsFor(count);
  const macro = lines.join('\n');
  const costs = {};
  const timed = async (name, work) => {
    const start = performance.now();
    const result = await work();
    costs[`${name}, ms`] = performance.now() - start;
    return result;
  };

  await timed('Build by one call for each command', async () => {
    const scene = createScene();
    for (const line of lines) await scene.run(line);
  });
  const before = await memory();
  const scene = createScene();
  await timed('Build by a macro', () => scene.run(macro));
  await timed('Compile and evaluate', () => scene.channel(source).get());
  costs['Memory when built, MB'] = (await memory()) - before;

  const { bytes } = await timed('Save', () => exportScene(scene, 'scene.rigwire.json'));
  const beforeOpening = await memory();
  const opened = await timed('Open', () => openScene(bytes));
  const value = opened.channel(source).get();
  costs['Memory when opened, MB'] = (await memory()) - beforeOpening;
  if (value !== scene.channel(source).get() || !opened.range) throw new Error('the scenes differ');
  return costs;
}

// A first, small scene warms the compiler, which would otherwise flatter the ratio.
await sample(3000);
console.log(JSON.stringify(await sample(Number(process.argv[2]))));
