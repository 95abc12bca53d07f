// Writes what a user could have stored with this format version into tests/released, unless it is there:
// a scene with every node type, and the browser's databases after some work in the built editor.

import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { encode } from 'fast-png';
import { createScene, exportScene } from '../dist/index.js';
import { launch, serve, User } from '../tests/browser/driver.js';
import { dumpDatabases } from '../tests/released/dump.js';

const folder = `tests/released/v${JSON.parse(readFileSync('rigwire.schema.json')).properties.version.const}`;
if (existsSync(folder)) throw new Error(`${folder} is released, and must not change`);

/** Too long for a scene's text. It rises by 3 in each second. */
const LONG_CURVE = Array.from(
  { length: 200 },
  (_, time) => `channel.key ${time} ${3 * time} {long:pos.X} linear`,
).join('\n');

/** It uses each field of the format, and each kind of asset. */
const FEATURES = `scene.range 0 0.5 30
scene.import dot.png
scene.import part.obj
scene.reference part.obj borrowed
item.create locator a
item.create locator b
item.parent b a
item.name {B & co} b
item.tag kind hero a
channel.create gain float item:a
channel.control {a:gain} label:Gain min:0 max:2
action.setup 1
channel.value 2 channel:{a:pos.Y}
action.setup 0
channel.key 0 0 {a:pos.X} linear
channel.key 1 4 {a:pos.X}
curve.ends {a:pos.X} after:offsetRepeat
item.create locator long
${LONG_CURVE}
action.create wave
channel.key 0 7 {a:pos.Z}
item.create math double
channel.value mul channel:{double:operation}
channel.value 2 channel:{double:input2}
channel.link add {a:pos.X} {double:input1}
channel.link add {double:output} {b:pos.X}
schematic.move double 10 20
workspace.add Rig {a b}
item.create clamp skipped
item.bypass true skipped
assembly.create items:{double} name:rig
item.instance rig twin
item.create radialEmitter jet
item.create particleSim sim
channel.link add {jet:filter} {sim:filters}
item.create pointCache frozen
channel.link add {sim:particles} {frozen:source}
particles.freeze frozen`;

async function sceneWithEverything(work) {
  const scene = createScene();
  await scene.run(FEATURES.replace(/\S+\.(png|obj)/g, (name) => `{${join(work, name)}}`));
  const names = readFileSync('tests/released/names.txt', 'utf8');
  for (const [, type] of names.matchAll(/^node (\w+)$/gm))
    if (!scene.items().some((item) => item.type === type))
      await scene.command('item.create', { type });
  for (const [, name] of names.matchAll(/^package (\w+)$/gm))
    await scene.run(`item.create locator ${name}Holder\nitem.package add ${name} ${name}Holder`);
  return (await exportScene(scene, 'scene.rigwire.zip')).bytes;
}

async function databasesAfterWork(work) {
  const [server, browser] = await Promise.all([serve('tests/browser/Untitled.lxm'), launch()]);
  try {
    const user = await User.arrive(browser, server.url);
    await user.pick('Import', join(work, 'dot.png'));
    await user.card('dot').waitFor();
    await user.run('item.create locator ball\nchannel.value 1 channel:{ball:pos.X}');
    await user.run(`item.create locator long\n${LONG_CURVE}`);
    await user.download(() => user.click('Save'));
    await user.run(
      'channel.value 2 channel:{ball:pos.X}\nitem.copy {ball}\nitem.create environment sky\nchannel.value true channel:{sky:background}',
    );
    await user.run('render.frame size:2x1 samples:1 wait:true');
    await user.page.keyboard.press('End');
    await user.click('Scripts');
    const [picker] = await Promise.all([
      user.page.waitForEvent('filechooser'),
      user.page.getByRole('button', { name: /^Run a script/ }).click(),
    ]);
    await picker.setFiles(join(work, 'lift.lxm'));
    await user.page.waitForFunction(() => globalThis.rigwire.scene.channel('ball:pos.Y').get());
    await user.page.waitForTimeout(2000);
    return await user.page.evaluate(dumpDatabases);
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}

const work = mkdtempSync(join(tmpdir(), 'rigwire-'));
writeFileSync(
  join(work, 'dot.png'),
  encode({ width: 1, height: 1, data: Uint8Array.of(255, 0, 0, 255) }),
);
writeFileSync(join(work, 'part.obj'), 'o part\nv 0 0 0\nv 3 0 0\nv 0 4 0\nf 1 2 3\n');
writeFileSync(join(work, 'lift.lxm'), 'channel.value 5 channel:{ball:pos.Y}\n');
const [scene, databases] = [await sceneWithEverything(work), await databasesAfterWork(work)];
mkdirSync(folder);
writeFileSync(join(folder, 'everything.rigwire.zip'), scene);
writeFileSync(join(folder, 'databases.json'), `${JSON.stringify(databases, null, 1)}\n`);
rmSync(work, { recursive: true });
